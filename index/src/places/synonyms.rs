//! The everyday names for kinds of place that an import added.
//!
//! A B+-tree from `words, 0, kind` to the name as it is shown. The description has the most words in any name.

use wayside_storage::{Encode, FileWriter, Parts, Reader, Result, Tree};

use crate::base::Structure;

/// The most bytes in a name's words, and in a kind. The two fit one key.
pub const MAX_SYNONYM_BYTES: usize = 120;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Synonym {
    /// The name's words, joined by spaces.
    pub words: String,
    pub kind: String,
    pub name: String,
}

pub struct Synonyms {
    tree: Tree,
    pub most_words: usize,
}

impl Synonyms {
    /// `synonyms` ascend, and no two have the same words and kind.
    pub(crate) fn write(file: &mut FileWriter<'_>, synonyms: &[Synonym]) -> Result<()> {
        let Some(most_words) = synonyms.iter().map(|synonym| synonym.words.split(' ').count()).max() else {
            return Ok(());
        };
        Structure::Synonyms.write(file, |out| {
            out.description.put_len(most_words);
            out.tree(synonyms.iter().map(|Synonym { words, kind, name }| (format!("{words}\0{kind}"), name)))
        })
    }

    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let most_words = (parts.cursor.varint32()? as usize).min(MAX_SYNONYM_BYTES);
        Ok(Self { most_words, tree: parts.tree()? })
    }

    pub fn named(&self, reader: &Reader<'_>, words: &str) -> Result<Vec<Synonym>> {
        self.starting_with(reader, &format!("{words}\0"), usize::MAX)
    }

    /// The first `limit` whose words start with `prefix`.
    pub fn starting_with(&self, reader: &Reader<'_>, prefix: &str, limit: usize) -> Result<Vec<Synonym>> {
        let mut found: Vec<Synonym> = Vec::new();
        self.tree.scan(reader, prefix.as_bytes(), |key, value| {
            if found.len() == limit || !key.starts_with(prefix.as_bytes()) {
                return Ok(false);
            }
            let parts = std::str::from_utf8(key).ok().and_then(|key| key.split_once('\0'));
            let synonym = parts.zip(std::str::from_utf8(value.rest()).ok()).map(|((words, kind), name)| Synonym {
                words: words.to_owned(),
                kind: kind.to_owned(),
                name: name.to_owned(),
            });
            let is_sound = |synonym: &Synonym| {
                synonym.name.len() <= MAX_SYNONYM_BYTES
                    && found.last().is_none_or(|last| (&last.words, &last.kind) < (&synonym.words, &synonym.kind))
            };
            found.push(synonym.filter(is_sound).ok_or_else(|| value.damaged("it holds an impossible synonym"))?);
            Ok(true)
        })?;
        Ok(found)
    }
}
