//! The commands that read and write input files: `import` and `generate`.

mod build_args;
mod generating;
mod importing;
mod network_args;
mod table_args;

pub use generating::{GenerateArgs, generate};
pub use importing::{ImportArgs, import, with_progress};
pub use table_args::TableArgs;
