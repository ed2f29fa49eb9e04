//! Lays one word's index out as bytes.

use smallvec::SmallVec;
use wayside_storage::{Encode, Error, Result};

use super::voronoi::{Cells, Diagram};
use super::{BLOCK, CellId, Head};
use crate::base::{Position, Site};
use crate::distance::landmarks::CoarseCosts;
use crate::places::Posting;

const CHUNK_RUNS: usize = 32;

pub(super) struct NewSpot {
    pub site: Site,
    pub position: Position,
    landmark_costs: CoarseCosts,
    postings: SmallVec<[Posting; 1]>,
}

/// `members` must be in order of site and position.
pub(super) fn group_spots(
    members: impl IntoIterator<Item = (Site, Position, Posting)>,
    landmark_costs: impl Fn(&Position) -> Result<CoarseCosts>,
) -> Result<Vec<NewSpot>> {
    let mut spots: Vec<NewSpot> = Vec::new();
    for (site, position, posting) in members {
        match spots.last_mut() {
            Some(spot) if spot.position == position => spot.postings.push(posting),
            _ => spots.push(NewSpot {
                site,
                position,
                landmark_costs: landmark_costs(&position)?,
                postings: [posting].into(),
            }),
        }
    }
    Ok(spots)
}

pub(super) fn encode(spots: &[NewSpot], diagram: Option<&Diagram>) -> Result<(Head, Vec<u8>)> {
    let groups = || spots.chunks(BLOCK as usize);
    let blocks: Vec<_> =
        (0..).zip(groups()).map(|(at, group)| (group[0].site, encode_block(group, at * BLOCK, diagram))).collect();
    let runs = diagram.map_or(&[][..], |diagram| &diagram.morton_list);
    let chunks: Vec<_> = runs.chunks(CHUNK_RUNS).map(|runs| (runs[0].0, encode_chunk(runs))).collect();
    let boxes: Vec<[CoarseCosts; 2]> = groups().filter(|_| diagram.is_none()).map(box_around).collect();

    let directories = if chunks.is_empty() { &[&blocks][..] } else { &[&blocks, &chunks] };
    let mut offset = directories.iter().map(|items| 8 * (items.len() + 1)).sum::<usize>() + size_of_val(&boxes[..]);
    let mut out = Vec::new();
    for items in directories {
        for (key, bytes) in *items {
            out.put([*key, offset as u32]);
            offset += bytes.len();
        }
        out.put([u32::MAX, offset as u32]);
    }
    if offset > u32::MAX as usize {
        return Err(Error::Limit { what: "the size of one word's K-SPIN index", limit: u32::MAX.into() });
    }
    out.extend_from_slice(bytemuck::cast_slice(&boxes));
    for (_, bytes) in blocks.iter().chain(&chunks) {
        out.extend(bytes);
    }
    Ok((Head { offset: 0, spots: spots.len() as u32, morton_chunks: chunks.len() as u32 }, out))
}

fn box_around(spots: &[NewSpot]) -> [CoarseCosts; 2] {
    let lane = |lane: usize| spots.iter().map(move |spot| spot.landmark_costs[lane]);
    [std::array::from_fn(|at| lane(at).fold(u16::MAX, u16::min)), std::array::from_fn(|at| lane(at).fold(0, u16::max))]
}

fn encode_block(spots: &[NewSpot], first_cell: CellId, diagram: Option<&Diagram>) -> Vec<u8> {
    let mut out = Vec::new();
    let mut record = Vec::new();
    let base = spots[0].position.anchor();
    for spot in spots {
        out.put(spot.landmark_costs);
    }
    out.put_varint(base);
    for (cell, spot) in (first_cell..).zip(spots) {
        record.clear();
        record.put_varint(spot.site - spots[0].site);
        spot.position.encode(base, &mut record);
        record.put_len(spot.postings.len());
        let mut last = 0;
        for posting in &spot.postings {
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

fn encode_chunk(runs: &[(u32, Cells)]) -> Vec<u8> {
    let mut out = Vec::new();
    let mut list = Vec::new();
    let mut last_code = runs[0].0;
    for (code, cells) in runs {
        out.put_varint(code - last_code);
        list.clear();
        let mut last = 0;
        for &cell in cells {
            list.put_varint(cell - last);
            last = cell;
        }
        out.put_bytes(&list);
        last_code = *code;
    }
    out
}
