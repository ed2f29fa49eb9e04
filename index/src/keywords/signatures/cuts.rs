//! Signatures over virtual edges (section 3.3). A crowded site's places are cut into runs, each with a bit of its own.
//!
//! A site's first bit is its number plus all the cuts before it. A directory in [`Blocks`] gives that: a block holds
//! the cuts before it, and then (site less the last) << 4 | cuts for each cut site. Queries never need to know where the
//! cuts fall, so that lies apart, for `check`: the place after each cut.

use std::ops::Range;

use rayon::prelude::*;
use wayside_storage::{Array, Bytes, Encode, Error, Parts, Result, StructureWriter};

use super::blocks::{Block, Blocks, Opened};
use super::cutter::FalseHits;
use super::workload::Workload;
use super::{ListEntry, ListKey, Signatures, Source};
use crate::base::{Site, Structure};
use crate::input::BuildInput;
use crate::places::{PlaceNo, WordId};
use crate::view::View;

const MOST_CUTS: u32 = 15;
const DIRECTORY: ListKey = 0;
const SITES_IN_BLOCK: usize = 128;

pub struct CutSignatures {
    pub signatures: Signatures,
    directory: Blocks,
    cuts: Array<PlaceNo>,
}

impl CutSignatures {
    pub(super) fn write(
        out: &mut StructureWriter<'_, '_>,
        input: &BuildInput<'_>,
        source: &Source,
        signed: &[WordId],
    ) -> Result<()> {
        let cuts = choose_cuts(input, source, signed)?;
        let (bits, stage) = (bits(source, &cuts), input.monitor.stage("signatures of virtual edges", signed.len()));
        Signatures::write(out, signed, |word| source.list(word), |entry| bits[entry.place as usize], &stage)?;
        Blocks::write(out, vec![(DIRECTORY, encode(source, &cuts))])?;
        out.array(cuts)
    }

    pub(super) fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self {
            signatures: Signatures::open(&mut parts)?,
            directory: Blocks::open(&mut parts)?,
            cuts: parts.array()?,
        })
    }

    pub fn pieces(&self) -> Pieces<'_> {
        Pieces { directory: &self.directory, opened: Opened::default() }
    }

    /// Verifies the directory, and returns each place's bit.
    pub(super) fn check_cuts(&self, view: &View<'_>, source: &Source) -> Result<Vec<u32>> {
        let (mut cuts, entries) = (Vec::new(), &source.entries);
        self.cuts.for_each(&view.reader, 0..self.cuts.len(), |_, place| cuts.push(place))?;
        let is_inside_site =
            |place: usize| (1..entries.len()).contains(&place) && entries[place - 1].site == entries[place].site;
        if !entries.is_sorted()
            || !cuts.is_sorted_by(|a, b| a < b)
            || !cuts.iter().all(|&cut| is_inside_site(cut as usize))
        {
            return Err(Error::damaged(
                view.first_page(Structure::SifP),
                "a cut does not lie between two places of one edge",
            ));
        }
        self.directory.check(view)?;
        let mut expected = encode(source, &cuts).into_iter();
        self.directory.walk(view, DIRECTORY, |covered, bytes| match expected.next() {
            Some(block) if block.first == covered.start && block.bytes == *bytes => Ok(()),
            _ => Err(bytes.damaged("the directory of virtual edges disagrees with the cuts")),
        })?;
        expected.next().map_or_else(
            || Ok(bits(source, &cuts)),
            |_| Err(Error::damaged(view.first_page(Structure::SifP), NO_DIRECTORY)),
        )
    }
}

const NO_DIRECTORY: &str = "the directory of virtual edges is cut short";

/// The place after each cut, ascending.
fn choose_cuts(input: &BuildInput<'_>, source: &Source, signed: &[WordId]) -> Result<Vec<PlaceNo>> {
    let settings = input.settings;
    let mut crowded: Vec<&[ListEntry]> = source.entries.chunk_by(|a, b| a.site == b.site).collect();
    let spare_bits = u32::MAX - 1 - input.network.vertex_site(input.network.vertex_count() as u32);
    let share = (crowded.len() as f64 * settings.sif_cut_share).ceil() as usize;
    crowded.sort_by_key(|places| std::cmp::Reverse(places.len()));
    crowded.truncate(share.min((spare_bits / MOST_CUTS) as usize));
    crowded.retain(|places| places.len() > 1 && settings.sif_cuts > 0);
    crowded.sort_by_key(|places| places[0].site);

    let workload = Workload::new(input.places, signed, &settings.query_log);
    let stage = input.monitor.stage("cutting crowded edges", crowded.len());
    let cut = |entries: &&[ListEntry]| {
        let ListEntry { site, place: first, .. } = entries[0];
        let places = &input.places.places[first as usize..][..entries.len()];
        let words: Vec<_> = places.iter().map(|place| &*place.words).collect();
        let (costs, most) = (FalseHits::new(&words, &workload.passing(site, &words)), settings.sif_cuts as usize);
        let cuts = if settings.sif_exact_cuts { costs.cut_exactly(most) } else { costs.cut_greedily(most) };
        stage.advance(1).map(|()| cuts.into_iter().map(|cut| first + cut as PlaceNo).collect())
    };
    Ok(crowded.par_iter().map(cut).collect::<Result<Vec<Vec<_>>>>()?.concat())
}

fn bits(source: &Source, cuts: &[PlaceNo]) -> Vec<u32> {
    let mut passed = 0;
    let bit_of = |entry: &ListEntry| {
        passed += usize::from(cuts.get(passed) == Some(&entry.place));
        entry.site.saturating_add(passed as u32)
    };
    source.entries.iter().map(bit_of).collect()
}

fn encode(source: &Source, cuts: &[PlaceNo]) -> Vec<Block> {
    let sites: Vec<Site> = cuts.iter().map(|&place| source.entries[place as usize].site).collect();
    let (mut blocks, mut block) = (Vec::new(), Block { first: 0, bytes: vec![0] });
    let (mut before, mut last) = (0, 0);
    for (number, own) in sites.chunk_by(|a, b| a == b).enumerate() {
        if number > 0 && number % SITES_IN_BLOCK == 0 {
            blocks.push(std::mem::replace(&mut block, Block { first: own[0], bytes: Vec::new() }));
            block.bytes.put_len(before);
            last = own[0];
        }
        block.bytes.put_varint(u64::from(own[0] - last) << 4 | own.len() as u64);
        (before, last) = (before + own.len(), own[0]);
    }
    blocks.push(block);
    blocks
}

/// Each cut site with the cuts before it, and last a site past all others.
fn decode(mut site: Site, bytes: &Bytes<'_>) -> Result<Vec<(Site, u32)>> {
    let (mut cursor, mut sites) = (bytes.cursor(), Vec::with_capacity(SITES_IN_BLOCK + 1));
    let mut before = cursor.varint32()?;
    while !cursor.is_empty() {
        let tag = cursor.varint()?;
        site = site.saturating_add((tag >> 4) as u32);
        sites.push((site, before));
        before = before.saturating_add(tag as u32 & MOST_CUTS);
    }
    sites.push((Site::MAX, before));
    Ok(sites)
}

/// The directory, whose blocks are read as they are needed.
pub struct Pieces<'a> {
    directory: &'a Blocks,
    opened: Opened<Vec<(Site, u32)>>,
}

impl Pieces<'_> {
    /// The bits of a site's virtual edges: from 1 to 16 of them.
    #[inline]
    pub fn of(&mut self, view: &View<'_>, site: Site) -> Result<Range<u32>> {
        let sites = self.opened.get(site, || {
            let found = self.directory.find(view, DIRECTORY, site)?;
            let (covered, bytes) =
                found.ok_or_else(|| Error::damaged(view.first_page(Structure::SifP), NO_DIRECTORY))?;
            decode(covered.start, &bytes).map(|sites| (covered, sites))
        })?;
        let at = sites.partition_point(|&(own, _)| own < site);
        let (next_cut, before) = sites[at];
        let cuts = sites.get(at + 1).filter(|_| next_cut == site).map_or(0, |&(_, after)| after - before);
        let first = site.saturating_add(before);
        Ok(first..first.saturating_add(cuts + 1))
    }
}
