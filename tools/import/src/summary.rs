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
    /// Turn restrictions found, whether or not they were applied. An import for walkers looks for none on the map.
    pub turn_restrictions: u64,
    /// What became of those.
    pub turns: TurnCounts,
    /// What the user should know, these counts included. Each is one line and safe to print.
    pub warnings: Vec<String>,
}

/// How many turn restrictions an import applied, and how many it left out for each reason.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TurnCounts {
    /// Those that trips obey: OpenStreetMap's relations, and rows of tables of turns.
    pub applied: u64,
    /// Those that hold only at some times or under some condition.
    pub conditional: u64,
    /// Those that lack a member or a known value, or whose members do not join within the extracts.
    pub incomplete: u64,
    /// Those whose members do not single out one turn.
    pub ambiguous: u64,
    /// Those that do not bind this mode.
    pub other_vehicles: u64,
    /// Those whose turn this mode could not make anyway.
    pub closed_roads: u64,
    /// Those passed over because turn restrictions were switched off.
    pub ignored: u64,
}

impl TurnCounts {
    /// All that were not applied.
    pub fn left_out(&self) -> u64 {
        self.reasons().iter().map(|&(count, _)| count).sum()
    }

    /// Tells of those that may bind a real traveller.
    pub(crate) fn warning(&self) -> Option<String> {
        let unobeyed = Self { other_vehicles: 0, closed_roads: 0, ignored: 0, ..*self };
        if unobeyed.left_out() == 0 {
            return None;
        }
        let count = counted(unobeyed.left_out(), "turn restriction");
        Some(format!("the map has {count} that routes do not obey: {}", unobeyed.listing()))
    }

    fn reasons(&self) -> [(u64, &'static str); 6] {
        [
            (self.conditional, "conditional"),
            (self.incomplete, "incomplete"),
            (self.ambiguous, "ambiguous"),
            (self.other_vehicles, "for other vehicles"),
            (self.closed_roads, "on closed roads"),
            (self.ignored, "ignored on request"),
        ]
    }

    fn listing(&self) -> String {
        let reasons = self.reasons().into_iter().filter(|&(count, _)| count > 0);
        reasons.map(|(count, reason)| format!("{count} {reason}")).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for TurnCounts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} applied", counted(self.applied, "restriction"))?;
        if self.left_out() > 0 {
            write!(formatter, "; {} left out: {}", self.left_out(), self.listing())?;
        }
        Ok(())
    }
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
        if self.turn_restrictions > 0 {
            writeln!(formatter, "turns    {}", self.turns)?;
        }
        write!(formatter, "places   {}, with {}", info.places, counted(info.words, "distinct word"))?;
        if self.far_places > 0 {
            write!(formatter, "; {} left out", self.far_places)?;
        }
        writeln!(formatter, "\nindexes  {}", if indexes.is_empty() { "none".to_owned() } else { indexes.join(", ") })?;
        write!(formatter, "size     {mebibytes:.1} MiB in {} pages", info.pages)
    }
}
