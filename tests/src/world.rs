//! Seeded networks with all that makes roads awkward: one-way edges, ties, zero weights, loops, parallel edges, several
//! components, shared coordinates, and many places at one spot.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use wayside::{BuildOptions, Builder, Coordinate, ForbiddenTurn, Location, Network, Place, Result, Road, Space, Unit};

/// The earlier a word, the more places have it. Several are a few edits apart.
pub const VOCABULARY: [&str; 12] =
    ["cafe", "park", "bank", "bar", "cave", "atm", "school", "банк", "pharmacy", "farmacy", "x", "theatre"];

/// Worlds from this seed on have forbidden turns, destination-only roads or both.
pub const FIRST_TURN_SEED: u64 = 1 << 20;

#[derive(Clone, Debug)]
pub struct ModelPlace {
    pub id: String,
    pub location: Location,
    /// Each word with how often it occurs.
    pub words: BTreeMap<String, u32>,
}

impl ModelPlace {
    pub fn has(&self, word: &str) -> bool {
        self.words.contains_key(word)
    }

    pub fn to_place(&self) -> Place {
        let keywords = self.words.iter().flat_map(|(word, &count)| std::iter::repeat_n(word, count as usize));
        Place::new(&self.id, self.location.clone()).keywords(keywords)
    }
}

#[derive(Clone, Debug)]
pub struct World {
    pub space: Space,
    pub vertices: Vec<(i64, Coordinate)>,
    /// Costs are small whole numbers, and no two arcs between the same vertices cost the same.
    pub roads: Vec<Road>,
    pub turns: Vec<ForbiddenTurn>,
    pub places: Vec<ModelPlace>,
    /// Locations to ask from and to, besides the vertices and places.
    pub probes: Vec<Location>,
    next_place: usize,
}

impl World {
    /// Most have a few dozen vertices; every eighth has a few hundred. Every third is undirected.
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let has_rules = seed >= FIRST_TURN_SEED;
        let count = match (seed % 8 == 7, has_rules) {
            (true, false) => rng.usize(200..400),
            // Brute force is slower with rules.
            (true, true) => rng.usize(50..70),
            (false, true) => rng.usize(2..36),
            (false, false) => rng.usize(2..50),
        };
        let (width, stride) = (count.isqrt() + 1, if rng.bool() { 1 } else { 7 });
        let vertex = |at: usize| {
            let spot = if rng.u8(..10) == 0 { 0 } else { at };
            (
                at as i64 * stride - 5,
                Coordinate::new(60.0 + (spot / width) as f64 * 1e-3, 25.0 + (spot % width) as f64 * 2e-3),
            )
        };
        let mut world = Self {
            space: [Space::Degrees, Space::Degrees, Space::Plane, Space::Degrees, Space::Abstract][seed as usize % 5],
            vertices: (0..count).map(vertex).collect(),
            roads: Vec::new(),
            turns: Vec::new(),
            places: Vec::new(),
            probes: Vec::new(),
            next_place: 0,
        };
        world.add_roads(rng, width, seed.is_multiple_of(3));
        if has_rules {
            world.add_rules(rng);
        }
        for _ in 0..rng.usize(..count * 2 + 10) {
            let place = world.random_place(rng);
            world.places.push(place);
        }
        world.probes = (0..12).map(|_| world.random_location(rng)).collect();
        world
    }

    fn add_roads(&mut self, rng: &mut Rng, width: usize, is_undirected: bool) {
        let (count, keep, dearest) = (self.vertices.len(), rng.u8(5..=10), [2, 4, 12][rng.usize(..3)]);
        let mut ends = vec![(0, 1)];
        for at in 0..count {
            ends.extend(
                [at + 1, at + width].into_iter().filter(|&to| to < count && rng.u8(..10) < keep).map(|to| (at, to)),
            );
            match rng.u8(..24) {
                0 | 1 => ends.push((at, at)),
                2 | 3 => ends.push((at, (at + 1) % count)),
                4 => ends.push((at, rng.usize(..count))),
                _ => {}
            }
        }
        let mut arcs = BTreeSet::new();
        for (a, b) in ends {
            let ((from, start), (to, end)) =
                if rng.bool() { (self.vertices[a], self.vertices[b]) } else { (self.vertices[b], self.vertices[a]) };
            let cost = rng.u32(..=dearest);
            let reverse = match rng.u8(..10) {
                0..3 if !is_undirected => None,
                3 if !is_undirected => Some(if rng.u8(..4) == 0 { 0 } else { 2 * cost }),
                _ => Some(cost),
            };
            let own: BTreeSet<_> =
                [Some((from, to, cost)), reverse.map(|cost| (to, from, cost))].into_iter().flatten().collect();
            if arcs.is_disjoint(&own) {
                arcs.extend(own);
                let mut road = Road::one_way(from, to, cost.into());
                road.reverse_cost = reverse.map(f64::from);
                if self.space != Space::Abstract && rng.u8(..3) == 0 {
                    let bend = |share: f64| {
                        Coordinate::new(start.lat + (end.lat - start.lat) * share + 2e-4, start.lon + share * 5e-4)
                    };
                    road.shape = vec![bend(0.3), bend(0.7)];
                }
                self.roads.push(road);
            }
        }
        if self.space == Space::Abstract {
            self.vertices.retain(|&(id, _)| self.roads.iter().any(|road| road.from == id || road.to == id));
        }
    }

    pub fn has_rules(&self) -> bool {
        !self.turns.is_empty() || self.roads.iter().any(|road| road.destination_only)
    }

    /// Turns follow short random walks, so that they overlap, turn round and take loops and parallel roads.
    fn add_rules(&mut self, rng: &mut Rng) {
        let (turns_in_ten, zones_in_ten) = [(2, 0), (8, 0), (0, 3), (3, 2), (6, 1)][rng.usize(..5)];
        for road in &mut self.roads {
            road.destination_only = rng.u8(..10) < zones_in_ten;
        }
        for _ in 0..(self.roads.len() * turns_in_ten).div_ceil(10) {
            let mut turn = ForbiddenTurn::new([self.roads[rng.usize(..self.roads.len())].from]);
            for _ in 0..[2, 2, 2, 3, 4][rng.usize(..5)] {
                let here = turn.path[turn.path.len() - 1];
                let touching =
                    (0..self.roads.len()).filter(|&at| [self.roads[at].from, self.roads[at].to].contains(&here));
                let number = rng.choice(touching.collect::<Vec<_>>()).expect("it came by a road");
                let road = &self.roads[number];
                turn.path.push(if road.from == here { road.to } else { road.from });
                turn.roads.push(number);
            }
            if rng.bool() {
                turn.roads.clear();
            }
            self.turns.push(turn);
        }
    }

    /// A vertex, or a point on an arc, its ends included.
    pub fn random_location(&self, rng: &mut Rng) -> Location {
        if rng.u8(..4) == 0 {
            return Location::Vertex(self.vertices[rng.usize(..self.vertices.len())].0);
        }
        // Favouring the first roads makes some edges crowded.
        let among = if rng.u8(..4) == 0 { self.roads.len().min(3) } else { self.roads.len() };
        let road = &self.roads[rng.usize(..among)];
        let (from, to, cost) = match road.reverse_cost {
            Some(cost) if rng.bool() => (road.to, road.from, cost),
            _ => (road.from, road.to, road.cost),
        };
        Location::Edge { from, to, offset: rng.u32(..=cost as u32).into() }
    }

    pub fn random_word(rng: &mut Rng) -> &'static str {
        VOCABULARY[(rng.f64().powi(2) * VOCABULARY.len() as f64) as usize]
    }

    /// A place with an id of its own, not yet in the world.
    pub fn random_place(&mut self, rng: &mut Rng) -> ModelPlace {
        let mut words = BTreeMap::new();
        for _ in 0..rng.usize(..5) {
            *words.entry(Self::random_word(rng).to_owned()).or_default() += 1;
        }
        self.next_place += 1;
        ModelPlace { id: format!("p{}", self.next_place), location: self.random_location(rng), words }
    }

    pub fn place(&self, id: &str) -> &ModelPlace {
        self.places.iter().find(|place| place.id == id).expect("the place is in the world")
    }

    pub fn builder(&self, options: BuildOptions) -> Result<Builder> {
        let mut network = Network::new(Unit::Weight, self.space);
        for &(id, coordinate) in self.vertices.iter().filter(|_| self.space != Space::Abstract) {
            network.add_vertex(id, coordinate)?;
        }
        self.roads.iter().try_for_each(|road| network.add_road(road.clone()))?;
        self.turns.iter().try_for_each(|turn| network.forbid_turn(turn.clone()))?;
        let mut builder = Builder::new(network, options)?;
        self.places.iter().try_for_each(|place| builder.add_place(&place.to_place()))?;
        Ok(builder)
    }
}
