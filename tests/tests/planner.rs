//! Building more indexes must not make `auto` read more pages.

use fastrand::Rng;
use wayside::*;

const SIDE: i64 = 30;

fn word(rng: &mut Rng) -> String {
    format!("w{}", 200_f64.powf(rng.f64()) as u32)
}

fn vertex(rng: &mut Rng) -> Location {
    Location::Vertex(rng.i64(0..SIDE * SIDE))
}

/// The same grid and places each time.
fn grid(indexes: Indexes) -> Builder {
    let rng = &mut Rng::with_seed(1);
    let mut network = Network::new(Unit::Metres, Space::Degrees);
    for id in 0..SIDE * SIDE {
        network.add_vertex(id, Coordinate::new((id / SIDE) as f64 / 1000.0, (id % SIDE) as f64 / 1000.0)).unwrap();
        if id % SIDE > 0 {
            network.add_road(Road::two_way(id - 1, id, rng.u32(100..150).into())).unwrap();
        }
        if id >= SIDE {
            network.add_road(Road::two_way(id - SIDE, id, rng.u32(100..150).into())).unwrap();
        }
    }
    let mut builder = Builder::new(network, BuildOptions::new().indexes(indexes).page_size(1024)).unwrap();
    for number in 0..600 {
        builder.add_place(&Place::new(format!("p{number}"), vertex(rng)).keywords([word(rng), word(rng)])).unwrap();
    }
    builder
}

fn one_of_each_op(rng: &mut Rng) -> Vec<Request> {
    let radius = [200.0, 800.0, 4000.0][rng.usize(..3)];
    let words: Vec<_> = (0..rng.usize(1..3)).map(|_| word(rng)).collect();
    let terms: Vec<_> = (0..rng.usize(1..8)).map(|_| format!("near({}, {radius}m)", word(rng))).collect();
    vec![
        Distance::new(vertex(rng), vertex(rng)).into(),
        Matrix::new([vertex(rng), vertex(rng)], [vertex(rng), vertex(rng)]).into(),
        Route::new(vertex(rng), vertex(rng)).into(),
        Route::new(vertex(rng), vertex(rng)).via(&words).into(),
        Nearest::new(vertex(rng)).words(&words).into(),
        Within::new(vertex(rng), radius).words(&words).into(),
        Ranked::new(vertex(rng)).words(&words).into(),
        Ranked::new(vertex(rng)).words(&words).score(Score::Blend).alpha(1.0).into(),
        Diverse::new(vertex(rng), radius).words(&words).into(),
        Cover::new(terms.join(" and ")).into(),
        Cover::new(terms.join(" or ")).into(),
    ]
}

#[test]
fn every_index_costs_no_request_a_fifth_more_pages_than_the_default_ones() {
    let folder = tempfile::tempdir().unwrap();
    let databases = ["default", "all"].map(|indexes| {
        let path = folder.path().join(indexes);
        grid(indexes.parse().unwrap()).write(&path).unwrap();
        Database::open(path).unwrap()
    });
    let rng = &mut Rng::with_seed(2);
    for request in (0..20).flat_map(|_| one_of_each_op(rng)) {
        let [default, all] = databases.each_ref().map(|db| {
            db.clear_pool();
            db.query(&request).unwrap().io.reads
        });
        assert!(all as f64 <= 1.2 * default as f64, "{all} pages against {default}: {request:?}");
    }
}
