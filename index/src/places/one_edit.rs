//! An automaton for the words within one edit of a given word.

use fst::Automaton;

pub(super) struct OneEdit {
    /// Each letter's UTF-8 bytes, as one big-endian number.
    letters: Vec<u32>,
    /// The positions at which the edit may be made.
    editable: u64,
}

/// Bit `i` of a set says that the letters read so far can stand for the word's first `i`.
#[derive(Clone, Copy)]
pub(super) struct State {
    unedited: u64,
    edited: u64,
    /// The bytes of an unfinished letter, and how many are still to come.
    letter: u32,
    missing_bytes: u32,
}

impl OneEdit {
    /// Each position in the word needs a bit.
    pub const MOST_LETTERS: usize = 62;

    /// The first `fixed` letters must stay as they are.
    pub fn new(word: &str, fixed: usize) -> Self {
        let number =
            |letter: char| letter.encode_utf8(&mut [0; 4]).bytes().fold(0, |sum, byte| sum << 8 | u32::from(byte));
        let letters: Vec<u32> = word.chars().map(number).collect();
        let editable = (1 << (letters.len() + 1)) - (1 << fixed);
        Self { letters, editable }
    }

    /// The positions that `letter` leads to from `positions`. There are never more than a few.
    #[inline]
    fn advance(&self, mut positions: u64, letter: u32) -> u64 {
        let mut next = 0;
        while positions != 0 {
            let at = positions.trailing_zeros();
            if self.letters.get(at as usize) == Some(&letter) {
                next |= 2 << at;
            }
            positions &= positions - 1;
        }
        next
    }

    /// The positions after leaving out, or replacing, the word's letter at one of `positions`.
    #[inline]
    fn skip(&self, positions: u64) -> u64 {
        (positions & self.editable) << 1 & self.editable
    }
}

impl Automaton for OneEdit {
    type State = State;

    fn start(&self) -> State {
        State { unedited: 1, edited: self.skip(1), letter: 0, missing_bytes: 0 }
    }

    fn is_match(&self, state: &State) -> bool {
        state.missing_bytes == 0 && (state.unedited | state.edited) >> self.letters.len() != 0
    }

    fn can_match(&self, state: &State) -> bool {
        state.unedited | state.edited != 0
    }

    #[inline]
    fn accept(&self, state: &State, byte: u8) -> State {
        let letter = state.letter << 8 | u32::from(byte);
        let missing_bytes = match state.missing_bytes {
            0 => byte.leading_ones().saturating_sub(1),
            missing => missing - 1,
        };
        if missing_bytes > 0 {
            return State { letter, missing_bytes, ..*state };
        }
        let unedited = self.advance(state.unedited, letter);
        let inserted = state.unedited & self.editable;
        let replaced = self.skip(state.unedited);
        let deleted = self.skip(unedited);
        let edited = self.advance(state.edited, letter) | inserted | replaced | deleted;
        State { unedited, edited, letter: 0, missing_bytes: 0 }
    }
}
