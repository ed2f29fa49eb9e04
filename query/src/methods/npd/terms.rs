//! An expression with its words and locations looked up.

use std::ops::{Range, RangeBounds};

use roaring::RoaringBitmap;
use wayside_index::{Cost, Direction, PlaceNo, Position, Site, View};

use super::parse::{Subject, parse};
use crate::api::{Cover, Location, Result};
use crate::exec::syntax::Expression;
use crate::exec::words::{Filter, WordReader};
use crate::exec::{Context, Sieve};
use crate::methods::expansion::VertexSet;

pub(crate) struct Terms {
    /// Over indexes into `each`.
    pub(crate) formula: Expression<usize>,
    pub(crate) each: Vec<CoverTerm>,
}

pub(crate) struct CoverTerm {
    pub source: Source,
    pub radius: Cost,
}

pub(crate) enum Source {
    Places(Filter, RoaringBitmap),
    /// `None` if it lies beyond all that a shard holds.
    Origin(Option<Position>),
}

impl Terms {
    pub fn resolve<'a>(
        cx: &'a Context<'a>,
        request: &Cover,
        locate: &mut dyn FnMut(&Location) -> Result<Option<Position>>,
    ) -> Result<Self> {
        let (formula, written) = parse(&request.expr, cx.unit)?;
        let words = WordReader { cx, typos: request.typos, interpret: request.interpret };
        let mut sieve = Sieve::new(cx, request.interpret, None, None)?;
        // A shard may hold just one of two twins, and must answer as the whole database does.
        sieve.drops_twins = false;
        let mut each = Vec::new();
        for term in written {
            let source = match term.subject {
                Subject::From(location) => Source::Origin(locate(&location)?),
                Subject::Near(word) => {
                    let filter = sieve.narrow(cx, words.word(&word)?)?;
                    let places = filter.places(&cx.view)?;
                    Source::Places(filter, places)
                }
            };
            each.push(CoverTerm { source, radius: cx.view.summary().steps_within(term.radius) });
        }
        Ok(Self { formula, each })
    }

    pub fn widest_radius(&self) -> Cost {
        self.each.iter().map(|term| term.radius).max().unwrap_or(0)
    }
}

impl CoverTerm {
    /// `near` measures the cost to a place, and `from` the cost from the origin.
    pub fn direction(&self) -> Direction {
        match self.source {
            Source::Places(..) => Direction::Backward,
            Source::Origin(_) => Direction::Forward,
        }
    }

    /// Where its search starts: its origin, or those of its places whose numbers are `among`. Given `around`, only the
    /// places that lie beside those vertices.
    pub fn starts(
        &self,
        view: &View<'_>,
        among: impl RangeBounds<PlaceNo>,
        around: Option<&VertexSet>,
    ) -> Result<Vec<Position>> {
        match &self.source {
            Source::Places(_, places) => {
                let beside =
                    around.map(|around| places_beside(view, around)).transpose()?.map(|beside| beside & places);
                beside.as_ref().unwrap_or(places).range(among).map(|place| Ok(view.place(place)?.position)).collect()
            }
            Source::Origin(origin) => Ok(origin.iter().copied().collect()),
        }
    }

    pub fn count_starts(&self, among: impl RangeBounds<PlaceNo>) -> u64 {
        match &self.source {
            Source::Places(_, places) => places.range_cardinality(among),
            Source::Origin(origin) => origin.is_some().into(),
        }
    }
}

/// The places at these vertices, and on their edges.
fn places_beside(view: &View<'_>, vertices: &VertexSet) -> Result<RoaringBitmap> {
    let mut beside = RoaringBitmap::new();
    let mut note = |site: Site, imported: Range<PlaceNo>| -> Result<()> {
        beside.insert_range(imported);
        beside.extend(view.added_places_at(site)?);
        Ok(())
    };
    for vertex in vertices.iter() {
        let junction = view.junction(vertex)?;
        note(junction.site, junction.places.clone())?;
        junction.for_each_link(|link| note(link.edge.site, link.places))?;
    }
    Ok(beside)
}
