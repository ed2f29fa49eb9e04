//! An edge list's column that says in which direction each edge runs.

use rustc_hash::FxHashSet;

use crate::error::quoted;
use crate::table::{Header, Layout, Role, Row, is_null};

/// GMNS calls it `directed`.
const ONE_WAY: Role = Role { what: "one-way flag", flag: None, names: &["oneway", "isoneway", "directed"] };
const TWO_WAY: Role = Role { what: "two-way flag", flag: None, names: &["twoway", "istwoway", "bidirectional"] };
/// Headers that may mean a direction of travel, but as well a point of the compass.
const UNCLEAR_HEADERS: [&str; 7] =
    ["direction", "dir", "dirflag", "dirtravel", "traveldir", "traveldirection", "trafdir"];

/// The directions in which an edge is open. Forward is from its source to its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
    Both,
    Closed,
}

/// One cell's value. What a single letter means depends on the column's other values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Code {
    True,
    False,
    Blank,
    Reversed,
    /// `B`.
    Both,
    /// `FT`.
    FromTo,
    /// `TF`.
    ToFrom,
    /// `F`: false, or forward.
    F,
    /// `T`: true, or towards the source.
    T,
    /// `N`: no, or neither direction.
    N,
}

#[derive(Clone, Copy)]
pub(super) struct DirectionColumn {
    pub column: usize,
    /// Whether true means two-way.
    is_inverted: bool,
}

impl DirectionColumn {
    pub fn find(header: &Header) -> Result<Option<Self>, String> {
        if let Some(column) = header.find(&ONE_WAY, None)? {
            return Ok(Some(Self { column, is_inverted: false }));
        }
        Ok(header.find(&TWO_WAY, None)?.map(|column| Self { column, is_inverted: true }))
    }

    pub fn read(self, layout: &Layout, row: &Row) -> Result<Code, String> {
        layout.parse(row, self.column, |cell| {
            Ok(match cell.to_lowercase().as_str() {
                "true" | "yes" | "y" | "1" | "1.0" | "wahr" | "vrai" => Code::True,
                "false" | "no" | "0" | "0.0" | "falsch" | "faux" => Code::False,
                "-1" | "-1.0" | "reversed" if !self.is_inverted => Code::Reversed,
                "b" | "both" => Code::Both,
                "ft" => Code::FromTo,
                "tf" => Code::ToFrom,
                "f" => Code::F,
                "t" => Code::T,
                "n" => Code::N,
                _ if is_null(cell) => Code::Blank,
                _ => return Err(format!("{} is not true, false, -1, B, FT or TF", quoted(cell))),
            })
        })
    }
}

/// Learns from all of a column's values how to read its letters.
#[derive(Default)]
pub(super) struct Convention {
    codes: FxHashSet<Code>,
    has_capital_f_or_t: bool,
}

impl Convention {
    pub fn observe(&mut self, code: Code, is_capital_f_or_t: bool) {
        self.codes.insert(code);
        self.has_capital_f_or_t |= is_capital_f_or_t;
    }

    fn has_any(&self, codes: &[Code]) -> bool {
        codes.iter().any(|code| self.codes.contains(code))
    }

    /// Whether the letters name directions, as in Geofabrik's, HERE's and ArcGIS's layers, and not truth values.
    fn names_directions(&self) -> bool {
        self.has_any(&[Code::Both, Code::FromTo, Code::ToFrom]) && !self.has_any(&[Code::True, Code::False])
    }

    /// Refuses a column that can be read with two meanings. PostgreSQL's `t` and `f` are lower-case, and so are clear.
    pub fn check(&self, column: DirectionColumn, header: &Header) -> Result<(), String> {
        let has_directions = self.has_any(&[Code::Both, Code::FromTo, Code::ToFrom]);
        let has_truths = self.has_any(&[Code::True, Code::False]);
        if self.has_capital_f_or_t && has_directions == has_truths && !column.is_inverted {
            return Err(format!(
                "in the column {}, F and T could be false and true, or forward and backward; \
                 write them as false and true, or as FT and TF",
                quoted(&header.names[column.column])
            ));
        }
        Ok(())
    }

    pub fn direction(&self, column: DirectionColumn, code: Code) -> Direction {
        let is_true = match code {
            Code::Both => return Direction::Both,
            Code::FromTo => return Direction::Forward,
            Code::ToFrom | Code::Reversed => return Direction::Backward,
            Code::F if self.names_directions() => return Direction::Forward,
            Code::T if self.names_directions() => return Direction::Backward,
            Code::N if self.names_directions() => return Direction::Closed,
            Code::True | Code::T => true,
            Code::False | Code::F | Code::N | Code::Blank => false,
        };
        if is_true == column.is_inverted { Direction::Both } else { Direction::Forward }
    }
}

/// The name of a column that may hold directions, but is not read.
pub(super) fn unclear_column(header: &Header) -> Option<&str> {
    let column = UNCLEAR_HEADERS.iter().find_map(|name| header.named(name))?;
    Some(&header.names[column])
}
