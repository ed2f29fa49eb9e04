//! Every method against a plain list of all places, sieved by hand.

use fastrand::Rng;
use wayside::*;
use wayside_tests::{FIRST_TURN_SEED, World};

const CATEGORIES: [&str; 5] = ["fuel", "fuel", "cafe", "bus_stop", "parking"];
const NAMES: [&str; 4] = ["", "Fuel", "Petrol", "Corner"];
/// Includes `TIME`, does not, and cannot be read.
const HOURS: [&str; 3] = ["24/7", "Su 10:00-11:00", "often"];
const TIME: &str = "2027-01-08T10:00";

/// What a request asks beyond the word "petrol".
#[derive(Clone, Copy, Debug)]
struct Wish {
    interpret: Interpret,
    least_stars: Option<u8>,
    is_open: bool,
    off_road: bool,
}

/// Sets those fields of any request that has them.
macro_rules! wished {
    ($request:expr, $wish:expr) => {{
        let mut request = $request.interpret($wish.interpret);
        request.condition = $wish.least_stars.map(|least| format!("stars >= {least}"));
        request.open_at = $wish.is_open.then(|| TIME.to_owned());
        request
    }};
}

impl Wish {
    fn random(rng: &mut Rng) -> Self {
        let interpret = [Interpret::Off, Interpret::Words, Interpret::Full][rng.usize(..3)];
        Self {
            interpret,
            least_stars: rng.bool().then(|| rng.u8(..4)),
            is_open: rng.u8(..3) == 0,
            off_road: rng.bool(),
        }
    }

    fn matches(self, place: &Found) -> bool {
        place.name == "Petrol" || (self.interpret != Interpret::Off && place.category == "fuel")
    }

    fn allows(self, place: &Found) -> bool {
        let value = |name: &str| place.attributes.get(name).map(String::as_str);
        let is_unwanted = ["bus_stop", "parking"].contains(&&place.category[..]) || value("access").is_some();
        !(self.interpret == Interpret::Full && is_unwanted)
            && self
                .least_stars
                .is_none_or(|least| value("stars").is_some_and(|stars| stars.parse::<u8>().unwrap() >= least))
            && (!self.is_open || value("opening_hours") == Some(HOURS[0]))
    }

    fn without_twins(self, places: Vec<Found>) -> Vec<Found> {
        let is_second = |at: usize| {
            self.interpret == Interpret::Full && places[..at].iter().any(|first| are_twins(first, &places[at]))
        };
        (0..places.len()).filter(|&at| !is_second(at)).map(|at| places[at].clone()).collect()
    }
}

fn are_twins(a: &Found, b: &Found) -> bool {
    let (here, there) = (a.coordinate.unwrap(), b.coordinate.unwrap());
    let degrees = (here.lat - there.lat).hypot((here.lon - there.lon) * here.lat.to_radians().cos());
    !a.name.is_empty() && (&a.name, &a.category) == (&b.name, &b.category) && degrees * 111_195.0 <= 60.0
}

fn random_point(world: &World, rng: &mut Rng) -> Location {
    let near = world.vertices[rng.usize(..world.vertices.len())].1;
    Location::at(near.lat + f64::from(rng.i8(-3..=3)) * 1.7e-4, near.lon + f64::from(rng.i8(-3..=3)) * 3.1e-4)
}

fn random_place(number: usize, world: &World, rng: &mut Rng) -> Place {
    let mut place = Place::new(format!("p{number}"), random_point(world, rng));
    place = place.category(CATEGORIES[rng.usize(..5)]).name(NAMES[rng.usize(..4)]);
    for (name, value) in [("stars", rng.u8(..5).to_string()), ("opening_hours", HOURS[rng.usize(..3)].to_owned())] {
        place = if rng.u8(..5) > 0 { place.attribute(name, value) } else { place };
    }
    if rng.u8(..6) == 0 { place.attribute("access", "private") } else { place }
}

/// A world's roads in metres, with 60 places of which some are added later.
fn database(world: &World, path: &std::path::Path, rng: &mut Rng) -> Result<Database> {
    let mut network = Network::new(Unit::Metres, Space::Degrees);
    world.vertices.iter().try_for_each(|&(id, point)| network.add_vertex(id, point))?;
    world.roads.iter().try_for_each(|road| network.add_road(road.clone()))?;
    world.turns.iter().try_for_each(|turn| network.forbid_turn(turn.clone()))?;
    let options =
        BuildOptions::new().indexes(Indexes::all()).voronoi_threshold(2_usize).gtree_leaf(4_usize).makr_parts(3);
    let mut builder = Builder::new(network, options.max_snap(5000.0))?;
    (0..50).try_for_each(|number| builder.add_place(&random_place(number, world, rng)))?;
    builder.write(path)?;
    let db = Database::open_with(path, &OpenOptions::new().write(true).pool(PoolSize::Pages(4)))?;
    let mut transaction = db.transaction()?;
    (45..60).try_for_each(|number| transaction.put(&random_place(number, world, rng)))?;
    transaction.commit()?;
    Ok(db)
}

fn assert_all_methods_give(db: &Database, request: Request, expected: &[Found]) {
    let brief = |places: &[Found]| Vec::from_iter(places.iter().map(|found| (found.id.clone(), found.cost)));
    for &method in request.methods().iter().chain(&[Method::Auto]) {
        let Answer::Places(places) = db.query(&request.clone().method(method)).unwrap().answer else { unreachable!() };
        assert_eq!(brief(&places.results), brief(expected), "{method} {request:?}");
    }
}

fn check_searches(db: &Database, from: &Location, wish: Wish, rng: &mut Rng) -> usize {
    let everything = db.query(&Within::new(from.clone(), 1e9).method(Method::Ine)).unwrap();
    let mut places = everything.answer.results;
    let steps_a_metre = db.info().resolution.recip().round();
    for place in places.iter_mut().filter(|_| wish.off_road) {
        let parts = [place.cost, everything.snap.from.unwrap(), place.gap.unwrap()];
        place.cost = parts.iter().map(|metres| (metres * steps_a_metre).round()).sum::<f64>() / steps_a_metre;
    }
    places.retain(|place| wish.allows(place));
    places.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(a.id.cmp(&b.id)));
    let matches = wish.without_twins(places.iter().filter(|place| wish.matches(place)).cloned().collect());
    let (k, radius) = (rng.usize(..8), f64::from(rng.u8(..150)));
    let first = |places: &[Found]| places[..k.min(places.len())].to_vec();
    let inside: Vec<_> = matches.iter().filter(|place| place.cost <= radius).cloned().collect();

    let nearest = Nearest::new(from.clone()).words(["petrol"]).k(k).off_road(wish.off_road);
    assert_all_methods_give(db, wished!(nearest, wish).into(), &first(&matches));
    let within = Within::new(from.clone(), radius).words(["petrol"]).off_road(wish.off_road);
    assert_all_methods_give(db, wished!(within, wish).into(), &inside);

    // With no weight on the text, a blend ranks every place that is allowed by its cost.
    let ranked = wished!(Ranked::new(from.clone()).words(["petrol"]).off_road(wish.off_road), wish);
    let by_cost = ranked.clone().k(k).score(Score::Blend).alpha(1.0);
    assert_all_methods_give(db, by_cost.into(), &first(&wish.without_twins(places)));
    let by_ratio = db.query(&ranked.clone().k(1000).method(Method::Ine)).unwrap().answer.results;
    assert!(by_ratio.iter().all(|place| wish.matches(place) && wish.allows(place)));
    assert!(wish.interpret == Interpret::Full || by_ratio.len() == matches.len());
    assert_all_methods_give(db, ranked.k(k).into(), &first(&by_ratio));

    let diverse = wished!(Diverse::new(from.clone(), radius).words(["petrol"]).off_road(wish.off_road), wish);
    assert_all_methods_give(db, diverse.clone().k(100).into(), &inside);
    let some = db.query(&diverse.clone().k(k).method(Method::Seq)).unwrap().answer.results;
    assert_all_methods_give(db, diverse.k(k).into(), &some);
    matches.len()
}

fn check_route(db: &Database, from: &Location, wish: Wish) {
    let all = (0..60).map(|number| Nearest::new(Location::place(format!("p{number}"))).among([format!("p{number}")]));
    let mut places: Vec<_> = all.flat_map(|request| db.query(&request).unwrap().answer.results).collect();
    places.retain(|place| wish.matches(place) && wish.allows(place));
    places.sort_by(|a, b| a.id.cmp(&b.id));
    let cost = |from: &Location, to: &Location| db.query(&Distance::new(from.clone(), to.clone())).unwrap().answer.cost;
    let rounded = |cost: f64| (cost * 1000.0).round();
    let round_trip = |place: Found| {
        let stop = Location::place(&place.id);
        Some((rounded(cost(from, &stop)? + cost(&stop, from)?), place.id))
    };
    let mut expected: Vec<_> = wish.without_twins(places).into_iter().filter_map(round_trip).collect();
    expected.sort_by(|a, b| a.0.total_cmp(&b.0));
    expected.truncate(4);
    let request = wished!(Route::new(from.clone(), from.clone()).via(["petrol"]).k(4_usize), wish);
    for &method in Request::from(request.clone()).methods() {
        let routes = db.query(&request.clone().method(method)).unwrap().answer.routes;
        let found: Vec<_> = routes.iter().map(|route| (rounded(route.cost), route.stops[0].place.id.clone())).collect();
        assert_eq!(found, expected, "{method} {request:?}");
    }
}

#[test]
fn every_method_finds_just_the_places_that_qualify() {
    let mut matches = 0;
    for seed in (0..30).chain(FIRST_TURN_SEED..FIRST_TURN_SEED + 10) {
        println!("seed {seed}");
        let (world, rng, folder) = (World::random(seed), &mut Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let db = database(&world, &folder.path().join("db"), rng).unwrap();
        for _ in 0..8 {
            let (from, wish) = (random_point(&world, rng), Wish::random(rng));
            matches += check_searches(&db, &from, wish, rng);
            check_route(&db, &from, wish);
        }
    }
    assert!(matches > 1000, "{matches}");
}
