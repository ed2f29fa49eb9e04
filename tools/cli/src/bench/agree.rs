//! Holds every method to the answers of the first exact one.

use std::hash::{DefaultHasher, Hash, Hasher};

use anyhow::{Result, bail};
use wayside::{Answer, Request};

/// Scores and lengths are sums of floats, which methods may add in different orders.
const TOLERANCE: f64 = 1e-9;

/// What all exact answers to a request share. Routes of equal cost may differ in their stops and vertices.
struct Digest {
    /// Places in order, or a summary of what is covered.
    names: Vec<String>,
    numbers: Vec<Option<f64>>,
}

impl Digest {
    fn of(answer: &Answer) -> Result<Self> {
        let (names, numbers) = match answer {
            Answer::Trip(trip) => (Vec::new(), vec![trip.cost]),
            Answer::Costs(matrix) => (Vec::new(), matrix.costs.concat()),
            Answer::Routes(found) => (Vec::new(), found.routes.iter().map(|route| Some(route.cost)).collect()),
            Answer::Places(places) => {
                let numbers = places.results.iter().flat_map(|found| [Some(found.cost), found.score]);
                let ids = places.results.iter().map(|found| found.id.clone());
                (ids.collect(), numbers.chain([places.objective]).collect())
            }
            Answer::Coverage(inside) => {
                let mut hasher = DefaultHasher::new();
                (&inside.vertices, &inside.places).hash(&mut hasher);
                let vertices = inside.vertices.len();
                let places = inside.places.len();
                let hash = hasher.finish();
                (vec![format!("{vertices} vertices and {places} places (hash {hash:x})")], vec![Some(inside.length)])
            }
            _ => bail!("this kind of answer cannot be compared"),
        };
        Ok(Self { names, numbers })
    }

    /// The first thing that differs, as each has it.
    fn difference(&self, other: &Self) -> Option<[String; 2]> {
        let name = |digest: &Self, at| digest.names.get(at).map_or("nothing".into(), |name| format!("{name:?}"));
        let number = |digest: &Self, at| digest.numbers.get(at).copied().flatten();
        let names = (0..self.names.len().max(other.names.len())).find(|&at| self.names.get(at) != other.names.get(at));
        if let Some(at) = names {
            return Some([name(self, at), name(other, at)]);
        }
        let pairs = (0..self.numbers.len().max(other.numbers.len())).map(|at| [number(self, at), number(other, at)]);
        let mut unequal = pairs.filter(|pair| match *pair {
            [Some(a), Some(b)] => !is_close(a, b),
            [a, b] => a != b,
        });
        unequal.next().map(|pair| pair.map(|number| number.map_or("nothing".into(), |number| number.to_string())))
    }

    fn best_cost(&self) -> Option<f64> {
        self.numbers.first().copied().flatten()
    }
}

fn is_close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= TOLERANCE * a.abs().max(b.abs())
}

/// For each request so far, the first exact answer and the method that gave it.
#[derive(Default)]
pub struct Referee(Vec<(String, Digest)>);

impl Referee {
    /// Every method must bring its answers in the workload's order.
    pub fn check_exact(&mut self, number: usize, request: &Request, method: &str, answer: &Answer) -> Result<()> {
        let digest = Digest::of(answer)?;
        let Some((first, known)) = self.0.get(number) else {
            self.0.push((method.to_owned(), digest));
            return Ok(());
        };
        let Some([expected, found]) = known.difference(&digest) else { return Ok(()) };
        let request = serde_json::to_string(request)?;
        bail!("exact methods disagree: {first} gives {expected} where {method} gives {found}, for\n{request}")
    }

    /// An approximate route's cost over the best, if that is known. It cannot be less.
    pub fn ratio(&self, number: usize, request: &Request, method: &str, answer: &Answer) -> Result<Option<f64>> {
        let (Some((first, known)), Some(cost)) = (self.0.get(number), Digest::of(answer)?.best_cost()) else {
            return Ok(None);
        };
        match known.best_cost() {
            Some(best) if is_close(best, cost) => Ok(Some(1.0)),
            Some(best) if best < cost => Ok((best > 0.0).then(|| cost / best)),
            _ => {
                let request = serde_json::to_string(request)?;
                bail!(
                    "methods disagree: {method} finds a route of cost {cost}, better than exact {first}'s, for\n{request}"
                )
            }
        }
    }
}
