//! A copy of each spot's distance label, stored with the other spots of its word.
//!
//! A word's near spots then share a few pages, where the labels of their edges' ends would take one or two each. The
//! rarest words get them first, until there are as many as the network has vertices.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wayside_storage::{Extent, FileWriter, Parts, Result};

use crate::base::{Position, Structure};
use crate::distance::ch::Hierarchy;
use crate::distance::labels::{Label, arrival_label};
use crate::input::BuildInput;
use crate::places::WordId;
use crate::view::View;

/// Where a spot's label lies.
#[derive(Clone, Copy, Debug)]
pub struct SpotLabel {
    pub(super) offset: u64,
    pub(super) len: u32,
}

pub struct SpotLabels(Extent);

impl SpotLabels {
    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        parts.extent().map(Self)
    }

    /// The costs from the spot's ancestors to the spot.
    #[inline]
    pub fn get<'a>(&self, view: &View<'a>, label: SpotLabel) -> Result<Label<'a>> {
        self.0.read(&view.reader, label.offset, label.len as usize).map(Label)
    }

    /// Returns the labels of each word that got any, in the order of its spots.
    pub(super) fn write(
        file: &mut FileWriter<'_>,
        input: &BuildInput<'_>,
        hierarchy: &Hierarchy,
        words: &[WordId],
    ) -> Result<FxHashMap<WordId, Vec<SpotLabel>>> {
        let BuildInput { network, places, .. } = *input;
        let mut rarest_first: Vec<_> = words.iter().map(|&word| (places.postings_of(word).len(), word)).collect();
        rarest_first.sort_unstable();
        let mut allowance = network.vertex_count();
        let mut chosen = Vec::new();
        for (count, word) in rarest_first {
            if count > allowance {
                break;
            }
            allowance -= count;
            let postings = places.postings_of(word);
            let mut spots: Vec<Position> =
                postings.iter().map(|posting| places.places[posting.place as usize].position).collect();
            spots.dedup();
            chosen.push((word, spots));
        }
        let mut distinct: Vec<Position> = chosen.iter().flat_map(|(_, spots)| spots).copied().collect();
        distinct.par_sort_unstable();
        distinct.dedup();
        let labels: FxHashMap<Position, Vec<u8>> =
            distinct.into_par_iter().map(|spot| (spot, arrival_label(network, hierarchy, &spot))).collect();
        Structure::SpotLabels.write(file, |out| {
            out.extent(|extent| {
                let mut by_word = FxHashMap::default();
                for (word, spots) in &chosen {
                    let mut written = Vec::with_capacity(spots.len());
                    for spot in spots {
                        let label = &labels[spot];
                        written.push(SpotLabel { offset: extent.push(label)?, len: label.len() as u32 });
                    }
                    by_word.insert(*word, written);
                }
                Ok(by_word)
            })
        })
    }
}
