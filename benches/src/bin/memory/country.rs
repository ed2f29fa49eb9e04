//! A made-up country with the proportions of a real extract.
//!
//! It is a square of towns, each joined to its neighbours by country roads. Of a town's nodes, 3% are junctions, a
//! quarter give roads their shape, and nearly all the rest are the corners of buildings. On the real map, ids follow
//! the order of editing and not the ground. So each town's junctions, shapes, buildings and shops get their ids from
//! four runs that lie far apart.

use std::io::{self, Write};

use fastrand::Rng;

use crate::pbf::{Node, Restriction, Tags, Way, Writer};

const TOWN_NODES: usize = 19_500;
/// Junctions along a town's side.
const SIDE: usize = 24;
/// In 10⁻⁷ degrees: from one junction to the next, which is about 130 m, and from one town to the next.
const BLOCK: i64 = 12_000;
const TOWN_SPACING: i64 = 40 * BLOCK;
const SHOP_NODES: usize = 60;
/// One building in this many is a place.
const BUILDINGS_PER_SHOP: usize = 70;
/// Names draw on this many words.
const VOCABULARY: f64 = 100_000.0;
const AMENITIES: [&str; 12] = [
    "parking",
    "bench",
    "restaurant",
    "cafe",
    "school",
    "fast_food",
    "bank",
    "pharmacy",
    "fuel",
    "bar",
    "library",
    "cinema",
];
/// More than a town has of nodes or of ways.
const IDS_PER_RUN: i64 = 1 << 16;

#[derive(Clone, Copy)]
enum Layer {
    Junctions,
    Shapes,
    Buildings,
    Shops,
}

const LAYERS: [Layer; 4] = [Layer::Junctions, Layer::Shapes, Layer::Buildings, Layer::Shops];

pub struct Country {
    /// Towns along its side.
    side: usize,
    /// For each town and layer, which run of ids it has.
    runs: Vec<usize>,
}

impl Country {
    /// The smallest that has so many nodes.
    pub fn with_nodes(nodes: usize) -> Self {
        let side = (nodes as f64 / TOWN_NODES as f64).sqrt().ceil().max(1.0) as usize;
        let mut runs: Vec<_> = (0..side * side * LAYERS.len()).collect();
        Rng::with_seed(1).shuffle(&mut runs);
        Self { side, runs }
    }

    pub fn node_count(&self) -> usize {
        self.side * self.side * TOWN_NODES
    }

    /// Writes nodes, ways and relations, each in order of id. A town is made anew whenever it is needed.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut order: Vec<_> = (0..self.runs.len()).collect();
        order.sort_by_key(|&index| self.runs[index]);
        let parts = || order.iter().map(|index| (index / LAYERS.len(), LAYERS[index % LAYERS.len()]));

        let mut writer = Writer::new(out)?;
        for (town, layer) in parts() {
            writer.nodes(&Town::new(self, town).nodes[layer as usize])?;
        }
        let mut restrictions = Vec::new();
        for (town, layer) in parts().filter(|(_, layer)| matches!(layer, Layer::Shapes | Layer::Buildings)) {
            let town = Town::new(self, town);
            writer.ways(&town.ways[layer as usize])?;
            if let Layer::Shapes = layer {
                restrictions.extend(town.restrictions);
            }
        }
        writer.restrictions(&restrictions)
    }

    fn first_id(&self, town: usize, layer: Layer) -> i64 {
        1 + self.runs[town * LAYERS.len() + layer as usize] as i64 * IDS_PER_RUN
    }

    /// A junction's id, and where it would lie on a perfect grid.
    fn junction(&self, town: usize, row: usize, column: usize) -> (i64, [i64; 2]) {
        let along = |towns: usize, blocks: usize| towns as i64 * TOWN_SPACING + blocks as i64 * BLOCK;
        let point = [100_000_000 + along(town / self.side, row), along(town % self.side, column)];
        (self.first_id(town, Layer::Junctions) + (row * SIDE + column) as i64, point)
    }
}

struct Town<'a> {
    country: &'a Country,
    number: usize,
    rng: Rng,
    /// By layer.
    nodes: [Vec<Node>; 4],
    ways: [Vec<Way>; 4],
    restrictions: Vec<Restriction>,
}

impl<'a> Town<'a> {
    fn new(country: &'a Country, number: usize) -> Self {
        let rng = Rng::with_seed(number as u64);
        let mut town = Self {
            country,
            number,
            rng,
            nodes: Default::default(),
            ways: Default::default(),
            restrictions: Vec::new(),
        };
        for index in 0..SIDE * SIDE {
            let (_, point) = country.junction(number, index / SIDE, index % SIDE);
            town.add_node(Layer::Junctions, point, BLOCK / 5, Tags::new());
        }
        town.add_streets();
        town.add_country_roads();
        for _ in 0..SHOP_NODES {
            let point = town.random_point();
            let tags = town.shop_tags();
            town.add_node(Layer::Shops, point, 0, tags);
        }
        town.add_buildings();
        town
    }

    /// Every row is a street and so is the first column, which keeps the town connected. Other blocks may be missing.
    fn add_streets(&mut self) {
        let junction = |row, column| self.country.junction(self.number, row, column);
        let grid: Vec<Vec<_>> = (0..SIDE).map(|row| (0..SIDE).map(|column| junction(row, column)).collect()).collect();
        for (row, street) in grid.iter().enumerate() {
            let class = if row % 6 == 0 { "secondary" } else { "residential" };
            let mut column = 0;
            while column + 1 < SIDE {
                let end = (column + self.rng.usize(1..=2)).min(SIDE - 1);
                let id = self.add_road(&street[column..=end], 12, class);
                if column > 0 && self.rng.usize(..60) == 0 {
                    self.restrictions.push(Restriction { id, from: id - 1, via: street[column].0, to: id });
                }
                column = end;
            }
        }
        for rows in grid.windows(2) {
            for (column, (&south, &north)) in rows[0].iter().zip(&rows[1]).enumerate() {
                if column == 0 || self.rng.f64() < 0.45 {
                    self.add_road(&[south, north], 12, "residential");
                }
            }
        }
    }

    /// Two roads to the town in the east, and two to the one in the north.
    fn add_country_roads(&mut self) {
        let Self { country, number, .. } = *self;
        for at in [SIDE / 4, 3 * SIDE / 4] {
            if number % country.side + 1 < country.side {
                self.add_road(
                    &[country.junction(number, at, SIDE - 1), country.junction(number + 1, at, 0)],
                    80,
                    "primary",
                );
            }
            if number / country.side + 1 < country.side {
                let ends = [country.junction(number, SIDE - 1, at), country.junction(number + country.side, 0, at)];
                self.add_road(&ends, 80, "primary");
            }
        }
    }

    /// Puts up to `most_bends` shape points between each junction and the next. Returns the way's id.
    fn add_road(&mut self, junctions: &[(i64, [i64; 2])], most_bends: i64, class: &str) -> i64 {
        let mut nodes = vec![junctions[0].0];
        for pair in junctions.windows(2) {
            let (_, from) = pair[0];
            let (end, to) = pair[1];
            let steps = 1 + self.rng.i64(0..=most_bends);
            for step in 1..steps {
                let point = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step / steps);
                nodes.push(self.add_node(Layer::Shapes, point, BLOCK / 30, Tags::new()));
            }
            nodes.push(end);
        }
        self.add_way(Layer::Shapes, nodes, vec![("highway", class.to_owned())])
    }

    /// As many as the town has nodes left for.
    fn add_buildings(&mut self) {
        let mut left = TOWN_NODES - self.nodes.iter().map(Vec::len).sum::<usize>();
        while left > 0 {
            let corners = if left < 10 { left } else { self.rng.usize(4..=6) };
            left -= corners;
            let centre = self.random_point();
            let mut nodes: Vec<_> =
                (0..corners).map(|_| self.add_node(Layer::Buildings, centre, BLOCK / 12, Tags::new())).collect();
            nodes.push(nodes[0]);
            let mut tags = if self.rng.usize(..BUILDINGS_PER_SHOP) == 0 { self.shop_tags() } else { Tags::new() };
            tags.push(("building", "yes".to_owned()));
            self.add_way(Layer::Buildings, nodes, tags);
        }
    }

    fn random_point(&mut self) -> [i64; 2] {
        let (_, corner) = self.country.junction(self.number, 0, 0);
        corner.map(|low| low + self.rng.i64(0..(SIDE as i64 - 1) * BLOCK))
    }

    /// Kinds and words are drawn by Zipf's law.
    fn shop_tags(&mut self) -> Tags {
        let mut rank = |count: f64| (count + 1.0).powf(self.rng.f64()) as usize;
        let amenity = AMENITIES[rank(AMENITIES.len() as f64) - 1].to_owned();
        let name = format!("w{} w{}", rank(VOCABULARY), rank(VOCABULARY));
        let street = format!("Street {}", self.rng.usize(1..100));
        vec![("amenity", amenity), ("name", name), ("addr:street", street)]
    }

    fn add_node(&mut self, layer: Layer, near: [i64; 2], jitter: i64, tags: Tags) -> i64 {
        let nodes = &mut self.nodes[layer as usize];
        let id = self.country.first_id(self.number, layer) + nodes.len() as i64;
        nodes.push(Node { id, point: near.map(|value| value + self.rng.i64(-jitter..=jitter)), tags });
        id
    }

    fn add_way(&mut self, layer: Layer, nodes: Vec<i64>, tags: Tags) -> i64 {
        let ways = &mut self.ways[layer as usize];
        let id = self.country.first_id(self.number, layer) + ways.len() as i64;
        ways.push(Way { id, nodes, tags });
        id
    }
}
