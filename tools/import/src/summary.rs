use std::fmt;

use wayside::Info;

use crate::error::counted;

/// What an import did. As text it is a few lines for people, without the warnings.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// The new database.
    pub info: Info,
    /// Places left out because no road was within the snapping limit.
    pub far_places: u64,
    /// Rows and objects skipped as unusable.
    pub bad_rows: u64,
    /// Turn restrictions that a car import found. Routes do not obey them.
    pub turn_restrictions: u64,
    /// What the user should know, these counts included. Each is one line and safe to print.
    pub warnings: Vec<String>,
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let info = &self.info;
        let indexes: Vec<_> = info.indexes.iter().map(|index| index.name()).collect();
        let mebibytes = (info.pages * info.page_size) as f64 / f64::from(1 << 20);
        writeln!(
            formatter,
            "network  {} vertices, {}, costs in {}",
            info.vertices,
            counted(info.edges, "edge"),
            info.unit
        )?;
        write!(formatter, "places   {}, with {}", info.places, counted(info.words, "distinct word"))?;
        if self.far_places > 0 {
            write!(formatter, "; {} left out", self.far_places)?;
        }
        writeln!(formatter, "\nindexes  {}", if indexes.is_empty() { "none".to_owned() } else { indexes.join(", ") })?;
        write!(formatter, "size     {mebibytes:.1} MiB in {} pages", info.pages)
    }
}
