use std::fmt::Display;

use crate::error::counted;
use crate::{Input, Result};

/// Stops at a bad row, or counts it.
pub(crate) struct BadRows {
    pub input: Input,
    may_skip: bool,
    pub count: u64,
    first: Option<(u64, String)>,
}

impl BadRows {
    pub fn new(input: &Input, may_skip: bool) -> Self {
        Self { input: input.clone(), may_skip, count: 0, first: None }
    }

    pub fn reject(&mut self, line: u64, cause: impl Display) -> Result<()> {
        if !self.may_skip {
            return Err(self.input.error_at(line, cause));
        }
        self.count += 1;
        // Some faults show only after later rows have been read.
        if self.first.as_ref().is_none_or(|&(first, _)| line < first) {
            self.first = Some((line, cause.to_string()));
        }
        Ok(())
    }

    /// When all of `rows` were bad, the file itself is wrong and skipping would hide it.
    pub fn require_a_good_one(&self, rows: u64) -> Result<()> {
        match &self.first {
            Some((line, cause)) if self.count >= rows => {
                Err(self.input.error_at(*line, format!("no row can be used: {cause}")))
            }
            _ => Ok(()),
        }
    }

    pub fn warning(&self) -> Option<String> {
        let (line, cause) = self.first.as_ref()?;
        let message = format!("skipped {}, the first on line {line}: {cause}", counted(self.count, "bad row"));
        Some(self.input.error(message).to_string())
    }
}
