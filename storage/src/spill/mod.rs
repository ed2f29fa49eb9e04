//! Keeping a build within a budget of resident memory.
//!
//! A builder keeps its large arrays in [`SpillVec`]s. One lives in ordinary memory while the thread's [`Budget`] can
//! afford that, and otherwise in a mapped temporary file. A governor watches the process's resident size, and releases
//! the mapped pages well before it reaches the limit. A released page loses nothing: the system reads it back when it
//! is next touched. So there is one code path, and its results cannot depend on the budget.
//!
//! This is quick as long as each stage works on a part of its arrays at a time.

mod budget;
mod governor;
mod region;
mod system;
mod vec;

pub use budget::{Budget, BudgetGuard};
pub use vec::SpillVec;
