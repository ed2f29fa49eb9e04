//! From the places that a method found to the results of an answer.

use wayside_index::Position;

use super::shape::shape_between;
use crate::api::{Found, Result};
use crate::exec::{Context, Hit};

/// The best `k` hits, by key and then id, each with its `score` and, given `shapes_from`, the path to it from there.
pub(crate) fn describe(
    cx: &Context<'_>,
    mut hits: Vec<Hit>,
    k: usize,
    shapes_from: Option<&Position>,
    score: impl Fn(f64) -> Option<f64>,
) -> Result<Vec<Found>> {
    // In the order of the points file, so that even a tiny pool reads each page once.
    hits.sort_unstable_by_key(|hit| hit.place);
    let mut found = Vec::with_capacity(hits.len());
    for hit in &hits {
        found.push(Found { score: score(hit.key), ..Found::read(cx, hit.place, hit.cost)? });
    }
    let mut order: Vec<usize> = (0..hits.len()).collect();
    order.sort_unstable_by(|&a, &b| hits[a].key.total_cmp(&hits[b].key).then_with(|| found[a].id.cmp(&found[b].id)));
    order.truncate(k);
    cx.check_size(order.len())?;
    let mut results = Vec::with_capacity(order.len());
    for at in order {
        if let Some(origin) = shapes_from {
            found[at].geometry = shape_between(cx, origin, &cx.view.place(hits[at].place)?.position)?;
        }
        results.push(std::mem::take(&mut found[at]));
    }
    Ok(results)
}
