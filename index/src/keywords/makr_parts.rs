//! The network cut into m parts, each with a FilterTree of its places' words (Yao, Tang and Li, "Multi-Approximate-
//! Keyword Routing in GIS Data", section 5.3), so that a search can leave far parts unopened.
//!
//! Random places are the centres, and each vertex or edge goes to the nearest. What no centre reaches forms one more
//! part. A part stores the least and greatest landmark costs of its places, which bound the cost to and from all of
//! them, and give 0 for a point among them. A word's payload is its id and the part's places that have it, as
//! differences.

use roaring::RoaringBitmap;
use wayside_storage::{Array, Cursor, Encode, FileWriter, Result, Snapshot, SpillVec};

use crate::base::{Costed, Direction, INFINITE, Structure};
use crate::distance::landmarks::{LandmarkCosts, Landmarks, PlaceLandmarks};
use crate::input::BuildInput;
use crate::keywords::filter_tree::{FilterTrees, TreeWords};
use crate::places::{PlaceNo, WordId};
use crate::view::View;

/// The least and the greatest landmark costs of a part's places.
pub type LandmarkRange = [LandmarkCosts; 2];

const EMPTY_RANGE: LandmarkRange = [[INFINITE; 16], [0; 16]];

pub struct MakrParts {
    ranges: Array<LandmarkRange>,
    filter_trees: FilterTrees,
}

impl MakrParts {
    pub(crate) fn open(file: &Snapshot) -> Result<Option<Self>> {
        Structure::MakrParts.open(file, |mut parts| {
            let index = Self { ranges: parts.array()?, filter_trees: FilterTrees::open(&mut parts)? };
            if index.ranges.len() > u16::MAX.into() { Err(parts.damaged()) } else { Ok(index) }
        })
    }

    /// The range of each part. Places added since the import are in none.
    pub fn ranges(&self, view: &View<'_>) -> Result<Vec<LandmarkRange>> {
        let mut ranges = Vec::new();
        self.ranges.for_each(&view.reader, 0..self.ranges.len(), |_, range| ranges.push(range))?;
        Ok(ranges)
    }

    /// A part's places that have a word within `edits` of a folded one, removed places included.
    pub fn matching(&self, view: &View<'_>, part: usize, word: &str, edits: u8) -> Result<RoaringBitmap> {
        let mut places = RoaringBitmap::new();
        self.filter_trees.search(view, part as u16, word, edits, |_, _, payload| {
            places |= decode(view, payload)?.1;
            Ok(())
        })?;
        Ok(places)
    }

    pub(crate) fn check(&self, view: &View<'_>, landmarks: Option<&Landmarks>) -> Result<()> {
        let landmarks = landmarks.ok_or_else(|| view.inconsistent("the parts lack their landmarks"))?;
        let ranges = self.ranges(view)?;
        let mut unlisted = 0_u64;
        for place in 0..view.imported_places() {
            unlisted += view.place(place)?.words()?.len() as u64;
        }
        let mut part_of = SpillVec::filled(None, view.imported_places() as usize);
        self.filter_trees.check(view, ranges.len() as u16, |part, text, payload| {
            let (word, places) = decode(view, payload)?;
            if view.word_entry(text)?.is_none_or(|entry| entry.id != word) {
                return Err(payload.damaged("a part and the dictionary disagree on a word"));
            }
            for place in places {
                let record = view.place(place)?;
                let known_part = part_of[place as usize].replace(part);
                let is_inside = match known_part {
                    Some(known) => known == part,
                    None => {
                        let range = ranges[usize::from(part)];
                        widened(range, &landmarks.of(view, &record.position)?) == range
                    }
                };
                if !is_inside || record.words()?.binary_search_by_key(&word, |&(id, _)| id).is_err() {
                    return Err(payload.damaged("a part lists a place that lies outside it or lacks the word"));
                }
                unlisted = unlisted.wrapping_sub(1);
            }
            Ok(())
        })?;
        if unlisted == 0 { Ok(()) } else { Err(view.inconsistent("the parts do not list every place's words")) }
    }
}

fn decode(view: &View<'_>, mut payload: Cursor<'_>) -> Result<(WordId, RoaringBitmap)> {
    let word = payload.varint32()?;
    let mut places = RoaringBitmap::new();
    let mut place = 0_u32;
    while !payload.is_empty() {
        place = place.saturating_add(payload.varint32()?);
        if place >= view.imported_places() || places.try_push(place).is_err() {
            return Err(payload.damaged("a part lists an impossible place"));
        }
    }
    Ok((word, places))
}

fn widened([low, high]: LandmarkRange, landmark_costs: &LandmarkCosts) -> LandmarkRange {
    [
        std::array::from_fn(|lane| low[lane].min(landmark_costs[lane])),
        std::array::from_fn(|lane| high[lane].max(landmark_costs[lane])),
    ]
}

/// The paper's RP algorithm: each place's part.
fn partition(input: &BuildInput<'_>) -> SpillVec<u32> {
    let places = &input.places.places;
    let graph = input.network.arcs.graph(Direction::Forward);
    let centres = fastrand::Rng::with_seed(0).choose_multiple(places, input.settings.makr_parts as usize);
    let seeds = (0..).zip(&centres).flat_map(|(part, centre)| {
        centre.position.ends(Direction::Forward).map(move |(vertex, cost)| (vertex, Costed::new(cost, part)))
    });
    let nearest = graph.search(seeds, |_, _| true);
    let part_of = |place: &crate::places::PackedPlace| {
        let tail = place.position.anchor();
        let head = place.position.inside().map_or(tail, |(edge, _)| edge.head);
        nearest[tail as usize].min(nearest[head as usize]).item().min(centres.len() as u32)
    };
    places.iter().map(part_of).collect()
}

pub(crate) fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>, landmarks: &PlaceLandmarks) -> Result<()> {
    let set = input.places;
    let stage = input.monitor.stage("parts", set.words.len());
    let part_of = partition(input);
    let mut ranges = vec![EMPTY_RANGE; part_of.iter().max().map_or(0, |&last| last as usize + 1)];
    for (landmark_costs, &part) in landmarks.costs.iter().zip(&part_of) {
        ranges[part as usize] = widened(ranges[part as usize], landmark_costs);
    }
    let mut trees = TreeWords::default();
    for (word, text) in set.word_ids().zip(set.words.iter()) {
        let places = set.postings.of(word).iter().map(|posting| (part_of[posting.place as usize], posting.place));
        let mut places: SpillVec<(u32, PlaceNo)> = places.collect();
        places.sort_unstable();
        for in_part in places.chunk_by(|a, b| a.0 == b.0) {
            let mut payload = Vec::new();
            payload.put_varint(word);
            let mut last = 0;
            for &(_, place) in in_part {
                payload.put_varint(place - last);
                last = place;
            }
            trees.add(in_part[0].0 as u16, text, &payload);
        }
        stage.advance(1)?;
    }
    Structure::MakrParts.write(file, |out| {
        out.array(ranges)?;
        FilterTrees::write(out, trees)
    })
}
