//! A path whose summit the labels know. Each end searches only its own district, up to the gate that the labels name,
//! and then follows the signposts.

use wayside_index::ch::{Ch, ChPaths};
use wayside_index::labels::{LabelSearch, Labels};
use wayside_index::strands::{Hop, Strands};
use wayside_index::{Direction, INFINITE, Position, Vertex};

use super::Upward;
use crate::api::Result;
use crate::exec::{Context, Path};

/// One half of the path, from its end up to the summit.
struct Climb {
    /// The vertices of the hierarchy from the end to the gate.
    to_gate: Vec<Vertex>,
    hops: Vec<Hop>,
}

/// `None` where the path stays inside a district, or there is none, or a signpost does not tell.
pub(crate) fn path<'a>(
    cx: &'a Context<'a>,
    (ch, shortcuts): &'a (Ch, ChPaths),
    (labels, strands): (&'a Labels, &'a Strands),
    from: &Position,
    to: &Position,
) -> Result<Option<Path>> {
    let view = &cx.view;
    let mut from_label = LabelSearch::new(view, labels, from, Direction::Forward)?;
    let mut to_label = LabelSearch::new(view, labels, to, Direction::Backward)?;
    let Some(summit) = from_label.summit(&mut to_label, from.direct(Direction::Forward, to))? else { return Ok(None) };
    let climb = |end: &Position, label: &LabelSearch<'_>, direction: Direction| -> Result<Option<Climb>> {
        let mut search = Upward::new(cx, ch, end, direction)?;
        for depth in (label.depth_of_district()..search.ancestors().len()).rev() {
            search.relax(depth, INFINITE, |_| {})?;
        }
        let Some(mut at) = search.waypoint(summit.gates[direction])? else { return Ok(None) };
        let mut to_gate: Vec<Vertex> = search.descent(at.depth).collect();
        to_gate.reverse();
        let mut hops = Vec::new();
        while at.depth > summit.depth {
            let Some(hop) = strands.hop(view, at, summit.depth, direction)? else { return Ok(None) };
            at = hop.ancestor;
            hops.push(hop);
        }
        Ok(Some(Climb { to_gate, hops }))
    };
    let Some(up) = climb(from, &from_label, Direction::Forward)? else { return Ok(None) };
    let Some(down) = climb(to, &to_label, Direction::Backward)? else { return Ok(None) };

    let mut path = Path::new(summit.cost, vec![up.to_gate[0]]);
    let mut travel = |hop: Option<&Hop>, end: Vertex, direction: Direction| -> Result<()> {
        if let Some(hop) = hop.filter(|hop| hop.is_spelt_out()) {
            view.complete_ids(&path.vertices, &mut path.known_ids)?;
            return Ok(strands.walk(view, hop, &mut path.vertices, &mut path.known_ids)?);
        }
        let start = path.vertices[path.vertices.len() - 1];
        Ok(shortcuts.unpack(view, start, end, direction, &mut path.vertices)?)
    };
    for &vertex in &up.to_gate[1..] {
        travel(None, vertex, Direction::Forward)?;
    }
    for hop in &up.hops {
        travel(Some(hop), hop.ancestor.vertex, Direction::Forward)?;
    }
    let gate = down.to_gate[down.to_gate.len() - 1];
    for (number, hop) in down.hops.iter().enumerate().rev() {
        let lower_end = number.checked_sub(1).map_or(gate, |lower| down.hops[lower].ancestor.vertex);
        travel(Some(hop), lower_end, Direction::Backward)?;
    }
    for &vertex in down.to_gate.iter().rev().skip(1) {
        travel(None, vertex, Direction::Backward)?;
    }
    Ok(Some(path))
}
