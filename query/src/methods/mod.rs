//! A file or folder for each algorithm or paper. The first four stand alone, `distances` chooses among them, and the
//! rest get their costs from it.
//!
//! | here | methods |
//! |---|---|
//! | `labels` | `labels` |
//! | `ch` | `ch` |
//! | `expansion` | `dijkstra`, `alt`, `ine` |
//! | `gtree` | `gtree` |
//! | `scan` | `scan` |
//! | `kspin` | `ks-ch`, `ks-labels`, `ks-gtree` |
//! | `hubs` | `hubs` |
//! | `diversified` | `ir`, `if`, `sif`, `sif-p`, `sif-g`, `seq`, `com` |
//! | `makr` | `per-full`, `per-partial`, `lmp1`, `lmp2`, `gmp` |
//! | `dp` | `dp` |
//! | `npd` | `expand`, `npd` |

mod ch;
pub(crate) mod distances;
pub(crate) mod diversified;
pub(crate) mod dp;
pub(crate) mod expansion;
pub(crate) mod gtree;
pub(crate) mod hubs;
pub(crate) mod kspin;
mod labels;
pub(crate) mod makr;
pub(crate) mod npd;
pub(crate) mod scan;
