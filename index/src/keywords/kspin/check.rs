//! The invariants of the words' indexes.

use roaring::RoaringBitmap;
use wayside_storage::Result;

use super::{Addition, EVERYWHERE, Kspin, SpotLabel, SpotLabels};
use crate::base::{Direction, Position, Structure, ensure};
use crate::distance::labels::FullLabels;
use crate::distance::landmarks::Landmarks;
use crate::places::{EVERY_PLACE, Posting, WordId};
use crate::view::View;

/// The vertices' labels and the spots' copies, if the file has them.
type BothLabels<'a> = Option<(&'a FullLabels, &'a SpotLabels)>;

impl Kspin {
    pub(crate) fn check(&self, view: &View<'_>, landmarks: Option<&Landmarks>, labels: BothLabels<'_>) -> Result<()> {
        let landmarks = landmarks.ok_or_else(|| view.inconsistent("K-SPIN lacks its landmarks"))?;
        self.check_word(view, landmarks, labels, EVERY_PLACE)?;
        view.for_each_word_from("", |_, word| self.check_word(view, landmarks, labels, word.id))
    }

    /// Its spots and additions are exactly the word's places, with true positions and landmark costs, and each can be found.
    fn check_word(&self, view: &View<'_>, landmarks: &Landmarks, labels: BothLabels<'_>, word: WordId) -> Result<()> {
        let index = self.word(view, word)?;
        let page = view.first_page(Structure::Kspin);
        let mut listed = RoaringBitmap::new();
        for number in 0..index.blocks() {
            let block = index.block(number)?;
            let limits = (!index.has_diagram()).then(|| index.block_box(number)).transpose()?;
            for cell in block.cells.clone() {
                let spot = block.spot(cell)?;
                let landmark_costs = block.landmark_costs(cell);
                let is_boxed = limits.is_none_or(|[low, high]| {
                    (0..low.len()).all(|at| (low[at]..=high[at]).contains(&landmark_costs[at]))
                });
                let is_true = landmark_costs == landmarks.lower_bounds.coarsen(&landmarks.of(view, &spot.position)?);
                let is_linked = spot.neighbours.iter().all(|&other| other <= index.spots() && other != cell);
                ensure(is_boxed && is_true && is_linked, page, "a spot has wrong landmark costs or neighbours")?;
                if let Some(label) = spot.label {
                    ensure(
                        is_true_label(view, labels, &spot.position, label)?,
                        page,
                        "a spot's label gives a wrong cost",
                    )?;
                }
                if index.has_diagram() && spot.position.inside().is_none() {
                    let is_listed = index.cells_around(landmarks, spot.position.anchor())?.contains(&cell);
                    ensure(is_listed, page, "the Morton list misses a spot's own cell")?;
                }
                for posting @ Posting { place, .. } in spot.places {
                    if view.is_live(place)? {
                        let is_there = is_true_posting(view, word, posting, &spot.position)?;
                        ensure(listed.insert(place) && is_there, page, "a spot is wrong about one of its places")?;
                    }
                }
            }
        }
        for (_, Addition { posting: posting @ Posting { place, .. }, position, landmark_costs }) in
            index.additions(0..=EVERYWHERE)?
        {
            if view.is_live(place)? {
                let is_true = landmark_costs == landmarks.lower_bounds.coarsen(&landmarks.of(view, &position)?);
                ensure(
                    is_true && is_true_posting(view, word, posting, &position)?,
                    page,
                    "an added place is listed wrongly",
                )?;
                listed.insert(place);
            }
        }
        ensure(listed == view.places_with(word)?, page, "a word's index does not hold exactly its places")
    }
}

/// Whether the place lies there, and has the word that often.
fn is_true_posting(view: &View<'_>, word: WordId, posting: Posting, position: &Position) -> Result<bool> {
    let record = view.place(posting.place)?;
    Ok(record.position == *position && (word == EVERY_PLACE || record.words()?.contains(&(word, posting.count))))
}

/// Whether a spot's label agrees with those of its edge's ends on the cost from the first vertex and from its own.
fn is_true_label(view: &View<'_>, labels: BothLabels<'_>, position: &Position, label: SpotLabel) -> Result<bool> {
    let Some((labels, copies)) = labels else { return Ok(false) };
    for start in [0, position.anchor()] {
        let cost =
            Position::vertex(start).cost_by(Direction::Forward, position, |end| labels.between(view, start, end))?;
        if labels.get(view, Direction::Forward, start)?.meet(&copies.get(view, label)?)? != cost {
            return Ok(false);
        }
    }
    Ok(true)
}
