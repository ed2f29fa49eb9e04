//! Not built yet.

use crate::context::Context;
use crate::{Method, Result, Route, Routes};

pub(crate) fn answer(_cx: &Context<'_>, _request: &Route) -> Result<(Routes, Method)> {
    Err(crate::Error::invalid_request("this is not built yet"))
}
