//! Places and their words: the points file, the dictionary and the posting lists.

mod dictionary;
mod one_edit;
mod points;
mod postings;
mod record;
mod set;
mod synonyms;

pub(crate) use dictionary::Dictionary;
pub use dictionary::Word;
pub(crate) use points::Points;
pub use postings::WordStats;
pub(crate) use postings::{PostingBlock, PostingLists};
pub(crate) use record::encode as encode_record;
pub use record::{Details, Impact, NewPlace, PlaceRecord, STATUS_ATTRIBUTES, WordCounts, vector_length};
pub use set::{PackedPlace, PlaceSet, PlaceSetBuilder, Posting};
pub use synonyms::{MAX_SYNONYM_BYTES, Synonym, Synonyms};

/// A place's number. Imported places count up in the order of their sites and offsets; added ones follow.
pub type PlaceNo = u32;

/// A word's number. Imported words count up in byte order; added ones follow.
pub type WordId = u32;

/// The word that every place is taken to have, for searches without words. It is in no dictionary and no record.
pub const EVERY_PLACE: WordId = WordId::MAX;
