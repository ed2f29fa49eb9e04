//! Everything that one running query has: its pages, its bounds, and what it will report.

use std::cell::{Cell, RefCell};
use std::time::Instant;

use wayside_index::grid::Xy;
use wayside_index::places::Details;
use wayside_index::{
    Cost, FileState, INFINITE, PlaceNo, Position, RoadMap, Site, SnapRule, Snapped, SnapsToRoads, StoredIndexes,
    Structure, Summary, Vertex, View,
};

use crate::api::{
    Control, Error, Explain, Index, Io, Location, Method, Radius, Reading, Response, Result, Snap, Spelling, Unit,
    limits,
};
use crate::exec::{Locator, Purpose};

/// What queries run against: a file as of one commit, and how it was opened.
pub(crate) struct OpenFile {
    pub state: FileState,
    pub unit: Unit,
    pub max_snap: f64,
}

pub(crate) struct Context<'a> {
    pub view: View<'a>,
    pub indexes: &'a StoredIndexes,
    pub unit: Unit,
    start: Instant,
    max_snap: f64,
    max_results: usize,
    snap: Cell<Snap>,
    spelling: RefCell<Vec<Spelling>>,
    interpreted: RefCell<Vec<Reading>>,
    notes: RefCell<Vec<String>>,
    /// How many words its misspelt ones have matched so far.
    spellings_matched: Cell<usize>,
    steps_taken: Cell<u8>,
    explain: Option<RefCell<Box<Explain>>>,
}

impl<'a> Context<'a> {
    /// Inlined so that it is built in place: copying it would be a tenth of a quick query.
    #[inline(always)]
    pub fn new(file: &'a OpenFile, control: Option<&Control>, explain: bool) -> Self {
        let start = Instant::now();
        let interrupt = control.map(|control| control.interrupt(start)).unwrap_or_default();
        Self {
            indexes: &file.state.indexes,
            unit: file.unit,
            start,
            max_snap: file.max_snap,
            max_results: control.and_then(|control| control.max_results).unwrap_or(usize::MAX),
            snap: Cell::default(),
            spelling: RefCell::default(),
            interpreted: RefCell::default(),
            notes: RefCell::default(),
            spellings_matched: Cell::new(0),
            steps_taken: Cell::new(0),
            explain: explain.then(RefCell::default),
            view: file.state.view(interrupt),
        }
    }

    /// Starts a query that will run to its end without a pause.
    #[inline]
    pub fn begin(&mut self) {
        self.view.reader.use_lasting_table();
        if self.explain.is_some() {
            self.view.reader.trace(Structure::Adjacency.owner());
        }
    }

    #[inline(always)]
    pub fn respond<A>(&self, answer: A, method: Method) -> Response<A> {
        let explain = self.explain.as_ref().map(|explain| {
            let mut explain = explain.take();
            explain.adjacency_pages = self.view.reader.traced_pages();
            if explain.why.is_empty() {
                explain.why = "it was asked for".to_owned();
            }
            explain
        });
        let snap = self.snap.get();
        let spelling = self.spelling.take();
        let io = Io::of(&self.view.reader);
        let micros = self.start.elapsed().as_nanos() as u64 as f64 / 1000.0;
        Response {
            answer,
            unit: self.unit,
            method,
            snap,
            spelling,
            interpreted: self.interpreted.take(),
            notes: self.notes.take(),
            micros,
            io,
            explain,
        }
    }

    /// Locates where a trip starts, and records its gap from the road.
    #[inline]
    pub fn origin(&self, location: &Location) -> Result<Position> {
        if let Location::Vertex(id) = *location {
            let (arrival, departure) = self.both_vertices(id)?;
            return Ok(Position::vertex(arrival).with_exits([departure; 2]));
        }
        Ok(self.view.departure(self.locate_noting(location, |snap| &mut snap.from)?)?)
    }

    /// The vertex that trips to an id arrive at, and the one that trips from it leave from.
    #[inline(always)]
    pub fn both_vertices(&self, id: i64) -> Result<(Vertex, Vertex)> {
        match self.view.find_both_vertices(id)? {
            Some(both) => Ok(both),
            None => Err(Error::UnknownVertex { id }),
        }
    }

    #[inline]
    pub fn destination(&self, location: &Location) -> Result<Position> {
        self.locate_noting(location, |snap| &mut snap.to)
    }

    /// The metres between a location and its road.
    pub fn gap(&self, location: &Location) -> Result<f64> {
        let Location::Place(id) = location else {
            return Ok(self.locate(location, Purpose::Query)?.1.map_or(0.0, to_millimetres));
        };
        let record = self.view.place(self.place_number(id)?)?;
        Ok(self.place_gap(&record.position, &record.details()?)?.unwrap_or(0.0))
    }

    /// The metres between a place and its road; `None` without coordinates.
    pub fn place_gap(&self, position: &Position, details: &Details) -> Result<Option<f64>> {
        Ok(self.view.gap(position, details)?.map(|decimetres| f64::from(decimetres) / 10.0))
    }

    /// The live place with this id, which must exist.
    pub fn place_number(&self, id: &str) -> Result<PlaceNo> {
        self.view.find_place(id)?.ok_or_else(|| Error::UnknownPlace { id: id.to_owned() })
    }

    #[inline]
    fn locate_noting(&self, location: &Location, side: impl Fn(&mut Snap) -> &mut Option<f64>) -> Result<Position> {
        let (position, gap) = self.locate(location, Purpose::Query)?;
        if let Some(gap) = gap {
            let mut snap = self.snap.get();
            let greatest_gap = side(&mut snap);
            *greatest_gap = Some(greatest_gap.unwrap_or(0.0).max(to_millimetres(gap)));
            self.snap.set(snap);
        }
        Ok(position)
    }

    /// A cost in the database's unit.
    #[inline]
    pub fn real(&self, cost: impl Into<u64>) -> f64 {
        self.view.summary().real(cost)
    }

    /// The same, or `None` where there is no path.
    #[inline]
    pub fn reachable(&self, cost: Cost) -> Option<f64> {
        (cost != INFINITE).then(|| self.real(cost))
    }

    /// The greatest cost within a radius. It is always finite.
    pub fn steps(&self, radius: Radius) -> Result<Cost> {
        Ok(self.view.summary().steps_within(radius.in_unit(self.unit)?))
    }

    /// The structure that `method` needs, or the error that says how to build it.
    #[inline]
    pub fn need<T>(&self, structure: Option<T>, method: Method, index: Index) -> Result<T> {
        match structure {
            Some(structure) => Ok(structure),
            None => Err(Error::MissingIndex { method, index }),
        }
    }

    /// Adds to one of the counters that `explain` shows.
    #[inline]
    pub fn count(&self, counter: &'static str, amount: u64) {
        #[cold]
        fn add(explain: &RefCell<Box<Explain>>, counter: &'static str, amount: u64) {
            *explain.borrow_mut().counters.entry(counter).or_default() += amount;
        }
        if let Some(explain) = &self.explain {
            add(explain, counter, amount);
        }
    }

    /// Says why `auto` chose as it did.
    #[inline]
    pub fn why(&self, reason: impl FnOnce() -> String) {
        if let Some(explain) = &self.explain {
            explain.borrow_mut().why = reason();
        }
    }

    pub fn note_spelling(&self, note: Spelling) {
        let mut notes = self.spelling.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    pub fn note_reading(&self, reading: Reading) {
        let mut readings = self.interpreted.borrow_mut();
        if !readings.contains(&reading) {
            readings.push(reading);
        }
    }

    /// Warns whoever reads the response.
    pub fn note(&self, note: String) {
        let mut notes = self.notes.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// Counts more words that a misspelt one matches, and returns the request's total.
    pub fn add_spellings(&self, count: usize) -> Result<usize> {
        let total = self.spellings_matched.get() + count;
        Error::check_limit("the number of spellings that the words match", total, limits::SPELLINGS)?;
        self.spellings_matched.set(total);
        Ok(total)
    }

    /// Refuses an answer that has grown past its control's bound.
    #[inline]
    pub fn check_size(&self, results: usize) -> Result<()> {
        Error::check_limit("the size of the answer", results, self.max_results)
    }

    /// Counts a step of a loop that is too tight to look at the clock each time, and does so now and then.
    #[inline]
    pub fn step(&self) -> Result<()> {
        let steps = self.steps_taken.get().wrapping_add(1);
        self.steps_taken.set(steps);
        if steps == 0 { self.check_interrupt() } else { Ok(()) }
    }

    /// Stops a query that was cancelled or has run out of time. Asking for pages does this now and then, so only long
    /// loops that ask for none need to.
    pub fn check_interrupt(&self) -> Result<()> {
        Ok(self.view.reader.interrupt().check()?)
    }
}

fn to_millimetres(metres: f64) -> f64 {
    (metres * 1000.0).round() / 1000.0
}

impl Locator for Context<'_> {
    fn summary(&self) -> &Summary {
        self.view.summary()
    }

    fn map(&self) -> &impl RoadMap {
        &self.view
    }

    fn max_snap(&self) -> f64 {
        self.max_snap
    }

    #[inline(always)]
    fn find_vertex(&self, id: i64) -> Result<Option<Vertex>> {
        Ok(self.view.find_vertex(id)?)
    }

    fn find_place(&self, id: &str) -> Result<Option<Position>> {
        self.view.find_place(id)?.map(|place| Ok(self.view.place(place)?.position)).transpose()
    }

    fn snap(&self, point: Xy, rule: SnapRule) -> Result<Option<Snapped>> {
        Ok(self.view.snap(point, rule)?)
    }

    fn site_of(&self, position: &Position) -> Result<Site> {
        Ok(self.view.site_of(position)?)
    }
}
