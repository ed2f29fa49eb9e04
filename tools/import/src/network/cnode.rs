//! `.cnode` (`ID X Y`) and `.cedge` (`ID FROM TO LENGTH`) files, whose edges are two-way.

use rustc_hash::FxHashSet;
use wayside::{Coordinate, Road, Unit};

use super::Loaded;
use super::fields::{fields, real, weight, whole};
use crate::settings::Settings;
use crate::text::{Lines, Text};
use crate::{Input, Result};

pub(super) fn read(settings: &Settings, edges: &Input, nodes: Option<&Input>) -> Result<Loaded> {
    let mut points = Vec::new();
    if let Some(nodes) = nodes {
        for_each_line(settings, nodes, |lines| {
            let [id, x, y] = fields(lines, 0, "ID X Y")?;
            points.push((whole(lines, id)?, Coordinate::new(real(lines, y)?, real(lines, x)?)));
            Ok(())
        })?;
    }
    let mut loaded = Loaded::fitting(settings, Unit::Weight, points.iter().map(|&(_, point)| point));
    let known: FxHashSet<i64> = points.iter().map(|&(id, _)| id).collect();
    for (id, point) in points {
        loaded.place_vertex(id, point).map_err(|cause| nodes.unwrap_or(edges).fault(cause))?;
    }
    let mut has_roads = false;
    for_each_line(settings, edges, |lines| {
        let [_, from, to, length] = fields(lines, 0, "ID FROM TO LENGTH")?;
        let (from, to) = (whole(lines, from)?, whole(lines, to)?);
        if let Some((nodes, id)) = nodes.zip([from, to].into_iter().find(|id| !known.contains(id))) {
            return Err(lines.fault(format!("vertex {id} is not in {}", nodes.file_name())));
        }
        has_roads = true;
        loaded.network.add_road(Road::two_way(from, to, weight(lines, length)?)).map_err(|cause| lines.fault(cause))
    })?;
    if !has_roads {
        return Err(edges.fault("the file has no roads"));
    }
    Ok(loaded)
}

fn for_each_line(settings: &Settings, input: &Input, mut visit: impl FnMut(&Lines) -> Result<()>) -> Result<()> {
    let mut lines =
        Text::declared(input, None)?.lines(&settings.watch.stage(format!("reading {}", input.file_name())))?;
    while lines.advance()? {
        if lines.words().next().is_some_and(|word| !word.starts_with(b"#")) {
            visit(&lines)?;
        }
    }
    Ok(())
}
