//! Repeats a network over a grid.
//!
//! Each tile mirrors its neighbours, so a vertex at a border faces its own copy and a short road can join the two.

use rustc_hash::FxHashMap;
use wayside::{Coordinate, Network, Road, Space};

use crate::geometry::{bounds, flat_distance, metres_between};

/// The share of a tile's width left empty on each side.
const MARGIN: f64 = 0.001;

pub(super) struct Tiling {
    space: Space,
    /// From 0 to 1 within a tile.
    points: Vec<Coordinate>,
    /// Their ends count from 0, and their shapes lie within a tile like `points`.
    pub roads: Vec<Road>,
    joins: Vec<Road>,
    pub tiles: usize,
    columns: usize,
    origin: Coordinate,
    /// A tile's height and width.
    size: Coordinate,
}

impl Tiling {
    pub fn new(base: &Network, tiles: usize, joins_per_side: usize) -> Self {
        let mut vertices: Vec<_> = base.vertices().collect();
        // So that one tile of a network numbered from 1 keeps its numbers.
        vertices.sort_unstable_by_key(|&(id, _)| id);
        let numbers: FxHashMap<_, _> = vertices.iter().map(|&(id, _)| id).zip(0..).collect();
        let mut points: Vec<_> = vertices.iter().map(|(_, point)| point.unwrap_or(Coordinate::new(0.0, 0.0))).collect();
        let mut roads: Vec<_> = base.roads().collect();
        for road in &mut roads {
            (road.from, road.to) = (numbers[&road.from], numbers[&road.to]);
        }
        let space = base.space();
        let cost_per_length = cost_per_length(space, &points, &roads);

        let [low, high] = bounds(points.iter().chain(roads.iter().flat_map(|road| &road.shape)).copied());
        let columns = tiles.isqrt() + usize::from(tiles.isqrt().pow(2) < tiles);
        let margin = if tiles > 1 { MARGIN } else { 0.0 };
        let limit = |degrees: f64| (space == Space::Degrees && tiles > 1).then_some(degrees);
        let lat = Axis::new(low.lat, high.lat, margin, tiles.div_ceil(columns), limit(85.0));
        let lon = Axis::new(low.lon, high.lon, margin, columns, limit(180.0));
        for point in points.iter_mut().chain(roads.iter_mut().flat_map(|road| &mut road.shape)) {
            *point = Coordinate::new(lat.share(point.lat), lon.share(point.lon));
        }
        let origin = Coordinate::new(lat.origin, lon.origin);
        let size = Coordinate::new(lat.size, lon.size);
        let mut tiling = Self { space, points, roads, joins: Vec::new(), tiles, columns, origin, size };
        tiling.join(joins_per_side, cost_per_length);
        tiling
    }

    pub fn vertex_count(&self) -> usize {
        self.tiles * self.points.len()
    }

    pub fn vertices(&self) -> impl Iterator<Item = (i64, Coordinate)> {
        (0..self.tiles).flat_map(move |tile| {
            (0..).zip(&self.points).map(move |(number, &point)| (self.id(tile, number), self.placed(tile, point)))
        })
    }

    pub fn all_roads(&self) -> impl Iterator<Item = Road> {
        let copies = (0..self.tiles).flat_map(move |tile| self.roads.iter().map(move |road| self.copy(tile, road)));
        copies.chain(self.joins.iter().cloned())
    }

    pub fn copy(&self, tile: usize, road: &Road) -> Road {
        let mut copy = road.clone();
        (copy.from, copy.to) = (self.id(tile, road.from), self.id(tile, road.to));
        copy.shape.iter_mut().for_each(|point| *point = self.placed(tile, *point));
        copy
    }

    fn id(&self, tile: usize, number: i64) -> i64 {
        (tile * self.points.len()) as i64 + number + 1
    }

    fn placed(&self, tile: usize, point: Coordinate) -> Coordinate {
        let along = |index: usize, share: f64| index as f64 + if index.is_multiple_of(2) { share } else { 1.0 - share };
        // Rounded to what the written files hold, so that they and the network in memory agree.
        let rounded = |value: f64| (value * 1e6).round() / 1e6;
        Coordinate::new(
            rounded(self.origin.lat + self.size.lat * along(tile / self.columns, point.lat)),
            rounded(self.origin.lon + self.size.lon * along(tile % self.columns, point.lon)),
        )
    }

    fn join(&mut self, per_side: usize, cost_per_length: Option<f64>) {
        let core = largest_component(self.points.len(), &self.roads);
        let border_vertices = |across: fn(Coordinate) -> (f64, f64)| self.outermost(&core, per_side, across);
        let east_west =
            [border_vertices(|point| (point.lat, point.lon)), border_vertices(|point| (point.lat, -point.lon))];
        let north_south =
            [border_vertices(|point| (point.lon, point.lat)), border_vertices(|point| (point.lon, -point.lat))];
        let mean_cost = self.roads.iter().map(|road| road.cost).sum::<f64>() / self.roads.len() as f64;
        let step = if self.roads.iter().all(|road| road.cost.fract() == 0.0) { 1.0 } else { decimal_step(mean_cost) };
        for tile in 0..self.tiles {
            let row = tile / self.columns;
            let column = tile % self.columns;
            let east = (column + 1 < self.columns).then_some((tile + 1, &east_west[column % 2]));
            let north = Some((tile + self.columns, &north_south[row % 2]));
            for (neighbour, border_vertices) in
                [east, north].into_iter().flatten().filter(|&(other, _)| other < self.tiles)
            {
                for &vertex in border_vertices {
                    let ends = [tile, neighbour].map(|tile| self.placed(tile, self.points[vertex]));
                    let cost = cost_per_length.map_or(mean_cost, |rate| rate * distance(self.space, ends));
                    let from = self.id(tile, vertex as i64);
                    let to = self.id(neighbour, vertex as i64);
                    self.joins.push(Road::two_way(from, to, (cost * step).ceil() / step));
                }
            }
        }
    }

    /// In each band of a side, the vertex nearest that side. `across` gives a point's band position and its reach.
    fn outermost(&self, core: &[usize], bands: usize, across: fn(Coordinate) -> (f64, f64)) -> Vec<usize> {
        if self.space == Space::Abstract {
            return core.iter().copied().step_by(core.len().div_ceil(bands)).collect();
        }
        let mut best: Vec<Option<(f64, usize)>> = vec![None; bands];
        for &vertex in core {
            let (position, reach) = across(self.points[vertex]);
            let band = ((position * bands as f64) as usize).min(bands - 1);
            if best[band].is_none_or(|(farthest, _)| reach > farthest) {
                best[band] = Some((reach, vertex));
            }
        }
        best.into_iter().flatten().map(|(_, vertex)| vertex).collect()
    }
}

/// One direction of the grid, moved and if need be shrunk to stay on the globe.
struct Axis {
    start: f64,
    span: f64,
    origin: f64,
    size: f64,
}

impl Axis {
    fn new(low: f64, high: f64, margin: f64, tiles: usize, limit: Option<f64>) -> Self {
        let width = (high - low).max(1e-4);
        let start = low - margin * width;
        let span = width * (1.0 + 2.0 * margin);
        let Some(limit) = limit else { return Self { start, span, origin: start, size: span } };
        let size = span.min(2.0 * limit / tiles as f64);
        Self { start, span, origin: start.min(limit - size * tiles as f64).max(-limit), size }
    }

    fn share(&self, value: f64) -> f64 {
        (value - self.start) / self.span
    }
}

fn distance(space: Space, [a, b]: [Coordinate; 2]) -> f64 {
    if space == Space::Degrees { metres_between(a, b) } else { flat_distance(a, b) }
}

fn cost_per_length(space: Space, points: &[Coordinate], roads: &[Road]) -> Option<f64> {
    let length: f64 =
        roads.iter().map(|road| distance(space, [road.from, road.to].map(|end| points[end as usize]))).sum();
    (length > 0.0).then(|| roads.iter().map(|road| road.cost).sum::<f64>() / length)
}

/// The power of ten that leaves a typical cost three digits.
pub(super) fn decimal_step(typical_cost: f64) -> f64 {
    10_f64.powi((2.0 - typical_cost.log10().floor()).clamp(0.0, 12.0) as i32)
}

/// Ignoring one-way rules.
fn largest_component(vertices: usize, roads: &[Road]) -> Vec<usize> {
    fn root(parents: &mut [usize], mut vertex: usize) -> usize {
        while parents[vertex] != vertex {
            parents[vertex] = parents[parents[vertex]];
            vertex = parents[vertex];
        }
        vertex
    }
    let mut parents: Vec<_> = (0..vertices).collect();
    for road in roads {
        let a = root(&mut parents, road.from as usize);
        let b = root(&mut parents, road.to as usize);
        parents[a.max(b)] = a.min(b);
    }
    let mut sizes = vec![0_usize; vertices];
    (0..vertices).for_each(|vertex| sizes[root(&mut parents, vertex)] += 1);
    let largest = (0..vertices).max_by_key(|&vertex| sizes[vertex]);
    (0..vertices).filter(|&vertex| Some(root(&mut parents, vertex)) == largest).collect()
}
