//! Random expressions, and what they cover by brute force.

use std::collections::BTreeMap;
use std::fmt;

use fastrand::Rng;
use wayside::{Coverage, Location};
use wayside_tests::{Case, Move, Piece};

pub enum Formula {
    /// `by_move` has the cost on from the end of each move for `near`, and up to its start for `from`.
    Term {
        text: String,
        radius: f64,
        is_near: bool,
        costs: Vec<f64>,
        by_move: BTreeMap<Move, f64>,
    },
    Not(Box<Self>),
    Join(&'static str, Vec<Self>),
}

/// Every move, with the nodes that it starts and ends at.
fn moves(case: &Case) -> impl Iterator<Item = (Move, [usize; 2])> {
    case.oracle.pieces.iter().enumerate().flat_map(|(number, piece)| {
        let backward = piece.reverse_cost.map(|_| ((number, false), [piece.to, piece.from]));
        [((number, true), [piece.from, piece.to])].into_iter().chain(backward)
    })
}

impl Formula {
    pub fn random(case: &Case, rng: &mut Rng, widest: u32, depth: u32) -> Self {
        let part = |rng: &mut Rng| Self::random(case, rng, widest, depth - 1);
        match if depth == 0 { 0 } else { rng.u8(..8) } {
            0..3 => Self::term(case, rng, widest),
            3 => Self::Not(Box::new(part(rng))),
            kind => Self::Join(if kind < 7 { "and" } else { "or" }, (0..rng.u8(2..4)).map(|_| part(rng)).collect()),
        }
    }

    fn term(case: &Case, rng: &mut Rng, widest: u32) -> Self {
        let (oracle, radius) = (&case.oracle, (rng.f64().powi(2) * f64::from(2 * widest + 1)).floor() / 2.0);
        if rng.u8(..4) == 0 {
            let origin = case.location(rng);
            let costs = oracle.costs[oracle.node(&origin)].clone();
            let by_move = match &oracle.trips {
                Some(trips) => trips.from_node(oracle.node(&origin)).moves,
                None => moves(case).map(|(step, [start, _])| (step, costs[start])).collect(),
            };
            return Self::Term { text: format!("from({origin}, {radius})"), radius, is_near: false, costs, by_move };
        }
        let (most, edits) = if rng.u8(..4) == 0 { (2, 0) } else { (1, usize::from(rng.u8(..4) == 0)) };
        let words = case.words(rng, most);
        let meets = |own: &String, word: &String| strsim::levenshtein(own, word) <= edits;
        let places = case.world.places.iter();
        let goals: Vec<_> = places
            .filter(|place| words.iter().all(|word| place.words.keys().any(|own| meets(own, word))))
            .map(|place| oracle.node(&place.location))
            .collect();
        let nearest = |row: &Vec<f64>| goals.iter().map(|&goal| row[goal]).fold(f64::INFINITY, f64::min);
        let text = format!("near(\"{}\"{}, {radius})", words.join(" "), ["", "~1"][edits]);
        let costs: Vec<f64> = oracle.costs.iter().map(nearest).collect();
        let onward = |(step, [_, end]): (Move, [usize; 2])| match &oracle.trips {
            Some(trips) => (step, nearest(trips.after(step))),
            None => (step, costs[end]),
        };
        let by_move = moves(case).map(onward).collect();
        Self::Term { text, radius, is_near: true, costs, by_move }
    }

    fn holds(&self, term_holds: &impl Fn(&Self) -> bool) -> bool {
        match self {
            Self::Term { .. } => term_holds(self),
            Self::Not(inner) => !inner.holds(term_holds),
            Self::Join("and", parts) => parts.iter().all(|part| part.holds(term_holds)),
            Self::Join(_, parts) => parts.iter().any(|part| part.holds(term_holds)),
        }
    }

    /// For each term, the shares of a piece that it covers from its start and from its end.
    fn shares(&self, number: usize, piece: &Piece) -> Vec<[f64; 2]> {
        match self {
            Self::Term { radius, is_near, by_move, .. } => {
                let share = |is_forward: bool| {
                    let along = if is_forward { Some(piece.cost) } else { piece.reverse_cost };
                    match along.zip(by_move.get(&(number, is_forward))) {
                        Some((along, cost)) if cost + along <= *radius => 1.0,
                        Some((along, cost)) if cost <= radius => (radius - cost) / along,
                        _ => 0.0,
                    }
                };
                vec![[share(!is_near), share(*is_near)]]
            }
            Self::Not(inner) => inner.shares(number, piece),
            Self::Join(_, parts) => parts.iter().flat_map(|part| part.shares(number, piece)).collect(),
        }
    }

    fn length_on(&self, number: usize, piece: &Piece) -> f64 {
        let mut cuts: Vec<f64> =
            self.shares(number, piece).into_iter().flat_map(|[start, end]| [start, 1.0 - end]).collect();
        cuts.extend([0.0, 1.0]);
        cuts.sort_by(f64::total_cmp);
        let covers = |at: f64| {
            self.holds(&|term| matches!(term.shares(number, piece)[..], [[start, end]] if at < start || at > 1.0 - end))
        };
        let inside = cuts.windows(2).filter(|pair| covers((pair[0] + pair[1]) / 2.0));
        inside.map(|pair| pair[1] - pair[0]).sum::<f64>() * piece.cost.max(piece.reverse_cost.unwrap_or(0.0))
    }

    #[track_caller]
    pub fn assert_is(&self, case: &Case, found: &Coverage) {
        let covers = |location: &Location| {
            let node = case.oracle.node(location);
            self.holds(&|term| matches!(term, Self::Term { radius, costs, .. } if costs[node] <= *radius))
        };
        let vertices = case.world.vertices.iter().map(|&(id, _)| id);
        assert_eq!(found.vertices, vertices.filter(|&id| covers(&Location::Vertex(id))).collect::<Vec<_>>(), "{self}");
        let places = case.world.places.iter().filter(|place| covers(&place.location));
        let mut ids: Vec<_> = places.map(|place| place.id.clone()).collect();
        ids.sort();
        assert_eq!(found.places, ids, "{self}");
        let length: f64 =
            case.oracle.pieces.iter().enumerate().map(|(number, piece)| self.length_on(number, piece)).sum();
        assert!((found.length - length).abs() < 1e-6, "length {} is not {length}: {self}", found.length);
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Term { text, .. } => formatter.write_str(text),
            Self::Not(inner) => write!(formatter, "not {inner}"),
            Self::Join(keyword, parts) => {
                let parts: Vec<_> = parts.iter().map(Self::to_string).collect();
                write!(formatter, "({})", parts.join(&format!(" {keyword} ")))
            }
        }
    }
}
