//! `nearest --from-file`: many origins on all cores, into one table.

use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, SyncSender};
use std::thread;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::Serialize;
use serde_json::{Value, json};
use wayside::{Answer, Distance, Error, Found, Location, Nearest, Response};
use wayside_import::PlaceReader;

use super::AskArgs;
use crate::load::TableArgs;
use crate::open::{Source, blame};
use crate::output::{self, Cell, ErrorBody, FarGaps, Format, Table, counted, grouped};

/// About how many bytes of answers each thread gathers between two writes.
const ROUND_BYTES: usize = 1 << 20;

/// A row's id, and where it is.
pub type Origin = (String, Location);

pub fn read(file: Option<&Path>, table: &TableArgs, source: &Source) -> Result<Vec<Origin>> {
    let Some(file) = file else { return Ok(Vec::new()) };
    let mut reader = PlaceReader::open(file, &table.options())?.space(source.space_and_licence().0);
    let origins = reader.by_ref().map(|row| row.map(|place| (place.id, place.location))).collect::<Result<_, _>>()?;
    output::warn(&reader.warnings());
    Ok(origins)
}

/// Leaves out the rows that are not on the network, and warns of them.
pub fn keep_on_network(origins: Vec<Origin>, source: &Source) -> wayside::Result<Vec<Origin>> {
    let mut kept = Vec::new();
    let mut skipped = 0;
    let mut first_skipped = None;
    for (id, location) in origins {
        match source.query(&Distance::new(location.clone(), location.clone()).into()) {
            Ok(_) => kept.push((id, location)),
            Err(error) if is_off_network(&error) => {
                skipped += 1;
                first_skipped.get_or_insert_with(|| format!("{id:?}: {error}"));
            }
            Err(error) => return Err(error),
        }
    }
    if let Some(first) = first_skipped {
        output::warn(&[format!("skipped {} off the network; the first is {first}", counted(skipped, "row", "rows"))]);
    }
    Ok(kept)
}

/// An origin that is not on the network keeps a row that says so, and makes the command fail once the rest is written.
pub fn answer_all(
    ask: &AskArgs,
    source: Source,
    origins: &[Origin],
    threads: Option<usize>,
    request: impl Fn(Location) -> Nearest + Sync,
) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build()?;
    let run = Run { ask, source, origins, pool, request: &request };
    let tally = output::to_stdout(|out| match ask.format {
        Format::Table => run.write_table(out),
        Format::Json => run.write_json(out),
        Format::Geojson => run.write_geojson(out),
        Format::Csv => run.write_sheet(out),
    })?;
    ask.warn_of(&tally.far_gaps);
    let total = counted(origins.len() as u64, "origin", "origins");
    if ask.explain || ask.format == Format::Table {
        output::note(format_args!(
            "{total}: {} pages read ({} requested)",
            grouped(tally.reads),
            grouped(tally.requests)
        ));
    }
    if let Some(first) = tally.first_failure {
        bail!("{} of {total} could not be answered; the first is {first}", grouped(tally.failures));
    }
    Ok(())
}

struct Run<'a> {
    ask: &'a AskArgs,
    source: Source,
    origins: &'a [Origin],
    pool: rayon::ThreadPool,
    request: &'a (dyn Fn(Location) -> Nearest + Sync),
}

#[derive(Default)]
struct Tally {
    requests: u64,
    reads: u64,
    far_gaps: FarGaps,
    failures: u64,
    first_failure: Option<String>,
}

impl Run<'_> {
    /// Hands each origin's outcome to `write`, in the file's order.
    fn each(&self, mut write: impl FnMut(&str, wayside::Result<Response>) -> Result<()>) -> Result<Tally> {
        let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} origins, {eta} left")?;
        let bar = ProgressBar::new(self.origins.len() as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        let mut tally = Tally::default();
        let mut reading_noted = false;
        // The requests differ only in their origins.
        let any_request = (self.request)(Location::Vertex(0)).into();
        thread::scope(|scope| {
            let (rounds, answered) = mpsc::sync_channel(0);
            scope.spawn(move || self.answer_rounds(&rounds));
            for ((id, _), outcome) in bar.wrap_iter(self.origins.iter().zip(answered.into_iter().flatten())) {
                match outcome {
                    Ok(response) => {
                        if !std::mem::replace(&mut reading_noted, true) {
                            bar.suspend(|| self.ask.note_reading(&response));
                        }
                        tally.far_gaps.add(&any_request, &response);
                        tally.requests += response.io.requests;
                        tally.reads += response.io.reads;
                        write(id, Ok(response))?;
                    }
                    Err(error) if is_off_network(&error) => {
                        tally.failures += 1;
                        tally.first_failure.get_or_insert_with(|| format!("{id:?}: {error}"));
                        write(id, Err(error))?;
                    }
                    Err(error) => return Err(blame(&self.ask.open.path, error)),
                }
            }
            Ok(tally)
        })
    }

    /// Answers the next round while the last is being written, until the writer stops listening.
    fn answer_rounds(&self, rounds: &SyncSender<Vec<wayside::Result<Response>>>) {
        let next_row = AtomicUsize::new(0);
        while next_row.load(Relaxed) < self.origins.len() {
            if rounds.send(self.answer_round(&next_row)).is_err() {
                return;
            }
        }
    }

    /// Answers origins from `next_row` on. A round ends by its size in bytes, since one answer may hold every place.
    fn answer_round(&self, next_row: &AtomicUsize) -> Vec<wayside::Result<Response>> {
        let most_bytes = ROUND_BYTES * self.pool.current_num_threads();
        let bytes = AtomicUsize::new(0);
        let shares = self.pool.broadcast(|_| {
            let mut share = Vec::new();
            while bytes.load(Relaxed) < most_bytes {
                let row = next_row.fetch_add(1, Relaxed);
                let Some((_, from)) = self.origins.get(row) else { break };
                let outcome = self.source.query(&self.ask.complete((self.request)(from.clone())));
                bytes.fetch_add(rough_size(&outcome), Relaxed);
                share.push((row, outcome));
            }
            share
        });
        let mut round: Vec<_> = shares.into_iter().flatten().collect();
        round.sort_by_key(|&(row, _)| row);
        round.into_iter().map(|(_, outcome)| outcome).collect()
    }

    fn write_table(&self, out: &mut impl Write) -> Result<Tally> {
        let mut table = output::place_table(Table::default().left("origin")).left("note");
        let tally = self.each(|origin, outcome| {
            let row = |place: [String; 8], note: String| [origin.to_owned()].into_iter().chain(place).chain([note]);
            match &outcome {
                Ok(response) if !results(response).is_empty() => {
                    for (rank, place) in (1..).zip(results(response)) {
                        table.push(row(output::place_row(rank, place, response.unit), String::new()));
                    }
                }
                _ => table.push(row(Default::default(), why_empty(&outcome))),
            }
            Ok(())
        })?;
        table.write(out)?;
        Ok(tally)
    }

    fn write_sheet(&self, out: &mut impl Write) -> Result<Tally> {
        let mut sheet = output::place_sheet(&["origin", "rank"], &["note"]);
        let tally = self.each(|origin, outcome| {
            let places = outcome.as_ref().map(results).unwrap_or_default();
            for (rank, place) in (1..).zip(places) {
                let cells = [Cell::Text(origin), Cell::Whole(rank)].into_iter().chain(output::place_cells(place));
                sheet.push_with(cells, place)?;
            }
            if places.is_empty() {
                sheet.push([origin, "", "", "", "", "", "", "", &why_empty(&outcome)].map(Cell::Text))?;
            }
            Ok(())
        })?;
        sheet.write(out)?;
        Ok(tally)
    }

    fn write_json(&self, out: &mut impl Write) -> Result<Tally> {
        #[derive(Serialize)]
        struct Line<'a, T> {
            origin: &'a str,
            #[serde(flatten)]
            body: T,
        }
        self.each(|origin, outcome| match outcome {
            Ok(body) => Ok(output::write_json_line(out, &Line { origin, body })?),
            Err(error) => Ok(output::write_json_line(out, &Line { origin, body: ErrorBody::from(error) })?),
        })
    }

    fn write_geojson(&self, out: &mut impl Write) -> Result<Tally> {
        let (space, licence) = self.source.space_and_licence();
        out.write_all(b"{\"type\":\"FeatureCollection\",\"features\":[\n")?;
        let mut separator = "";
        let mut write_feature = |origin: &str, mut feature: Value| {
            let properties = &mut feature["properties"];
            if let Some(attribute) = properties.get_mut("origin").map(Value::take) {
                let mut key = String::from("place_origin");
                while properties.get(&key).is_some() {
                    key.insert_str(0, "place_");
                }
                properties[key] = attribute;
            }
            properties["origin"] = origin.into();
            out.write_all(std::mem::replace(&mut separator, ",").as_bytes())?;
            Ok(output::write_json_line(out, &feature)?)
        };
        let tally = self.each(|origin, outcome| match &outcome {
            Ok(response) if !results(response).is_empty() => {
                response.geojson_features(space).try_for_each(|feature| write_feature(origin, feature))
            }
            _ => {
                let properties = json!({"note": why_empty(&outcome)});
                write_feature(origin, json!({"type": "Feature", "geometry": null, "properties": properties}))
            }
        })?;
        out.write_all(b"]")?;
        if let Some(licence) = licence {
            out.write_all(b",\"licence\":")?;
            output::write_json_line(out, &licence)?;
        }
        out.write_all(b"}\n")?;
        Ok(tally)
    }
}

/// A query's only input, as against its request, is the location: an offset past its road's end, for one.
fn is_off_network(error: &Error) -> bool {
    use Error::{InvalidInput, NoRoadNearby, UnknownEdge, UnknownVertex};
    matches!(error, NoRoadNearby { .. } | UnknownVertex { .. } | UnknownEdge { .. } | InvalidInput { .. })
}

fn results(response: &Response) -> &[Found] {
    match &response.answer {
        Answer::Places(places) => &places.results,
        _ => &[],
    }
}

/// The bytes that an outcome holds, leaving out its short strings.
fn rough_size(outcome: &wayside::Result<Response>) -> usize {
    let place_size = |place: &Found| {
        let attributes: usize = place.attributes.values().map(String::len).sum();
        size_of::<Found>() + size_of_val(&place.geometry[..]) + attributes
    };
    let places = outcome.as_ref().map(results).unwrap_or_default();
    size_of_val(outcome) + places.iter().map(place_size).sum::<usize>()
}

fn why_empty(outcome: &wayside::Result<Response>) -> String {
    outcome.as_ref().err().map_or("no places found".into(), ToString::to_string)
}
