//! Reads a file of requests, as one workload for each kind.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use wayside::Request;
use wayside::limits::REQUEST_BYTES;

use super::args::MOST_REQUESTS;
use crate::decode::as_utf8;

/// The workloads in the order that the file first has them, each cut to `most` requests.
pub fn read(path: &Path, most: Option<usize>) -> Result<Vec<(String, Vec<Request>)>> {
    let read = || {
        let text = match path.to_str() {
            Some("-") => as_utf8(BufReader::new(io::stdin()))?,
            _ => as_utf8(BufReader::new(File::open(path)?))?,
        };
        group(BufReader::new(text), most)
    };
    read().with_context(|| path.display().to_string())
}

fn group(mut input: impl BufRead, most: Option<usize>) -> Result<Vec<(String, Vec<Request>)>> {
    let mut workloads: Vec<(String, Vec<Request>)> = Vec::new();
    for number in 1_u64.. {
        let (mut line, this_line) = (String::new(), || format!("line {number}"));
        if input.by_ref().take(REQUEST_BYTES as u64 + 2).read_line(&mut line).with_context(this_line)? == 0 {
            break;
        }
        ensure!(line.len() <= REQUEST_BYTES + 1, "line {number} is past the limit of {REQUEST_BYTES} bytes");
        let json = line.trim_start_matches('\u{feff}').trim();
        if json.is_empty() {
            continue;
        }
        let request = Request::from_json(json).with_context(this_line)?;
        let kind = kind(&request)?;
        let at = workloads.iter().position(|workload| workload.0 == kind).unwrap_or_else(|| {
            workloads.push((kind, Vec::new()));
            workloads.len() - 1
        });
        let requests = &mut workloads[at].1;
        if most.is_none_or(|most| requests.len() < most) {
            ensure!(
                requests.len() < MOST_REQUESTS,
                "more than {MOST_REQUESTS} requests of a kind; --queries takes fewer"
            );
            requests.push(request);
        }
    }
    ensure!(!workloads.is_empty(), "there are no requests in it");
    Ok(workloads)
}

/// Requests of one kind have the same methods.
fn kind(request: &Request) -> Result<String> {
    Ok(match request {
        Request::Route(route) if !route.via.is_empty() => "via".to_owned(),
        _ => serde_json::to_value(request)?["op"].as_str().unwrap_or_default().to_owned(),
    })
}
