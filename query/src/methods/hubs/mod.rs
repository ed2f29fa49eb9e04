//! Places by a merge of the lists of the origin's hubs. Where a list was cut short, K-SPIN finds the rest.

mod nearest;
mod ranked;

pub(crate) use nearest::HubSearch;
pub(crate) use ranked::top_k;
use wayside_index::Position;
use wayside_index::hubs::HubMerge;

use crate::api::{Index, Method, Result};
use crate::exec::Context;

/// A merge with no words yet.
fn merge_from<'a>(cx: &'a Context<'a>, origin: &Position) -> Result<HubMerge<'a>> {
    let indexes = cx.indexes.hubs.as_ref().zip(cx.indexes.budgeted_labels());
    let (hubs, labels) = cx.need(indexes, Method::Hubs, Index::Hubs)?;
    Ok(HubMerge::new(&cx.view, hubs, labels, origin)?)
}
