//! Long paths, ready to read. Labels tell by which gate a path leaves its district and where its summit is. From there
//! on it needs no search, and no shortcut has to be unpacked.
//!
//! Each vertex above the districts has a *signpost*, which gives the first arc towards each of its ancestors. Each of
//! its arcs is spelt out as a few pieces of *strands*: runs of steps along roads, which many arcs share.
//!
//! ```text
//! strands  = extent of steps, table of signposts by the hierarchy's node
//! step     = vertex near the last, id - the last id (signed)
//! signpost = length-prefixed side for forward and, on a directed network, for backward
//! side     = length-prefixed index of an arc (u8) for each ancestor's depth, length-prefixed arc*
//! arc      = the ancestor's node near its own, the ancestor near its own vertex, its depth, piece*
//! piece    = offset of its steps, their length in bytes << 1 | whether they are walked from last to first
//! ```
//!
//! A forward arc's pieces lead up to the ancestor and a backward arc's down from it. An arc with none did not fit the
//! budget, and is unpacked in the usual way.

mod build;
mod check;
mod spool;

use smallvec::SmallVec;
use wayside_storage::{Extent, Parts, Result, Table};

use crate::base::{Direction, Vertex};
use crate::distance::ch::NodeId;
use crate::view::View;

/// In place of an arc's index: there is no way, or the index does not fit a byte.
const NO_ARC: u8 = u8::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Piece {
    offset: u32,
    len: u32,
    is_reversed: bool,
}

/// A vertex of the hierarchy, by all its names.
#[derive(Clone, Copy)]
pub struct Waypoint {
    pub node: NodeId,
    pub vertex: Vertex,
    pub depth: usize,
}

/// One arc of the hierarchy.
pub struct Hop {
    pub ancestor: Waypoint,
    /// In the order of travel.
    pieces: SmallVec<[Piece; 4]>,
}

impl Hop {
    pub fn is_spelt_out(&self) -> bool {
        !self.pieces.is_empty()
    }
}

pub struct Strands {
    /// No lower node has a signpost.
    first_node: NodeId,
    steps: Extent,
    signposts: Table,
}

impl Strands {
    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { first_node: parts.cursor.varint32()?, steps: parts.extent()?, signposts: parts.table()? })
    }

    /// The first arc of the cheapest climb from `at` to its ancestor at `depth` (forward), or the last arc of the
    /// cheapest descent from there (backward). `None` if the signpost does not tell.
    pub fn hop(&self, view: &View<'_>, at: Waypoint, depth: usize, direction: Direction) -> Result<Option<Hop>> {
        let Some(number) = at.node.checked_sub(self.first_node) else { return Ok(None) };
        let signpost = self.signposts.get(&view.reader, number)?;
        let mut sides = signpost.cursor();
        if sides.is_empty() {
            return Ok(None);
        }
        let mut side = sides.nested()?;
        let is_mirrored = direction == Direction::Backward && sides.is_empty();
        if direction == Direction::Backward && !is_mirrored {
            side = sides.nested()?;
        }
        let Some(&index) = side.bytes()?.get(depth).filter(|&&index| index != NO_ARC) else { return Ok(None) };
        for _ in 0..index {
            side.bytes()?;
        }
        let mut arc = side.nested()?;
        let ancestor =
            Waypoint { node: arc.near(at.node)?, vertex: arc.near(at.vertex)?, depth: arc.varint32()? as usize };
        if !(depth..at.depth).contains(&ancestor.depth) {
            return Err(arc.damaged("a signpost does not point upwards"));
        }
        let mut pieces = SmallVec::new();
        while !arc.is_empty() {
            let offset = arc.varint32()?;
            let tag = arc.varint32()?;
            pieces.push(Piece { offset, len: tag >> 1, is_reversed: (tag & 1 == 1) != is_mirrored });
        }
        if is_mirrored {
            pieces.reverse();
        }
        Ok(Some(Hop { ancestor, pieces }))
    }

    /// Appends the vertices of a hop and their ids. Both lists must end with those of the hop's start.
    pub fn walk(&self, view: &View<'_>, hop: &Hop, vertices: &mut Vec<Vertex>, ids: &mut Vec<i64>) -> Result<()> {
        let (Some(&(mut vertex)), Some(&(mut id))) = (vertices.last(), ids.last()) else { return Ok(()) };
        for piece in &hop.pieces {
            let bytes = self.steps.read(&view.reader, piece.offset.into(), piece.len as usize)?;
            let mut steps = bytes.cursor();
            // The steps go in as differences first, since they can only be decoded forwards.
            let (first_vertex, first_id) = (vertices.len(), ids.len());
            while !steps.is_empty() {
                vertices.push(steps.near(0)?);
                ids.push(steps.signed()?);
            }
            let (vertices, ids) = (&mut vertices[first_vertex..], &mut ids[first_id..]);
            if piece.is_reversed {
                vertices.reverse();
                ids.reverse();
            }
            let sign: i32 = if piece.is_reversed { -1 } else { 1 };
            for (vertex_step, id_step) in vertices.iter_mut().zip(ids) {
                vertex = vertex.wrapping_add(vertex_step.wrapping_mul(sign as u32));
                id = id.wrapping_add(id_step.wrapping_mul(sign.into()));
                *vertex_step = vertex;
                *id_step = id;
            }
        }
        Ok(())
    }
}
