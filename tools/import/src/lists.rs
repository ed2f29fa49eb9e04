//! Files with one item on each line.

use crate::monitor::Monitor;
use crate::text::Text;
use crate::{Input, Result};

/// Reads past queries for [`BuildOptions::query_log`](field@wayside::BuildOptions::query_log).
///
/// Each line holds one query's words, separated by spaces, commas or semicolons. `#` starts a comment line.
pub fn read_query_log(input: impl Into<Input>) -> Result<Vec<Vec<String>>> {
    let words = |line: &String| {
        line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).map(str::to_owned).collect::<Vec<_>>()
    };
    let lines = filled_lines(&input.into())?;
    Ok(lines.iter().filter(|line| !line.starts_with('#')).map(words).filter(|words| !words.is_empty()).collect())
}

/// Reads place ids, one on each line. Blank lines, and blanks or a spreadsheet's quotes around an id, are dropped.
pub fn read_ids(input: impl Into<Input>) -> Result<Vec<String>> {
    let unquoted = |line: String| match line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) => inner.replace("\"\"", "\""),
        None => line,
    };
    Ok(filled_lines(&input.into())?.into_iter().map(unquoted).collect())
}

fn filled_lines(input: &Input) -> Result<Vec<String>> {
    let text = Text::declared(&input.reopenable()?, None)?;
    let mut lines = text.lines(&Monitor::default())?;
    let mut filled = Vec::new();
    while lines.advance()? {
        let line = str::from_utf8(lines.bytes()).map_err(|_| lines.error("this is not UTF-8"))?.trim();
        filled.extend((!line.is_empty()).then(|| line.to_owned()));
    }
    Ok(filled)
}
