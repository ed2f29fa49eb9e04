//! `wayside batch`: a JSON response for each line of JSON, in order.
//!
//! Input is taken in runs of lines that have already arrived, and each run's answers are flushed together. A caller
//! that waits for one answer before it asks again is served at once, and a file is served in large writes.

use std::io::{self, BufRead, BufReader, Read, Stdin, Write};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use clap::Args;
use wayside::limits::REQUEST_BYTES;
use wayside::{Request, Response};

use crate::open::{OpenArgs, Source, parse_threads};
use crate::output::{self, ErrorBody, counted, grouped};

/// Runs grow while they take less than this, so that quick requests share a write and slow ones spread over threads.
const RUN_TIME: Duration = Duration::from_millis(2);
const LONGEST_RUN: usize = 256;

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
    let mut input = Input(BufReader::with_capacity(1 << 18, io::stdin()));
    let (mut requests, mut failures) = (0, 0);
    let mut out = io::stdout().lock();
    let mut deliver = |answers: Answers| {
        requests += answers.requests;
        failures += answers.failures;
        out.write_all(&answers.text).and_then(|()| out.flush())
    };
    if args.threads == 1 {
        while let Some(lines) = input.next_run(worker.run_length).transpose() {
            deliver(worker.answer(lines)?)?;
        }
    } else {
        for turn in spawn_workers(&worker, input, args.threads)? {
            deliver(turn.recv().context("a thread stopped before it answered")??)?;
        }
    }
    if failures > 0 {
        bail!("{} of {} failed", grouped(failures), counted(requests, "request", "requests"));
    }
    Ok(())
}

/// Where one run's answers will arrive.
type Turn = Receiver<Result<Answers>>;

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

struct Input(BufReader<Stdin>);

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
            } else if !line.trim_ascii().is_empty() {
                lines.push(Some(line));
            }
        }
        Ok((!lines.is_empty()).then_some(lines))
    }
}

struct Answers {
    text: Vec<u8>,
    requests: u64,
    failures: u64,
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
        let (answers, turn) = mpsc::sync_channel(1);
        let mut input = input.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(lines) = input.next_run(self.run_length).transpose() else { return false };
        // Queued under the lock, so that turns keep the order of their lines.
        let queued = turns.send(turn).is_ok();
        drop(input);
        queued && answers.send(self.answer(lines)).is_ok()
    }

    fn answer(&mut self, lines: io::Result<Vec<Line>>) -> Result<Answers> {
        let lines = lines.context("cannot read standard input")?;
        let started = Instant::now();
        let mut answers = Answers { text: Vec::new(), requests: lines.len() as u64, failures: 0 };
        for line in lines {
            match self.respond(line) {
                Ok(response) => output::write_json_line(&mut answers.text, &response)?,
                Err(error) => {
                    answers.failures += 1;
                    output::write_json_line(&mut answers.text, &error)?;
                }
            }
        }
        let next_length = if started.elapsed() < RUN_TIME { self.run_length * 2 } else { self.run_length / 2 };
        self.run_length = next_length.clamp(1, LONGEST_RUN);
        Ok(answers)
    }

    fn respond(&self, line: Line) -> Result<Response, ErrorBody> {
        let too_long = || ErrorBody::new("limit", format!("the line is past the limit of {REQUEST_BYTES} bytes"));
        let request = parse_request(&line.ok_or_else(too_long)?)?;
        if self.cold {
            self.source.clear_pool();
        }
        Ok(self.source.query(&request)?)
    }
}

/// Parses a request as it comes from a file or a socket.
pub fn parse_request(bytes: &[u8]) -> Result<Request, ErrorBody> {
    let json = str::from_utf8(bytes)
        .map_err(|cause| ErrorBody::new("invalid_request", format!("the request is not UTF-8 text: {cause}")))?;
    Ok(Request::from_json(json.trim_start_matches('\u{feff}').trim_ascii_end())?)
}
