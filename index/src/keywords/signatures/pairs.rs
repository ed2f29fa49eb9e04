//! SIF-G (section 5.1): each pair of the most frequent words is a term, with the places that have both.
//!
//! The description lists those words, most frequent first. The lists and signatures are laid out like those of words.

use wayside_storage::{Encode, Error, Parts, Result, StructureWriter};

use super::{ImportedPlaces, ListEntry, ListKey, Lists, Signatures};
use crate::base::Structure;
use crate::input::BuildInput;
use crate::places::WordId;
use crate::view::View;

/// The paper's largest choice.
const MOST_WORDS: usize = 25;
/// The pairs' lists may hold this many entries for each of the inverted file's.
const ALLOWANCE: usize = 2;

pub struct Pairs {
    words: Vec<WordId>,
    pub lists: Lists,
    pub signatures: Signatures,
}

fn term(commoner: usize, rarer: usize) -> ListKey {
    (rarer * MOST_WORDS + commoner) as ListKey
}

/// Ascending.
fn terms(words: &[WordId]) -> Vec<ListKey> {
    (0..words.len()).flat_map(|rarer| (0..rarer).map(move |commoner| term(commoner, rarer))).collect()
}

fn list(source: &ImportedPlaces, words: &[WordId], term: ListKey) -> Vec<ListEntry> {
    source.common(words[term as usize / MOST_WORDS], words[term as usize % MOST_WORDS])
}

fn frequent_words(source: &ImportedPlaces) -> Vec<WordId> {
    let mut words: Vec<WordId> = (0..source.by_word.groups() as WordId).collect();
    words.sort_by_key(|&word| std::cmp::Reverse(source.by_word.of(word).len()));
    words.truncate(MOST_WORDS);
    // A word makes a pair, at each of its places, with every word chosen before it that the place has.
    let mut chosen_in_place = vec![0_u8; source.entries.len()];
    let mut entries = 0;
    let mut chosen = Vec::new();
    for word in words {
        for &place in source.by_word.of(word) {
            entries += usize::from(chosen_in_place[place as usize]);
            chosen_in_place[place as usize] += 1;
        }
        if entries > ALLOWANCE * source.by_word.items.len() {
            break;
        }
        chosen.push(word);
    }
    chosen
}

impl Pairs {
    pub(super) fn write(
        out: &mut StructureWriter<'_, '_>,
        input: &BuildInput<'_>,
        source: &ImportedPlaces,
    ) -> Result<()> {
        let words = frequent_words(source);
        out.description.put_len(words.len());
        for &word in &words {
            out.description.put_varint(word);
        }
        let terms = terms(&words);
        let list_of = |term| list(source, &words, term);
        let signed = Lists::write(out, &terms, list_of, &input.monitor.stage("lists of word pairs", terms.len()))?;
        let stage = input.monitor.stage("signatures of word pairs", signed.len());
        Signatures::write(out, &signed, list_of, |entry| entry.site, &stage)
    }

    pub(super) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let words: Vec<WordId> = (0..parts.cursor.count()?).map(|_| parts.cursor.varint32()).collect::<Result<_>>()?;
        if words.len() > MOST_WORDS {
            return Err(parts.damaged());
        }
        Ok(Self { words, lists: Lists::open(&mut parts)?, signatures: Signatures::open(&mut parts)? })
    }

    pub fn is_frequent(&self, word: WordId) -> bool {
        self.words.contains(&word)
    }

    /// The term of two different words, if both are frequent.
    pub fn term(&self, a: WordId, b: WordId) -> Option<ListKey> {
        let rank = |word| self.words.iter().position(|&frequent| frequent == word);
        let (a, b) = (rank(a)?, rank(b)?);
        (a != b).then(|| term(a.min(b), a.max(b)))
    }

    pub(super) fn check(&self, view: &View<'_>, source: &ImportedPlaces) -> Result<()> {
        if self.words.iter().any(|&word| word >= view.imported_words()) {
            return Err(Error::damaged(
                view.first_page(Structure::SifG),
                "a pair has a word that is not in the dictionary",
            ));
        }
        self.lists.0.check(view)?;
        self.signatures.blocks.check(view)?;
        for term in terms(&self.words) {
            let list = list(source, &self.words, term);
            self.lists.check_term(view, term, &list)?;
            self.signatures.check_term(view, term, &list, |entry| entry.site)?;
        }
        Ok(())
    }
}
