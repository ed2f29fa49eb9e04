//! Not built yet.

use crate::context::Context;
use crate::{Cover, Coverage, Method, Result};

pub(crate) fn answer(_cx: &Context<'_>, _request: &Cover) -> Result<(Coverage, Method)> {
    Err(crate::Error::invalid_request("this is not built yet"))
}
