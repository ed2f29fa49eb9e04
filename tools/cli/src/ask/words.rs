//! The flags that say how words are read, and which places qualify.

use std::ffi::OsString;

use clap::Args;
use wayside::{Interpret, Typos};

#[derive(Args)]
pub struct ReadingArgs {
    /// The edits allowed in each word; auto corrects only words that no place has
    #[arg(long, value_name = "N|auto", default_value = "auto")]
    pub typos: Typos,

    /// words also matches plurals and everyday names; true, or the bare flag, also leaves out private, closed-down
    /// and doubled places [default: words, or false if --typos is a number]
    #[arg(long, value_name = "false|words|true", num_args = 0..=1, default_missing_value = "true")]
    interpret: Option<Interpret>,
}

impl ReadingArgs {
    pub fn interpret(&self) -> Interpret {
        let default = if self.typos == Typos::Auto { Interpret::Words } else { Interpret::Off };
        self.interpret.unwrap_or(default)
    }
}

/// Gives a bare `--interpret` its value. Left alone, the parser would take `cafe` in `--interpret cafe` for one.
pub fn fill_bare_interpret(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let flags_end = arguments.iter().position(|argument| argument == "--").unwrap_or(arguments.len());
    for at in 0..flags_end {
        let next = arguments.get(at + 1).and_then(|next| next.to_str());
        let has_value = next.is_some_and(|next| next.parse::<Interpret>().is_ok());
        if arguments[at] == "--interpret" && !has_value {
            arguments[at] = "--interpret=true".into();
        }
    }
    arguments
}

#[derive(Args)]
pub struct ConditionArgs {
    /// Only places whose attributes meet this condition, such as 'wheelchair = yes and not has fee'
    #[arg(long = "where", value_name = "CONDITION")]
    pub condition: Option<String>,

    /// Only places known to be open at this local time, such as 2027-01-08T10:00
    #[arg(long, value_name = "TIME")]
    pub open_at: Option<String>,
}
