//! Snapping and the shapes of routes on networks that fill many pages, against a scan of every road.

use fastrand::Rng;
use tempfile::TempDir;
use wayside::*;
use wayside_index::grid::{self, Grid, Xyz};

const WIDTH: i64 = 50;
const SPACING: f64 = 1e-3;

/// The south-west corners of towns: an ordinary one, one across ±180°, and one beside the pole.
const CORNERS: [(f64, f64); 3] = [(45.0, 9.0), (-17.0, 179.975), (89.94, 10.0)];

struct Town {
    db: Database,
    points: Vec<Coordinate>,
    roads: Vec<Road>,
    _folder: TempDir,
}

/// A point about so many streets north and east of a corner, which the stored grid holds exactly.
fn near((lat, lon): (f64, f64), north: i64, east: i64, rng: &mut Rng) -> Coordinate {
    let mut axis = |start: f64, streets: i64| start + (streets as f64 + rng.f64() * 0.8) * SPACING;
    let rounded = |degrees: f64| (degrees * 1e7).round() / 1e7;
    Coordinate::new(rounded(axis(lat, north)), rounded((axis(lon, east) + 180.0).rem_euclid(360.0) - 180.0))
}

/// A grid with bends, parallel roads, loops, a few long roads, and shapes that are longer than a page.
fn town(corner: (f64, f64), rng: &mut Rng) -> Town {
    let points: Vec<_> = (0..WIDTH * WIDTH).map(|id| near(corner, id / WIDTH, id % WIDTH, rng)).collect();
    let mut roads = Vec::new();
    for from in 0..WIDTH * WIDTH {
        let rare_end = match rng.u8(..100) {
            0..10 => from + 1,
            10..13 => from,
            13 => rng.i64(0..WIDTH * WIDTH),
            _ => -1,
        };
        for to in [from + 1, from + WIDTH, rare_end].into_iter().filter(|to| (0..WIDTH * WIDTH).contains(to)) {
            let bends = if rng.u16(..1000) == 0 { 400 } else { rng.usize(..3) };
            let shape: Vec<_> = (0..bends).map(|_| near(corner, from / WIDTH, from % WIDTH, rng)).collect();
            // No two roads cost the same, so the cheapest between two vertices is never in doubt.
            let cost = f64::from(rng.u32(1..10) * 10_000) + roads.len() as f64;
            let is_two_way = to == from + WIDTH || rng.u8(..4) > 0;
            roads.push(
                if is_two_way { Road::two_way(from, to, cost) } else { Road::one_way(from, to, cost) }.shape(shape),
            );
        }
    }
    let mut network = Network::new(Unit::Weight, Space::Degrees);
    (0..).zip(&points).for_each(|(id, &point)| network.add_vertex(id, point).unwrap());
    for road in &roads {
        network.add_road(road.clone()).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town.wayside");
    Builder::new(network, BuildOptions::new().indexes(Indexes::only([])).page_size(1024_usize))
        .unwrap()
        .write(&path)
        .unwrap();
    Town { db: Database::open(path).unwrap(), points, roads, _folder: folder }
}

impl Town {
    fn line(&self, road: &Road) -> Vec<Coordinate> {
        [&[self.points[road.from as usize]], &road.shape[..], &[self.points[road.to as usize]]].concat()
    }

    /// The line of the cheapest road that leads from one vertex to another.
    fn line_between(&self, from: i64, to: i64) -> Vec<Coordinate> {
        let leads_there = |road: &&Road| {
            (road.from, road.to) == (from, to) || (road.to, road.from) == (from, to) && road.reverse_cost.is_some()
        };
        let road = self.roads.iter().filter(leads_there).min_by(|a, b| a.cost.total_cmp(&b.cost)).unwrap();
        let mut line = self.line(road);
        if road.from != from {
            line.reverse();
        }
        line
    }
}

fn lift(point: Coordinate) -> Xyz {
    Grid::Degrees.lift([point.lon, point.lat])
}

fn gap_to_segment(target: Xyz, a: Xyz, b: Xyz) -> f64 {
    let along: f64 = (0..3).map(|axis| (target[axis] - a[axis]) * (b[axis] - a[axis])).sum();
    let share = (along / grid::distance(a, b).powi(2).max(1e-18)).clamp(0.0, 1.0);
    let on_chord = [0, 1, 2].map(|axis| a[axis] + (b[axis] - a[axis]) * share);
    let up = grid::distance(a, [0.0; 3]) / grid::distance(on_chord, [0.0; 3]);
    grid::distance(target, on_chord.map(|part| part * up))
}

#[test]
fn snapping_and_shapes_agree_with_a_scan_of_every_road() {
    for (seed, corner) in (0..).zip(CORNERS) {
        let rng = &mut Rng::with_seed(seed);
        let town = town(corner, rng);
        assert_eq!(town.db.check().unwrap().problems, [""; 0]);
        let lines: Vec<Vec<Xyz>> =
            town.roads.iter().map(|road| town.line(road).into_iter().map(lift).collect()).collect();
        for _ in 0..100 {
            let point = near(corner, rng.i64(-4..WIDTH + 4), rng.i64(-4..WIDTH + 4), rng);
            let segments = lines.iter().flat_map(|line| line.windows(2));
            let target = lift(point);
            let least = segments.map(|ends| gap_to_segment(target, ends[0], ends[1])).fold(f64::INFINITY, f64::min);
            let found = town.db.query(&Distance::new(Location::Coordinate(point), Location::Vertex(0))).unwrap();
            assert!((found.snap.from.unwrap() - least).abs() < 0.001, "{point}: {:?} for {least}", found.snap.from);
        }
        for _ in 0..30 {
            let [from, to] = [(); 2].map(|()| rng.i64(0..WIDTH * WIDTH));
            let request = Route::new(Location::Vertex(from), Location::Vertex(to)).geometry(true);
            let route = town.db.query(&request).unwrap().answer.routes.remove(0);
            let mut expected = vec![town.points[from as usize]];
            expected.extend(route.vertices.windows(2).flat_map(|pair| town.line_between(pair[0], pair[1])));
            expected.dedup();
            assert_eq!(route.geometry, expected, "{from} to {to}");
        }
    }
}
