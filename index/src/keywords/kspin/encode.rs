//! Lays one word's index out as bytes.

use wayside_storage::{Encode, Error, Result, SpillVec};

use super::voronoi::Diagram;
use super::{BLOCK, CellId, Head};
use crate::base::{ByteList, Grouped, Position, Site};
use crate::distance::landmarks::CoarseCosts;
use crate::places::{PlaceNo, Posting};

const CHUNK_RUNS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct NewSpot {
    pub site: Site,
    pub position: Position,
    landmark_costs: CoarseCosts,
}

/// One word's spots.
pub(super) struct NewSpots {
    pub spots: SpillVec<NewSpot>,
    /// By spot.
    postings: Grouped<Posting>,
}

/// `members` must be in order of site and position. `landmark_costs` is asked about each spot's first.
pub(super) fn group_spots(
    members: impl ExactSizeIterator<Item = (Site, Position, Posting)>,
    landmark_costs: impl Fn(&Position, PlaceNo) -> Result<CoarseCosts>,
) -> Result<NewSpots> {
    let mut spots: SpillVec<NewSpot> = SpillVec::with_capacity(members.len());
    let mut postings = Grouped::with_capacity(members.len(), members.len());
    let mut members = members.peekable();
    while let Some((site, position, first)) = members.next() {
        spots.push(NewSpot { site, position, landmark_costs: landmark_costs(&position, first.place)? });
        postings.items.push(first);
        while let Some((_, _, posting)) = members.next_if(|(_, next, _)| *next == position) {
            postings.items.push(posting);
        }
        postings.end_group();
    }
    Ok(NewSpots { spots, postings })
}

pub(super) fn encode(new: &NewSpots, diagram: Option<&Diagram>) -> Result<(Head, SpillVec<u8>)> {
    let groups = || new.spots.chunks(BLOCK as usize);
    let mut blocks = KeyedItems::default();
    for (at, group) in (0..).zip(groups()) {
        blocks.push(group[0].site, &encode_block(group, at * BLOCK, &new.postings, diagram));
    }
    let mut chunks = KeyedItems::default();
    if let Some(Diagram { morton_list, .. }) = diagram {
        for (first, codes) in (0..).step_by(CHUNK_RUNS).zip(morton_list.codes.chunks(CHUNK_RUNS)) {
            chunks.push(codes[0], &encode_chunk(codes, first, &morton_list.cells));
        }
    }
    let boxes: SpillVec<[CoarseCosts; 2]> = groups().filter(|_| diagram.is_none()).map(box_around).collect();

    let directories = if chunks.keys.is_empty() { &[&blocks][..] } else { &[&blocks, &chunks] };
    let mut offset = directories.iter().map(|list| 8 * (list.keys.len() + 1)).sum::<usize>() + size_of_val(&boxes[..]);
    let len = offset + blocks.items.joined().len() + chunks.items.joined().len();
    if len > u32::MAX as usize {
        return Err(Error::Limit { what: "the size of one word's K-SPIN index", limit: u32::MAX.into() });
    }
    let mut out = SpillVec::with_capacity(len);
    for list in directories {
        for (&key, bytes) in list.keys.iter().zip(list.items.iter()) {
            out.put([key, offset as u32]);
            offset += bytes.len();
        }
        out.put([u32::MAX, offset as u32]);
    }
    out.extend_from_slice(bytemuck::cast_slice(&boxes));
    out.extend_from_slice(blocks.items.joined());
    out.extend_from_slice(chunks.items.joined());
    Ok((Head { offset: 0, spots: new.spots.len() as u32, morton_chunks: chunks.keys.len() as u32 }, out))
}

/// What one directory lists.
#[derive(Default)]
struct KeyedItems {
    keys: SpillVec<u32>,
    items: ByteList,
}

impl KeyedItems {
    fn push(&mut self, key: u32, item: &[u8]) {
        self.keys.push(key);
        self.items.push(item);
    }
}

fn box_around(spots: &[NewSpot]) -> [CoarseCosts; 2] {
    let lane = |lane: usize| spots.iter().map(move |spot| spot.landmark_costs[lane]);
    [std::array::from_fn(|at| lane(at).fold(u16::MAX, u16::min)), std::array::from_fn(|at| lane(at).fold(0, u16::max))]
}

fn encode_block(
    spots: &[NewSpot],
    first_cell: CellId,
    postings: &Grouped<Posting>,
    diagram: Option<&Diagram>,
) -> Vec<u8> {
    let mut out = Vec::with_capacity(64 * spots.len());
    let mut record = Vec::with_capacity(64);
    let base = spots[0].position.anchor();
    for spot in spots {
        out.put(spot.landmark_costs);
    }
    out.put_varint(base);
    for (cell, spot) in (first_cell..).zip(spots) {
        record.clear();
        record.put_varint(spot.site - spots[0].site);
        spot.position.encode(base, &mut record);
        record.put_len(postings.of(cell).len());
        let mut last = 0;
        for posting in postings.of(cell) {
            record.put_near(posting.place, last);
            posting.impact.encode_with(posting.count, &mut record);
            last = posting.place;
        }
        // The length of its label.
        record.push(0);
        if let Some(diagram) = diagram {
            record.put_varint(diagram.radii[cell as usize]);
            for &neighbour in diagram.neighbours.of(cell) {
                record.put_near(neighbour, cell);
            }
        }
        out.put_bytes(&record);
    }
    out
}

fn encode_chunk(codes: &[u32], first_run: u32, cells: &Grouped<CellId>) -> Vec<u8> {
    let mut out = Vec::new();
    let mut list = Vec::new();
    let mut last_code = codes[0];
    for (run, code) in (first_run..).zip(codes) {
        out.put_varint(code - last_code);
        list.clear();
        let mut last = 0;
        for &cell in cells.of(run) {
            list.put_varint(cell - last);
            last = cell;
        }
        out.put_bytes(&list);
        last_code = *code;
    }
    out
}
