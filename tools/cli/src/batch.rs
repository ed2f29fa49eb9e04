//! `wayside batch`: a JSON response for each line of JSON, in order.
//!
//! Input is taken in runs of lines that have already arrived, and each run's answers are flushed together. A caller
//! that waits for one answer before it asks again is served at once, and a file is served in large writes. Answers are
//! written as they are serialised, so the text of a large one is never whole in memory.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use clap::Args;
use wayside::Response;
use wayside::limits::REQUEST_BYTES;

use crate::decode::{self, BYTE_ORDER_MARK};
use crate::open::{OpenArgs, Source, parse_threads};
use crate::output::{self, Chunks, ErrorBody, counted, grouped};

/// Runs grow while they take less than this, so that quick requests share a write and slow ones spread over threads.
const RUN_TIME: Duration = Duration::from_millis(2);
const LONGEST_RUN: usize = 256;
/// The chunks of text that a run may have ready before its turn to be written.
const CHUNKS_AHEAD: usize = 8;
const CANNOT_READ: &str = "cannot read standard input";

#[derive(Args)]
pub struct BatchArgs {
    /// Empty the pool before each request. Counts repeat only on one thread
    #[arg(long)]
    cold: bool,

    /// Answer on this many threads; responses keep their order
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = parse_threads)]
    threads: usize,

    #[command(flatten)]
    open: OpenArgs,
}

pub fn run(args: BatchArgs) -> Result<()> {
    let mut worker = Worker { source: Arc::new(args.open.source()?), cold: args.cold, run_length: 1 };
    let text = decode::as_utf8(BufReader::with_capacity(1 << 18, io::stdin())).context(CANNOT_READ)?;
    let mut input = Input(BufReader::with_capacity(1 << 18, text));
    let mut tally = Tally::default();
    output::to_stdout(|out| {
        if args.threads == 1 {
            while let Some(lines) = input.next_run(worker.run_length).transpose() {
                tally.add(worker.answer(lines, out)?);
            }
            return Ok(());
        }
        for turn in spawn_workers(&worker, input, args.threads)? {
            tally.add(write_turn(&turn, out)?);
        }
        Ok(())
    })?;
    if tally.failures > 0 {
        bail!("{} of {} failed", grouped(tally.failures), counted(tally.requests, "request", "requests"));
    }
    Ok(())
}

/// Where one run's answers will arrive.
type Turn = Receiver<Piece>;

enum Piece {
    Text(Vec<u8>),
    End(Result<Tally>),
}

fn write_turn(turn: &Turn, out: &mut impl Write) -> Result<Tally> {
    loop {
        match turn.recv().context("a thread stopped before it answered")? {
            Piece::Text(text) => out.write_all(&text)?,
            Piece::End(tally) => {
                out.flush()?;
                return tally;
            }
        }
    }
}

/// Returns the turns in the order of the input. The threads are not joined: when the output closes, one of them may
/// be waiting for input that never comes.
fn spawn_workers(worker: &Worker, input: Input, threads: usize) -> Result<Receiver<Turn>> {
    let (turns, in_order) = mpsc::sync_channel(threads * 16);
    let input = Arc::new(Mutex::new(input));
    for _ in 0..threads {
        let (mut worker, input, turns) = (worker.clone(), Arc::clone(&input), turns.clone());
        thread::Builder::new().stack_size(8 << 20).spawn(move || while worker.take_turn(&input, &turns) {})?;
    }
    Ok(in_order)
}

/// A request's bytes, or `None` for a line past the limit.
type Line = Option<Vec<u8>>;

struct Input(BufReader<Box<dyn Read + Send>>);

impl Input {
    /// Waits for one line, then adds those that need no waiting. Blank lines are passed over.
    fn next_run(&mut self, most: usize) -> io::Result<Option<Vec<Line>>> {
        let mut lines = Vec::new();
        while lines.len() < most && (lines.is_empty() || self.0.buffer().contains(&b'\n')) {
            let mut line = Vec::new();
            let length = self.0.by_ref().take(REQUEST_BYTES as u64 + 1).read_until(b'\n', &mut line)?;
            if length == 0 {
                break;
            } else if length > REQUEST_BYTES && !line.ends_with(b"\n") {
                self.0.skip_until(b'\n')?;
                lines.push(None);
            } else if !is_blank(&line) {
                lines.push(Some(line));
            }
        }
        Ok((!lines.is_empty()).then_some(lines))
    }
}

fn is_blank(line: &[u8]) -> bool {
    line.strip_prefix(BYTE_ORDER_MARK.as_bytes()).unwrap_or(line).trim_ascii().is_empty()
}

#[derive(Default)]
struct Tally {
    requests: u64,
    failures: u64,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.requests += other.requests;
        self.failures += other.failures;
    }
}

#[derive(Clone)]
struct Worker {
    source: Arc<Source>,
    cold: bool,
    run_length: usize,
}

impl Worker {
    /// Answers one run, and says whether to go on.
    fn take_turn(&mut self, input: &Mutex<Input>, turns: &SyncSender<Turn>) -> bool {
        let (pieces, turn) = mpsc::sync_channel(CHUNKS_AHEAD);
        let mut input = input.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(lines) = input.next_run(self.run_length).transpose() else { return false };
        // Queued under the lock, so that turns keep the order of their lines.
        if turns.send(turn).is_err() {
            return false;
        }
        drop(input);
        let tally = self.answer(lines, &mut Chunks::new(|text| pieces.send(Piece::Text(text)).is_ok()));
        pieces.send(Piece::End(tally)).is_ok()
    }

    /// Writes a line for each request, and flushes them.
    fn answer(&mut self, lines: io::Result<Vec<Line>>, out: &mut impl Write) -> Result<Tally> {
        let lines = lines.context(CANNOT_READ)?;
        let started = Instant::now();
        let mut tally = Tally { requests: lines.len() as u64, failures: 0 };
        for line in lines {
            match self.respond(line) {
                Ok(response) => output::write_json_line(out, &response)?,
                Err(error) => {
                    tally.failures += 1;
                    output::write_json_line(out, &error)?;
                }
            }
        }
        let next_length = if started.elapsed() < RUN_TIME { self.run_length * 2 } else { self.run_length / 2 };
        self.run_length = next_length.clamp(1, LONGEST_RUN);
        out.flush()?;
        Ok(tally)
    }

    fn respond(&self, line: Line) -> Result<Response, ErrorBody> {
        let too_long = || ErrorBody::new("limit", format!("the line is past the limit of {REQUEST_BYTES} bytes"));
        let request = decode::parse_request(&line.ok_or_else(too_long)?)?;
        if self.cold {
            self.source.clear_pool();
        }
        Ok(self.source.query(&request)?)
    }
}
