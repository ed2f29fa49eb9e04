//! The facts about a network that live in the catalog, and so are known once the file is open.

use std::collections::BTreeMap;

use wayside_storage::{Encode, Error, FileWriter, Parts, Result};

use crate::base::grid::{Grid, GridPoint};
use crate::base::{Cost, Direction, Edge, INFINITE, Structure, grid, text};
use crate::network::{RoadNetwork, steps_per_unit};

/// What the importer says of a network.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notes {
    pub unit: String,
    pub max_snap: f64,
    /// How much farther an ordinary road may be, and still take a coordinate from a road of another kind.
    pub snap_margin: f64,
    pub metadata: BTreeMap<String, String>,
}

/// A network's counts in the input's terms, which leave out all that turn rules add.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NetworkSize {
    pub vertices: u32,
    pub edges: u32,
    pub arcs: u64,
    pub is_symmetric: bool,
}

impl NetworkSize {
    pub(crate) fn of(network: &RoadNetwork) -> Self {
        let added: usize = network.turns.splits.iter().map(|split| split.vertices.len() - 1).sum();
        Self {
            vertices: (network.vertex_count() - added) as u32,
            edges: network.roads().count() as u32,
            arcs: arc_costs(network.roads()).count() as u64,
            is_symmetric: network.roads().all(|edge| edge.forward == edge.backward),
        }
    }
}

fn arc_costs<'a>(edges: impl Iterator<Item = &'a Edge>) -> impl Iterator<Item = Cost> {
    edges.flat_map(|edge| [edge.forward, edge.backward]).filter(|&cost| cost != INFINITE)
}

#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    pub vertices: u32,
    pub edges: u32,
    pub arcs: u64,
    pub is_symmetric: bool,
    pub input: NetworkSize,
    pub decimals: u8,
    /// Steps of cost in one of the input's units.
    pub steps_per_unit: f64,
    /// In steps.
    pub mean_edge_cost: f64,
    /// About the longest shortest path.
    pub extent: Cost,
    pub grid: Grid,
    pub bounds: [GridPoint; 2],
    pub notes: Notes,
}

impl Summary {
    pub fn of(network: &RoadNetwork, notes: Notes) -> Self {
        let edges = &network.edges.items;
        let input = NetworkSize::of(network);
        Self {
            vertices: network.vertex_count() as u32,
            edges: edges.len() as u32,
            arcs: arc_costs(edges.iter()).count() as u64,
            input,
            is_symmetric: network.arcs.is_symmetric(),
            decimals: network.decimals,
            steps_per_unit: steps_per_unit(network.decimals),
            mean_edge_cost: arc_costs(network.roads()).map(u64::from).sum::<u64>() as f64 / input.arcs.max(1) as f64,
            extent: extent(network),
            grid: network.grid,
            bounds: grid::bounds(&network.points),
            notes,
        }
    }

    pub fn write(&self, file: &mut FileWriter<'_>) -> Result<()> {
        Structure::Network.write(file, |out| {
            self.encode(&mut out.description);
            Ok(())
        })
    }

    fn encode(&self, out: &mut Vec<u8>) {
        out.put([text::VERSION, self.vertices, self.edges, self.extent]);
        out.put(self.arcs);
        out.put([u8::from(self.is_symmetric), self.decimals]);
        out.put([self.mean_edge_cost, self.notes.max_snap]);
        out.put(self.bounds);
        match self.grid {
            Grid::Degrees => out.push(0),
            Grid::Abstract => out.push(1),
            Grid::Plane { origin, steps_per_unit } => {
                out.push(2);
                out.put([origin[0], origin[1], steps_per_unit]);
            }
        }
        out.put_bytes(self.notes.unit.as_bytes());
        out.put_len(self.notes.metadata.len());
        for (key, value) in &self.notes.metadata {
            out.put_bytes(key.as_bytes());
            out.put_bytes(value.as_bytes());
        }
        out.put(self.notes.snap_margin);
        out.put([self.input.vertices, self.input.edges, self.input.is_symmetric.into()]);
        out.put(self.input.arcs);
    }

    pub fn open(Parts { mut cursor, .. }: Parts<'_>) -> Result<Self> {
        let [analyser, vertices, edges, extent]: [u32; 4] = cursor.get()?;
        if analyser > text::VERSION {
            return Err(Error::Newer { part: "text analyser", found: analyser, supported: text::VERSION });
        }
        let arcs = cursor.get()?;
        let [is_symmetric, decimals]: [u8; 2] = cursor.get()?;
        let [mean_edge_cost, max_snap]: [f64; 2] = cursor.get()?;
        let bounds = cursor.get()?;
        let grid = match cursor.get::<u8>()? {
            0 => Grid::Degrees,
            1 => Grid::Abstract,
            _ => Grid::Plane { origin: cursor.get()?, steps_per_unit: cursor.get()? },
        };
        let mut notes =
            Notes { unit: cursor.text()?.to_owned(), max_snap, snap_margin: f64::INFINITY, metadata: BTreeMap::new() };
        for _ in 0..cursor.count()? {
            notes.metadata.insert(cursor.text()?.to_owned(), cursor.text()?.to_owned());
        }
        let mut input = NetworkSize { vertices, edges, arcs, is_symmetric: is_symmetric != 0 };
        // The first release's descriptions end here. Its snapping knew no margin, and its files keep to that.
        if !cursor.is_empty() {
            notes.snap_margin = cursor.get()?;
            let [vertices, edges, is_symmetric]: [u32; 3] = cursor.get()?;
            input = NetworkSize { vertices, edges, arcs: cursor.get()?, is_symmetric: is_symmetric != 0 };
        }
        Ok(Self {
            input,
            vertices,
            edges,
            arcs,
            is_symmetric: is_symmetric != 0,
            decimals,
            steps_per_unit: steps_per_unit(decimals),
            mean_edge_cost,
            extent,
            grid,
            bounds,
            notes,
        })
    }

    /// Whether turn rules have split any vertex.
    #[inline]
    pub fn has_splits(&self) -> bool {
        self.input.vertices != self.vertices
    }

    /// A cost in the input's unit.
    #[inline]
    pub fn real(&self, cost: impl Into<u64>) -> f64 {
        cost.into() as f64 / self.steps_per_unit
    }

    /// The greatest finite cost that is at most `amount` of the input's unit.
    pub fn steps_within(&self, amount: f64) -> Cost {
        let nearest = ((amount * self.steps_per_unit).round() as Cost).min(INFINITE - 1);
        if self.real(nearest) > amount { nearest.saturating_sub(1) } else { nearest }
    }
}

/// Two sweeps through the largest component: to the farthest vertex, and back from it.
fn extent(network: &RoadNetwork) -> Cost {
    let farthest = |direction, start| {
        let costs = network.arcs.graph(direction).costs_from(start);
        costs.iter().copied().zip(0..).filter(|&(cost, _)| cost != INFINITE).max().unwrap_or((0, start))
    };
    let components = &network.components;
    let start = components.sizes.iter().zip(&components.roots).max().map_or(0, |(_, &root)| root);
    let (_, far_vertex) = farthest(Direction::Forward, start);
    let (cost, _) = farthest(Direction::Backward, far_vertex);
    cost
}
