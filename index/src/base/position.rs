//! Position arithmetic: where on an edge a point lies, and what it costs to reach the ends or another point.

use wayside_storage::{Cursor, Encode, Result};

use crate::base::{Cost, Direction, INFINITE, Vertex};

/// Somewhere that places can lie. One numbering covers each vertex followed by the edges that it is the tail of.
pub type Site = u32;

/// A road between two vertices, with `tail <= head`. At least one of its costs is finite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub site: Site,
    pub tail: Vertex,
    pub head: Vertex,
    /// From tail to head.
    pub forward: Cost,
    /// From head to tail.
    pub backward: Cost,
}

impl Edge {
    /// The number of steps that points on it are measured in: the greater of its finite costs.
    #[inline]
    pub fn span(&self) -> Cost {
        match (self.forward, self.backward) {
            (INFINITE, cost) | (cost, INFINITE) => cost,
            (forward, backward) => forward.max(backward),
        }
    }

    /// The part of `cost`, one of the edge's finite costs, that lies between the tail and `at`.
    #[inline]
    pub fn share(&self, cost: Cost, at: Cost) -> Cost {
        let span = self.span();
        if cost == span { at } else { (u64::from(at) * u64::from(cost) / u64::from(span)) as Cost }
    }

    /// The point `at` steps from the tail. An edge's end is the vertex itself.
    #[inline]
    pub fn point(self, at: Cost) -> Position {
        match at {
            0 => Position::vertex(self.tail),
            _ if at >= self.span() => Position::vertex(self.head),
            _ => Position::on(self, at),
        }
    }

    /// The point that `offset` of travel reaches from the tail (forward) or from the head (backward).
    pub fn point_after(self, direction: Direction, offset: Cost) -> Position {
        let cost = direction.pick(self.forward, self.backward);
        if offset == 0 || offset >= cost {
            let at_tail = (offset == 0) == (direction == Direction::Forward);
            return Position::vertex(if at_tail { self.tail } else { self.head });
        }
        let share = direction.pick(offset, cost - offset);
        self.point((u64::from(share) * u64::from(self.span())).div_ceil(cost.into()) as Cost)
    }

    /// The edge with its one-way rule lifted: the lesser cost in both directions.
    pub fn two_way(self) -> Self {
        let cost = self.forward.min(self.backward);
        Self { forward: cost, backward: cost, ..self }
    }
}

/// A vertex, or a point strictly inside an edge.
///
/// A vertex is held as a one-way loop with no cost and no site, so that the same arithmetic serves both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    edge: Edge,
    at: Cost,
    /// The vertices that a trip from here reaches first, towards the tail and towards the head. They are the edge's own
    /// ends, unless turn rules have split those and [`Self::with_exits`] was called. They are not stored.
    exits: [Vertex; 2],
}

const AT_VERTEX: u64 = 0;
const ON_SYMMETRIC: u64 = 1;
const ON_DIRECTED: u64 = 2;

impl Position {
    #[inline]
    pub fn vertex(vertex: Vertex) -> Self {
        Self::on(Edge { site: Site::MAX, tail: vertex, head: vertex, forward: 0, backward: INFINITE }, 0)
    }

    #[inline]
    fn on(edge: Edge, at: Cost) -> Self {
        Self { edge, at, exits: [edge.tail, edge.head] }
    }

    /// The same point, for a trip that starts there. Trips that end there are not affected.
    #[inline]
    pub fn with_exits(self, exits: [Vertex; 2]) -> Self {
        Self { exits, ..self }
    }

    /// The edge that it lies inside, and the steps from that edge's tail.
    #[inline]
    pub fn inside(&self) -> Option<(Edge, Cost)> {
        (self.at > 0).then_some((self.edge, self.at))
    }

    /// The vertex itself, or the edge's tail.
    #[inline]
    pub fn anchor(&self) -> Vertex {
        self.edge.tail
    }

    /// Forward: the vertices that it can be left by, with the cost to each. Backward: those that it can be reached
    /// from, with the cost from each. These are the seeds of a search in that direction.
    #[inline]
    pub fn ends(&self, direction: Direction) -> impl Iterator<Item = (Vertex, Cost)> + Clone + use<> {
        let [by_tail, by_head] = self.ends_by_side(direction);
        let [first, second] = direction.pick([by_head, by_tail], [by_tail, by_head]);
        first.into_iter().chain(second)
    }

    /// The same, towards the tail and towards the head.
    #[inline]
    pub fn ends_by_side(&self, direction: Direction) -> [Option<(Vertex, Cost)>; 2] {
        let Self { edge, at, exits } = *self;
        let [tail, head] = direction.pick(exits, [edge.tail, edge.head]);
        let [tail_cost, head_cost] = direction.pick([edge.backward, edge.forward], [edge.forward, edge.backward]);
        [
            (tail_cost != INFINITE).then(|| (tail, edge.share(tail_cost, at))),
            (head_cost != INFINITE).then(|| (head, head_cost - edge.share(head_cost, at))),
        ]
    }

    /// The cost of a search in `direction` between here and `other` that passes no vertex.
    #[inline]
    pub fn direct(&self, direction: Direction, other: &Self) -> Cost {
        let (from, to) = direction.pick((self, other), (other, self));
        if from.at == to.at && from.edge == to.edge {
            return 0;
        }
        if from.at == 0 || from.edge != to.edge {
            return INFINITE;
        }
        match if from.at < to.at { from.edge.forward } else { from.edge.backward } {
            INFINITE => INFINITE,
            cost => from.edge.share(cost, from.at).abs_diff(from.edge.share(cost, to.at)),
        }
    }

    /// The cost of a search in `direction` between here and `other`, given its cost for each vertex.
    #[inline]
    pub fn cost_by<E>(
        &self,
        direction: Direction,
        other: &Self,
        mut vertex_cost: impl FnMut(Vertex) -> Result<Cost, E>,
    ) -> Result<Cost, E> {
        let mut least = self.direct(direction, other);
        for (vertex, rest) in other.ends(direction.reversed()) {
            least = least.min(vertex_cost(vertex)?.saturating_add(rest));
        }
        Ok(least)
    }

    /// The same point on [`Edge::two_way`].
    pub fn two_way(self) -> Self {
        let Some((edge, at)) = self.inside() else { return self };
        edge.two_way().point(edge.share(edge.two_way().forward, at))
    }

    /// How far along its edge it lies, from 0 at the tail to 1 at the head.
    pub fn fraction(&self) -> f64 {
        f64::from(self.at) / f64::from(self.edge.span().max(1))
    }

    /// Writes it for a reader that knows its site and `base`, a vertex near it.
    pub fn encode(&self, base: Vertex, out: &mut Vec<u8>) {
        let Self { edge, at, .. } = *self;
        out.put_near(edge.tail, base);
        if at == 0 {
            return out.put_varint(AT_VERTEX);
        }
        let kind = if edge.forward == edge.backward { ON_SYMMETRIC } else { ON_DIRECTED };
        out.put_varint(u64::from(edge.head - edge.tail) << 2 | kind);
        out.put_varint(at);
        // Adding one wraps INFINITE to a single byte.
        out.put_varint(edge.forward.wrapping_add(1));
        if kind == ON_DIRECTED {
            out.put_varint(edge.backward.wrapping_add(1));
        }
    }

    pub fn decode(site: Site, base: Vertex, cursor: &mut Cursor<'_>) -> Result<Self> {
        let tail = cursor.near(base)?;
        let tag = cursor.varint()?;
        if tag == AT_VERTEX {
            return Ok(Self::vertex(tail));
        }
        let at = cursor.varint32()?;
        let forward = cursor.varint32()?.wrapping_sub(1);
        let backward = if tag & 3 == ON_SYMMETRIC { forward } else { cursor.varint32()?.wrapping_sub(1) };
        let edge = Edge { site, tail, head: tail.saturating_add((tag >> 2) as u32), forward, backward };
        if at == 0 || at >= edge.span() || edge.span() == INFINITE {
            return Err(cursor.damaged("a position lies off its edge"));
        }
        Ok(Self::on(edge, at))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Direction::{Backward, Forward};

    fn edge(forward: Cost, backward: Cost) -> Edge {
        Edge { site: 7, tail: 1, head: 2, forward, backward }
    }

    #[test]
    fn an_offset_is_kept_exactly_in_either_direction() {
        for (forward, backward) in [(10, 10), (10, 37), (37, 10), (0, 5), (10, INFINITE), (INFINITE, 10)] {
            for (direction, cost, start) in [(Forward, forward, 1), (Backward, backward, 2)] {
                for offset in 1..cost % INFINITE {
                    let point = edge(forward, backward).point_after(direction, offset);
                    assert!(point.ends(Backward).any(|end| end == (start, offset)));
                    assert!(point.ends(Forward).any(|end| end == (3 - start, cost - offset)));
                    let mut bytes = Vec::new();
                    point.encode(9, &mut bytes);
                    assert_eq!(Position::decode(7, 9, &mut Cursor::new(&bytes, 0)).unwrap(), point);
                }
            }
        }
    }

    #[test]
    fn a_one_way_edge_is_direct_only_with_the_traffic_and_its_ends_are_vertices() {
        let (near, far) = (edge(10, INFINITE).point(3), edge(10, INFINITE).point(8));
        assert_eq!([near.direct(Forward, &far), far.direct(Forward, &near)], [5, INFINITE]);
        assert_eq!([far.direct(Backward, &near), near.direct(Forward, &near)], [5, 0]);
        assert_eq!(edge(10, INFINITE).point_after(Forward, 10), Position::vertex(2));
        assert_eq!(edge(INFINITE, 0).point_after(Backward, 0), Position::vertex(2));
    }
}
