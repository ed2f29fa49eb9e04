//! `within` by each inverted index, and `diverse` by `seq` and `com`, at the settings of their paper: a million places
//! with 15 Zipf words each, 4096-byte pages, a 2% pool and 500 queries.
//!
//! Maine stands in for the paper's San Francisco network, which has about as many edges. `within` or `diverse` as an
//! argument runs only that part.

use std::collections::BTreeSet;
use std::time::Instant;

use fastrand::Rng;
use wayside::{BuildOptions, Diverse, Location, Method, Network, OpenOptions, PoolSize, Query, Response, Within};
use wayside_benches::{Result, ScratchFile, data};
use wayside_import::{Generator, Import};

const PLACES: usize = 1_000_000;
const QUERIES: usize = 500;
const METHODS: [Method; 5] = [Method::Ir, Method::If, Method::Sif, Method::SifP, Method::SifG];
/// `seq` is quadratic, so both methods are given only the queries with at most this many matches.
const SEQ_MATCHES: usize = 1000;

struct Bench {
    file: ScratchFile,
    /// The words of a sample of places, so that a random one is as likely as it is frequent.
    words: Vec<String>,
    /// The paper's radius for each query word: 500 in a space of 10,000 a side.
    radius: f64,
}

/// Means over a run of queries.
#[derive(Clone, Copy, Default)]
struct Means {
    reads: f64,
    /// Those that are not of the network, the dictionary or the results' own records.
    index_reads: f64,
    false_hits: f64,
    candidates: f64,
    pair_distances: f64,
    millis: f64,
}

fn main() -> Result<()> {
    let (part, bench) = (std::env::args().nth(1), Bench::new()?);
    if part.as_deref() != Some("diverse") {
        bench.within()?;
    }
    if part.as_deref() != Some("within") {
        bench.diverse()?;
    }
    Ok(())
}

/// The cost of road that spans one side of the network, once both sides are scaled alike.
fn side_cost(network: &Network) -> f64 {
    let points: std::collections::HashMap<i64, [f64; 2]> =
        network.vertices().filter_map(|(id, point)| Some((id, [point?.lon, point?.lat]))).collect();
    let sides = [0, 1].map(|axis| {
        let values = || points.values().map(|point| point[axis]);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    });
    let length = |from, to| {
        let [x, y] = [0, 1].map(|axis| (points[&from][axis] - points[&to][axis]) / sides[axis]);
        x.hypot(y)
    };
    let (costs, lengths): (Vec<f64>, Vec<f64>) =
        network.roads().map(|road| (road.cost, length(road.from, road.to))).unzip();
    costs.iter().sum::<f64>() / lengths.iter().sum::<f64>()
}

impl Bench {
    fn new() -> Result<Self> {
        let maine = Import::new([data("graphs/me.gr.gz")?, data("graphs/me.co.gz")?]).network()?;
        let made = Generator::new(&maine).places(PLACES).vocabulary(100_000).words_per_place(15.0).skew(1.1).build()?;
        let distinct = |place: wayside::Place| place.keywords.into_iter().collect::<BTreeSet<_>>();
        let words = made.places().take(PLACES / 10).flat_map(distinct).collect();
        let (start, options) = (Instant::now(), BuildOptions::new().indexes("ir,sif-p,sif-g,labels".parse()?));
        let file = ScratchFile::build(made.network()?, made.places(), options)?;
        let megabytes = |bytes: u64| bytes as f64 / 1e6;
        let whole = megabytes(file.info.pages * file.info.page_size);
        println!("{} edges, {whole:.0} MB, built in {:.0?}", file.info.edges, start.elapsed());
        METHODS
            .iter()
            .for_each(|method| println!("{:>6} {:6.1} MB", method.name(), megabytes(file.bytes_of(&[method.name()]))));
        Ok(Self { file, words, radius: side_cost(&maine) * 0.05 })
    }

    fn queries(&self, length: usize) -> Vec<Within> {
        let mut rng = Rng::with_seed(length as u64);
        let query = |_| {
            let mut words = BTreeSet::new();
            while words.len() < length {
                words.insert(self.words[rng.usize(..self.words.len())].clone());
            }
            let from = Location::place(format!("p{}", rng.usize(1..=PLACES)));
            Within::new(from, self.radius * length as f64).words(words).explain(true)
        };
        (0..QUERIES).map(query).collect()
    }

    /// Runs the requests in order, from an empty pool. Also gives each answer's ids.
    fn run<Q: Query<Answer = wayside::Places>>(&self, requests: &[Q]) -> Result<(Means, Vec<Vec<String>>)> {
        let db = self.file.open(&OpenOptions::new().pool(PoolSize::Percent(2.0)))?;
        let (mut means, mut answers, share) = (Means::default(), Vec::new(), 1.0 / requests.len() as f64);
        for request in requests {
            let Response { answer, io, explain, micros, .. } = db.query(request)?;
            let counter = |name| explain.as_ref().and_then(|own| own.counters.get(name)).map_or(0.0, |&n| n as f64);
            let own = io.by_structure.iter().filter(|own| METHODS.iter().any(|method| method.name() == own.name));
            means.reads += share * io.reads as f64;
            means.index_reads += share * own.map(|own| own.reads as f64).sum::<f64>();
            means.false_hits += share * counter("false_hits");
            means.candidates += share * counter("candidates");
            means.pair_distances += share * counter("pair_distances");
            means.millis += share * micros / 1000.0;
            answers.push(answer.results.into_iter().map(|found| found.id).collect());
        }
        Ok((means, answers))
    }

    fn within(&self) -> Result<()> {
        println!("\nwords  method  index reads  ÷ if  all reads  ÷ if  false hits  results      ms");
        for length in 1..=4 {
            let run =
                |method| self.run(&self.queries(length).into_iter().map(|own| own.method(method)).collect::<Vec<_>>());
            let (base, answers) = run(Method::If)?;
            for method in METHODS {
                let (means, own) = if method == Method::If { (base, answers.clone()) } else { run(method)? };
                let Means { reads, index_reads, false_hits, candidates, millis, .. } = means;
                assert!(own == answers, "{method} and if disagree");
                let (name, index_ratio, ratio) = (method.name(), index_reads / base.index_reads, reads / base.reads);
                println!(
                    "{length:5}  {name:6} {index_reads:12.1} {index_ratio:5.2} {reads:10.1} {ratio:5.2} \
                     {false_hits:11.1} {candidates:8.0} {millis:7.2}"
                );
            }
        }
        Ok(())
    }

    fn diverse(&self) -> Result<()> {
        println!("\nwords    λ  queries  method  candidates  pair distances  all reads      ms  seq ÷ this");
        for (length, lambda) in [(1, 0.8), (2, 0.8), (3, 0.8), (4, 0.8), (3, 0.5), (3, 0.2)] {
            let all: Vec<_> = self.queries(length).into_iter().map(|own| own.method(Method::Sif)).collect();
            let matches = self.run(&all)?.1;
            let kept =
                || all.iter().zip(&matches).filter(|(_, matches)| matches.len() <= SEQ_MATCHES).map(|(own, _)| own);
            let run = |method| {
                let diverse =
                    |own: &Within| Diverse::new(own.from.clone(), own.radius).words(&own.words).lambda(lambda);
                self.run(&kept().map(|own| diverse(own).method(method).explain(true)).collect::<Vec<_>>())
            };
            let (seq, com, count) = (run(Method::Seq)?, run(Method::Com)?, kept().count());
            assert!(seq.1 == com.1, "seq and com disagree");
            for (name, Means { candidates, pair_distances, reads, millis, .. }) in [("seq", &seq.0), ("com", &com.0)] {
                println!(
                    "{length:5} {lambda:4} {count:8}  {name:6} {candidates:11.1} {pair_distances:15.0} {reads:10.1} \
                     {millis:7.2} {:11.1}",
                    seq.0.millis / millis
                );
            }
        }
        Ok(())
    }
}
