//! A condition on places, over words of the dictionary.

use std::collections::hash_map::Entry;

use roaring::RoaringBitmap;
use rustc_hash::FxHashMap;
use wayside_index::Postings;
use wayside_index::{EVERY_PLACE, PlaceNo, View, Word, WordId};

use crate::api::Result;

/// Testing a place takes a step for each word of a filter, so past this many it is quicker to list the places.
const MOST_WORDS: usize = 512;
/// So few places are tested by their records, which an answer reads anyway, and no more posting lists are read.
const FEW_PLACES: u64 = 3;

/// Built through [`Filter::all`], [`Filter::any`] and [`Filter::not`], which keep it flat and fold constants, so
/// "everything" and "nothing" appear only as the whole filter.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Filter {
    Word(Word),
    /// These live places.
    Among(RoaringBitmap),
    All(Vec<Filter>),
    Any(Vec<Filter>),
    Not(Box<Filter>),
}

impl Filter {
    pub const EVERYTHING: Self = Self::All(Vec::new());
    pub const NOTHING: Self = Self::Any(Vec::new());

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, true)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(parts, false)
    }

    /// Met by a place with any of `words`, which are among `total` that the request is to test.
    pub fn any_word(view: &View<'_>, words: &[Word], total: usize) -> Result<Self> {
        let each = Self::any(words.iter().copied().map(Self::Word));
        if total <= MOST_WORDS || words.len() == 1 { Ok(each) } else { each.places(view).map(Self::Among) }
    }

    fn join(parts: impl IntoIterator<Item = Self>, is_all: bool) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match (part, is_all) {
                (Self::All(inner), true) | (Self::Any(inner), false) => flat.extend(inner),
                (part, true) if part.is_nothing() => return part,
                (part, false) if part.is_everything() => return part,
                (part, _) => flat.push(part),
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        if flat.len() > 1 {
            flat.retain(|part| match part {
                Self::Word(word) => seen.insert(word.id),
                _ => true,
            });
        }
        match (flat.len(), is_all) {
            (1, _) => flat.remove(0),
            (_, true) => Self::All(flat),
            (_, false) => Self::Any(flat),
        }
    }

    pub fn not(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            _ if self.is_everything() => Self::NOTHING,
            _ if self.is_nothing() => Self::EVERYTHING,
            _ => Self::Not(Box::new(self)),
        }
    }

    /// "parking or (parking and entrance)" is just "parking", which needs no posting lists to test.
    pub fn without_absorbed(self) -> Self {
        let Self::Any(parts) = &self else { return self };
        let is_alone = |word: &Self| matches!(word, Self::Word(_)) && parts.contains(word);
        let is_absorbed = |part: &&Self| matches!(part, Self::All(needed) if needed.iter().any(is_alone));
        Self::any(parts.iter().filter(|part| !is_absorbed(part)).cloned())
    }

    pub fn is_everything(&self) -> bool {
        matches!(self, Self::All(parts) if parts.is_empty())
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Any(parts) if parts.is_empty())
    }

    /// Whether a place meets it, given a test for each word.
    pub fn holds<E>(&self, place: PlaceNo, has: &mut impl FnMut(WordId) -> Result<bool, E>) -> Result<bool, E> {
        match self {
            Self::Word(word) => has(word.id),
            Self::Among(places) => Ok(places.contains(place)),
            Self::Not(inner) => Ok(!inner.holds(place, has)?),
            Self::All(parts) | Self::Any(parts) => {
                let decisive = matches!(self, Self::Any(_));
                for part in parts {
                    if part.holds(place, has)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
        }
    }

    /// Whether a place with these words, ascending, meets it.
    #[inline]
    pub fn matches(&self, place: PlaceNo, words: &[(WordId, u32)]) -> bool {
        let mut has =
            |word| Ok::<_, std::convert::Infallible>(words.binary_search_by_key(&word, |&(id, _)| id).is_ok());
        self.holds(place, &mut has) == Ok(true)
    }

    /// The live places that meet it, mostly from the posting lists.
    pub fn places(&self, view: &View<'_>) -> Result<RoaringBitmap> {
        Ok(match self {
            Self::Word(word) => view.places_with(word.id)?,
            Self::Among(places) => places.clone(),
            Self::Not(inner) => view.all_places()? - inner.places(view)?,
            Self::Any(parts) => {
                let mut union = RoaringBitmap::new();
                for part in parts {
                    union |= part.places(view)?;
                }
                union
            }
            Self::All(parts) => {
                let mut rarest_first: Vec<_> = parts.iter().collect();
                rarest_first.sort_by_key(|part| part.at_most(view));
                let Some((first, rest)) = rarest_first.split_first() else { return Ok(view.all_places()?) };
                let mut common = first.places(view)?;
                for part in rest {
                    common = if common.len() <= FEW_PLACES {
                        part.keep_by_records(view, common)?
                    } else {
                        common & part.places(view)?
                    };
                }
                common
            }
        })
    }

    /// Those of `places` that meet it, by the words in their records.
    fn keep_by_records(&self, view: &View<'_>, places: RoaringBitmap) -> Result<RoaringBitmap> {
        let mut kept = RoaringBitmap::new();
        for place in places {
            if self.matches(place, &view.place(place)?.words()?) {
                kept.insert(place);
            }
        }
        Ok(kept)
    }

    /// No more places than this meet it. It reads no pages.
    pub fn at_most(&self, view: &View<'_>) -> u64 {
        let every = u64::from(view.counts.live_places);
        match self {
            Self::Word(word) => word.places.into(),
            Self::Among(places) => places.len(),
            Self::Not(_) => every,
            Self::All(parts) => parts.iter().map(|part| part.at_most(view)).fold(every, u64::min),
            Self::Any(parts) => parts.iter().map(|part| part.at_most(view)).sum::<u64>().min(every),
        }
    }

    /// The rarest words such that every place that meets it has one of them. They may be just [`EVERY_PLACE`].
    pub fn covering_words(&self, view: &View<'_>) -> Vec<Word> {
        let every = || vec![Word { id: EVERY_PLACE, places: view.counts.live_places }];
        let size = |words: &Vec<Word>| words.iter().map(|word| u64::from(word.places)).sum::<u64>();
        match self {
            Self::Word(word) => vec![*word],
            Self::Among(_) | Self::Not(_) => every(),
            Self::All(parts) => {
                parts.iter().map(|part| part.covering_words(view)).min_by_key(size).unwrap_or_else(every)
            }
            Self::Any(parts) => {
                let mut words: Vec<Word> = parts.iter().flat_map(|part| part.covering_words(view)).collect();
                words.sort_unstable();
                words.dedup();
                if words.last().is_some_and(|word| word.id == EVERY_PLACE) { every() } else { words }
            }
        }
    }

    /// Whether having one of its covering words is enough to meet it.
    pub fn is_plain_union(&self) -> bool {
        match self {
            Self::Any(parts) => parts.iter().all(|part| matches!(part, Self::Word(_))),
            other => matches!(other, Self::Word(_)) || other.is_everything(),
        }
    }

    /// Every word in it, in order, with repeats.
    pub fn words(&self) -> Vec<Word> {
        match self {
            Self::Word(word) => vec![*word],
            Self::Among(_) => Vec::new(),
            Self::Not(inner) => inner.words(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::words).collect(),
        }
    }
}

/// Tests places against words by their posting lists, without reading the places.
#[derive(Default)]
pub(crate) struct Membership {
    lists: FxHashMap<WordId, Postings>,
    /// A word that every place to be tested has.
    certain: Option<WordId>,
}

impl Membership {
    /// For places that each have one of `words`. If there is only one, its list need not be read.
    pub fn among(words: &[Word]) -> Self {
        let certain = if let [only] = words { Some(only.id) } else { None };
        Self { certain, ..Self::default() }
    }

    /// `place` must be live.
    pub fn has(&mut self, view: &View<'_>, word: WordId, place: PlaceNo) -> Result<bool> {
        if self.certain == Some(word) {
            return Ok(true);
        }
        let postings = match self.lists.entry(word) {
            Entry::Occupied(read) => read.into_mut(),
            Entry::Vacant(unread) => unread.insert(view.postings(word)?),
        };
        Ok(postings.contains(view, place)?)
    }
}
