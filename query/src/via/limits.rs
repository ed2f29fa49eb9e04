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
