//! Misspelt words against a plain edit distance.

use std::collections::BTreeSet;

use fastrand::Rng;
use tempfile::TempDir;
use wayside::*;
use wayside_tests::{ModelPlace, World, for_each_case};

const HERE: Location = Location::Vertex(1);

/// A place for each keyword, with the keyword as its id.
fn database_of<'w>(keywords: impl IntoIterator<Item = &'w str>) -> (Database, TempDir) {
    let mut network = Network::new(Unit::Weight, Space::Abstract);
    network.add_road(Road::one_way(1, 2, 1.0)).unwrap();
    let mut builder = Builder::new(network, BuildOptions::new().page_size(1024_usize)).unwrap();
    keywords.into_iter().for_each(|word| builder.add_place(&Place::new(word, HERE).keywords([word])).unwrap());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("words.wayside");
    builder.write(&path).unwrap();
    (Database::open_with(path, &OpenOptions::new().write(true)).unwrap(), folder)
}

fn ask(db: &Database, word: &str, typos: Typos) -> (Vec<String>, Vec<Spelling>) {
    let response = db.query(&Nearest::new(HERE).words([word]).typos(typos).k(100_000_usize).method(Method::Scan));
    let response = response.unwrap();
    (response.answer.results.into_iter().map(|found| found.id).collect(), response.spelling)
}

fn misspell(word: &str, letters: &[char], rng: &mut Rng) -> String {
    let mut word: Vec<char> = word.chars().collect();
    for _ in 0..rng.usize(..4) {
        let (at, letter) = (rng.usize(..word.len()), letters[rng.usize(..letters.len())]);
        match rng.u8(..3) {
            0 => word.insert(at + rng.usize(..2), letter),
            1 if word.len() > 1 => drop(word.remove(at)),
            _ => word[at] = letter,
        }
    }
    word.into_iter().collect()
}

#[test]
fn no_match_is_missed_at_any_length_script_or_threshold() {
    let alphabets: [&[char]; 3] = [&['a', 'b'], &['a', 'b', 'c', 'd', 'e', 'f', 'ж', 'я'], &['λ', 'ж', 'x', 'ა']];
    for (seed, letters) in (0..).zip(alphabets) {
        let rng = &mut Rng::with_seed(seed);
        let mut fresh = |count: usize| -> BTreeSet<String> {
            let len = |rng: &mut Rng| if rng.u8(..20) == 0 { rng.usize(58..=62) } else { rng.usize(1..12) };
            (0..count).map(|_| (0..len(rng)).map(|_| letters[rng.usize(..letters.len())]).collect()).collect()
        };
        let (mut words, added) = (fresh(1500), fresh(200));
        let (db, _folder) = database_of(words.iter().map(String::as_str));
        for _ in 0..2 {
            for _ in 0..100 {
                let word = misspell(words.iter().nth(rng.usize(..words.len())).unwrap(), letters, rng);
                let most = if rng.u8(..8) == 0 { rng.usize(..=limits::EDITS) } else { rng.usize(..4) };
                let expected: Vec<_> =
                    words.iter().filter(|own| strsim::levenshtein(own, &word) <= most).cloned().collect();
                assert_eq!(ask(&db, &format!("{word}~{most}"), Typos::Auto).0, expected, "{word}~{most}");
            }
            let mut transaction = db.transaction().unwrap();
            for word in &added {
                if words.remove(word) {
                    transaction.delete(word).unwrap();
                } else {
                    transaction.insert(&Place::new(word, HERE).keywords([word])).unwrap();
                    words.insert(word.clone());
                }
            }
            transaction.commit().unwrap();
            assert_eq!(db.check().unwrap().problems, [""; 0]);
        }
    }
}

#[test]
fn words_past_the_first_65536_of_one_length_are_found() {
    let words: Vec<String> = (0..70_000).map(|number| format!("w{number:05}")).collect();
    let (db, _folder) = database_of(words.iter().map(String::as_str));
    // One edit is the dictionary's work, and two are the FilterTree's.
    for most in [1, 2] {
        let is_close = |own: &&String| strsim::levenshtein(own, "w69871") <= usize::from(most);
        let expected: Vec<_> = words.iter().filter(is_close).cloned().collect();
        assert_eq!(ask(&db, "w69871", Typos::Edits(most)).0, expected);
    }
}

#[test]
fn typos_work_in_every_kind_of_search_before_and_after_changes() {
    for_each_case(0..16, Indexes::default(), |case, rng| {
        for _ in 0..10 {
            let (from, most) = (case.location(rng), rng.u8(1..3));
            let word = misspell(World::random_word(rng), &['a', 'e', 'к'], rng);
            let is_close = |own: &String| strsim::levenshtein(own, &word) <= most.into();
            let expected = case.by_cost(&from, |place: &ModelPlace| place.words.keys().any(is_close));
            let expected: Vec<_> = expected.iter().map(|(_, place)| place.id.as_str()).collect();
            let (typos, k) = (Typos::Edits(most), 10_000_usize);
            let answers = [
                case.db.query(&Nearest::new(from.clone()).words([&word]).typos(typos).k(k)),
                case.db.query(&Nearest::new(from.clone()).filter(format!("{word}~{most}")).k(k)),
                case.db.query(&Within::new(from.clone(), 1e6).words([&word]).typos(typos)),
            ];
            for answer in answers {
                assert!(answer.unwrap().answer.results.iter().map(|found| &found.id).eq(&expected), "{word}~{most}");
            }

            let spellings: BTreeSet<_> =
                case.world.places.iter().flat_map(|place| place.words.keys()).filter(|own| is_close(own)).collect();
            if !spellings.is_empty() {
                let loose = case.db.query(&Ranked::new(from.clone()).words([&word]).typos(typos)).unwrap();
                assert_eq!(loose.answer, case.db.query(&Ranked::new(from).words(spellings)).unwrap().answer);
            }
        }
    });
}

#[test]
fn auto_keeps_known_words_spares_short_ones_and_shows_its_corrections() {
    let (db, _folder) = database_of(["bank", "tank", "bar", "pharmacy", "farmacy", "москва", "12345", "fast food"]);
    assert_eq!(ask(&db, "Bank", Typos::Auto), (vec!["bank".to_owned()], Vec::new()));
    for (written, used) in [
        ("pharmcy", &["pharmacy"][..]),
        ("sank", &["bank", "tank"]),
        ("Масква", &["москва"]),
        ("fast fod", &["fast food"]),
        ("baz", &[]),
        ("12346", &[]),
    ] {
        let (found, spelling) = ask(&db, written, Typos::Auto);
        assert_eq!(found, used, "{written}");
        assert_eq!((&spelling[0].word, &spelling[0].used), (&written.to_lowercase(), &found));
    }
}

#[test]
fn a_word_that_matches_nothing_gets_suggestions() {
    let (db, _folder) = database_of(["bar", "theatre", "green", "grocer"]);
    for (written, suggestions) in
        [("theater", &["theatre"][..]), ("baz", &["bar"]), ("gren grocer", &["green grocer"]), ("zoo", &[])]
    {
        let (found, spelling) = ask(&db, written, Typos::default());
        assert!(found.is_empty() && spelling[0].used.is_empty());
        assert_eq!(spelling[0].suggestions, suggestions);
    }
}

#[test]
fn too_many_edits_are_refused_and_other_tildes_are_text() {
    let (db, _folder) = database_of(["a~b"]);
    assert_eq!(ask(&db, "a~b", Typos::default()).0, ["a~b"]);
    let kind = |word: &str, typos| db.query(&Nearest::new(HERE).words([word]).typos(typos)).unwrap_err().kind();
    assert_eq!(kind("cafe~9", Typos::Auto), "limit");
    assert_eq!(kind("cafe~99999999999999999999999", Typos::Auto), "limit");
    assert_eq!(kind("cafe", Typos::Edits(9)), "limit");
    assert_eq!(kind("~2", Typos::Auto), "invalid_request");
}
