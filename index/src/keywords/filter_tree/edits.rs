//! Edit distance over characters, given up once it is past a bound.

/// One word, prepared to be measured against many.
pub struct EditDistance {
    letters: Vec<char>,
    /// For each ASCII character, a bit for each of the first 64 positions that hold it.
    ascii: [u64; 128],
}

impl EditDistance {
    pub fn new(word: &str) -> Self {
        let letters: Vec<char> = word.chars().collect();
        let mut ascii = [0; 128];
        for (at, &letter) in letters.iter().enumerate().take(64).filter(|(_, letter)| letter.is_ascii()) {
            ascii[letter as usize] |= 1 << at;
        }
        Self { letters, ascii }
    }

    pub(super) fn letters(&self) -> &[char] {
        &self.letters
    }

    /// The fewest inserts, deletes and substitutions that give `other`, if that is at most `most`.
    #[inline]
    pub fn edits(&self, other: &str, most: u8) -> Option<u8> {
        let len = other.chars().count();
        let most = usize::from(most);
        if len.abs_diff(self.letters.len()) > most {
            return None;
        }
        let edits = match self.letters.len() {
            1..=64 => self.by_bits(other, most + len)?,
            _ => self.by_rows(other, most)?,
        };
        (edits <= most).then_some(edits as u8)
    }

    #[inline]
    fn positions_of(&self, letter: char) -> u64 {
        match self.ascii.get(letter as usize) {
            Some(&bits) => bits,
            None => self.letters.iter().rev().fold(0, |bits, &in_word| bits << 1 | u64::from(in_word == letter)),
        }
    }

    /// Myers's method: a column of the table is last_page as the bits where it rises and falls. Each character left can
    /// take off at most one edit, so `ceiling` starts that far above the bound.
    #[inline]
    fn by_bits(&self, other: &str, mut ceiling: usize) -> Option<usize> {
        let mut rises = u64::MAX;
        let mut falls = 0_u64;
        let mut edits = self.letters.len();
        let last = 1 << (self.letters.len() - 1);
        for letter in other.chars() {
            let same = self.positions_of(letter) | falls;
            let level = ((same & rises).wrapping_add(rises) ^ rises) | same;
            let grows = falls | !(level | rises);
            let shrinks = level & rises;
            edits = edits + usize::from(grows & last != 0) - usize::from(shrinks & last != 0);
            let grows = grows << 1 | 1;
            rises = shrinks << 1 | !(level | grows);
            falls = level & grows;
            ceiling -= 1;
            if edits > ceiling {
                return None;
            }
        }
        Some(edits)
    }

    fn by_rows(&self, other: &str, most: usize) -> Option<usize> {
        let mut row: Vec<usize> = (0..=self.letters.len()).collect();
        for letter in other.chars() {
            let mut diagonal = row[0];
            row[0] += 1;
            for (at, &in_word) in self.letters.iter().enumerate() {
                let cell = (diagonal + usize::from(in_word != letter)).min(row[at] + 1).min(row[at + 1] + 1);
                diagonal = std::mem::replace(&mut row[at + 1], cell);
            }
            if row.iter().all(|&cell| cell > most) {
                return None;
            }
        }
        row.pop()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_strsim_at_every_length_and_bound() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let letter = |rng: &mut fastrand::Rng| ['a', 'b', 'я', '東'][rng.usize(..4)];
        for _ in 0..5000 {
            let len = if rng.bool() { rng.usize(..8) } else { rng.usize(60..70) };
            let word: String = (0..len).map(|_| letter(rng)).collect();
            let mut other: Vec<char> = word.chars().filter(|_| rng.usize(..len + 2) > 0).collect();
            (0..rng.usize(..4)).for_each(|_| other.insert(rng.usize(..=other.len()), letter(rng)));
            let (other, most) = (String::from_iter(other), rng.u8(..6));
            let expected = Some(strsim::levenshtein(&word, &other) as u8).filter(|&edits| edits <= most);
            assert_eq!(EditDistance::new(&word).edits(&other, most), expected, "{word} {other} {most}");
        }
    }
}
