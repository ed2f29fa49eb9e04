//! The turn rules as they were given. The graph already obeys them, so only an export or a rebuild reads them.
//!
//! ```text
//! rules = count, (length, arc*)*, count, destination-only edge*
//! arc   = edge << 1 | from its head
//! ```

use wayside_storage::{Blob, Encode, FileWriter, Parts, Reader, Result};

use crate::base::Structure;
use crate::network::{RoadArc, TurnRules};

pub(crate) struct StoredTurnRules {
    rules: Blob,
    pub forbidden_turns: u64,
}

impl StoredTurnRules {
    pub fn write(file: &mut FileWriter<'_>, rules: &TurnRules) -> Result<()> {
        if rules.is_empty() {
            return Ok(());
        }
        let mut bytes = Vec::new();
        bytes.put_len(rules.forbidden.len());
        for path in &rules.forbidden {
            bytes.put_len(path.len());
            path.iter().for_each(|arc| bytes.put_varint(arc.0));
        }
        bytes.put_len(rules.destination_only.len());
        rules.destination_only.iter().for_each(|&edge| bytes.put_varint(edge));
        Structure::Turns.write(file, |out| {
            out.description.put_len(rules.forbidden.len());
            out.blob(&bytes)
        })
    }

    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { forbidden_turns: parts.cursor.varint()?, rules: parts.blob()? })
    }

    /// `is_road` says whether an edge of that number exists and is one of the input's.
    pub fn read(&self, reader: &Reader<'_>, is_road: impl Fn(u32) -> bool) -> Result<TurnRules> {
        let bytes = self.rules.read(reader)?;
        let mut cursor = bytes.cursor();
        let mut rules = TurnRules::default();
        for _ in 0..cursor.count()? {
            rules.forbidden.push((0..cursor.count()?).map(|_| cursor.varint32().map(RoadArc)).collect::<Result<_>>()?);
        }
        for _ in 0..cursor.count()? {
            rules.destination_only.push(cursor.varint32()?);
        }
        let is_path = |path: &Vec<RoadArc>| path.len() >= 2 && path.iter().all(|arc| is_road(arc.road()));
        if !rules.forbidden.iter().all(is_path) || !rules.destination_only.iter().all(|&edge| is_road(edge)) {
            return Err(bytes.damaged("a turn rule names a road that is not there"));
        }
        Ok(rules)
    }
}
