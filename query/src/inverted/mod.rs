//! Not built yet.

use wayside_index::Position;

use crate::context::Context;
use crate::nearest::PlaceStream;
use crate::words::Filter;
use crate::{Method, Result};

pub(crate) fn stream<'a>(
    _cx: &'a Context<'a>,
    _method: Method,
    _origin: &Position,
    _filter: Filter,
) -> Result<Box<dyn PlaceStream + 'a>> {
    Err(crate::Error::invalid_request("this is not built yet"))
}
