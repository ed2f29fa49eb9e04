//! What few vertices' adjacency records need: the split that the vertex belongs to, and the kinds and exits of its edges.
//!
//! ```text
//! extras = vertex - the split's first, the split's length - 1, departure - the split's first, edge*
//! edge   = its index among those that the vertex is the tail of, kind, exit near its tail, exit near its head
//! ```

use wayside_storage::{Cursor, Encode, Error, Result};

use crate::base::{Edge, Vertex};
use crate::network::{EdgeInfo, EdgeKind, RoadMap, RoadNetwork, Split};

/// No split is this long, so no forged one can make a query run on.
const MAX_SPLIT: u32 = 1 << 20;

/// Empty where the rest of the record says it all.
pub(super) fn encode(network: &RoadNetwork, vertex: Vertex) -> Result<Vec<u8>> {
    let mut edges = Vec::new();
    for (index, EdgeInfo { edge, kind, exits }) in network.edges_from(vertex)?.into_iter().enumerate() {
        if kind > EdgeKind::LastResort || exits != [edge.tail, edge.head] {
            edges.put_len(index);
            edges.push(kind as u8);
            edges.put_near(exits[0], edge.tail);
            edges.put_near(exits[1], edge.head);
        }
    }
    let split = network.turns.split_of(vertex);
    if edges.is_empty() && split == Split::none(vertex) {
        return Ok(Vec::new());
    }
    let mut out = Vec::new();
    out.put_varint(vertex - split.arrival());
    out.put_len(split.vertices.len() - 1);
    out.put_varint(split.departure - split.arrival());
    out.extend(edges);
    Ok(out)
}

#[inline]
pub(super) fn decode_split(cursor: &mut Cursor<'_>, vertex: Vertex) -> Result<Split> {
    let offset = cursor.varint32()?;
    let last = cursor.varint32()?;
    let departure = cursor.varint32()?;
    if offset > last.min(vertex) || departure > last || last >= MAX_SPLIT {
        return Err(cursor.damaged("a vertex lies outside its split"));
    }
    let first = vertex - offset;
    Ok(Split { vertices: first..first.saturating_add(last + 1), departure: first.saturating_add(departure) })
}

/// Fills in the kinds and exits of `edges`, those that `vertex` is the tail of.
pub(super) fn decode_edges(cursor: Cursor<'_>, vertex: Vertex, edges: &mut [EdgeInfo]) -> Result<()> {
    let mut described = Described::new(cursor, vertex)?;
    for (index, info) in (0..).zip(edges) {
        if let Some((kind, exits)) = described.take(index, &info.edge)? {
            info.kind = kind;
            info.exits = exits;
        }
    }
    if described.0.is_empty() { Ok(()) } else { Err(described.misfit()) }
}

/// The edges that the extras describe, in order of their indexes.
pub(super) struct Described<'a>(Cursor<'a>);

impl Default for Described<'_> {
    #[inline]
    fn default() -> Self {
        Self(Cursor::new(&[], 0))
    }
}

impl<'a> Described<'a> {
    #[inline]
    pub fn new(mut extras: Cursor<'a>, vertex: Vertex) -> Result<Self> {
        decode_split(&mut extras, vertex)?;
        Ok(Self(extras))
    }

    /// The kind and exits of the edge with this index, if it is the next one described.
    #[inline(always)]
    pub fn take(&mut self, index: u32, edge: &Edge) -> Result<Option<(EdgeKind, [Vertex; 2])>> {
        let mut cursor = self.0;
        if cursor.is_empty() || cursor.varint32()? != index {
            return Ok(None);
        }
        let kind = *EdgeKind::ALL.get(usize::from(cursor.get::<u8>()?)).ok_or_else(|| self.misfit())?;
        let exits = [cursor.near(edge.tail)?, cursor.near(edge.head)?];
        self.0 = cursor;
        Ok(Some((kind, exits)))
    }

    #[inline]
    fn misfit(&self) -> Error {
        self.0.damaged("a vertex describes an edge that it does not have")
    }
}
