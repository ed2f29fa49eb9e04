//! Writes the signposts and their strands.

use std::cmp::Reverse;

use wayside_storage::{Encode, FileWriter, Result, SpillVec};

use super::spool::{Spool, Travelled};
use super::{NO_ARC, Strands};
use crate::base::{ByteList, Cost, Direction, INFINITE, Structure, Vertex};
use crate::distance::ch::{Hierarchy, NodeOrder, UpArc};
use crate::input::BuildInput;
use crate::network::Bisection;

/// The steps may take the labels' budget divided by this.
const BUDGET_PART: usize = 4;

impl Strands {
    /// Gives a signpost to each vertex above the districts of `district_size`.
    pub(crate) fn write(
        file: &mut FileWriter<'_>,
        input: &BuildInput<'_>,
        hierarchy: &Hierarchy,
        district_size: usize,
    ) -> Result<()> {
        let network = input.network;
        let bisection = &network.bisection;
        let directions: &[_] = if network.arcs.is_symmetric() { &[Direction::Forward] } else { &Direction::BOTH };
        let mut first_arcs = Vec::new();
        for &direction in directions {
            let mut walk =
                Walk { hierarchy, direction, costs: Vec::new(), first_arcs: FirstArcs::new(network.vertex_count()) };
            walk.visit(bisection, 0, district_size);
            first_arcs.push(walk.first_arcs);
        }

        // The separators of the largest cells have the longest and busiest arcs, so they get the budget first.
        let is_above = |&cell: &usize| bisection.halves_if_over(cell, district_size).is_some();
        let mut cells: Vec<usize> = (0..bisection.cells.len()).filter(is_above).collect();
        cells.sort_by_key(|&cell| Reverse(bisection.cells[cell].vertices.len()));
        let stage = input.monitor.stage("long paths", cells.len());
        let NodeOrder { high, node_of } = NodeOrder::new(network, hierarchy);
        let budget = network.vertex_count() * input.label_bytes() as usize / BUDGET_PART;
        let mut spool = Spool::new(network, hierarchy, budget);
        let mut signposts = ByteList::default();
        // Each signpost's node, and its number in that list.
        let mut by_node = SpillVec::new();
        for cell in cells {
            for &vertex in hierarchy.dissection.separators.of(cell as u32) {
                let mut signpost = Vec::new();
                for &direction in directions {
                    let mut side = Vec::new();
                    side.put_bytes(first_arcs[direction as usize].of(vertex));
                    for arc in arcs_of(hierarchy, vertex, direction) {
                        side.put_bytes(&encode_arc(&mut spool, hierarchy, &node_of, vertex, arc, direction));
                    }
                    signpost.put_bytes(&side);
                }
                by_node.push((node_of[vertex as usize], signposts.len()));
                signposts.push(&signpost);
            }
            stage.advance(1)?;
        }

        let nodes = (node_of.len() + high.len()) as u32;
        by_node.sort_unstable();
        let first_node = by_node.first().map_or(nodes, |&(node, _)| node);
        let mut unwritten = by_node.iter().peekable();
        Structure::Strands.write(file, |out| {
            out.description.put_varint(first_node);
            out.extent(|extent| extent.extend(&spool.steps))?;
            out.listed_table(|table| {
                for node in first_node..nodes {
                    let found = unwritten.next_if(|&&(next, _)| next == node);
                    table.push(found.map_or(&[], |&(_, number)| &signposts[number]))?;
                }
                Ok(())
            })
        })
    }
}

fn arcs_of(hierarchy: &Hierarchy, vertex: Vertex, direction: Direction) -> impl Iterator<Item = &UpArc> {
    hierarchy.arcs(vertex).iter().filter(move |arc| arc.costs[direction] != INFINITE)
}

fn encode_arc(
    spool: &mut Spool<'_>,
    hierarchy: &Hierarchy,
    node_of: &[u32],
    vertex: Vertex,
    arc: &UpArc,
    direction: Direction,
) -> Vec<u8> {
    let mut out = Vec::new();
    out.put_near(node_of[arc.ancestor as usize], node_of[vertex as usize]);
    out.put_near(arc.ancestor, vertex);
    out.put_varint(hierarchy.depth(arc.ancestor));
    let (from, to) = direction.pick((vertex, arc.ancestor), (arc.ancestor, vertex));
    for piece in spool.spell(Travelled { from, to }) {
        out.put_varint(piece.offset);
        out.put_varint(piece.len << 1 | u32::from(piece.is_reversed));
    }
    out
}

/// A walk down the bisection that finds each vertex's first arc towards each of its ancestors.
struct Walk<'a> {
    hierarchy: &'a Hierarchy,
    direction: Direction,
    /// For each of the current cell's ancestors, the cost of the cheapest climb to each of its own, and 0 for itself.
    costs: Vec<Vec<Cost>>,
    first_arcs: FirstArcs,
}

/// For each vertex above the districts, a byte for each of its ancestors.
struct FirstArcs {
    lists: ByteList,
    /// By vertex.
    numbers: SpillVec<u32>,
}

impl FirstArcs {
    fn new(vertices: usize) -> Self {
        Self { lists: ByteList::default(), numbers: SpillVec::filled(0, vertices) }
    }

    fn insert(&mut self, vertex: Vertex, arcs: &[u8]) {
        self.numbers[vertex as usize] = self.lists.len() as u32;
        self.lists.push(arcs);
    }

    fn of(&self, vertex: Vertex) -> &[u8] {
        &self.lists[self.numbers[vertex as usize] as usize]
    }
}

impl Walk<'_> {
    fn visit(&mut self, bisection: &Bisection, cell: usize, district_size: usize) {
        let Some(halves) = bisection.halves_if_over(cell, district_size) else { return };
        let above = self.costs.len();
        for &vertex in self.hierarchy.dissection.separators.of(cell as u32) {
            self.add(vertex);
        }
        for half in halves {
            self.visit(bisection, half, district_size);
        }
        self.costs.truncate(above);
    }

    fn add(&mut self, vertex: Vertex) {
        let mut costs = vec![INFINITE; self.costs.len()];
        let mut first_arcs = vec![u32::MAX; self.costs.len()];
        for (index, arc) in (0..).zip(arcs_of(self.hierarchy, vertex, self.direction)) {
            let onward = &self.costs[self.hierarchy.depth(arc.ancestor) as usize];
            for ((cost, first_arc), onward) in costs.iter_mut().zip(&mut first_arcs).zip(onward) {
                let offered = onward.saturating_add(arc.costs[self.direction]);
                // In a tie the higher arc wins, which makes for fewer hops.
                *first_arc = if offered <= *cost && offered != INFINITE { index } else { *first_arc };
                *cost = offered.min(*cost);
            }
        }
        costs.push(0);
        self.costs.push(costs);
        let first_arcs: Vec<u8> = first_arcs.into_iter().map(|index| index.min(NO_ARC.into()) as u8).collect();
        self.first_arcs.insert(vertex, &first_arcs);
    }
}
