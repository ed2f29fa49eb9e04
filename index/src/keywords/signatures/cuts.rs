//! Signatures over virtual edges (section 3.3). A crowded site's places are cut into runs, each with a bit of its own.
//!
//! A site's first bit is its number plus all the cuts before it. A directory in [`Blocks`] gives that: a block holds
//! the cuts before it, and then (site less the last) << 4 | cuts for each cut site. The place after each cut lies
//! apart, in an array, since a query needs it only for the few sites that pass.

use std::ops::Range;

use rayon::prelude::*;
use smallvec::SmallVec;
use wayside_storage::{Array, Bytes, Encode, Error, Parts, Result, StructureWriter};

use super::blocks::{Block, Blocks, DecodedBlocks};
use super::cutter::FalseHits;
use super::workload::Workload;
use super::{ImportedPlaces, ListEntry, ListKey, Signatures};
use crate::base::{Site, Structure};
use crate::input::BuildInput;
use crate::places::{PlaceNo, WordId};
use crate::view::View;

const MOST_CUTS: u32 = 15;
const DIRECTORY: ListKey = 0;
const SITES_IN_BLOCK: usize = 128;
/// Cuts that a query fetches from the array at once.
const CUTS_IN_CHUNK: u32 = 128;

/// The place after each cut of one site, ascending.
pub type Cuts = SmallVec<[PlaceNo; 4]>;

pub struct CutSignatures {
    pub signatures: Signatures,
    directory: Blocks,
    cuts: Array<PlaceNo>,
}

impl CutSignatures {
    pub(super) fn write(
        out: &mut StructureWriter<'_, '_>,
        input: &BuildInput<'_>,
        source: &ImportedPlaces,
        signed: &[WordId],
    ) -> Result<()> {
        let cuts = choose_cuts(input, source, signed)?;
        let bits = bits(source, &cuts);
        let stage = input.monitor.stage("signatures of virtual edges", signed.len());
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

    pub fn directory(&self) -> CutDirectory<'_> {
        CutDirectory {
            directory: &self.directory,
            cuts: &self.cuts,
            decoded: DecodedBlocks::default(),
            held_cuts: DecodedBlocks::default(),
        }
    }

    /// Verifies the directory, and returns each place's bit.
    pub(super) fn check_cuts(&self, view: &View<'_>, source: &ImportedPlaces) -> Result<Vec<u32>> {
        let entries = &source.entries;
        let mut cuts = Vec::new();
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
        if expected.next().is_some() {
            return Err(Error::damaged(view.first_page(Structure::SifP), NO_DIRECTORY));
        }
        Ok(bits(source, &cuts))
    }
}

const NO_DIRECTORY: &str = "the directory of virtual edges is cut short";

/// The place after each cut, ascending.
fn choose_cuts(input: &BuildInput<'_>, source: &ImportedPlaces, signed: &[WordId]) -> Result<Vec<PlaceNo>> {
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
        let words: Vec<_> = places.iter().map(|place| input.places.words_of(place)).collect();
        let costs = FalseHits::new(&words, &workload.passing(site, &words));
        let most = settings.sif_cuts as usize;
        let cuts = if settings.sif_exact_cuts { costs.cut_exactly(most) } else { costs.cut_greedily(most) };
        stage.advance(1)?;
        Ok(cuts.into_iter().map(|cut| first + cut as PlaceNo).collect())
    };
    Ok(crowded.par_iter().map(cut).collect::<Result<Vec<Vec<_>>>>()?.concat())
}

/// Each place's bit in a signature.
fn bits(source: &ImportedPlaces, cuts: &[PlaceNo]) -> Vec<u32> {
    let mut bits = Vec::with_capacity(source.entries.len());
    let mut cuts_before = 0;
    for entry in &source.entries {
        if cuts.get(cuts_before) == Some(&entry.place) {
            cuts_before += 1;
        }
        bits.push(entry.site.saturating_add(cuts_before as u32));
    }
    bits
}

fn encode(source: &ImportedPlaces, cuts: &[PlaceNo]) -> Vec<Block> {
    let sites: Vec<Site> = cuts.iter().map(|&place| source.entries[place as usize].site).collect();
    let mut blocks = Vec::new();
    let mut block = Block { first: 0, bytes: vec![0] };
    let mut cuts_before = 0;
    let mut last_site = 0;
    for (number, site_cuts) in sites.chunk_by(|a, b| a == b).enumerate() {
        let site = site_cuts[0];
        if number > 0 && number % SITES_IN_BLOCK == 0 {
            blocks.push(std::mem::replace(&mut block, Block { first: site, bytes: Vec::new() }));
            block.bytes.put_len(cuts_before);
            last_site = site;
        }
        block.bytes.put_varint(u64::from(site - last_site) << 4 | site_cuts.len() as u64);
        cuts_before += site_cuts.len();
        last_site = site;
    }
    blocks.push(block);
    blocks
}

/// Each cut site with the cuts before it, and last a site past all others.
fn decode(mut site: Site, bytes: &Bytes<'_>) -> Result<Vec<(Site, u32)>> {
    let mut cursor = bytes.cursor();
    let mut sites = Vec::with_capacity(SITES_IN_BLOCK + 1);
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

/// The directory and the cuts. They are part of the signatures, so a query reads what it needs once and holds it.
pub struct CutDirectory<'a> {
    directory: &'a Blocks,
    cuts: &'a Array<PlaceNo>,
    decoded: DecodedBlocks<Vec<(Site, u32)>>,
    /// By the number of a cut.
    held_cuts: DecodedBlocks<Vec<PlaceNo>>,
}

impl CutDirectory<'_> {
    /// The bits of a site's virtual edges: from 1 to 16 of them.
    #[inline]
    pub fn bits(&mut self, view: &View<'_>, site: Site) -> Result<Range<u32>> {
        let sites = self.decoded.get(site, || {
            let found = self.directory.find(view, DIRECTORY, site)?;
            let (covered, bytes) =
                found.ok_or_else(|| Error::damaged(view.first_page(Structure::SifP), NO_DIRECTORY))?;
            decode(covered.start, &bytes).map(|sites| (covered, sites))
        })?;
        let at = sites.partition_point(|&(cut_site, _)| cut_site < site);
        let (next_cut, before) = sites[at];
        let cuts = sites.get(at + 1).filter(|_| next_cut == site).map_or(0, |&(_, after)| after - before);
        let first = site.saturating_add(before);
        Ok(first..first.saturating_add(cuts + 1))
    }

    /// The place after each of a site's cuts, given its [`bits`](Self::bits).
    pub fn cuts(&mut self, view: &View<'_>, site: Site, bits: &Range<u32>) -> Result<Cuts> {
        let mut cuts = Cuts::new();
        for bit_after_cut in bits.clone().skip(1) {
            let number = bit_after_cut - 1 - site;
            if number >= self.cuts.len() {
                return Err(Error::damaged(view.first_page(Structure::SifP), "the directory lists a missing cut"));
            }
            let chunk = self.held_cuts.get(number, || {
                let first = number - number % CUTS_IN_CHUNK;
                let numbers = first..first.saturating_add(CUTS_IN_CHUNK).min(self.cuts.len());
                let mut chunk = Vec::with_capacity(numbers.len());
                self.cuts.for_each(&view.reader, numbers.clone(), |_, place| chunk.push(place))?;
                Ok((numbers, chunk))
            })?;
            cuts.push(chunk[(number % CUTS_IN_CHUNK) as usize]);
        }
        Ok(cuts)
    }
}
