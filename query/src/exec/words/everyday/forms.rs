//! The other forms of a word. A wrong guess does no harm, since only forms that the dictionary has are used.

/// Each is a word and its usual short forms, or its British and American spellings.
const SAME_WORD: &[&[&str]] = &[
    &["saint", "st"],
    &["sainte", "ste"],
    &["sankt", "st"],
    &["street", "st"],
    &["road", "rd"],
    &["avenue", "ave", "av"],
    &["boulevard", "blvd"],
    &["square", "sq"],
    &["station", "stn"],
    &["mount", "mt"],
    &["fort", "ft"],
    &["doctor", "dr"],
    &["mister", "mr"],
    &["brothers", "bros"],
    &["company", "co"],
    &["limited", "ltd"],
    &["department", "dept"],
    &["international", "intl"],
    &["university", "univ"],
    &["centre", "center", "ctr"],
    &["theatre", "theater"],
    &["harbour", "harbor"],
    &["jewellery", "jewelry"],
];
/// They end as plurals do, but their stems mean something else.
const NOT_PLURALS: [&str; 6] = ["news", "lens", "arms", "mars", "goods", "means"];
/// Arabic joins "the" to the word that follows.
const ARABIC_ARTICLE: &str = "ال";
const SHORTEST_STEM: usize = 2;

/// The word itself comes first.
pub(super) fn all_of(word: &str) -> Vec<String> {
    let mut forms = vec![word.to_owned()];
    forms.extend(base_forms(word));
    forms.extend(plurals(word));
    if is_arabic(word) && !word.starts_with(ARABIC_ARTICLE) {
        forms.push(format!("{ARABIC_ARTICLE}{word}"));
    }
    for group in SAME_WORD.iter().filter(|group| group.contains(&word)) {
        forms.extend(group.iter().filter(|&&other| other != word).map(|&other| other.to_owned()));
    }
    forms
}

/// What it would be without a plural's ending, or without the Arabic article.
pub(super) fn base_forms(word: &str) -> Vec<String> {
    if let Some(stem) = word.strip_prefix(ARABIC_ARTICLE).filter(|stem| stem.chars().count() >= SHORTEST_STEM) {
        return vec![stem.to_owned()];
    }
    let Some(stem) = word.strip_suffix('s').filter(|stem| is_english(stem) && !stem.ends_with('s')) else {
        return Vec::new();
    };
    if NOT_PLURALS.contains(&word) || is_short_singular(word) {
        return Vec::new();
    }
    let mut singulars = vec![stem.to_owned()];
    if let Some(root) = stem.strip_suffix("ie") {
        singulars.push(format!("{root}y"));
    } else if let Some(root) = stem.strip_suffix("ve").filter(|root| root.ends_with(['l', 'r', 'a'])) {
        singulars.push(format!("{root}f"));
    } else if let Some(root) = stem.strip_suffix('e').filter(|root| hisses(root) || root.ends_with('o')) {
        singulars.push(root.to_owned());
    }
    singulars
}

fn plurals(word: &str) -> Vec<String> {
    let mut plurals = Vec::new();
    if !is_english(word) {
        return plurals;
    }
    match word.strip_suffix('y').filter(|root| !root.ends_with(is_vowel)) {
        Some(root) => plurals.push(format!("{root}ies")),
        None if hisses(word) || word.ends_with('o') => plurals.push(format!("{word}es")),
        None => plurals.extend(word.strip_suffix('f').map(|root| format!("{root}ves"))),
    }
    if !word.ends_with('s') {
        plurals.push(format!("{word}s"));
    }
    plurals.retain(|plural| !NOT_PLURALS.contains(&plural.as_str()) && !is_short_singular(plural));
    plurals
}

/// Such as "bus" and "gas", but not "wcs".
fn is_short_singular(word: &str) -> bool {
    word.len() <= 3 && word.contains(is_vowel)
}

fn is_english(word: &str) -> bool {
    word.len() >= SHORTEST_STEM && word.bytes().all(|letter| letter.is_ascii_lowercase())
}

fn is_arabic(word: &str) -> bool {
    word.starts_with(|letter| matches!(letter, '\u{0621}'..='\u{064A}'))
}

fn is_vowel(letter: char) -> bool {
    "aeiou".contains(letter)
}

fn hisses(word: &str) -> bool {
    ["s", "x", "z", "ch", "sh"].iter().any(|ending| word.ends_with(ending))
}

#[cfg(test)]
mod tests {
    use super::all_of;

    #[test]
    fn each_of_a_pair_finds_the_other() {
        let pairs = "pharmacy pharmacies,church churches,bus buses,cafe cafes,wc wcs,atm atms,alley alleys,wharf wharves,\
            casino casinos,potato potatoes,house houses,saint st,centre center,مستشفى المستشفى";
        for (one, other) in pairs.split(',').filter_map(|pair| pair.split_once(' ')) {
            assert!(all_of(one).contains(&other.to_owned()) && all_of(other).contains(&one.to_owned()), "{one}");
        }
    }

    #[test]
    fn words_that_only_look_like_a_pair_stay_apart() {
        for (one, other) in [("news", "new"), ("gas", "ga"), ("glass", "glas"), ("cares", "car"), ("saint", "street")] {
            assert!(!all_of(one).contains(&other.to_owned()) && !all_of(other).contains(&one.to_owned()), "{one}");
        }
    }
}
