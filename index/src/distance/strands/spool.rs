//! Spells arcs out as pieces of strands, and adds strands where those that there are will not do.
//!
//! Writing an arc's steps also spells out every arc that it passes over. Arcs come from the top down, so most of the
//! lower ones are found in the strands already.

use smallvec::SmallVec;
use wayside_storage::{Encode, SpillVec};

use super::Piece;
use crate::base::{Direction, Vertex};
use crate::distance::ch::{Hierarchy, NO_MIDDLE};
use crate::network::RoadNetwork;

/// Each piece is likely to cost a page read, so an arc that would have more gets a strand of its own.
const MOST_PIECES: usize = 3;

/// An arc of the hierarchy in the direction of travel.
#[derive(Clone, Copy)]
pub(super) struct Travelled {
    pub from: Vertex,
    pub to: Vertex,
}

enum Part {
    Written(Piece),
    Unwritten(Vec<Travelled>),
}

/// What the hierarchy and the strands have for an arc.
struct Known {
    /// Its index in `Spool::written`.
    slot: usize,
    /// Whether that slot is for the other direction, which on a symmetric network serves both.
    is_mirrored: bool,
    middle: Vertex,
}

pub(super) struct Spool<'a> {
    network: &'a RoadNetwork,
    hierarchy: &'a Hierarchy,
    pub steps: SpillVec<u8>,
    /// No strand is begun past this many bytes.
    budget: usize,
    /// For each arc and direction, where it first lies whole: as (offset, length << 1 | is reversed), or (0, 0).
    written: SpillVec<[u32; 2]>,
}

impl<'a> Spool<'a> {
    pub fn new(network: &'a RoadNetwork, hierarchy: &'a Hierarchy, budget: usize) -> Self {
        let slots = hierarchy.arc_count() * if network.arcs.is_symmetric() { 1 } else { 2 };
        // An offset must fit 32 bits, with room for the last strand.
        Self {
            network,
            hierarchy,
            steps: SpillVec::new(),
            budget: budget.min(1 << 31),
            written: SpillVec::filled([0; 2], slots),
        }
    }

    fn look_up(&self, arc: Travelled) -> Known {
        let is_upward = self.hierarchy.depth(arc.from) > self.hierarchy.depth(arc.to);
        let direction = if is_upward { Direction::Forward } else { Direction::Backward };
        let (low, high) = direction.pick((arc.from, arc.to), (arc.to, arc.from));
        let (number, found) = self.hierarchy.arc(low, high).expect("a shortcut's halves are shortest paths too");
        match self.network.arcs.is_symmetric() {
            true => Known { slot: number, is_mirrored: !is_upward, middle: found.middles[Direction::Forward] },
            false => {
                Known { slot: 2 * number + direction as usize, is_mirrored: false, middle: found.middles[direction] }
            }
        }
    }

    fn piece_of(&self, known: &Known) -> Option<Piece> {
        let [offset, tag] = self.written[known.slot];
        (tag != 0).then_some(Piece { offset, len: tag >> 1, is_reversed: (tag & 1 == 1) != known.is_mirrored })
    }

    /// The arc's pieces in the order of travel; none if it needs steps for which there is no room.
    pub fn spell(&mut self, arc: Travelled) -> SmallVec<[Piece; MOST_PIECES]> {
        let parts = self.parts_of(arc).unwrap_or_else(|| vec![Part::Unwritten(vec![arc])]);
        if self.steps.len() >= self.budget && parts.iter().any(|part| matches!(part, Part::Unwritten(_))) {
            return SmallVec::new();
        }
        let piece = |part| match part {
            Part::Written(piece) => piece,
            Part::Unwritten(arcs) => self.write(&arcs),
        };
        parts.into_iter().map(piece).collect()
    }

    /// The stretches of an arc that are written and that are not, unless they are too many.
    fn parts_of(&self, arc: Travelled) -> Option<Vec<Part>> {
        let mut parts = Vec::new();
        let mut ahead = vec![arc];
        while let Some(arc) = ahead.pop() {
            let known = self.look_up(arc);
            match (self.piece_of(&known), parts.last_mut()) {
                (Some(piece), Some(Part::Written(last))) if last.join(piece).is_some() => *last = last.join(piece)?,
                (Some(piece), _) => parts.push(Part::Written(piece)),
                (None, _) if known.middle != NO_MIDDLE => {
                    ahead.push(Travelled { from: known.middle, to: arc.to });
                    ahead.push(Travelled { from: arc.from, to: known.middle });
                }
                (None, Some(Part::Unwritten(roads))) => roads.push(arc),
                (None, _) => parts.push(Part::Unwritten(vec![arc])),
            }
            if parts.len() > MOST_PIECES {
                return None;
            }
        }
        // An arc that is new all through is written as one, so that the arcs between it and its roads are noted too.
        if let [Part::Unwritten(_)] = parts[..] { None } else { Some(parts) }
    }

    /// Adds a strand along `arcs`.
    fn write(&mut self, arcs: &[Travelled]) -> Piece {
        enum Task {
            Begin(Travelled),
            /// With the offset of its first step.
            End(Known, usize),
        }
        let start = self.steps.len();
        let mut tasks: Vec<Task> = arcs.iter().rev().copied().map(Task::Begin).collect();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Begin(arc) => {
                    let known = self.look_up(arc);
                    let middle = known.middle;
                    tasks.push(Task::End(known, self.steps.len()));
                    if middle == NO_MIDDLE {
                        self.write_step(arc);
                    } else {
                        tasks.push(Task::Begin(Travelled { from: middle, to: arc.to }));
                        tasks.push(Task::Begin(Travelled { from: arc.from, to: middle }));
                    }
                }
                Task::End(known, offset) if self.piece_of(&known).is_none() => {
                    let len = (self.steps.len() - offset) as u32;
                    self.written[known.slot] = [offset as u32, len << 1 | u32::from(known.is_mirrored)];
                }
                Task::End(..) => {}
            }
        }
        Piece { offset: start as u32, len: (self.steps.len() - start) as u32, is_reversed: false }
    }

    fn write_step(&mut self, road: Travelled) {
        let ids = &self.network.ids;
        self.steps.put_near(road.to, road.from);
        self.steps.put_signed(ids[road.to as usize].wrapping_sub(ids[road.from as usize]));
    }
}

impl Piece {
    /// The two as one, if `next` goes on where this ends.
    fn join(self, next: Self) -> Option<Self> {
        let (low, high) = if self.is_reversed { (next, self) } else { (self, next) };
        let touches = self.is_reversed == next.is_reversed && low.offset + low.len == high.offset;
        touches.then_some(Self { len: low.len + high.len, ..low })
    }
}
