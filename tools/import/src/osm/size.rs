//! How large a network the ways will make, for the check against the memory budget.

use rayon::prelude::*;
use wayside_storage::SpillVec;

use super::roads::Way;
use crate::spilled::{Lists, Size};

/// Enough for an `only_*` that forbids three exits at a junction, two steps each.
pub(super) const STEPS_PER_RESTRICTION: usize = 6;
/// More than a destination-only way usually has.
const ROADS_PER_WAY: usize = 3;
/// Barriers add fewer than one vertex or road in this many.
const BARRIER_PARTS: usize = 16;

/// The size if the extracts have all of these ways' nodes, and none is a barrier. It has no places.
pub(super) fn without_nodes(ways: &[Way], node_lists: &Lists<i64>, restrictions: usize) -> Size {
    // With each end listed once more, the vertices are the nodes that come twice.
    let mut ids = SpillVec::new();
    for way in ways {
        let nodes = &node_lists[way.nodes];
        ids.extend_from_slice(nodes);
        ids.extend([nodes[0], nodes[nodes.len() - 1]]);
    }
    ids.par_sort_unstable();
    let mut vertices = 0;
    let mut mentions = 0;
    for repeats in ids.chunk_by(|a, b| a == b).filter(|repeats| repeats.len() > 1) {
        vertices += 1;
        mentions += repeats.len();
    }
    // A way mentions a vertex for the end of each road, one for its own start, and the two that were added.
    let roads = mentions - 3 * ways.len();
    let destination_only = ways.iter().filter(|way| way.travel.is_destination_only).count();
    let turn_rules = ROADS_PER_WAY * destination_only + STEPS_PER_RESTRICTION * restrictions;
    Size { vertices, roads, places: 0, turn_rules }
}

pub(super) fn with_room_for_barriers(size: Size) -> Size {
    Size {
        vertices: size.vertices + size.vertices / BARRIER_PARTS,
        roads: size.roads + size.roads / BARRIER_PARTS,
        ..size
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Profile;
    use crate::tags::Tags;

    #[test]
    fn vertices_are_ends_and_shared_nodes() {
        let travel = Profile::Foot.travel(Tags(&[("highway", "path")])).unwrap();
        let mut lists = Lists::default();
        // A street, a side street from its middle, and a ring at its end.
        let ways = [&[1, 2, 3, 4, 5][..], &[3, 6, 7], &[5, 8, 9, 5]].map(|nodes| Way {
            id: 0,
            version: 0,
            travel,
            nodes: lists.push(nodes),
        });
        let size = without_nodes(&ways, &lists, 0);
        assert_eq!((size.vertices, size.roads), (4, 4));
    }
}
