//! Not built yet.

use crate::context::Context;
use crate::{Diverse, Method, Places, Result};

pub(crate) fn answer(_cx: &Context<'_>, _request: &Diverse) -> Result<(Places, Method)> {
    Err(crate::Error::invalid_request("this is not built yet"))
}
