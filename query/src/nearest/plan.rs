//! How `auto` chooses a method for `nearest` and `within`.

use wayside_index::Cost;

use crate::context::Context;
use crate::words::Filter;
use crate::{Method, Result, distance};

/// K-SPIN over the quickest distance index, if the file has both.
pub(crate) fn kspin_method(cx: &Context<'_>) -> Option<Method> {
    cx.view.layout.kspin.as_ref()?;
    match distance::quickest(cx) {
        Method::Labels => Some(Method::KsLabels),
        Method::Ch => Some(Method::KsCh),
        Method::Gtree => Some(Method::KsGtree),
        _ => None,
    }
}

pub(super) fn choose(cx: &Context<'_>, filter: &mut Filter, _k: usize, _limit: Cost) -> Result<Method> {
    let matches = filter.at_most(&cx.view);
    let method = match kspin_method(cx) {
        Some(_) if matches!(filter, Filter::Among(_)) => Method::Scan,
        Some(method) if matches * 16 < cx.view.summary().vertices.into() => method,
        _ => Method::Ine,
    };
    cx.why(|| format!("at most {matches} places match"));
    Ok(method)
}
