//! K-SPIN's keyword-separated index (Abeywickrama, Cheema and Khan, "K-SPIN: Efficiently Processing Spatial Keyword
//! Queries on Road Networks"): for each word, the spots where it occurs and a ρ-approximate network Voronoi diagram.
//!
//! Places at one position are one spot, so no cell is empty. A word's index is one run of bytes:
//!
//! ```text
//! index  = block directory, (Morton directory | block boxes), block*, Morton chunk*
//! directory entry = first site or first code (u32), offset (u32); one more entry ends the last item
//! block  = coarse landmark costs of up to 16 spots, a vertex near them, length-prefixed spots
//! spot   = site - block's first, position, number of places, (place, weight)*, label length, [label offset],
//!          [radius, neighbouring cell*]
//! weight = (count - 1) << 8 | impact
//! chunk  = (code - last code, length-prefixed cells)* for up to 32 runs of the Morton list
//! ```
//!
//! Only a file with version 1 of `labels` has label lengths other than 0.
//!
//! A rare word has no diagram. Its blocks have boxes around their landmark costs instead, so that far ones are never read.

mod addition;
mod check;
mod encode;
mod read;
mod spot_labels;
mod upkeep;
mod voronoi;

pub use addition::{Addition, EVERYWHERE};
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
pub use read::{Block, CellId, Spot, WordIndex};
pub use spot_labels::{SpotLabel, SpotLabels};
pub(crate) use upkeep::Upkeep;
use wayside_storage::{Array, Encode, Extent, FileWriter, Parts, Result, SpillVec};

use crate::base::{ByteList, Direction, Structure};
use crate::distance::ch::Sweeps;
use crate::distance::landmarks::PlaceLandmarks;
use crate::input::BuildInput;
use crate::keywords::batches::word_batches;
use crate::places::{EVERY_PLACE, WordId};
use encode::group_spots;
use voronoi::{DiagramBuilder, NearestSpots};

/// Spots in a block.
pub const BLOCK: u32 = 16;
/// The common words that each thread builds before they are put aside.
const COMMON_PER_THREAD: usize = 4;

/// Where a word's index lies, and how large its directories are.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Head {
    offset: u64,
    spots: u32,
    /// 0 if it has no diagram.
    morton_chunks: u32,
}

pub struct Kspin {
    indexes: Extent,
    /// That of every place, and then one for each word.
    heads: Array<Head>,
    rho: u32,
    threshold: u32,
}

/// A diagram costs a search of the whole network, so the larger that is, the more spots a word needs to earn one.
fn default_threshold(vertices: usize) -> u32 {
    (vertices / 1024).max(64) as u32
}

impl Kspin {
    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let [rho, threshold] = parts.cursor.get::<[u32; 2]>()?;
        Ok(Self { indexes: parts.extent()?, heads: parts.array()?, rho, threshold })
    }

    pub(crate) fn write(
        file: &mut FileWriter<'_>,
        input: &BuildInput<'_>,
        landmarks: &PlaceLandmarks,
        sweeps: Option<&Sweeps>,
    ) -> Result<()> {
        let BuildInput { network, places, settings, .. } = *input;
        let threshold = settings.voronoi_threshold.unwrap_or_else(|| default_threshold(network.vertex_count()));
        let nearest_spots =
            sweeps.map_or(NearestSpots::Dijkstra(network.arcs.graph(Direction::Backward)), NearestSpots::Hierarchy);
        let diagram_builder = DiagramBuilder::new(&network.edges.items, nearest_spots, &network.points);
        // A word's work is its diagram, if it gets one, which dwarfs the rest.
        let is_common = |word: WordId| places.postings_of(word).len() > threshold as usize;
        let work = |word: WordId| if is_common(word) { 1000 } else { 1 };
        let words: SpillVec<WordId> = [EVERY_PLACE].into_iter().chain(places.word_ids()).collect();
        let stage = input.monitor.stage("K-SPIN index", words.iter().copied().map(work).sum());
        let coarse: SpillVec<_> = landmarks.costs.iter().map(|costs| landmarks.lower_bounds.coarsen(costs)).collect();
        let build = |&word: &WordId| {
            let members = places.postings_of(word).map(|posting| {
                let place = &places.places[posting.place as usize];
                (place.site, place.position, posting)
            });
            let new = group_spots(members, |_, place| Ok(coarse[place as usize]))?;
            let diagram = (new.spots.len() > threshold as usize)
                .then(|| diagram_builder.diagram(&new.spots, settings.voronoi_rho));
            stage.advance(work(word))?;
            encode::encode(&new, diagram.as_ref())
        };
        // Common words are few and scattered. In their own batches they would leave the other threads idle.
        let common: SpillVec<WordId> = words.iter().copied().filter(|&word| is_common(word)).collect();
        let mut common_heads = SpillVec::new();
        let mut common_indexes = ByteList::default();
        for batch in common.chunks(COMMON_PER_THREAD * rayon::current_num_threads()) {
            for (head, bytes) in batch.par_iter().with_max_len(1).map(build).collect::<Result<Vec<_>>>()? {
                common_heads.push(head);
                common_indexes.push(&bytes);
            }
        }
        let mut common = common_heads.iter().zip(common_indexes.iter());
        Structure::Kspin.write(file, |out| {
            out.description.put([settings.voronoi_rho, threshold]);
            let mut heads = SpillVec::with_capacity(words.len());
            out.extent(|extent| {
                for batch in word_batches(places, &words) {
                    let rare = batch.par_iter().map(|word| (!is_common(*word)).then(|| build(word)).transpose());
                    for built in rare.collect::<Result<Vec<_>>>()? {
                        let built = built.as_ref().map(|(head, bytes)| (head, &bytes[..]));
                        let (head, bytes) = built.or_else(|| common.next()).expect("each word is rare or common");
                        heads.push(Head { offset: extent.push(bytes)?, ..*head });
                    }
                }
                Ok(())
            })?;
            out.array(heads.iter().copied())
        })
    }
}
