use unicode_normalization::char::is_combining_mark;

use super::fold;

/// The words that a place with this text has, repeats included.
///
/// Scripts written without spaces give every character and every adjacent pair, so that any part of a name finds it.
pub fn place_words(text: &str) -> Vec<String> {
    words(text, true)
}

/// The words that a place must all have to contain this text.
pub fn query_words(text: &str) -> Vec<String> {
    words(text, false)
}

fn words(text: &str, with_every_character: bool) -> Vec<String> {
    let folded = fold(text);
    let mut words = Vec::new();
    for token in folded.split(|c| !is_word_character(c)).filter(|token| !token.is_empty()) {
        if token.is_ascii() {
            words.push(token.to_owned());
            continue;
        }
        let letters: Vec<char> = token.chars().collect();
        for run in letters.chunk_by(|&a, &b| is_unspaced(a) == is_unspaced(b)) {
            if !is_unspaced(run[0]) || run.len() == 1 {
                words.push(run.iter().collect());
                continue;
            }
            if with_every_character {
                words.extend(run.iter().map(char::to_string));
            }
            words.extend(run.windows(2).map(String::from_iter));
        }
    }
    words
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || (!c.is_ascii() && is_combining_mark(c))
}

/// Whether the character's script runs words together.
fn is_unspaced(c: char) -> bool {
    matches!(
        c,
        '\u{0E00}'..='\u{109F}' // Thai, Lao, Tibetan, Myanmar
        | '\u{1100}'..='\u{11FF}' | '\u{AC00}'..='\u{D7FF}' // Hangul
        | '\u{1780}'..='\u{17FF}' // Khmer
        | '\u{2E80}'..='\u{9FFF}' // kana, Bopomofo, Han
        | '\u{F900}'..='\u{FAFF}' | '\u{20000}'..='\u{3FFFF}' // rarer Han
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_splits_at_everything_but_letters_and_digits() {
        assert_eq!(place_words("fast_food"), ["fast", "food"]);
        assert_eq!(place_words("Bar & Grill-Bar, No.7"), ["bar", "grill", "bar", "no", "7"]);
        assert_eq!(query_words("McDonald’s «Café»"), ["mcdonalds", "cafe"]);
        assert_eq!(place_words("हिन्दी भवन"), ["हिन्दी", "भवन"]);
        assert!(place_words(" -- ").is_empty());
    }

    #[test]
    fn unspaced_scripts_give_characters_and_pairs() {
        assert_eq!(place_words("台北101店"), ["台", "北", "台北", "101", "店"]);
        assert_eq!(query_words("東京駅"), ["東京", "京駅"]);
        assert_eq!(query_words("駅"), ["駅"]);
    }

    #[test]
    fn every_part_of_an_unspaced_name_finds_it() {
        for name in ["國立臺灣博物館", "スターバックスコーヒー銀座店", "서울역사박물관", "ร้านกาแฟน้ำใจ"]
        {
            let (letters, has) = (name.chars().collect::<Vec<_>>(), place_words(name));
            for part in (1..=letters.len()).flat_map(|length| letters.windows(length)).map(String::from_iter) {
                let needs = query_words(&part);
                assert!(!needs.is_empty() && needs.iter().all(|word| has.contains(word)), "{part} in {name}");
            }
        }
        assert!(!place_words("東京駅").contains(&query_words("京東")[0]));
    }
}
