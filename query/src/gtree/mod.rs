//! Not built yet.

use wayside_index::gtree::Gtree;
use wayside_index::{Direction, Position};

use crate::Result;
use crate::context::Context;
use crate::distance::{CostOracle, Path};
use crate::nearest::PlaceStream;
use crate::ranked::{Best, Scorer};
use crate::words::Filter;

pub(crate) fn oracle<'a>(
    _cx: &'a Context<'a>,
    _tree: &'a Gtree,
    _fixed: &Position,
    _direction: Direction,
) -> Result<Box<dyn CostOracle + 'a>> {
    Err(crate::Error::invalid_request("this is not built yet"))
}

pub(crate) fn path(_cx: &Context<'_>, _tree: &Gtree, _from: &Position, _to: &Position) -> Result<Option<Path>> {
    Err(crate::Error::invalid_request("this is not built yet"))
}

pub(crate) fn nearest<'a>(
    _cx: &'a Context<'a>,
    _tree: &'a Gtree,
    _origin: &Position,
    _filter: Filter,
) -> Result<Box<dyn PlaceStream + 'a>> {
    Err(crate::Error::invalid_request("this is not built yet"))
}

pub(crate) fn ranked(
    _cx: &Context<'_>,
    _tree: &Gtree,
    _origin: &Position,
    _scorer: &Scorer,
    _best: &mut Best,
) -> Result<()> {
    Err(crate::Error::invalid_request("this is not built yet"))
}
