use smallvec::SmallVec;
use wayside_storage::Result;

use crate::base::grid::{Grid, GridPoint};
use crate::base::{Edge, Position, Vertex};
use crate::network::{RoadNetwork, Split};

/// An edge's points from tail to head, both included.
pub type Line = SmallVec<[GridPoint; 8]>;

/// What an edge is. Searches treat all kinds alike; snapping, the map and coverage do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EdgeKind {
    Ordinary = 0,
    /// A tunnel, a ferry, or a road that would strand a trip.
    LastResort = 1,
    /// One in the open.
    Motorway = 2,
    /// One direction of a road over again, between other vertices of its split ends.
    Copy = 3,
    /// A free arc inside a split vertex.
    Connector = 4,
}

impl EdgeKind {
    pub(crate) const ALL: [Self; 5] = [Self::Ordinary, Self::LastResort, Self::Motorway, Self::Copy, Self::Connector];

    /// Whether it is one of the input's roads. Users never see the other edges.
    pub fn is_road(self) -> bool {
        self < Self::Copy
    }
}

/// An edge, with all that is kept at its tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EdgeInfo {
    pub edge: Edge,
    pub kind: EdgeKind,
    /// See [`Position::with_exits`].
    pub exits: [Vertex; 2],
}

/// Roads with their shapes, whether in memory during a build or on pages.
pub trait RoadMap {
    fn grid(&self) -> Grid;
    fn vertex_count(&self) -> u32;
    fn point(&self, vertex: Vertex) -> Result<GridPoint>;
    fn line(&self, edge: &Edge) -> Result<Line>;
    /// The edges that `tail` is the tail of, in site order.
    fn edges_from(&self, tail: Vertex) -> Result<SmallVec<[EdgeInfo; 4]>>;
    fn split_of(&self, vertex: Vertex) -> Result<Split>;

    /// The edges from `tail`, less those that are not the input's roads.
    fn roads_from(&self, tail: Vertex) -> Result<SmallVec<[EdgeInfo; 4]>> {
        let mut edges = self.edges_from(tail)?;
        edges.retain(|info| info.kind.is_road());
        Ok(edges)
    }

    /// An edge's end may be any vertex of a split, but a position there is always at the arrival vertex.
    fn arrival(&self, position: Position) -> Result<Position> {
        match position.inside() {
            Some(_) => Ok(position),
            None => Ok(Position::vertex(self.split_of(position.anchor())?.arrival())),
        }
    }

    /// Where a position is on the map.
    fn locate(&self, position: &Position) -> Result<GridPoint> {
        let Some((edge, _)) = position.inside() else { return self.point(position.anchor()) };
        let line = self.line(&edge)?;
        Ok(self.grid().cut(&line, position.fraction(), position.fraction()).first().copied().unwrap_or(line[0]))
    }
}

impl RoadMap for RoadNetwork {
    fn grid(&self) -> Grid {
        self.grid
    }

    fn vertex_count(&self) -> u32 {
        self.ids.len() as u32
    }

    fn point(&self, vertex: Vertex) -> Result<GridPoint> {
        Ok(self.points[vertex as usize])
    }

    fn line(&self, edge: &Edge) -> Result<Line> {
        let shape = self.shapes.of(Self::edge_number(edge)).iter().copied();
        Ok([self.points[edge.tail as usize]]
            .into_iter()
            .chain(shape)
            .chain([self.points[edge.head as usize]])
            .collect())
    }

    fn edges_from(&self, tail: Vertex) -> Result<SmallVec<[EdgeInfo; 4]>> {
        let info = |number: usize| {
            let edge = self.edges.items[number];
            let exits = self.turns.exits.get(&(number as u32)).copied().unwrap_or([edge.tail, edge.head]);
            EdgeInfo { edge, kind: self.kinds[number], exits }
        };
        Ok(self.edges.range(tail).map(info).collect())
    }

    fn split_of(&self, vertex: Vertex) -> Result<Split> {
        Ok(self.turns.split_of(vertex))
    }
}
