//! Works out one district's records and frame.
//!
//! It takes the district's vertices from the top down. A vertex's row of costs is the least over its upward arcs of the
//! rows that they lead to. A row has a column for each gate, and then one for each ancestor inside the district.

use std::ops::Range;

use super::ancestors::Ancestors;
use super::frame::Entry;
use super::{CellAddress, Hub, record};
use crate::base::{Cost, Direction, INFINITE, Vertex, min_plus};
use crate::network::Bisection;

/// A district's labels in one direction.
pub(super) struct DistrictLabels {
    pub frame: Vec<u8>,
    /// Every record, less its frame's offset.
    pub costs: Vec<u8>,
    /// Where each vertex's lies, in vertex order. It is empty for a vertex of a higher separator.
    pub ranges: Vec<Range<usize>>,
}

/// What is kept for one direction.
struct Side {
    /// For each gate, its distance for each ancestor above the district.
    gate_to_ancestors: Vec<Vec<Cost>>,
    /// For each gate, its distance for each gate.
    gate_to_gates: Vec<Vec<Cost>>,
    /// For each gate and ancestor, not 0 if some vertex's shortest path to that ancestor leaves by that gate.
    is_used: Vec<Vec<u32>>,
    /// The rows of the current vertex's ancestors inside the district, by depth.
    rows: Vec<Vec<Cost>>,
    labels: DistrictLabels,
}

struct District<'a> {
    ancestors: &'a Ancestors<'a>,
    /// The gates' depths, ascending.
    gates: Vec<usize>,
    /// One for each of the ancestors' directions.
    sides: Vec<Side>,
    /// The hub numbers of the current vertex's ancestors inside the district, and its own, by depth.
    hub_numbers: Vec<u32>,
    scratch: Vec<Cost>,
}

/// The labels of the district `cell`, for each direction. `ancestors` are the separators above it.
pub(super) fn build(
    bisection: &Bisection,
    ancestors: &Ancestors<'_>,
    cell: usize,
    address: CellAddress,
) -> Vec<DistrictLabels> {
    let vertices = bisection.cells[cell].vertices.clone();
    let separators = &ancestors.hierarchy.dissection.separators;
    let last_cell = std::iter::successors(Some(cell), |&cell| Some(bisection.halves(cell)?[1])).last().unwrap_or(cell);
    let top_down = &separators.items[separators.range(cell as u32).start..separators.range(last_cell as u32).end];

    let mut district = District::new(ancestors, top_down, vertices.len());
    for (number, &vertex) in (0..).zip(top_down) {
        let local_depth = district.depth(vertex) - ancestors.len();
        district.hub_numbers.truncate(local_depth);
        district.hub_numbers.push(number);
        for &direction in ancestors.directions {
            district.add(vertex, (vertex - vertices.start) as usize, direction);
        }
    }
    for &direction in ancestors.directions {
        district.sides[direction as usize].labels.frame = district.frame(address, direction);
    }
    district.sides.into_iter().map(|side| side.labels).collect()
}

impl<'a> District<'a> {
    fn new(ancestors: &'a Ancestors<'a>, top_down: &[Vertex], vertices: usize) -> Self {
        let hierarchy = ancestors.hierarchy;
        let arcs = top_down.iter().flat_map(|&vertex| hierarchy.arcs(vertex));
        let depths = arcs.map(|arc| hierarchy.depth(arc.ancestor) as usize);
        let mut gates: Vec<usize> = depths.filter(|&depth| depth < ancestors.len()).collect();
        gates.sort_unstable();
        gates.dedup();
        let side = |&direction: &Direction| {
            let gate_to_ancestors: Vec<_> = gates.iter().map(|&gate| ancestors.distances(gate, direction)).collect();
            let to_gates = |distances: &Vec<Cost>| gates.iter().map(|&gate| distances[gate]).collect();
            Side {
                gate_to_gates: gate_to_ancestors.iter().map(to_gates).collect(),
                gate_to_ancestors,
                is_used: vec![vec![0; ancestors.len()]; gates.len()],
                rows: Vec::new(),
                labels: DistrictLabels { frame: Vec::new(), costs: Vec::new(), ranges: vec![0..0; vertices] },
            }
        };
        let sides = ancestors.directions.iter().map(side).collect();
        Self { ancestors, gates, sides, hub_numbers: Vec::new(), scratch: Vec::new() }
    }

    fn depth(&self, vertex: Vertex) -> usize {
        self.ancestors.hierarchy.depth(vertex) as usize
    }

    fn side(&self, direction: Direction) -> &Side {
        self.sides.get(direction as usize).unwrap_or(&self.sides[0])
    }

    /// Adds the record of `vertex`, which is the district's vertex number `index`.
    fn add(&mut self, vertex: Vertex, index: usize, direction: Direction) {
        let local_depth = self.hub_numbers.len() - 1;
        let rows = &mut self.sides[direction as usize].rows;
        rows.resize_with(rows.len().max(local_depth + 1), Vec::new);
        let mut row = std::mem::take(&mut rows[local_depth]);
        row.clear();
        row.resize(self.gates.len() + local_depth, INFINITE);

        // A vertex with just one way up, to a vertex of the district, has that one's gates and hubs.
        if !self.climb(vertex, direction, &mut row) {
            self.drop_needless_gates(direction, &mut row);
            self.drop_needless_hubs(direction, &mut row);
            self.mark_used_gates(direction, &row);
        }
        row.push(0);

        let (gate_costs, hub_costs) = row.split_at(self.gates.len());
        let reached = |(number, &cost): (u32, &Cost)| (cost != INFINITE).then_some(Hub { number, cost });
        let gates = (0..).zip(gate_costs).filter_map(reached);
        let local_hubs = self.hub_numbers.iter().copied().zip(hub_costs).filter_map(reached);
        let side = &mut self.sides[direction as usize];
        let start = side.labels.costs.len();
        record::encode_costs(gates, local_hubs, &mut side.labels.costs);
        side.labels.ranges[index] = start..side.labels.costs.len();
        side.rows[local_depth] = row;
    }

    /// Fills `row` from the vertex's upward arcs. Returns whether there was only one, and that inside the district.
    fn climb(&self, vertex: Vertex, direction: Direction, row: &mut [Cost]) -> bool {
        let mut arcs_inside = 0;
        let mut arcs_to_gates = 0;
        for arc in self.ancestors.hierarchy.arcs(vertex).iter().filter(|arc| arc.costs[direction] != INFINITE) {
            let cost = arc.costs[direction];
            let depth = self.depth(arc.ancestor);
            if let Some(local_depth) = depth.checked_sub(self.ancestors.len()) {
                min_plus::relax(row, cost, bytemuck::cast_slice(&self.side(direction).rows[local_depth]));
                arcs_inside += 1;
            } else {
                let gate = self.gates.partition_point(|&other| other < depth);
                row[gate] = row[gate].min(cost);
                arcs_to_gates += 1;
            }
        }
        arcs_inside == 1 && arcs_to_gates == 0
    }

    /// Drops each gate that is no farther by way of another. One at a time, so that of two tied gates one stays.
    fn drop_needless_gates(&self, direction: Direction, row: &mut [Cost]) {
        for (gate, from_others) in self.side(direction.reversed()).gate_to_gates.iter().enumerate() {
            let cost = std::mem::replace(&mut row[gate], INFINITE);
            if cost != INFINITE && cost < min_plus::min_sum(row, bytemuck::cast_slice(from_others)) {
                row[gate] = cost;
            }
        }
    }

    /// Drops each ancestor in the district that is no farther by way of a higher vertex.
    fn drop_needless_hubs(&mut self, direction: Direction, row: &mut [Cost]) {
        // A path may leave by one gate and come back by another, so this has a cost for every gate.
        let mut widened = std::mem::take(&mut self.scratch);
        widened.clear();
        widened.extend_from_slice(row);
        for (&cost, onward) in row.iter().zip(&self.side(direction).gate_to_gates) {
            if cost != INFINITE {
                min_plus::relax(&mut widened, cost, bytemuck::cast_slice(onward));
            }
        }
        for (column, back) in (self.gates.len()..row.len()).zip(&self.side(direction.reversed()).rows) {
            if row[column] != INFINITE && min_plus::min_sum(&widened[..column], bytemuck::cast_slice(back)) <= row[column]
            {
                row[column] = INFINITE;
            }
        }
        self.scratch = widened;
    }

    fn mark_used_gates(&mut self, direction: Direction, row: &[Cost]) {
        let Side { gate_to_ancestors, is_used, .. } = &mut self.sides[direction as usize];
        let gates = || row[..self.gates.len()].iter().copied().enumerate().filter(|&(_, cost)| cost != INFINITE);
        let distances = &mut self.scratch;
        distances.clear();
        distances.resize(self.ancestors.len(), INFINITE);
        for (gate, cost) in gates() {
            min_plus::relax(distances, cost, bytemuck::cast_slice(&gate_to_ancestors[gate]));
        }
        for (gate, cost) in gates() {
            min_plus::mark_tight(&mut is_used[gate], distances, cost, &gate_to_ancestors[gate]);
        }
    }

    fn frame(&self, address: CellAddress, direction: Direction) -> Vec<u8> {
        let mut entries = Vec::new();
        for (gate, &gate_depth) in self.gates.iter().enumerate() {
            let is_used = &self.side(direction).is_used[gate];
            for (depth, &cost) in self.ancestors.hub_costs(gate_depth, direction).iter().enumerate() {
                if cost != INFINITE && is_used[depth] != 0 {
                    entries.push(Entry { depth: depth as u16, gate: gate as u16, cost });
                }
            }
        }
        entries.sort_unstable_by_key(|entry| (entry.depth, entry.gate));
        self.ancestors.district_frame(address, self.gates.len(), &entries)
    }
}
