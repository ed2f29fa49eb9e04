//! The methods that expand the network from the origin: Dijkstra's search, A*, and incremental network expansion.

mod bucket_search;
mod decoded;
mod guided;
mod ine;
mod relaxed;
mod vertex_map;

pub(crate) use bucket_search::BucketSearch;
pub(crate) use decoded::DecodedRoads;
pub(crate) use guided::GuidedSearch;
use ine::PointsLoader;
pub(crate) use ine::{Expanding, SiteLoader, SiteRef};
pub(crate) use relaxed::RelaxedSearch;
use vertex_map::VertexMap;
pub(crate) use vertex_map::VertexSet;
use wayside_index::Position;

use crate::api::Result;
use crate::exec::words::Filter;
use crate::exec::{Best, Context, PlaceStream, Scorer};

/// Method `ine`.
pub(crate) fn places<'a>(cx: &'a Context<'a>, origin: &Position, filter: Filter) -> Result<impl PlaceStream + use<'a>> {
    Expanding::new(cx, origin, filter.at_most(&cx.view), PointsLoader(filter))
}

/// The G-tree paper's baseline, NKS: expand until even the most relevant text could not make up for the cost.
pub(crate) fn ranked<'a>(cx: &'a Context<'a>, origin: &Position, scorer: &Scorer, best: &mut Best) -> Result<()> {
    let mut stream = places(cx, origin, scorer.competitors(cx)?)?;
    while let Some(limit) = scorer.cost_limit(best.threshold())
        && let Some((cost, place)) = stream.next(limit)?
    {
        scorer.offer(cx, best, place, cost, scorer.relevance(&cx.view.place(place)?.words()?))?;
    }
    Ok(())
}
