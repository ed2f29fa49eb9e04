//! The largest inputs that the readers accept, beside those in [`wayside::limits`].

/// Bytes in a line of text, a table's row, a GeoJSON feature or an XML element.
pub const LINE_BYTES: usize = 16 << 20;
/// Columns in a table.
pub const COLUMNS: usize = 16_384;
/// Bytes in the name of a column or a property that places keep as an attribute.
pub const COLUMN_NAME_BYTES: usize = 4096;
/// Bytes in one block of an OSM PBF file, packed or unpacked.
pub const PBF_BLOCK_BYTES: usize = 64 << 20;
/// Bytes taken from a pipe. They are kept, since every input is read more than once.
pub const PIPE_BYTES: usize = 1 << 30;
/// Distinct words that the generator draws from.
pub const VOCABULARY: usize = 10_000_000;
/// The mean number of words in a generated place.
pub const WORDS_PER_PLACE: usize = 1000;
