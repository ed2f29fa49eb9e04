use unicode_normalization::UnicodeNormalization;

/// Removes the differences that a search ignores: case, accents, apostrophes, Unicode forms and spare spaces.
///
/// Folding a folded text changes nothing.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    if text.is_ascii() {
        let kept = text.chars().filter(|&c| !is_ignored(c));
        push_with_single_spaces(&mut folded, kept.map(|c| c.to_ascii_lowercase()));
        return folded;
    }
    // Filtered twice, since decomposing both hides ignored characters (´ becomes a space) and reveals them.
    let decomposed = text.chars().filter(|&c| !is_ignored(c)).nfkd().flat_map(char::to_lowercase);
    let mut plain = String::with_capacity(text.len());
    for letter in decomposed.filter(|&c| !is_ignored(c)) {
        match plain_spelling(letter) {
            Some(spelling) => plain.push_str(spelling),
            None => plain.push(letter),
        }
    }
    push_with_single_spaces(&mut folded, plain.nfc());
    folded
}

fn push_with_single_spaces(folded: &mut String, letters: impl Iterator<Item = char>) {
    let mut after_space = false;
    for letter in letters {
        if letter.is_whitespace() || letter.is_control() || letter == '\u{200B}' {
            after_space = !folded.is_empty();
            continue;
        }
        if std::mem::take(&mut after_space) {
            folded.push(' ');
        }
        folded.push(letter);
    }
}

/// Marks that change which letter is meant, as in kana, Thai and Indic scripts, are not among these.
fn is_ignored(c: char) -> bool {
    matches!(
        c,
        // Apostrophes, and signs that would decompose into letters stuck to a name.
        '\'' | '`' | '´' | '‘' | '’' | '‛' | '′' | 'ʹ' | 'ʻ' | 'ʼ' | 'ʾ' | 'ʿ' | '׳' | '™' | '℠'
        // Latin, Greek and Cyrillic accents.
        | '\u{0300}'..='\u{036F}' | '\u{0483}'..='\u{0489}' | '\u{1AB0}'..='\u{1AFF}' | '\u{1DC0}'..='\u{1DFF}'
        | '\u{20D0}'..='\u{20FF}' | '\u{FE20}'..='\u{FE2F}'
        // Hebrew and Arabic vowel signs, which writers mostly leave out, and the Arabic stretching stroke.
        | '\u{0591}'..='\u{05BD}' | '\u{05BF}' | '\u{05C1}' | '\u{05C2}' | '\u{05C4}' | '\u{05C5}' | '\u{05C7}'
        | '\u{0640}' | '\u{064B}'..='\u{065F}' | '\u{0670}'
        // Invisible: soft hyphen, joiners, direction marks, variation selectors and the byte-order mark.
        | '\u{00AD}' | '\u{061C}' | '\u{200C}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}'
        | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' | '\u{E0100}'..='\u{E01EF}'
    )
}

/// Lower-case letters that Unicode does not decompose, though people type them as plain ones.
fn plain_spelling(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ɓ' | 'ƀ' => "b",
        'đ' | 'ð' | 'ɗ' | 'ɖ' => "d",
        'ə' | 'ǝ' => "e",
        'ǥ' => "g",
        'ħ' => "h",
        'ı' | 'ɨ' => "i",
        'ƙ' | 'ĸ' => "k",
        'ł' => "l",
        'ŋ' => "n",
        'ø' => "o",
        'ŧ' => "t",
        'ʉ' => "u",
        'ƶ' => "z",
        'ς' => "σ",
        'ґ' => "г",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::fold;

    #[test]
    fn case_accents_and_apostrophes_do_not_matter() {
        for (spellings, folded) in [
            (&["café", "CAFE", "cafe\u{301}", "ＣＡＦＥ", " ca\u{AD}fé\u{A0}"][..], "cafe"),
            (&["Straße", "STRAẞE", "strasse"], "strasse"),
            (&["ı", "İ", "I", "i"], "i"),
            (&["Ø", "ø"], "o"),
            (&["Łódź"], "lodz"),
            (&["Ħaġar  Qim", "hagar\tqim"], "hagar qim"),
            (&["Ёлка", "елка"], "елка"),
            (&["Βόλος", "ΒΟΛΟΣ"], "βολοσ"),
            (&["McDonald's", "McDonald’s", "McDonald´s", "mcdonalds", "McDonald's™"], "mcdonalds"),
            (&["が", "か\u{3099}"], "が"),
            (&["한", "\u{1112}\u{1161}\u{11AB}"], "한"),
            (&["Fast_Food"], "fast_food"),
        ] {
            for spelling in spellings {
                assert_eq!(fold(spelling), folded, "{spelling}");
            }
        }
    }

    #[test]
    fn marks_that_make_another_letter_stay() {
        assert_ne!(fold("が"), fold("か"));
        assert_ne!(fold("ไม่"), fold("ไม้"));
        assert_ne!(fold("कुल"), fold("कल"));
    }

    #[test]
    fn folding_twice_changes_nothing() {
        for letter in '\0'..'\u{20000}' {
            let once = fold(&format!("{letter} A{letter}'{letter}\u{3099}"));
            assert_eq!(fold(&once), once, "{letter:?}");
        }
    }

    #[test]
    fn the_ascii_path_agrees_with_the_general_one() {
        for letter in '\0'..='\x7F' {
            let text = format!("{letter}a{letter}{letter}B{letter}");
            assert_eq!(fold(&text), fold(&format!("{text}\u{AD}")), "{letter:?}");
        }
    }
}
