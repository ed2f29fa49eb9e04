//! The page counts of method `npd` repeat, whatever the pool and however many threads its fragments run on.

mod real_reads;

use std::path::Path;

use wayside::*;

const SIDE: i64 = 70;
const FRAGMENTS: usize = 4;

fn write_town(path: &Path) {
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    for id in 0..SIDE * SIDE {
        if id % SIDE + 1 < SIDE {
            network.add_road(Road::two_way(id, id + 1, 100.0)).unwrap();
        }
        if id + SIDE < SIDE * SIDE {
            network.add_road(Road::two_way(id, id + SIDE, 100.0)).unwrap();
        }
    }
    let options = BuildOptions::new().indexes(Indexes::only([Index::Npd])).npd_fragments(FRAGMENTS);
    let mut builder = Builder::new(network, options.page_size(1024_usize).npd_max_radius(500.0)).unwrap();
    for id in (0..SIDE * SIDE).step_by(3) {
        let category = if id % 2 == 0 { "shop" } else { "gym" };
        builder.add_place(&Place::new(format!("p{id}"), Location::Vertex(id)).category(category)).unwrap();
    }
    builder.write(path).unwrap();
}

/// Each request finds the pool as the one before left it, so that must repeat too.
fn session(query: impl Fn(&Request) -> Result<Response>) -> Vec<Io> {
    let expressions = ["near(shop, 200)", "from(vertex:2000, 500)", "near(gym, 100) and not near(shop, 100)"];
    expressions.iter().map(|expr| query(&Cover::new(*expr).method(Method::Npd).into()).unwrap().io).collect()
}

fn assert_repeats(options: &OpenOptions, run: impl Fn() -> Vec<Io> + Sync) {
    let on_threads = |count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(&run);
    let expected = on_threads(1);
    assert!(expected[0].reads > 0);
    for threads in [2, 3, 8] {
        assert_eq!(on_threads(threads), expected, "{threads} threads, {options:?}");
    }
}

#[test]
fn requests_and_reads_repeat_for_any_pool_and_any_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town.wayside");
    let shards = folder.path().join("shards");
    write_town(&path);
    Database::open(&path).unwrap().write_shards(&shards, &ShardOptions::new(FRAGMENTS)).unwrap();

    // Too small to divide, just large enough, and larger than the file.
    let pools = [2, 20, 64, 100, 100_000].map(|pages| OpenOptions::new().pool(PoolSize::Pages(pages)));
    for options in pools.iter().chain([&OpenOptions::new().mmap(true)]) {
        assert_repeats(options, || {
            let db = Database::open_with(&path, options).unwrap();
            session(|request| db.query(request))
        });
        assert_repeats(options, || {
            let shards = Shards::open_with(&shards, options).unwrap();
            session(|request| shards.query(request))
        });
    }

    let writable = OpenOptions::new().write(true);
    assert_repeats(&writable, || {
        let db = Database::open_with(&path, &writable).unwrap();
        let cold = session(|request| db.query(request));
        let warm = session(|request| db.query(request));
        assert!(warm.iter().all(|io| io.reads == 0), "what the fragments read stays in the pool");
        cold
    });
}
