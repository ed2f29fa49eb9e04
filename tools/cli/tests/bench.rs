//! `wayside bench`, run as a user runs it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;
use wayside::*;

const SIDE: i64 = 16;

/// A grid of streets. Places have a word each from five lists of different lengths, so frequencies differ.
fn grid(path: &Path, indexes: Indexes, stretch: f64) -> Info {
    let (mut network, rng) = (Network::new(Unit::Metres, Space::Degrees), &mut fastrand::Rng::with_seed(7));
    for id in 0..SIDE * SIDE {
        network.add_vertex(id, Coordinate::new((id / SIDE) as f64 / 1e3, (id % SIDE) as f64 / 1e3)).unwrap();
    }
    for id in 0..SIDE * SIDE {
        for next in [(id % SIDE + 1 < SIDE).then_some(id + 1), (id + SIDE < SIDE * SIDE).then_some(id + SIDE)] {
            let cost = rng.u32(100..120) as f64 + stretch;
            next.into_iter().for_each(|next| network.add_road(Road::two_way(id, next, cost)).unwrap());
        }
    }
    let mut builder = Builder::new(network, BuildOptions::new().indexes(indexes)).unwrap();
    for number in 0..120 {
        let words =
            [("a", 2), ("b", 3), ("c", 5), ("d", 9), ("e", 30)].map(|(list, n)| format!("{list}{}", rng.u8(..n)));
        let place = Place::new(format!("p{number}"), Location::Vertex(rng.i64(0..SIDE * SIDE)));
        builder.add_place(&place.keywords(words.map(|word| word.repeat(4)))).unwrap();
    }
    builder.write(path).unwrap()
}

struct Lab {
    folder: TempDir,
    database: PathBuf,
}

impl Lab {
    fn new(indexes: Indexes) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let database = folder.path().join("<b>grid.wayside");
        grid(&database, indexes, 0.0);
        Self { folder, database }
    }

    fn run(&self, flags: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wayside"));
        command.current_dir(&self.folder).arg("bench").arg(&self.database).args(flags.split(' '));
        // No test should depend on how busy the machine is.
        command.args((!flags.contains("--time-limit")).then_some("--time-limit=1h")).output().unwrap()
    }

    fn text(&self, flags: &str) -> String {
        let output = self.run(flags);
        assert!(output.status.success(), "{flags}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn experiments(&self, flags: &str) -> Vec<Value> {
        list(&serde_json::from_str::<Value>(&self.text(&format!("{flags} --format json"))).unwrap()["experiments"])
            .into()
    }

    fn requests(&self, flags: &str) -> Vec<Request> {
        self.text(&format!("{flags} --print-requests")).lines().map(|line| Request::from_json(line).unwrap()).collect()
    }

    fn fails(&self, flags: &str, status: i32, cause: &str) {
        let output = self.run(flags);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && message.contains(cause),
            "{flags}: {} {message}",
            output.status
        );
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn column<'a>(rows: &'a Value, key: &str) -> Vec<&'a str> {
    list(rows).iter().map(|row| row[key].as_str().unwrap()).collect()
}

#[test]
fn pages_and_counters_are_the_means_of_what_the_library_reports() {
    let lab = Lab::new(Indexes::default());
    let flags = "--queries 8 --methods ine --pool 3pages";
    let row = &lab.experiments(flags)[0]["trials"][0]["methods"][0];
    let database = Database::open_with(&lab.database, &OpenOptions::new().pool(PoolSize::Pages(3))).unwrap();
    let (mut reads, mut requests, mut settled) = (0, 0, 0);
    for request in lab.requests(flags) {
        let request = request.method(Method::Ine);
        database.clear_pool();
        let io = database.query(&request).unwrap().io;
        (reads, requests) = (reads + io.reads, requests + io.requests);
        settled += database.query(&request.explain(true)).unwrap().explain.unwrap().counters["vertices_settled"];
    }
    assert!(reads > 0 && settled > 0);
    assert_eq!(row["reads"], reads as f64 / 8.0);
    assert_eq!(row["requests"], requests as f64 / 8.0);
    assert_eq!(row["counters"]["vertices_settled"], settled as f64 / 8.0);
    let by_structure = row["by_structure"].as_object().unwrap().values().map(|pages| pages["reads"].as_f64().unwrap());
    assert_eq!(row["reads"], by_structure.sum::<f64>());
}

#[test]
fn a_seed_fixes_the_workload_and_a_replay_repeats_it() {
    let lab = Lab::new(Indexes::default());
    let flags = "--op nearest,distance,cover --queries 5";
    assert_eq!(lab.requests(flags), lab.requests(flags));
    assert_ne!(lab.requests(flags), lab.requests(&format!("{flags} --seed 2")));
    fs::write(lab.path("requests.jsonl"), lab.text(&format!("{flags} --print-requests"))).unwrap();
    let reads = |flags| {
        let experiments = lab.experiments(flags);
        let rows = experiments.iter().flat_map(|experiment| list(&experiment["trials"][0]["methods"]));
        rows.map(|row| (row["method"].clone(), row["reads"].as_f64().unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(reads(flags), reads("--replay requests.jsonl"));
}

#[test]
fn workloads_follow_their_parameters() {
    let lab = Lab::new(Indexes::default());
    let database = Database::open(&lab.database).unwrap();
    for request in lab.requests("--words 3 -k 4 --queries 20") {
        let Request::Nearest(nearest) = request else { panic!("{request:?}") };
        assert_eq!((nearest.words.len(), nearest.k), (3, 4));
        assert!(!database.query(&nearest).unwrap().answer.results.is_empty(), "the words come from one place");
    }
    for request in lab.requests("--frequency 2% -k 500 --queries 20") {
        let Request::Nearest(nearest) = request else { panic!("{request:?}") };
        assert!((3..=10).contains(&database.query(&nearest).unwrap().answer.results.len()), "2% of 256 is 5");
    }
    for request in lab.requests("--op distance --separation 127 --queries 20") {
        let Request::Distance(trip) = request else { panic!("{request:?}") };
        assert!(database.query(&trip).unwrap().answer.cost >= Some(1500.0), "the ends are on opposite sides");
    }
    let Request::Cover(cover) = &lab.requests("--op cover --words 3 --subtractions 2 --radius 0.2km")[0] else {
        panic!()
    };
    assert_eq!((cover.expr.matches(", 200)").count(), cover.expr.matches("and not").count()), (3, 2));
}

#[test]
fn lists_are_swept_one_at_a_time_under_every_pool() {
    let lab = Lab::new(Indexes::default());
    let flags = "-k 1,7 --words 1,2 --match any --pool 1pages,100% --cold --warm --methods ine --queries 4";
    let experiments = lab.experiments(flags);
    assert_eq!(column(&experiments.clone().into(), "title"), ["nearest (any) by k", "nearest (any) by words"]);
    let trials = list(&experiments[0]["trials"]);
    assert_eq!(trials.len(), 8);
    for trial in trials {
        let row = &trial["methods"][0];
        assert_eq!(row["results"], trial["value"]);
        assert_eq!(row["reads"] == 0.0, trial["pool"] == "100%" && trial["cache"] == "warm", "{trial}");
    }

    let csv = lab.text(&format!("{flags} --format csv"));
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let rows: Vec<std::collections::HashMap<String, String>> = reader.deserialize().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 16);
    let (cell, first) = (|title: &str| rows[0][title].parse::<f64>().unwrap(), &trials[0]["methods"][0]);
    assert_eq!(first["reads"], cell("reads"));
    assert_eq!(first["by_structure"]["adjacency"]["reads"], cell("reads.adjacency"));
}

#[test]
fn every_suite_runs_its_papers_methods() {
    let lab = Lab::new(Indexes::all());
    let suites = [
        ("k-spin", "nearest by frequency", "ks-gtree"),
        ("g-tree", "ranked (blend) by alpha", "gtree"),
        ("makr --words 2 --typos 1", "via by typos", "per-partial"),
        ("diversified", "within by radius", "sif-p"),
        ("npd", "cover by fragments", "shards"),
    ];
    for (suite, title, method) in suites {
        let experiments = lab.experiments(&format!("--suite {suite} --queries 2"));
        let trial = &experiments.iter().find(|experiment| experiment["title"] == title).unwrap()["trials"][0];
        assert!(column(&trial["methods"], "method").contains(&method), "{suite}: {trial}");
        assert!(trial["auto"]["time_over_fastest"].as_f64() > Some(0.0), "{suite}: {trial}");
        for row in list(&trial["methods"]) {
            assert_eq!(row["answered"], 2, "{suite}: {row}");
            assert_eq!(row["exact"] == false, row["cost_ratio"].as_f64() >= Some(1.0), "{suite}: {row}");
        }
    }
}

#[test]
fn exact_methods_that_disagree_fail_the_run() {
    let lab = Lab::new(Indexes::default());
    let flags = "--op distance --methods dijkstra,labels --queries 5";
    assert!(lab.text(flags).contains("labels"));
    // The labels of slightly longer streets have valid checksums, and wrong distances.
    let other = grid(&lab.path("longer.wayside"), Indexes::default(), 1.0);
    let labels = |info: &Info| {
        let at = info.structures.iter().position(|structure| structure.name == "labels").unwrap();
        let bytes = |count| info.structures[..count].iter().map(|one| (one.pages * info.page_size) as usize).sum();
        bytes(at)..bytes(at + 1)
    };
    let range = labels(&Database::open(&lab.database).unwrap().info());
    assert_eq!(range, labels(&other));
    let mut bytes = fs::read(&lab.database).unwrap();
    bytes[range.clone()].copy_from_slice(&fs::read(lab.path("longer.wayside")).unwrap()[range]);
    fs::write(&lab.database, bytes).unwrap();
    lab.fails(flags, 1, "exact methods disagree: dijkstra gives");
    lab.fails("--methods ine,ks-labels --queries 5", 1, "where ks-labels gives");
}

#[test]
fn a_method_out_of_time_has_no_figures() {
    let lab = Lab::new(Indexes::default());
    let row = &lab.experiments("--methods ine --time-limit 0s --report empty.html")[0]["trials"][0]["methods"][0];
    assert!(row["answered"] == 0 && row["stopped"] == "time limit" && row["reads"].is_null(), "{row}");
}

#[test]
fn the_report_stands_alone_and_keeps_text_as_text() {
    let lab = Lab::new(Indexes::default());
    lab.text("--op nearest,distance -k 1,5 --queries 3 --report report.html --charts charts");
    let page = fs::read_to_string(lab.path("report.html")).unwrap();
    assert!(page.contains("&lt;b&gt;grid.wayside") && !page.contains("<b>"));
    assert!(["<script", "<link", "src=", "url(", "NaN"].iter().all(|unwanted| !page.contains(unwanted)));
    assert_eq!(page.matches("<svg").count(), fs::read_dir(lab.path("charts")).unwrap().count());
    assert!(page.contains(&fs::read_to_string(lab.path("charts/nearest-by-k-2pct-pool-cold-reads.svg")).unwrap()));
}

#[test]
fn mistakes_are_named() {
    let lab = Lab::new(Indexes::default());
    lab.fails("--methods gtree", 1, "--indexes");
    lab.fails("--methods dp", 2, "none of --methods");
    lab.fails("--lambda 0.5", 2, "takes lambda");
    lab.fails("--score blend", 2, "takes --score");
    lab.fails("--op ranked --match any", 2, "takes --match");
    lab.fails("--op distance --draw local", 2, "takes --draw");
    lab.fails("--suite makr -k 1,2", 2, "sweeps k");
    lab.fails("--radius 10min", 2, "distances");
    lab.fails("--queries 0", 2, "--queries");
    lab.fails("--words 200", 1, "too few different words");
    lab.fails("--report grid.wayside", 2, ".html");
    lab.fails("--report nowhere/report.html", 1, "cannot write");
    lab.fails("--replay missing.jsonl -k 3", 2, "cannot be used with");
    lab.fails("--replay missing.jsonl", 1, "missing.jsonl");
    let request = r#"{"op":"nearest","from":{"vertex":999}}"#;
    fs::write(lab.path("bad.jsonl"), format!("{request}\n\nnot json\n")).unwrap();
    lab.fails("--replay bad.jsonl", 1, "line 3");
    fs::write(lab.path("bad.jsonl"), request).unwrap();
    lab.fails("--replay bad.jsonl", 1, "no vertex 999");
}

#[test]
fn pinned_structures_are_no_reads_and_take_no_room() {
    let lab = Lab::new(Indexes::default());
    let trial = |flags: &str| lab.experiments(&format!("--methods ine --queries 6 {flags}"))[0]["trials"][0].clone();
    let pages = |trial: &Value, structure: &str| trial["methods"][0]["by_structure"][structure].clone();
    for source in ["--pool 1pages", "--pool 100%", "--mmap --cold"] {
        let plain = trial(source);
        let pinned = trial(&format!("{source} --pin adjacency"));
        assert_eq!(pinned["pinned"], serde_json::json!(["adjacency"]));
        assert!(pages(&plain, "adjacency")["reads"].as_f64() > Some(0.0), "{source}");
        assert_eq!(pages(&pinned, "adjacency")["reads"], 0.0, "{source}");
        assert_eq!(pages(&pinned, "adjacency")["requests"], pages(&plain, "adjacency")["requests"], "{source}");
    }
    // A pool the size of the adjacency file keeps all of it, unless the other structures' pages push it out.
    let structures = Database::open(&lab.database).unwrap().info().structures;
    let room = structures.iter().find(|structure| structure.name == "adjacency").unwrap().pages;
    let adjacency_reads = |pin| pages(&trial(&format!("--warm --pool {room}pages{pin}")), "adjacency")["reads"].clone();
    assert_ne!(adjacency_reads(""), 0.0);
    assert_eq!(adjacency_reads(" --pin vertex-ids,vertices,points,place-ids,dictionary,postings"), 0.0);

    assert!(lab.text("--queries 1 --pin points,landmarks").contains("pinned landmarks, points"));
    for name in ["nonsense", "gtree", "changes"] {
        lab.fails(&format!("--pin {name}"), 2, "adjacency, ");
    }
}

#[test]
fn pins_outlast_commits_and_compaction() {
    let lab = Lab::new(Indexes::default());
    let database = Database::open_with(&lab.database, &OpenOptions::new().write(true).pin(["adjacency"])).unwrap();
    let mut transaction = database.transaction().unwrap();
    transaction.put(&Place::new("new", Location::Vertex(200)).category("kiosk")).unwrap();
    transaction.commit().unwrap();
    let search = || {
        database.clear_pool();
        let response = database.query(&Nearest::new(Location::Vertex(0)).words(["kiosk"]).method(Method::Ine)).unwrap();
        let adjacency = response.io.by_structure.iter().find(|structure| structure.name == "adjacency").unwrap();
        assert_eq!((response.answer.results[0].id.as_str(), adjacency.reads), ("new", 0));
    };
    search();
    database.compact().unwrap();
    search();
}

#[test]
fn a_suite_can_count_as_its_paper_does() {
    let lab = Lab::new(Indexes::all());
    let first_trial = |flags| lab.experiments(&format!("{flags} --as-paper --queries 1"))[0]["trials"][0].clone();
    let signatures = first_trial("--suite diversified --methods sif");
    assert!(signatures["pinned"] == serde_json::json!(["sif", "sif-p"]) && signatures["pool"] == "2%", "{signatures}");
    let in_memory = first_trial("--suite g-tree --methods gtree");
    assert!(in_memory["pool"] == "mmap" && in_memory["cache"] == "warm", "{in_memory}");
    lab.fails("--as-paper", 2, "--suite");
}

#[test]
fn a_cold_disk_is_read_for_every_request_or_refused() {
    let lab = Lab::new(Indexes::default());
    lab.fails("--cold-disk --mmap", 2, "cannot be used with");
    // With one request repeated, any that the system's cache served would pull the mean below a page.
    let request = lab.text("--queries 1 --print-requests");
    fs::write(lab.path("same.jsonl"), request.repeat(200)).unwrap();
    let flags = "--replay same.jsonl --methods ks-labels --cold --cold-disk";
    if !lab.run(flags).status.success() {
        // Not every system can do it, nor every temporary folder.
        return lab.fails(flags, 1, "--cold-disk cannot work on");
    }
    let trials = &lab.experiments(flags)[0]["trials"];
    assert_eq!(column(trials, "cache"), ["cold", "cold-disk"]);
    let [cached, from_disk] = [0, 1].map(|trial| &trials[trial]["methods"][0]);
    assert_eq!(cached["reads"], from_disk["reads"]);
    assert!(cached["disk_bytes"].is_null() && from_disk["disk_bytes"].as_f64() >= Some(4096.0), "{from_disk}");
}

#[test]
fn each_index_setting_builds_only_its_index_and_changes_it() {
    let lab = Lab::new(Indexes::only([]));
    let sweeps = [
        ("--gtree-fanout 2,16 --gtree-leaf 8", "gtree", &["gtree"][..]),
        ("--gtree-leaf 4,256", "gtree", &["gtree"]),
        ("--voronoi-rho 1,64", "kspin", &["alt", "ch", "kspin"]),
        ("--op within --sif-cuts 0,15 --places 8000", "sif-p", &["if", "sif", "sif-p"]),
        ("--op via --words 2 --typos 0 --makr-parts 1,30", "makr", &["alt", "makr"]),
        ("--op cover --npd-fragments 1,8", "npd", &["npd"]),
    ];
    for (flags, index, built) in sweeps {
        let trials = &lab.experiments(&format!("{flags} --page-size 1024 --queries 1"))[0]["trials"];
        let [first, second] = [0, 1].map(|trial| &trials[trial]["file"]["index_bytes"]);
        assert_eq!(first.as_object().unwrap().keys().collect::<Vec<_>>(), built, "{flags}");
        assert_ne!(first[index], second[index], "{flags}");
    }
    lab.fails("--gtree-fanout 2,4 --methods ine", 2, "none of these methods uses");
    lab.fails("--makr-parts 2,4", 2, "sweeps makr-parts");
    lab.fails("--page-size 5000", 2, "power of two");
}

#[test]
fn page_size_and_data_size_are_swept() {
    let lab = Lab::new(Indexes::only([]));
    let flags = "--page-size 1024,16384 --tiles 1,3 --places 100,400 --methods ine --queries 3 --pool 100%";
    let experiments = lab.experiments(flags);
    let pair = |experiment: usize, pointer: &str| {
        [0, 1].map(|trial| experiments[experiment]["trials"][trial].pointer(pointer).unwrap().as_f64().unwrap())
    };
    let [small_pages, large_pages] = pair(0, "/methods/0/reads");
    assert!(small_pages > large_pages);
    assert_eq!(pair(1, "/file/vertices"), [256.0, 768.0]);
    assert_eq!(pair(1, "/file/places"), [120.0, 360.0]);
    assert_eq!(pair(2, "/file/places"), [100.0, 400.0]);
    assert!(lab.text(flags).contains("build s"));
}

#[test]
fn the_k_spin_suite_gives_a_diagram_to_every_word_past_rho() {
    let lab = Lab::new(Indexes::only([]));
    let index_bytes = |flags: &str| {
        let flags = format!("--suite k-spin --methods ks-ch -k 1 --words 1 --page-size 1024 --queries 1{flags}");
        lab.experiments(&flags)[0]["trials"][0]["file"]["index_bytes"]["kspin"].as_u64().unwrap()
    };
    assert_eq!(index_bytes(""), index_bytes(" --voronoi-threshold 5"));
    assert!(index_bytes("") > index_bytes(" --voronoi-threshold 1000"));
}

#[test]
fn one_command_reruns_all_five_papers_on_a_file_with_no_index() {
    let lab = Lab::new(Indexes::only([]));
    let run: Value = serde_json::from_str(&lab.text("--papers --queries 1 --charts charts --format json")).unwrap();
    let page = fs::read_to_string(lab.path("wayside-papers.html")).unwrap();
    let papers = ["k-spin", "g-tree", "makr", "diversified", "npd"];
    for paper in papers {
        assert!(column(&run["findings"], "paper").contains(&paper));
        assert!(page.contains(&fs::read_to_string(lab.path(&format!("charts/{paper}.svg"))).unwrap()), "{paper}");
    }
    assert_eq!(fs::read_dir(lab.path("charts")).unwrap().count(), papers.len());
    for finding in list(&run["findings"]) {
        assert_ne!(finding["support"], "not-measured", "{finding}");
        assert!(page.contains(finding["claim"].as_str().unwrap()), "{finding}");
    }
    assert!(["<script", "<link", "src=", "url(", "NaN", "<b>grid"].iter().all(|unwanted| !page.contains(unwanted)));

    // A finding is the ratio of the experiment's own figures.
    let at_ten = &run["experiments"][0]["trials"][4];
    assert!(at_ten["value"] == 10.0 && at_ten["pool"] == "mmap");
    let micros = |method: &str| {
        let row = list(&at_ten["methods"]).iter().find(|row| row["method"] == method).unwrap();
        row["mean_micros"].as_f64().unwrap()
    };
    assert!((run["findings"][0]["ratio"].as_f64().unwrap() * micros("ks-labels") / micros("gtree") - 1.0).abs() < 1e-9);
}

#[test]
fn the_papers_need_no_input() {
    let folder = tempfile::tempdir().unwrap();
    let run = |flags: &str| {
        Command::new(env!("CARGO_BIN_EXE_wayside")).current_dir(&folder).args(flags.split(' ')).output().unwrap()
    };
    let output = run("bench --papers --suite npd --queries 1 --npd-fragments 2 --time-limit 1h");
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && text.contains("for fragments 16 against"), "{output:?}");
    assert!(fs::read_to_string(folder.path().join("wayside-papers.html")).unwrap().contains("OpenStreetMap"));
    assert_eq!(run("bench").status.code(), Some(2));
}
