//! Runs one workload through one contender, twice.
//!
//! The first pass asks for explanations, which give the papers' counters but slow a query. It also warms the pool and
//! finds how many requests fit the time limit. The second repeats those without, and gives the pages and times.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::Result;
use wayside::{Answer, Error, Request};

use super::accounting::Cache;
use super::agree::Referee;
use super::contender::Contender;
use super::disk::{self, Disk};
use super::results::{Figures, Pages, Row, Sample, is_keyword_index};

pub struct Conditions {
    pub cache: Cache,
    /// The contenders' files, if they are read from a cold disk.
    pub disk: Option<Disk>,
    pub time_limit: Duration,
}

impl Conditions {
    fn prepare_request(&self, contender: &Contender<'_>) -> Result<()> {
        if self.cache != Cache::Warm {
            contender.clear_pool();
        }
        if let Some(disk) = &self.disk {
            disk.drop_cache()?;
        }
        Ok(())
    }

    fn disk_bytes_so_far(&self) -> Result<u64> {
        if self.disk.is_some() { disk::bytes_read() } else { Ok(0) }
    }
}

/// A method that the file has no index for is [`Error::MissingIndex`].
pub fn measure(
    contender: &Contender<'_>,
    requests: &[Request],
    conditions: &Conditions,
    referee: &mut Referee,
) -> Result<Row> {
    let method = contender.name();
    let is_exact = contender.is_exact();
    let mut row = Row { method, exact: is_exact, answered: 0, stopped: None, figures: None, samples: Vec::new() };
    let mut counters = BTreeMap::new();
    contender.clear_pool();
    let start = Instant::now();
    for request in requests {
        conditions.prepare_request(contender)?;
        let time_left = conditions.time_limit.saturating_sub(start.elapsed());
        match contender.answer(request.clone().explain(true), Some(time_left)) {
            Ok((response, _)) => {
                for (name, count) in response.explain.into_iter().flat_map(|explain| explain.counters) {
                    *counters.entry(name).or_insert(0.0) += count as f64;
                }
                row.answered += 1;
            }
            Err(Error::TimedOut) => row.stopped = Some("time limit".to_owned()),
            Err(limit @ Error::Limit { .. }) => row.stopped = Some(limit.to_string()),
            Err(missing @ Error::MissingIndex { .. }) => return Err(missing.into()),
            Err(cause) => anyhow::bail!("{method}: {cause}, for\n{}", serde_json::to_string(request)?),
        }
        if row.stopped.is_some() {
            break;
        }
    }
    if row.answered == 0 {
        return Ok(row);
    }

    let mut by_structure = BTreeMap::<_, Pages>::new();
    let mut chosen = BTreeMap::new();
    let mut ratios = Vec::new();
    let mut results = 0;
    let mut disk_bytes = 0;
    for (number, request) in requests[..row.answered].iter().enumerate() {
        conditions.prepare_request(contender)?;
        let disk_bytes_before = conditions.disk_bytes_so_far()?;
        let (response, time) = contender.answer(request.clone().explain(false), None)?;
        disk_bytes += conditions.disk_bytes_so_far()? - disk_bytes_before;
        let keyword_indexes = response.io.by_structure.iter().filter(|structure| is_keyword_index(structure.name));
        row.samples.push(Sample {
            reads: response.io.reads as f64,
            keyword_index_reads: keyword_indexes.map(|structure| structure.reads).sum::<u64>() as f64,
            micros: time.as_nanos() as f64 / 1000.0,
        });
        for structure in &response.io.by_structure {
            let pages = by_structure.entry(structure.name).or_default();
            pages.requests += structure.requests as f64;
            pages.reads += structure.reads as f64;
        }
        *chosen.entry(response.method.name()).or_insert(0) += 1;
        results += size(&response.answer);
        if is_exact {
            referee.check_exact(number, request, method, &response.answer)?;
        } else {
            ratios.extend(referee.ratio(number, request, method, &response.answer)?);
        }
    }

    let count = row.answered as f64;
    let each = |total: Pages| Pages { requests: total.requests / count, reads: total.reads / count };
    let total = |part: fn(&Pages) -> f64| by_structure.values().map(part).fold(0.0, |sum, pages| sum + pages);
    let mut micros: Vec<f64> = row.samples.iter().map(|sample| sample.micros).collect();
    micros.sort_by(f64::total_cmp);
    row.figures = Some(Figures {
        pages: each(Pages { requests: total(|pages| pages.requests), reads: total(|pages| pages.reads) }),
        mean_micros: micros.iter().sum::<f64>() / count,
        median_micros: percentile(&micros, 50),
        p99_micros: percentile(&micros, 99),
        results: results as f64 / count,
        cost_ratio: (!ratios.is_empty()).then(|| ratios.iter().sum::<f64>() / ratios.len() as f64),
        disk_bytes: conditions.disk.is_some().then(|| disk_bytes as f64 / count),
        by_structure: by_structure.iter().map(|(&name, &pages)| (name, each(pages))).collect(),
        counters: counters.into_iter().map(|(name, total)| (name, total / count)).collect(),
        chosen,
    });
    Ok(row)
}

/// The least value that `percent` of the values do not exceed.
fn percentile(ascending: &[f64], percent: usize) -> f64 {
    ascending[(ascending.len() * percent).div_ceil(100) - 1]
}

/// Places, routes, costs or covered vertices, to show when a workload finds next to nothing.
fn size(answer: &Answer) -> usize {
    match answer {
        Answer::Trip(trip) => trip.cost.iter().len(),
        Answer::Costs(matrix) => matrix.costs.iter().flatten().flatten().count(),
        Answer::Places(places) => places.results.len(),
        Answer::Routes(found) => found.routes.len(),
        Answer::Coverage(inside) => inside.vertices.len(),
        _ => 0,
    }
}

#[test]
fn percentiles_are_by_nearest_rank() {
    let values: Vec<f64> = (1..=200).map(f64::from).collect();
    assert_eq!([percentile(&values, 50), percentile(&values, 99)], [100.0, 198.0]);
    assert_eq!([percentile(&values[..3], 50), percentile(&values[..3], 99)], [2.0, 3.0]);
    assert_eq!(percentile(&values[..1], 50), 1.0);
}
