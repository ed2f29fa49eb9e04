//! An expression with its words and locations looked up.

use std::ops::RangeBounds;

use roaring::RoaringBitmap;
use wayside_index::{Cost, Direction, PlaceNo, Position, View};

use super::parse::{Subject, parse};
use crate::context::Context;
use crate::syntax::Expression;
use crate::words::{self, Filter};
use crate::{Cover, Location, Result};

pub(crate) struct Terms {
    /// Over indexes into `each`.
    pub(super) formula: Expression<usize>,
    pub(super) each: Vec<Term>,
}

pub(super) struct Term {
    pub source: Source,
    pub radius: Cost,
}

pub(super) enum Source {
    Places(Filter, RoaringBitmap),
    /// `None` if it lies beyond all that a shard holds.
    Origin(Option<Position>),
}

impl Terms {
    pub fn resolve(
        cx: &Context<'_>,
        request: &Cover,
        locate: &mut dyn FnMut(&Location) -> Result<Option<Position>>,
    ) -> Result<Self> {
        let (formula, written) = parse(&request.expr, cx.unit)?;
        let mut each = Vec::new();
        for term in written {
            let source = match term.subject {
                Subject::From(location) => Source::Origin(locate(&location)?),
                Subject::Near(word) => {
                    let filter = words::resolve(cx, &word, request.typos)?;
                    let places = filter.places(&cx.view)?;
                    Source::Places(filter, places)
                }
            };
            each.push(Term { source, radius: cx.view.summary().steps_within(term.radius) });
        }
        Ok(Self { formula, each })
    }

    pub fn widest_radius(&self) -> Cost {
        self.each.iter().map(|term| term.radius).max().unwrap_or(0)
    }
}

impl Term {
    /// `near` measures the way to a place, and `from` the way from the origin.
    pub fn direction(&self) -> Direction {
        match self.source {
            Source::Places(..) => Direction::Backward,
            Source::Origin(_) => Direction::Forward,
        }
    }

    /// Where its search starts: its origin, or those of its places whose numbers are `among`.
    pub fn starts(&self, view: &View<'_>, among: impl RangeBounds<PlaceNo>) -> Result<Vec<Position>> {
        match &self.source {
            Source::Places(_, places) => places.range(among).map(|place| Ok(view.place(place)?.position)).collect(),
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
