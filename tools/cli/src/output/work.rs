//! What a query did, besides answering.

use std::io::{self, Write};

use wayside::Response;

use super::numbers::time;
use super::{Table, clean, counted, grouped};

/// One line with the method, time and pages, and the explanation if the response has one.
pub fn write_work(out: &mut impl Write, response: &Response) -> io::Result<()> {
    let (method, io) = (response.method, &response.io);
    let (reads, requests) = (counted(io.reads, "page", "pages"), grouped(io.requests));
    writeln!(out, "{reads} read ({requests} requested) in {} by {method}", time(response.micros))?;
    let Some(explain) = &response.explain else { return Ok(()) };

    writeln!(out, "\nWhy {method}: {}", clean(&explain.why))?;
    for (end, gap) in [("origin", response.snap.from), ("destination", response.snap.to)] {
        if let Some(gap) = gap {
            writeln!(out, "The {end} is {gap:.1} m from the road.")?;
        }
    }
    let mut pages = Table::default().left("structure").right("requests").right("reads");
    for structure in &io.by_structure {
        pages.push([structure.name.into(), grouped(structure.requests), grouped(structure.reads)]);
    }
    pages.push(["total".into(), requests, grouped(io.reads)]);
    writeln!(out)?;
    pages.write(out)?;

    if !explain.counters.is_empty() {
        let mut counters = Table::default().left("work").right("count");
        for (name, &count) in &explain.counters {
            counters.push([name.replace('_', " "), grouped(count)]);
        }
        writeln!(out)?;
        counters.write(out)?;
    }
    Ok(())
}
