//! `.cnode` (`ID X Y`) and `.cedge` (`ID FROM TO LENGTH`) files, whose edges are two-way.

use rustc_hash::FxHashSet;
use wayside::{Coordinate, Road, Unit};

use super::LoadedNetwork;
use super::fields::{fields, float, integer, weight};
use crate::settings::Settings;
use crate::text::{Lines, Text};
use crate::{Input, Result};

pub(super) fn read(settings: &Settings, edges: &Input, nodes: Option<&Input>) -> Result<LoadedNetwork> {
    let mut points = Vec::new();
    if let Some(nodes) = nodes {
        for_each_line(settings, nodes, |lines| {
            let [id, x, y] = fields(lines, 0, "ID X Y")?;
            points.push((integer(lines, id)?, Coordinate::new(float(lines, y)?, float(lines, x)?)));
            Ok(())
        })?;
    }
    let mut loaded = LoadedNetwork::fitting(settings, Unit::Weight, points.iter().map(|&(_, point)| point));
    let known: FxHashSet<i64> = points.iter().map(|&(id, _)| id).collect();
    for (id, point) in points {
        loaded.add_vertex(id, point).map_err(|cause| nodes.unwrap_or(edges).error(cause))?;
    }
    let mut has_roads = false;
    for_each_line(settings, edges, |lines| {
        let [_, from, to, length] = fields(lines, 0, "ID FROM TO LENGTH")?;
        let from = integer(lines, from)?;
        let to = integer(lines, to)?;
        if let Some((nodes, id)) = nodes.zip([from, to].into_iter().find(|id| !known.contains(id))) {
            return Err(lines.error(format!("vertex {id} is not in {}", nodes.file_name())));
        }
        has_roads = true;
        loaded.network.add_road(Road::two_way(from, to, weight(lines, length)?)).map_err(|cause| lines.error(cause))
    })?;
    if !has_roads {
        return Err(edges.error("the file has no roads"));
    }
    Ok(loaded)
}

fn for_each_line(settings: &Settings, input: &Input, mut visit: impl FnMut(&Lines) -> Result<()>) -> Result<()> {
    let mut lines =
        Text::declared(input, None)?.lines(&settings.monitor.stage(format!("reading {}", input.file_name())))?;
    while lines.advance()? {
        if lines.words().next().is_some_and(|word| !word.starts_with(b"#")) {
            visit(&lines)?;
        }
    }
    Ok(())
}
