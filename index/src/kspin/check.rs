//! The invariants of the words' indexes.

use roaring::RoaringBitmap;
use wayside_storage::Result;

use super::{Addition, EVERYWHERE, Kspin, SpotLabel};
use crate::check::ensure;
use crate::landmarks::Landmarks;
use crate::places::Posting;
use crate::{Direction, EVERY_PLACE, Position, Structure, View, WordId};

impl Kspin {
    pub(crate) fn check(&self, view: &View<'_>) -> Result<()> {
        let landmarks =
            view.layout.landmarks.as_ref().ok_or_else(|| view.inconsistent("K-SPIN lacks its landmarks"))?;
        self.check_word(view, landmarks, EVERY_PLACE)?;
        view.for_each_word_from("", |_, word| self.check_word(view, landmarks, word.id))
    }

    /// Its spots and additions are exactly the word's places, with true positions and bearings, and each can be found.
    fn check_word(&self, view: &View<'_>, landmarks: &Landmarks, word: WordId) -> Result<()> {
        let (index, page) = (self.word(view, word)?, view.first_page(Structure::Kspin));
        let mut listed = RoaringBitmap::new();
        for number in 0..index.blocks() {
            let block = index.block(number)?;
            let limits = (!index.has_diagram()).then(|| index.block_box(number)).transpose()?;
            for cell in block.cells.clone() {
                let (spot, bearings) = (block.spot(cell)?, block.bearings(cell));
                let is_boxed = limits
                    .is_none_or(|[low, high]| (0..low.len()).all(|at| (low[at]..=high[at]).contains(&bearings[at])));
                let is_true = bearings == landmarks.compass.coarsen(&landmarks.of(view, &spot.position)?);
                let is_linked = spot.neighbours.iter().all(|&other| other <= index.spots() && other != cell);
                ensure(is_boxed && is_true && is_linked, page, "a spot has wrong bearings or neighbours")?;
                if let Some(label) = spot.label {
                    ensure(is_true_label(view, &spot.position, label)?, page, "a spot's label gives a wrong cost")?;
                }
                if index.has_diagram() && spot.position.inside().is_none() {
                    let is_own = index.cells_around(landmarks, spot.position.anchor())?.contains(&cell);
                    ensure(is_own, page, "the Morton list misses a spot's own cell")?;
                }
                for posting @ Posting { place, .. } in spot.places {
                    if view.is_live(place)? {
                        let is_there = is_true_posting(view, word, posting, &spot.position)?;
                        ensure(listed.insert(place) && is_there, page, "a spot is wrong about one of its places")?;
                    }
                }
            }
        }
        for (_, Addition { posting: posting @ Posting { place, .. }, position, bearings }) in
            index.additions(0..=EVERYWHERE)?
        {
            if view.is_live(place)? {
                let is_true = bearings == landmarks.compass.coarsen(&landmarks.of(view, &position)?);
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
fn is_true_label(view: &View<'_>, position: &Position, label: SpotLabel) -> Result<bool> {
    let (Some(labels), Some(copies)) = (&view.layout.labels, &view.layout.spot_labels) else { return Ok(false) };
    for start in [0, position.anchor()] {
        let cost =
            Position::vertex(start).cost_by(Direction::Forward, position, |end| labels.between(view, start, end))?;
        if labels.get(view, Direction::Forward, start)?.meet(&copies.get(view, label)?)? != cost {
            return Ok(false);
        }
    }
    Ok(true)
}
