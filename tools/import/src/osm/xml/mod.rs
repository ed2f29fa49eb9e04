//! Reads OSM XML, as the API, JOSM and Overpass write it, on every core.
//!
//! Each chunk is parsed on the guess that it starts between two of the root's children. The guess is right if the chunk
//! before it ended between two. From the first chunk that does not, or that has an error, one thread reads on alone. So
//! a comment that was cut in half does no harm, and an error has its true line.

mod chunks;
mod element;
mod parser;

use std::io::{self, Read};
use std::mem;

use chunks::{Chunk, Chunks};
use parser::{Findings, Parser, Start};

use super::element::{Contents, Element, Kind, Visitor};
use crate::monitor::Monitor;
use crate::text::Text;
use crate::{Error, Input, Result, pipeline};

/// Elements that a single thread visits between merges.
const BATCH: usize = 8000;

pub(super) struct Xml {
    text: Text,
    /// What each chunk holds, once it has been seen, so that later passes parse only theirs.
    contents: Vec<Contents>,
    header_date: Option<String>,
    newest_way_date: Option<String>,
}

/// How far a scan has come.
#[derive(Clone, Copy, Default)]
struct Bookmark {
    /// In the decoded text.
    offset: u64,
    /// The id and version of the last element visited.
    previous: Option<(i64, u32)>,
}

impl Xml {
    pub fn new(input: &Input) -> Result<Self> {
        let head = Text::declared(input, None)?.head()?;
        let declaration = head.strip_prefix("<?xml").and_then(|rest| rest.split("?>").next()).unwrap_or_default();
        let label = declaration.split_once("encoding").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        // UTF-16 shows in the bytes; a file that only claims it was converted since.
        let label = label.filter(|label| !label.to_ascii_lowercase().starts_with("utf"));
        let text = Text::declared(input, label)?;
        Ok(Self { text, contents: Vec::new(), header_date: None, newest_way_date: None })
    }

    pub fn date(&self) -> Option<String> {
        self.header_date.as_ref().or(self.newest_way_date.as_ref()).cloned()
    }

    pub fn scan<T: Default + Send>(
        &mut self,
        monitor: &Monitor,
        visitor: &mut Visitor<impl Fn(&Element, &mut T) + Sync, impl FnMut(T) -> Result<()> + Send>,
    ) -> Result<()> {
        match self.scan_chunks(monitor, visitor)? {
            Some(bookmark) => self.scan_alone(bookmark, monitor, visitor),
            None => Ok(()),
        }
    }

    /// Returns where it had to stop, if that was before the end.
    fn scan_chunks<T: Default + Send>(
        &mut self,
        monitor: &Monitor,
        visitor: &mut Visitor<impl Fn(&Element, &mut T) + Sync, impl FnMut(T) -> Result<()> + Send>,
    ) -> Result<Option<Bookmark>> {
        let Visitor { kind, visit, merge } = visitor;
        let input = self.text.input.clone();
        let mut chunks = Chunks::new(&input, self.text.open(monitor)?);
        let known = self.contents.clone();
        let parse = |chunk: Chunk| {
            let parsed = match known.get(chunk.number) {
                Some(contents) if !contents[*kind as usize] => Some(Default::default()),
                _ => parse_chunk(&input, &chunk, *kind, &*visit),
            };
            (chunk.number, chunk.offset + pipeline::Piece::size(&chunk) as u64, parsed)
        };

        let mut bookmark = Bookmark::default();
        let mut has_merge_failed = false;
        let take = |(number, end, parsed): (usize, u64, Option<(Findings, T)>)| {
            let parsed = parsed.filter(|(findings, _)| !findings.starts_with_newer_copy_of(bookmark.previous));
            let Some((findings, found)) = parsed else { return Err(Error::setting("the chunk cannot stand alone")) };
            if number == self.contents.len() {
                self.contents.push(findings.contents);
            }
            bookmark = Bookmark { offset: end, previous: findings.last.or(bookmark.previous) };
            self.note_dates(findings);
            merge(found).inspect_err(|_| has_merge_failed = true)
        };
        match pipeline::for_each(|| chunks.next(), parse, take) {
            Err(_) if !has_merge_failed => Ok(Some(bookmark)),
            outcome => outcome.map(|()| None),
        }
    }

    fn scan_alone<T: Default>(
        &mut self,
        bookmark: Bookmark,
        monitor: &Monitor,
        visitor: &mut Visitor<impl Fn(&Element, &mut T), impl FnMut(T) -> Result<()>>,
    ) -> Result<()> {
        let input = &self.text.input;
        let mut stream = self.text.open(monitor)?;
        let mut skipped = LineCounter(0);
        io::copy(&mut stream.by_ref().take(bookmark.offset), &mut skipped).map_err(|cause| input.io(cause))?;
        let start = Start { is_in_root: bookmark.offset > 0, line: 1 + skipped.0, previous: bookmark.previous };

        let mut found = T::default();
        let mut visited = 0;
        let findings = Parser::new(input, stream, start, visitor.kind).run(true, |element| {
            (visitor.visit)(element, &mut found);
            visited += 1;
            if visited % BATCH == 0 { (visitor.merge)(mem::take(&mut found)) } else { Ok(()) }
        })?;
        self.note_dates(findings);
        (visitor.merge)(found)
    }

    fn note_dates(&mut self, findings: Findings) {
        self.header_date = findings.header_date.or(self.header_date.take());
        self.newest_way_date = findings.newest_way_date.max(self.newest_way_date.take());
    }
}

/// `None` if the chunk has an error, or does not end between two of the root's children.
fn parse_chunk<T: Default>(
    input: &Input,
    chunk: &Chunk,
    kind: Kind,
    visit: impl Fn(&Element, &mut T),
) -> Option<(Findings, T)> {
    let start = Start { is_in_root: chunk.offset > 0, line: 1, previous: None };
    let mut found = T::default();
    let findings = Parser::new(input, chunk.bytes.as_deref()?, start, kind).run(chunk.is_last, |element| {
        visit(element, &mut found);
        Ok(())
    });
    Some((findings.ok()?, found))
}

/// Counts the line ends that are written to it.
struct LineCounter(u64);

impl io::Write for LineCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += memchr::memchr_iter(b'\n', bytes).count() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
