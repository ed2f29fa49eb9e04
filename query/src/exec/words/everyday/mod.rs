//! Reads words as a person means them: by their other forms, and by the kinds of place that they name.

mod forms;
mod kinds;
mod names;
mod phrase;
mod respelling;

pub(crate) use kinds::STOPS;
pub(crate) use names::{complete_names, stored_synonyms, unknown_kinds};
pub(super) use phrase::Phrase;
