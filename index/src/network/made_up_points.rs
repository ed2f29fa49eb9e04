//! Made-up coordinates for a network that has none, so that it can be bisected like any other.

use wayside_storage::SpillVec;

use super::GivenRoad;
use crate::base::Grouped;
use crate::base::grid::GridPoint;

const UNSEEN: i32 = i32::MAX;

/// Each axis is the difference in hops from two far-apart vertices. Components are set side by side.
pub(super) fn make_up_points(vertices: usize, roads: &[GivenRoad]) -> SpillVec<GridPoint> {
    let neighbours = Grouped::new(vertices, roads.iter().flat_map(|road| [(road.from, road.to), (road.to, road.from)]));
    let mut points = SpillVec::filled(GridPoint::default(), vertices);
    // Hops from a component's first vertex, and then from each of its four poles: the ends of the two axes.
    let mut hops = [(); 5].map(|()| SpillVec::filled(UNSEEN, vertices));
    let mut shift = 0_i32;
    for start in 0..vertices as u32 {
        if hops[0][start as usize] != UNSEEN {
            continue;
        }
        let members = breadth_first(&neighbours, start, &mut hops[0]);
        for pole in 1..hops.len() {
            // The first pole is the farthest from the start, and each other the farthest from the poles before it.
            let nearest_pole = |vertex: u32| hops[usize::from(pole > 1)..pole].iter().map(|h| h[vertex as usize]).min();
            let farthest = members.iter().copied().max_by_key(|&vertex| nearest_pole(vertex)).unwrap_or(start);
            breadth_first(&neighbours, farthest, &mut hops[pole]);
        }
        let radius = members.iter().map(|&vertex| hops[1][vertex as usize]).max().unwrap_or(0);
        shift = shift.wrapping_add(radius + 1);
        for &vertex in &members {
            let [_, a, b, c, d] = hops.each_ref().map(|hops| hops[vertex as usize]);
            points[vertex as usize] = GridPoint([shift.wrapping_add(a - b), c - d]);
        }
        shift = shift.wrapping_add(radius);
    }
    points
}

fn breadth_first(neighbours: &Grouped<u32>, start: u32, hops: &mut [i32]) -> SpillVec<u32> {
    let mut found = SpillVec::filled(start, 1);
    hops[start as usize] = 0;
    let mut next = 0;
    while let Some(&vertex) = found.get(next) {
        for &other in neighbours.of(vertex) {
            if hops[other as usize] == UNSEEN {
                hops[other as usize] = hops[vertex as usize] + 1;
                found.push(other);
            }
        }
        next += 1;
    }
    found
}
