//! The largest inputs that Wayside accepts. Anything past them is an error. A later release may raise them.

/// Threads for one build.
pub const THREADS: usize = 1024;
/// Fragments in an NPD-index or a build of shards.
pub const FRAGMENTS: usize = wayside_index::MAX_FRAGMENTS as usize;
/// Vertices in a network.
pub const VERTICES: usize = 1_000_000_000;
/// Roads in a network.
pub const ROADS: usize = 2_000_000_000;
/// Vertices in the path of one forbidden turn.
pub const TURN_VERTICES: usize = 256;
/// Places in a database.
pub const PLACES: usize = 2_000_000_000;
/// Bytes in a word after folding.
pub const WORD_BYTES: usize = wayside_index::MAX_WORD_BYTES;
/// Bytes in a place id.
pub const ID_BYTES: usize = wayside_index::MAX_WORD_BYTES;
/// Bytes of text in one place, its attributes included.
pub const PLACE_BYTES: usize = 1 << 20;
/// Bytes in a network's metadata, keys included.
pub const METADATA_BYTES: usize = 8000;
/// Everyday names that one import may add.
pub const SYNONYMS: usize = 1_000_000;
/// Bytes in such a name, and in its kind.
pub const SYNONYM_BYTES: usize = wayside_index::places::MAX_SYNONYM_BYTES;
/// Words in a request.
pub const QUERY_WORDS: usize = 256;
/// Edits allowed for one word.
pub const EDITS: usize = 8;
/// Words of the database that all the misspelt words of one request may match between them.
pub const SPELLINGS: usize = 250_000;
/// Bytes in a filter, a condition or a coverage expression.
pub const EXPRESSION_BYTES: usize = 1 << 16;
/// Levels of brackets and `not` in an expression.
pub const NESTING: usize = 64;
/// Cells in a matrix.
pub const MATRIX_CELLS: usize = 25_000_000;
/// Bytes in one JSON request.
pub const REQUEST_BYTES: usize = 16 << 20;
/// Bytes in one string of a JSON request. The longest expression fits, even if every character of it is escaped.
pub const STRING_BYTES: usize = 1 << 20;
/// Places in an answer to `diverse`, whose objective takes a distance for every two of them.
pub const DIVERSE_RESULTS: usize = 1000;
/// Matches that `diverse` may weigh.
pub const DIVERSE_CANDIDATES: usize = 20_000;
/// `via` words in a route.
pub const VIA_WORDS: usize = 64;
/// `via` words in any order that are searched exactly. Past it `auto` is approximate.
pub const EXACT_VIA_WORDS: usize = 16;
/// Routes through `via` words in one answer.
pub const ROUTES: usize = 1000;
/// Steps of a route search, each about one arc's worth of work, after which `auto` gives the best route so far.
pub const AUTO_ROUTE_STEPS: u64 = 2_000_000_000;
/// Steps after which a route search by a named method fails.
pub const ROUTE_STEPS: u64 = 20_000_000_000;
/// Bytes of tables and queues that a route search may hold.
pub const ROUTE_BYTES: usize = 256 << 20;
