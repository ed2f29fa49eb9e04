//! Small inputs that would take endless time or memory if they were met head on.

use std::time::Duration;

use fastrand::Rng;
use wayside::*;

const SIDE: i64 = 30;
/// Enough that the words are listed as places and share their pseudo bounds.
const PLACES: usize = 3000;

fn open(builder: Builder) -> Result<(Database, Info)> {
    let folder = tempfile::tempdir()?;
    let info = builder.write(folder.path().join("db"))?;
    Ok((Database::open(folder.path().join("db"))?, info))
}

/// A grid whose places each have a word of their own, and all those words are a few edits apart.
fn town_of_like_words() -> Database {
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    for id in 0..SIDE * SIDE {
        for other in [(id % SIDE > 0).then(|| id - 1), (id >= SIDE).then(|| id - SIDE)].into_iter().flatten() {
            network.add_road(Road::two_way(id, other, (100 + id * other % 17) as f64)).unwrap();
        }
    }
    let mut builder = Builder::new(network, BuildOptions::new().indexes(Indexes::all())).unwrap();
    let rng = &mut Rng::with_seed(1);
    for number in 0..PLACES {
        let location = match number % 3 {
            0 => Location::Edge { from: 0, to: 1, offset: rng.u8(..100).into() },
            _ => Location::Vertex(rng.i64(0..SIDE * SIDE)),
        };
        let words = [format!("u{number:04}"), format!("u{:04}", rng.usize(..PLACES))];
        builder.add_place(&Place::new(format!("p{number}"), location).keywords(words)).unwrap();
    }
    open(builder).unwrap().0
}

fn results(db: &Database, request: &Request, method: Method) -> Vec<Found> {
    match db.query(&request.clone().method(method)).unwrap().answer {
        Answer::Places(places) => places.results,
        other => panic!("{other:?} has no places"),
    }
}

#[test]
fn a_word_with_thousands_of_spellings_is_answered_exactly_or_refused() {
    let db = town_of_like_words();
    let (places, from) = (db.export().unwrap().1, Location::Edge { from: 0, to: 1, offset: 50.0 });
    let is_like = |place: &&Place| place.keywords.iter().any(|word| strsim::levenshtein(word, "u1234") <= 3);
    let mut expected: Vec<&str> = places.iter().filter(is_like).map(|place| place.id.as_str()).collect();
    expected.sort_unstable();
    assert!((1000..PLACES).contains(&expected.len()));

    let within = Request::from(Within::new(from.clone(), 1e6).words(["u1234~3"]));
    for &method in within.methods() {
        let mut found: Vec<String> = results(&db, &within, method).into_iter().map(|place| place.id).collect();
        found.sort_unstable();
        assert_eq!(found, expected, "{method}");
    }
    for (score, from) in
        [(Score::Ratio, from.clone()), (Score::Blend, from.clone()), (Score::Ratio, Location::Vertex(500))]
    {
        let ranked = Ranked::new(from).words(["u1234~3"]).score(score);
        let everyone = results(&db, &ranked.clone().k(PLACES).into(), Method::Ine);
        let request = Request::from(ranked.k(20));
        for &method in request.methods() {
            assert_eq!(results(&db, &request, method), everyone[..20], "{method}");
        }
    }

    let flood = Nearest::new(from).words((0..256).map(|number| format!("u{number:04}~8")));
    let error = db.query(&flood).unwrap_err();
    assert!(matches!(&error, Error::Limit { what, .. } if what.contains("spellings")), "{error}");
}

#[test]
fn a_deadline_holds_in_a_loop_that_asks_for_no_pages() {
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    network.add_road(Road::two_way(1, 2, 1.0)).unwrap();
    let (db, _) = open(Builder::new(network, BuildOptions::new()).unwrap()).unwrap();
    // Locating these asks for too few pages to look at the clock, and a search from a vertex to itself for none.
    let matrix = Matrix::new(vec![Location::Vertex(1); 500], vec![Location::Vertex(1); 500]).method(Method::Dijkstra);
    let control = Control::new().timeout(Duration::from_micros(300));
    assert!(matches!(db.query_with(&matrix, &control), Err(Error::TimedOut)));
}

fn random_network(vertices: i64) -> Network {
    let rng = &mut Rng::with_seed(2);
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    for id in 0..4 * vertices {
        network.add_road(Road::two_way(id % vertices, rng.i64(0..vertices), rng.u8(1..).into())).unwrap();
    }
    network
}

/// A square grid whose coordinates and ids say nothing of its roads.
fn grid_at_one_point(side: usize) -> Network {
    let mut ids: Vec<i64> = (0..(side * side) as i64).collect();
    Rng::with_seed(3).shuffle(&mut ids);
    let mut network = Network::new(Unit::Metres, Space::Degrees);
    for (at, &id) in ids.iter().enumerate() {
        network.add_vertex(id, Coordinate::new(0.0, 0.0)).unwrap();
        for other in [(at % side > 0).then(|| at - 1), at.checked_sub(side)].into_iter().flatten() {
            network.add_road(Road::two_way(id, ids[other], 1.0)).unwrap();
        }
    }
    network
}

#[test]
fn a_network_that_is_not_flat_gets_lighter_default_indexes() {
    for network in [random_network(8000), grid_at_one_point(150)] {
        let (db, info) = open(Builder::new(network, BuildOptions::new()).unwrap()).unwrap();
        assert_eq!(info.indexes, [Index::Alt]);
        assert!(info.warnings[0].contains("far from flat"));
        let trip = Distance::new(Location::Vertex(1), Location::Vertex(7000));
        let cost = db.query(&trip).unwrap().answer.cost;
        assert!(cost.is_some() && cost == db.query(&trip.method(Method::Dijkstra)).unwrap().answer.cost);
    }
    let (_, info) = open(Builder::new(random_network(300), BuildOptions::new()).unwrap()).unwrap();
    assert!(info.indexes.contains(&Index::Labels) && info.warnings.is_empty());
}

#[test]
fn an_index_that_would_take_too_long_is_refused_by_name() {
    let mut star = Network::new(Unit::Metres, Space::Abstract);
    (1..=10_000).for_each(|id| star.add_road(Road::two_way(0, id, 1.0)).unwrap());
    let random = random_network(8000);
    for (network, index) in
        [(&star, Index::Gtree), (&random, Index::Gtree), (&random, Index::Ch), (&random, Index::Npd)]
    {
        let options = BuildOptions::new().indexes(Indexes::only([index]));
        let error = open(Builder::new(network.clone(), options).unwrap()).unwrap_err();
        assert!(error.kind() == "limit" && error.to_string().contains(&index.to_string()), "{error}");
    }
    let (_, info) = open(Builder::new(star, BuildOptions::new()).unwrap()).unwrap();
    assert!(info.indexes.contains(&Index::Labels));
}
