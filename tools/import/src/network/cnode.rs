//! `.cnode` (`ID X Y`) and `.cedge` (`ID FROM TO LENGTH`) files, whose edges are two-way.

use wayside::{Coordinate, Road, Unit};
use wayside_storage::SpillVec;

use super::LoadedNetwork;
use super::fields::{fields, float, integer, weight};
use crate::error::or_blame;
use crate::settings::Settings;
use crate::spilled::IdSet;
use crate::text::{Lines, Text};
use crate::{Input, Result};

pub(super) fn read(settings: &Settings, edges: &Input, nodes: Option<&Input>) -> Result<LoadedNetwork> {
    let mut points = SpillVec::new();
    if let Some(nodes) = nodes {
        let parse = |lines: &Lines| {
            let [id, x, y] = fields(lines, 0, "ID X Y")?;
            Ok((integer(lines, id)?, Coordinate::new(float(lines, y)?, float(lines, x)?)))
        };
        for_each_line(settings, nodes, parse, |_, point| {
            points.push(point);
            Ok(())
        })?;
    }
    let mut loaded = LoadedNetwork::fitting(settings, Unit::Weight, points.iter().map(|&(_, point)| point));
    let known: IdSet = points.iter().map(|&(id, _)| id).collect();
    for &(id, point) in &points {
        or_blame(loaded.add_vertex(id, point), |cause| Err(nodes.unwrap_or(edges).error(cause)))?;
    }
    drop(points);
    let mut has_roads = false;
    let parse = |lines: &Lines| {
        let [_, from, to, length] = fields(lines, 0, "ID FROM TO LENGTH")?;
        let from = integer(lines, from)?;
        let to = integer(lines, to)?;
        if let Some((nodes, id)) = nodes.zip([from, to].into_iter().find(|&id| !known.has(id))) {
            return Err(lines.error(format!("vertex {id} is not in {}", nodes.file_name())));
        }
        Ok((from, to, weight(lines, length)?))
    };
    for_each_line(settings, edges, parse, |line, (from, to, length)| {
        has_roads = true;
        or_blame(loaded.network.add_road(Road::two_way(from, to, length)), |cause| Err(edges.error_at(line, cause)))
    })?;
    if !has_roads {
        return Err(edges.error("the file has no roads"));
    }
    Ok(loaded)
}

/// Passes over blank lines and comments.
fn for_each_line<T: Send>(
    settings: &Settings,
    input: &Input,
    parse: impl Fn(&Lines) -> Result<T> + Sync,
    take: impl FnMut(u64, T) -> Result<()> + Send,
) -> Result<()> {
    let monitor = settings.monitor.stage(format!("reading {}", input.file_name()));
    let is_data = |lines: &Lines| lines.words().next().is_some_and(|word| !word.starts_with(b"#"));
    Text::declared(input, None)?
        .lines(&monitor)?
        .for_each(|lines| is_data(lines).then(|| parse(lines)).transpose(), take)
}
