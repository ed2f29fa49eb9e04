//! Works out one district's records and frame.
//!
//! It takes the district's vertices from the top down. A vertex's row of costs is the least over its upward arcs of the
//! rows that they lead to. A row has a column for each gate, and then one for each ancestor inside the district.

use std::ops::Range;

use smallvec::SmallVec;

use super::ancestors::Ancestors;
use super::{CellAddress, Hub, record};
use crate::base::{Cost, Direction, INFINITE, Vertex, min_plus};
use crate::network::Bisection;

/// A climb to the gates ends at the separator of any cell with more vertices than this.
const CLIMBED_CELL: usize = 16;

/// Which parts of a district's labels to work out. The others are left empty.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub frames: bool,
    pub climbing: bool,
    /// By vertex, those that need whole records. `None` stands for all.
    pub whole: Option<&'a [bool]>,
}

impl Request<'_> {
    pub const ALL: Self = Self { frames: true, climbing: true, whole: None };

    fn wants_whole(&self, vertex: Vertex) -> bool {
        self.whole.is_none_or(|is_wanted| is_wanted[vertex as usize])
    }
}

/// A district's labels in one direction.
pub(super) struct DistrictLabels {
    pub frame: Vec<u8>,
    /// Records with hubs.
    pub whole: Records,
    /// Records with arcs.
    pub climbing: Records,
}

/// The records of a district's vertices, less their frame's offset.
pub(super) struct Records {
    pub bytes: Vec<u8>,
    /// In vertex order. It is empty for a vertex of a higher separator.
    ranges: Vec<Range<usize>>,
}

impl Records {
    fn new(vertices: usize) -> Self {
        Self { bytes: Vec::new(), ranges: vec![0..0; vertices] }
    }

    fn add(&mut self, index: usize, encode: impl FnOnce(&mut Vec<u8>)) {
        let start = self.bytes.len();
        encode(&mut self.bytes);
        self.ranges[index] = start..self.bytes.len();
    }

    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.ranges[index].clone()]
    }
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
    request: Request<'a>,
    /// By vertex of the district: whether its row needs columns for hubs.
    needs_hubs: Vec<bool>,
    /// The gates' depths, ascending.
    gates: Vec<usize>,
    /// One for each of the ancestors' directions.
    sides: Vec<Side>,
    /// The current vertex's ancestors inside the district, and then itself.
    local_ancestors: Vec<Vertex>,
    scratch: Vec<Cost>,
}

/// The labels of the district `cell`, for each direction. `ancestors` are the separators above it.
pub(super) fn build(
    bisection: &Bisection,
    ancestors: &Ancestors<'_>,
    cell: usize,
    address: CellAddress,
    request: Request<'_>,
) -> Vec<DistrictLabels> {
    let vertices = bisection.cells[cell].vertices.clone();
    let separators = &ancestors.hierarchy.dissection.separators;
    let last_cell = std::iter::successors(Some(cell), |&cell| Some(bisection.halves(cell)?[1])).last().unwrap_or(cell);
    let top_down = &separators.items[separators.range(cell as u32).start..separators.range(last_cell as u32).end];

    let mut district = District::new(ancestors, request, top_down, &vertices);
    for inner_cell in cell..=last_cell {
        let ends_climbs = bisection.halves_if_over(inner_cell, CLIMBED_CELL).is_some();
        for &vertex in separators.of(inner_cell as u32) {
            let local_depth = district.depth(vertex) - ancestors.len();
            district.local_ancestors.truncate(local_depth);
            district.local_ancestors.push(vertex);
            for &direction in ancestors.directions {
                district.add(vertex, (vertex - vertices.start) as usize, direction, ends_climbs);
            }
        }
    }
    for &direction in ancestors.directions.iter().filter(|_| request.frames) {
        district.sides[direction as usize].labels.frame = district.frame(address, direction);
    }
    district.sides.into_iter().map(|side| side.labels).collect()
}

impl<'a> District<'a> {
    fn new(ancestors: &'a Ancestors<'a>, request: Request<'a>, top_down: &[Vertex], vertices: &Range<Vertex>) -> Self {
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
                is_used: vec![vec![0; ancestors.len()]; if request.frames { gates.len() } else { 0 }],
                rows: Vec::new(),
                labels: DistrictLabels {
                    frame: Vec::new(),
                    whole: Records::new(vertices.len()),
                    climbing: Records::new(vertices.len()),
                },
            }
        };
        let sides = ancestors.directions.iter().map(side).collect();
        // A whole record is made from the rows of its vertex's ancestors. Going backwards, those are the vertices that
        // are shallower than any since.
        let mut needs_hubs = vec![false; vertices.len()];
        let mut last_depth = 0;
        for &vertex in top_down.iter().rev() {
            if request.wants_whole(vertex) || hierarchy.depth(vertex) < last_depth {
                needs_hubs[(vertex - vertices.start) as usize] = true;
                last_depth = hierarchy.depth(vertex);
            }
        }
        Self { ancestors, request, needs_hubs, gates, sides, local_ancestors: Vec::new(), scratch: Vec::new() }
    }

    fn depth(&self, vertex: Vertex) -> usize {
        self.ancestors.hierarchy.depth(vertex) as usize
    }

    fn side(&self, direction: Direction) -> &Side {
        self.sides.get(direction as usize).unwrap_or(&self.sides[0])
    }

    /// Adds the record of `vertex`, which is the district's vertex number `index`.
    fn add(&mut self, vertex: Vertex, index: usize, direction: Direction, ends_climbs: bool) {
        let Request { frames, climbing, .. } = self.request;
        let needs_hubs = self.needs_hubs[index];
        if !(needs_hubs || frames || climbing) {
            return;
        }
        let local_depth = self.local_ancestors.len() - 1;
        let rows = &mut self.sides[direction as usize].rows;
        rows.resize_with(rows.len().max(local_depth + 1), Vec::new);
        let mut row = std::mem::take(&mut rows[local_depth]);
        row.clear();
        row.resize(self.gates.len() + if needs_hubs { local_depth } else { 0 }, INFINITE);

        let mut arcs_inside = SmallVec::<[(usize, Hub); 16]>::new();
        let mut is_exit = false;
        for arc in self.ancestors.hierarchy.arcs(vertex).iter().filter(|arc| arc.costs[direction] != INFINITE) {
            let cost = arc.costs[direction];
            let depth = self.depth(arc.ancestor);
            if let Some(local_depth) = depth.checked_sub(self.ancestors.len()) {
                arcs_inside.push((local_depth, Hub { number: arc.ancestor, cost }));
            } else {
                row[self.gates.partition_point(|&other| other < depth)] = cost;
                is_exit = true;
            }
        }
        let arcs_to_gates = SmallVec::<[Cost; 64]>::from_slice(&row[..self.gates.len()]);
        let side = &self.sides[direction as usize];
        for (local_depth, arc) in &arcs_inside {
            min_plus::relax(&mut row, arc.cost, bytemuck::cast_slice(&side.rows[*local_depth]));
        }
        // A vertex with just one way up, to a vertex of the district, has that one's gates and hubs.
        if is_exit || arcs_inside.len() > 1 {
            self.drop_needless_gates(direction, &mut row);
            if needs_hubs {
                self.drop_needless_hubs(direction, &mut row);
            }
            if frames {
                self.mark_used_gates(direction, &row);
            }
        }
        row.push(0);

        let (gate_costs, hub_costs) = row.split_at(self.gates.len());
        let side = &mut self.sides[direction as usize];
        if climbing {
            side.labels.climbing.add(index, |out| {
                record::encode_gates(if ends_climbs { gate_costs } else { &arcs_to_gates }, out);
                record::encode_arcs(vertex, local_depth, ends_climbs, &arcs_inside, out);
            });
        }
        if self.request.wants_whole(vertex) {
            let hubs = self.local_ancestors.iter().zip(hub_costs).map(|(&number, &cost)| Hub { number, cost });
            let mut hubs: SmallVec<[Hub; 64]> = hubs.filter(|hub| hub.cost != INFINITE).collect();
            side.labels.whole.add(index, |out| {
                record::encode_gates(gate_costs, out);
                record::encode_hubs(vertex, &mut hubs, out);
            });
        }
        side.rows[local_depth] = row;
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
            if row[column] != INFINITE
                && min_plus::min_sum(&widened[..column], bytemuck::cast_slice(back)) <= row[column]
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
        let hub_costs: Vec<&[Cost]> =
            self.gates.iter().map(|&gate| self.ancestors.hub_costs(gate, direction)).collect();
        let is_used = &self.side(direction).is_used;
        self.ancestors.district_frame(address, &self.gates, |depth, gate| match hub_costs[gate].get(depth) {
            Some(&cost) if is_used[gate][depth] != 0 => cost,
            _ => INFINITE,
        })
    }
}
