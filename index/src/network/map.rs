use smallvec::SmallVec;
use wayside_storage::Result;

use crate::base::grid::{Grid, GridPoint};
use crate::base::{Edge, Position, Vertex};
use crate::network::RoadNetwork;

/// An edge's points from tail to head, both included.
pub type Line = SmallVec<[GridPoint; 8]>;

/// Roads with their shapes, whether in memory during a build or on pages.
pub trait RoadMap {
    fn grid(&self) -> Grid;
    fn vertex_count(&self) -> u32;
    fn point(&self, vertex: Vertex) -> Result<GridPoint>;
    fn line(&self, edge: &Edge) -> Result<Line>;
    /// The edges that `tail` is the tail of, each with whether snapping avoids it.
    fn edges_from(&self, tail: Vertex) -> Result<SmallVec<[(Edge, bool); 4]>>;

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

    fn edges_from(&self, tail: Vertex) -> Result<SmallVec<[(Edge, bool); 4]>> {
        Ok(self.edges.range(tail).map(|number| (self.edges.items[number], self.last_resort[number])).collect())
    }
}
