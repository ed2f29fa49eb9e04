//! What few vertices' adjacency records need: the split that the vertex belongs to, and the kinds and exits of its edges.
//!
//! ```text
//! extras = vertex - the split's first, the split's length - 1, departure - the split's first, edge*
//! edge   = its index among those that the vertex is the tail of, kind, exit near its tail, exit near its head
//! ```

use wayside_storage::{Cursor, Encode, Result};

use crate::base::Vertex;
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
pub(super) fn decode_edges(mut cursor: Cursor<'_>, vertex: Vertex, edges: &mut [EdgeInfo]) -> Result<()> {
    decode_split(&mut cursor, vertex)?;
    while !cursor.is_empty() {
        let info = edges.get_mut(cursor.varint32()? as usize);
        let kind = EdgeKind::ALL.get(usize::from(cursor.get::<u8>()?));
        let Some((info, &kind)) = info.zip(kind) else {
            return Err(cursor.damaged("a vertex describes an edge that it does not have"));
        };
        info.kind = kind;
        info.exits = [cursor.near(info.edge.tail)?, cursor.near(info.edge.head)?];
    }
    Ok(())
}
