//! The `cover` request.

use crate::api::{Cover, Coverage, Index, Method, Result};
use crate::exec::Context;
use crate::exec::syntax::Expression;
use crate::methods::npd::{Terms, by_expansion, by_fragments, expected_work, has_lists_for};

/// Searches expected to settle fewer vertices than this do not repay waking other threads.
const WORTH_THREADS: u64 = 10_000;
/// Each fragment skips the terms that it has no use for. That repays reading its lists once all the terms together
/// would search the network this many times over.
const WORTH_SKIPPING: u64 = 2;

pub(crate) fn answer(cx: &Context<'_>, request: &Cover) -> Result<(Coverage, Method)> {
    request.method.check("cover", Cover::METHODS)?;
    let terms = Terms::resolve(cx, request, &mut |location| cx.origin(location).map(Some))?;
    let method = if request.method == Method::Auto { choose(cx, &terms)? } else { request.method };
    let covered = match method {
        Method::Npd => by_fragments(cx, cx.need(cx.indexes.npd.as_ref(), method, Index::Npd)?, &terms, request)?,
        _ => by_expansion(cx, &terms, request.geometry)?,
    };
    cx.check_size(covered.size())?;
    for (counter, amount) in covered.work.counters() {
        cx.count(counter, amount);
    }
    Ok((covered.into_coverage(cx.view.summary().steps_per_unit), method))
}

/// Always `expand`. Each fragment reads its outline and its lists for every term, so `npd` can read three times the
/// pages, and the stored counts do not foretell when. An explanation says where it may still be quicker.
fn choose(cx: &Context<'_>, terms: &Terms) -> Result<Method> {
    let work = |part: &Expression<usize>| expected_work(cx, terms, part);
    let all_terms = || (0..terms.each.len()).map(|term| work(&Expression::Term(term))).sum::<u64>();
    let why = match &cx.indexes.npd {
        None => "the file has no npd index",
        Some(npd) if npd.fragments() == 1 => "there is only one fragment",
        Some(npd) if !has_lists_for(&cx.view, npd, terms)? => {
            "the npd index has no distance lists for one of the terms"
        }
        Some(_) if work(&terms.formula) >= WORTH_THREADS && rayon::current_num_threads() > 1 => {
            "npd may read more pages; ask for it by name to share this large search between threads"
        }
        Some(_) if all_terms() >= WORTH_SKIPPING * u64::from(cx.view.summary().vertices) => {
            "npd may read more pages; ask for it by name to let each fragment skip the terms that it has no use for"
        }
        Some(_) => "the search is too small to repay dividing it",
    };
    cx.why(|| why.to_owned());
    Ok(Method::Expand)
}
