//! The length, position and count filters, and the verification of what passes them.

use std::ops::Range;

use smallvec::SmallVec;
use wayside_storage::{Cursor, Result};

use super::EditDistance;
use super::trees::{FilterTrees, InvertedList, grams, list_key, number_width};
use crate::view::View;

/// A list is searched for each candidate, and not read through, once it is this many times longer than they are.
const SKIP_RATIO: usize = 8;

/// The lists of one of the query's grams, one for each position that it may have moved to.
type GramLists<'a> = SmallVec<[InvertedList<'a>; 3]>;

/// The shortest and longest words that can be within `most` edits.
pub(super) fn length_window(edit_distance: &EditDistance, most: u8) -> [u8; 2] {
    let length = edit_distance.letters().len().min(u8::MAX.into()) as u8;
    [length.saturating_sub(most), length.saturating_add(most)]
}

impl FilterTrees {
    /// Visits the words of a tree that are within `most` edits of `word`, with their edits and payloads. Returns how
    /// many it had to verify.
    pub fn search(
        &self,
        view: &View<'_>,
        tree: u16,
        word: &str,
        most: u8,
        mut visit: impl FnMut(&str, u8, Cursor<'_>) -> Result<()>,
    ) -> Result<u64> {
        let edit_distance = EditDistance::new(word);
        let mut last_page = None;
        let mut verified = 0;
        for (length, words) in self.lengths(view, tree, length_window(&edit_distance, most))? {
            let mut verify = |number: u32| {
                let record = self.words.get_near(&view.reader, &mut last_page, number)?;
                let mut cursor = record.cursor();
                let text = cursor.text()?;
                verified += 1;
                edit_distance.edits(text, most).map_or(Ok(()), |edits| visit(text, edits, cursor))
            };
            // An edit spoils at most two grams of the longer word, so a match shares all the others.
            let shared = (edit_distance.letters().len().max(length.into()) + 1).saturating_sub(2 * usize::from(most));
            if most == 0 {
                if let Some(number) = self.first_from(view, words, word)? {
                    verify(number)?;
                }
            } else if shared == 0 {
                // A match may share no gram at all, so the count filter would lose it.
                for number in words {
                    verify(number)?;
                }
            } else {
                let lists = self.lists_near(view, tree, length, &edit_distance, most)?;
                let merge = if number_width(words.len()) == 2 { merge::<2> } else { merge::<4> };
                let strayed = || view.inconsistent("a FilterTree's list has a word that the tree does not");
                let candidates = merge(lists, words.len(), shared).ok_or_else(strayed)?;
                for number in candidates {
                    verify(words.start + number)?;
                }
            }
        }
        Ok(verified)
    }

    /// The first of `words` that does not sort before `word`.
    fn first_from(&self, view: &View<'_>, words: Range<u32>, word: &str) -> Result<Option<u32>> {
        let Range { start: mut low, end: mut high } = words;
        let mut last_page = None;
        while low < high {
            let middle = low + (high - low) / 2;
            let record = self.words.get_near(&view.reader, &mut last_page, middle)?;
            if record.cursor().bytes()? < word.as_bytes() { low = middle + 1 } else { high = middle }
        }
        Ok((low < words.end).then_some(low))
    }

    /// The position filter. A gram that moves by `s` takes |s| edits before it, and enough after it to make up the
    /// difference in length.
    fn lists_near<'a>(
        &self,
        view: &View<'a>,
        tree: u16,
        length: u8,
        edit_distance: &EditDistance,
        most: u8,
    ) -> Result<Vec<GramLists<'a>>> {
        let growth = i32::from(length) - edit_distance.letters().len() as i32;
        let slack = (i32::from(most) - growth.abs()) / 2;
        let lists_of = |(gram, position): (_, i32)| {
            let [first, last] = [growth.min(0) - slack, growth.max(0) + slack]
                .map(|shift| list_key(tree, length, gram, (position + shift).clamp(0, length.into()) as u8));
            let mut lists = GramLists::new();
            self.keys.scan(&view.reader, &first, |key, value| {
                if key <= &last[..] && lists.len() <= usize::from(most) {
                    lists.push(self.list(view, value)?);
                    return Ok(key < &last[..]);
                }
                Ok(false)
            })?;
            Ok(lists)
        };
        grams(edit_distance.letters().iter().copied()).zip(0..).map(lists_of).collect()
    }
}

/// The count filter: the numbers, ascending, that may be in the lists of at least `shared` grams; `None` if a list
/// holds one past `words`.
///
/// Such a number must be in one of the shortest lists, so only they bring candidates. The longer ones just confirm,
/// and are skipped through once few candidates are left (the idea of Li, Lu and Lu's DivideSkip).
fn merge<const WIDTH: usize>(mut grams: Vec<GramLists<'_>>, words: usize, shared: usize) -> Option<Vec<u32>> {
    let number = |bytes: &[u8; WIDTH]| bytes.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte));
    grams.sort_by_cached_key(|lists| lists.iter().map(|list| list.bytes().len()).sum::<usize>());
    let (short, long) = grams.split_at((grams.len() + 1).saturating_sub(shared));
    let mut counts = vec![0_u8; words];
    let mut candidates = Vec::new();
    for list in short.iter().flatten() {
        for number in list.bytes().as_chunks().0.iter().map(number) {
            let count = counts.get_mut(number as usize)?;
            if *count == 0 {
                candidates.push(number);
            }
            *count = count.saturating_add(1);
        }
    }
    for (done, lists) in long.iter().enumerate() {
        for list in lists {
            let numbers = list.bytes().as_chunks().0;
            let mut raise = |number: u32| counts.get_mut(number as usize).map(|count| *count = count.saturating_add(1));
            if numbers.len() > SKIP_RATIO * candidates.len() {
                let is_listed = |candidate: &u32| numbers.binary_search_by_key(candidate, number).is_ok();
                candidates.iter().copied().filter(is_listed).try_for_each(&mut raise)?;
            } else {
                numbers.iter().map(number).try_for_each(&mut raise)?;
            }
        }
        // A match may lack one gram fewer than there are short ones. So it has at least one of the short grams,
        // and one more for each long gram read so far.
        candidates.retain(|&candidate| usize::from(counts[candidate as usize]) >= done + 2);
    }
    candidates.sort_unstable();
    Some(candidates)
}
