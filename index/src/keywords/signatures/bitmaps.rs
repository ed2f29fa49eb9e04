//! Signatures (section 3.1): for each term with a long list, a bit for each site that has it, in [`Blocks`].
//!
//! A block is a byte for its kind and then its bits, counted from its first site: a Roaring bitmap, or plain bits where
//! those are shorter. Roaring's own dense form always takes 8 KiB, which is more than a page.

use rayon::prelude::*;
use roaring::RoaringBitmap;
use wayside_storage::{Bytes, Encode, Parts, Result, StructureWriter};

use super::blocks::{Block, Blocks, DecodedBlocks};
use super::{ListEntry, ListKey};
use crate::base::Stage;
use crate::view::View;

const ROARING: u8 = 0;
const PLAIN: u8 = 1;
/// About the length of a block.
const BLOCK_BYTES: usize = 480;

pub struct Signatures {
    pub(super) blocks: Blocks,
    /// No term with fewer imported places has a signature.
    fewest_places: u32,
}

impl Signatures {
    /// `bit_of` must not descend along a list.
    pub(super) fn write(
        out: &mut StructureWriter<'_, '_>,
        terms: &[ListKey],
        list_of: impl Fn(ListKey) -> Vec<ListEntry> + Sync,
        bit_of: impl Fn(&ListEntry) -> u32 + Sync,
        stage: &Stage<'_>,
    ) -> Result<()> {
        let blocks_of = |&term: &ListKey| {
            let list = list_of(term);
            stage.advance(1)?;
            Ok((list.len(), (term, encode(&bits(&list, &bit_of))?)))
        };
        let (places, signatures): (Vec<usize>, _) = terms.par_iter().map(blocks_of).collect::<Result<_>>()?;
        Blocks::write(out, signatures)?;
        out.description.put_len(places.into_iter().min().unwrap_or(u32::MAX as usize));
        Ok(())
    }

    pub(super) fn open(parts: &mut Parts<'_>) -> Result<Self> {
        Ok(Self { blocks: Blocks::open(parts)?, fewest_places: parts.cursor.varint32()? })
    }

    /// The signature of a term with about this many places, unless that is too few for one to be worth looking for.
    pub fn of<'a>(&'a self, term: ListKey, places: u32) -> Option<Signature<'a>> {
        (places >= self.fewest_places).then(|| Signature {
            blocks: &self.blocks,
            term,
            decoded: DecodedBlocks::default(),
        })
    }

    pub(super) fn check_term(
        &self,
        view: &View<'_>,
        term: ListKey,
        list: &[ListEntry],
        bit_of: impl Fn(&ListEntry) -> u32,
    ) -> Result<()> {
        let mut expected = &bits(list, bit_of)[..];
        self.blocks.walk(view, term, |covered, bytes| {
            let in_block;
            (in_block, expected) = expected.split_at(expected.partition_point(|&bit| bit < covered.end));
            let stored = Bits::decode(covered.start, bytes.clone())?;
            if stored.len() != in_block.len() as u64 || !in_block.iter().all(|&bit| stored.has(bit)) {
                return Err(bytes.damaged("a signature disagrees with the places"));
            }
            Ok(())
        })?;
        Ok(())
    }
}

fn bits(list: &[ListEntry], bit_of: impl Fn(&ListEntry) -> u32) -> Vec<u32> {
    let mut bits: Vec<u32> = list.iter().map(bit_of).collect();
    bits.dedup();
    bits
}

fn encode(mut bits: &[u32]) -> Result<Vec<Block>> {
    let mut blocks = Vec::new();
    while let Some(&next) = bits.first() {
        let first = if blocks.is_empty() { 0 } else { next };
        let fit_as_plain = bits.partition_point(|&bit| ((bit - first) as usize) < 8 * BLOCK_BYTES);
        let in_block;
        (in_block, bits) = bits.split_at(fit_as_plain.max(BLOCK_BYTES / 2).min(bits.len()));
        let offsets = || in_block.iter().map(|&bit| bit - first);
        let mut bitmap: RoaringBitmap = offsets().collect();
        bitmap.optimize();
        let plain_len = bitmap.max().unwrap_or(0) as usize / 8 + 1;
        let mut bytes = vec![if plain_len < bitmap.serialized_size() { PLAIN } else { ROARING }];
        if bytes[0] == PLAIN {
            bytes.resize(1 + plain_len, 0);
            for offset in offsets() {
                bytes[1 + offset as usize / 8] |= 1 << (offset % 8);
            }
        } else {
            bitmap.serialize_into(&mut bytes)?;
        }
        blocks.push(Block { first, bytes });
    }
    Ok(blocks)
}

/// One block's bits, with the first that it covers.
enum Bits {
    Roaring(u32, RoaringBitmap),
    Plain(u32, Box<[u8]>),
}

impl Bits {
    fn decode(first: u32, bytes: Bytes<'_>) -> Result<Self> {
        let bits = match bytes.split_first() {
            Some((&PLAIN, bits)) => Some(Self::Plain(first, bits.into())),
            Some((&ROARING, bits)) => RoaringBitmap::deserialize_from(bits).ok().map(|bits| Self::Roaring(first, bits)),
            _ => None,
        };
        bits.ok_or_else(|| bytes.damaged("a signature is malformed"))
    }

    #[inline]
    fn has(&self, bit: u32) -> bool {
        match self {
            Self::Roaring(first, bits) => bits.contains(bit.wrapping_sub(*first)),
            Self::Plain(first, bytes) => {
                let offset = bit.wrapping_sub(*first);
                bytes.get(offset as usize / 8).is_some_and(|byte| byte >> (offset % 8) & 1 == 1)
            }
        }
    }

    fn len(&self) -> u64 {
        match self {
            Self::Roaring(_, bits) => bits.len(),
            Self::Plain(_, bytes) => bytes.iter().map(|byte| u64::from(byte.count_ones())).sum(),
        }
    }
}

/// One term's signature. The paper keeps signatures in memory, so a query reads each block once and holds it.
pub struct Signature<'a> {
    blocks: &'a Blocks,
    term: ListKey,
    decoded: DecodedBlocks<Option<Bits>>,
}

impl Signature<'_> {
    /// `None` if the term turns out to have no signature.
    #[inline]
    pub fn has(&mut self, view: &View<'_>, bit: u32) -> Result<Option<bool>> {
        let bits = self.decoded.get(bit, || match self.blocks.find(view, self.term, bit)? {
            Some((covered, bytes)) => Bits::decode(covered.start, bytes).map(|bits| (covered, Some(bits))),
            None => Ok((0..u32::MAX, None)),
        })?;
        Ok(bits.as_ref().map(|bits| bits.has(bit)))
    }
}
