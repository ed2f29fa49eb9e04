//! Text files, whatever their encoding and line ends.

mod encoding;
mod lines;

pub(crate) use encoding::Text;
pub(crate) use lines::Lines;

/// A table's title may start with a bracket too, so this looks at what follows it.
pub(crate) fn is_json(head: &str) -> bool {
    let mut marks = head.chars().filter(|&c| !c.is_whitespace() && c != '\u{1E}');
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | ']')))
}
