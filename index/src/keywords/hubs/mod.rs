//! The labels of each word's places, turned round: every hub lists the places that it is a hub of, nearest first.
//! Merging the lists of an origin's hubs then gives the word's places in order of their exact costs. The idea is that
//! of the TEN-Index (Ouyang and others, "Progressive Top-K Nearest Neighbors Search in Large Road Networks").
//!
//! A word's index is the part of the bisection that holds its places, with the lists of each cell's hubs:
//!
//! ```text
//! index = node*, end of the bodies (u32), body*, later chunk*
//! node  = start of its body (u32), second half's node << 2 | is single << 1 | has a first half (u32); in preorder
//! body  = least place, length-prefixed (site, place)* inside roads here, length-prefixed row*, list*
//! row   = place, length-prefixed costs from the vertices of the separator
//! list  = hub, length-prefixed chunk
//! chunk = (cost, place - least place + 1)*, [cost, 0, the next chunk's length, its offset]
//! ```
//!
//! A separator with few places has rows in place of lists, since they are quicker to run through.
//!
//! Places count from the least. Sites, hubs and a chunk's costs are differences from the last. The cost before a 0 is
//! that of the list's next place.
//!
//! Where whole lists would not fit the budget, they are *cut* after their first chunk, and the next has length 0. A cell
//! whose places all lie at one spot is then *single*: its body is just those places, for a query to measure itself.
//! The words that still do not fit have no index.
//!
//! ```text
//! hubs = is whole (u8), extent of indexes, array of heads, count, (head's number, head)* of the commonest words
//! ```

mod body;
mod budget;
mod build;
mod check;
mod merge;
mod row;
mod shortlist;

use bytemuck::{Pod, Zeroable};
pub use merge::{HubMerge, Merged};
use wayside_storage::{Array, Extent, Parts, Result};

use crate::places::WordId;
use crate::view::View;

/// The places in a list's first chunk: a few more than most requests ask for.
const FIRST_CHUNK: usize = 12;
const NODE_BYTES: usize = 8;
const HAS_FIRST_HALF: u32 = 1;
const IS_SINGLE: u32 = 2;

/// Where a word's index lies.
#[derive(Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
struct Head {
    offset: u64,
    /// 0 if it has no index.
    nodes: u32,
    /// Where its later chunks start.
    later_chunks: u32,
}

pub struct Hubs {
    indexes: Extent,
    /// That of every place, and then one for each word.
    heads: Array<Head>,
    /// Most requests are for a few common words, so the catalog repeats their heads. By ascending number.
    common_heads: Box<[(u32, Head)]>,
    /// Whether every word has an index, and no list is cut.
    pub is_whole: bool,
}

impl Hubs {
    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let is_whole = parts.cursor.get::<u8>()? != 0;
        let indexes = parts.extent()?;
        let heads = parts.array()?;
        let mut common_heads = Vec::new();
        for _ in 0..parts.cursor.count()? {
            common_heads.push((parts.cursor.varint32()?, parts.cursor.get()?));
        }
        Ok(Self { is_whole, indexes, heads, common_heads: common_heads.into() })
    }

    /// `None` for a word with no imported places.
    fn head(&self, view: &View<'_>, word: WordId) -> Result<Option<Head>> {
        let number = word.wrapping_add(1);
        if number >= self.heads.len() || view.imported_places() == 0 {
            return Ok(None);
        }
        match self.common_heads.binary_search_by_key(&number, |&(number, _)| number) {
            Ok(at) => Ok(Some(self.common_heads[at].1)),
            Err(_) => self.heads.get(&view.reader, number).map(Some),
        }
    }

    /// Whether the word's imported places are listed.
    pub fn lists(&self, view: &View<'_>, word: WordId) -> Result<bool> {
        Ok(self.is_whole || self.head(view, word)?.is_none_or(|head| head.nodes > 0))
    }
}
