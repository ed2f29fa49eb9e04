//! Finds the roads that a restriction means.
//!
//! A well-mapped `from` or `to` way ends at the via member. One that passes through it can be followed in two
//! directions, and then the turn that the sign shows must tell which is meant.

use wayside::limits::TURN_VERTICES;

use super::arcs::{WayArc, WayArcs};
use super::relation::{LeftOut, Rule, Sign, Via};

/// Arcs looked at for one restriction. Tangled via ways could otherwise take for ever.
const SEARCH_LIMIT: usize = 1_000_000;
/// In degrees: the least bend that may be called a turn, and the most that may be called straight on.
const LEAST_TURN: f64 = 20.0;
const MOST_STRAIGHT: f64 = 45.0;

/// An arc of the `from` way, any arcs of via ways, and an arc of the `to` way.
#[derive(Clone)]
pub(super) struct Path {
    pub arcs: Vec<WayArc>,
}

impl Path {
    fn approach(&self) -> &WayArc {
        &self.arcs[0]
    }

    fn exit(&self) -> &WayArc {
        &self.arcs[self.arcs.len() - 1]
    }

    /// Roads that meet at a barrier share a node, but not a vertex.
    fn is_open(&self) -> bool {
        let is_joined = self.arcs.windows(2).all(|pair| pair[0].step.head == pair[1].step.tail);
        is_joined && self.arcs.iter().all(|arc| arc.is_open)
    }

    fn ends_at_barrier(&self) -> bool {
        self.exit().head.node.is_barrier && !self.exit().is_two_way
    }

    fn turns_round(&self) -> bool {
        self.arcs.len() == 2 && self.approach().head.neighbour.id == self.exit().tail.neighbour.id
    }

    fn fits(&self, sign: Sign) -> bool {
        // From -180 to 180 degrees, positive to the left.
        let bend = (self.exit().tail.heading() - self.approach().head.heading()).rem_euclid(360.0) - 180.0;
        match sign {
            Sign::Any => true,
            Sign::UTurn if self.arcs.len() == 2 && self.approach().way == self.exit().way => self.turns_round(),
            Sign::UTurn => bend.abs() > 90.0,
            _ if self.turns_round() => false,
            Sign::Left => bend > LEAST_TURN,
            Sign::Right => bend < -LEAST_TURN,
            Sign::Straight => bend.abs() < MOST_STRAIGHT,
        }
    }

    /// Overlapping extracts can give one stretch of a way twice, so two paths may be the same on the ground.
    fn is_same_turn(&self, other: &Self) -> bool {
        self.approach().head.neighbour.id == other.approach().head.neighbour.id
            && self.exit().tail.neighbour.id == other.exit().tail.neighbour.id
    }
}

/// The open paths that a rule forbids or prescribes. Of several `from` or `to` ways, those that fit are enough.
pub(super) fn find(rule: &Rule<&[i64]>, arcs: &WayArcs) -> Result<Vec<Path>, LeftOut> {
    let mut search = Search { rule, arcs, arcs_left: SEARCH_LIMIT, path: Vec::new(), found: Vec::new() };
    for &way in rule.from {
        for &approach in arcs.of(way) {
            search.follow(approach)?;
        }
    }
    let ways = |path: &Path| (path.approach().way, path.exit().way);
    search.found.sort_by_key(ways);

    let mut paths = Vec::new();
    let mut reason = LeftOut::Incomplete;
    for candidates in search.found.chunk_by(|a, b| ways(a) == ways(b)) {
        match choose(rule, candidates.to_vec()) {
            Ok(chosen) => paths.extend(chosen),
            Err(cause) => reason = cause,
        }
    }
    if paths.is_empty() { Err(reason) } else { Ok(paths) }
}

/// Picks among the paths between one `from` way and one `to` way.
fn choose(rule: &Rule<&[i64]>, mut paths: Vec<Path>) -> Result<Vec<Path>, LeftOut> {
    let is_well_mapped = |path: &Path| path.approach().head.ends_way && path.exit().tail.ends_way;
    if paths.iter().any(is_well_mapped) {
        paths.retain(is_well_mapped);
    } else {
        paths.retain(|path| path.fits(rule.sign));
    }
    // The same way as `from` and `to` of `only_straight_on` is a slip, and no order to turn round.
    if rule.is_only && rule.sign != Sign::UTurn {
        paths.retain(|path| !path.turns_round());
    }
    if paths.is_empty() {
        return Err(LeftOut::Ambiguous);
    }

    // To prescribe an exit that cannot be taken, or left again, would trap the traveller.
    paths.retain(|path| path.is_open() && !(rule.is_only && path.ends_at_barrier()));
    if paths.is_empty() {
        return Err(LeftOut::ClosedRoads);
    }

    let is_one_turn = |paths: &[Path]| paths.iter().all(|path| path.is_same_turn(&paths[0]));
    if !is_one_turn(&paths) {
        paths.retain(|path| path.fits(rule.sign));
    }
    let holds_from_every_side = !rule.is_only && (rule.sign == Sign::Any || paths.iter().all(Path::turns_round));
    if paths.is_empty() || !(is_one_turn(&paths) || holds_from_every_side) {
        return Err(LeftOut::Ambiguous);
    }
    Ok(paths)
}

/// A depth-first search from the `from` ways, along each via way once, to the `to` ways.
struct Search<'a> {
    rule: &'a Rule<&'a [i64]>,
    arcs: &'a WayArcs,
    arcs_left: usize,
    path: Vec<WayArc>,
    found: Vec<Path>,
}

impl Search<'_> {
    fn follow(&mut self, arc: WayArc) -> Result<(), LeftOut> {
        let node = arc.head.node.id;
        if matches!(self.rule.via, Via::Node(via) if via != node) {
            return Ok(());
        }
        self.path.push(arc);
        // With its exit, the path has two vertices more than it now has arcs.
        if self.path.len() + 2 > TURN_VERTICES {
            return Err(LeftOut::Incomplete);
        }
        let via_ways = self.rule.via_ways();
        if via_ways.iter().all(|&way| self.has_followed(way)) {
            for exit in self.leaving(self.rule.to, node)? {
                self.spend(self.path.len())?;
                self.found.push(Path { arcs: [self.path.as_slice(), &[exit]].concat() });
            }
        }
        for next in self.leaving(via_ways, node)? {
            let is_new_road = self.path.iter().all(|earlier| earlier.step.road != next.step.road);
            let turns_round = next.head.node.id == arc.tail.node.id && next.way == arc.way;
            if is_new_road && !turns_round && (next.way == arc.way || !self.has_followed(next.way)) {
                self.follow(next)?;
            }
        }
        self.path.pop();
        Ok(())
    }

    fn has_followed(&self, way: i64) -> bool {
        self.path.iter().any(|arc| arc.way == way)
    }

    fn leaving(&mut self, ways: &[i64], node: i64) -> Result<Vec<WayArc>, LeftOut> {
        let mut leaving = Vec::new();
        for &way in ways {
            self.spend(1 + self.arcs.of(way).len())?;
            leaving.extend(self.arcs.of(way).iter().filter(|arc| arc.tail.node.id == node));
        }
        Ok(leaving)
    }

    fn spend(&mut self, arcs: usize) -> Result<(), LeftOut> {
        self.arcs_left = self.arcs_left.checked_sub(arcs).ok_or(LeftOut::Ambiguous)?;
        Ok(())
    }
}
