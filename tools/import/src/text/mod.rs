//! Text files, whatever their encoding and line ends.

mod encoding;
mod lines;

pub(crate) use encoding::Text;
pub(crate) use lines::Lines;
