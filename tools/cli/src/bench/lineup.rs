//! Which methods a workload compares, and which indexes a new file needs for them.

use std::collections::BTreeSet;

use wayside::{Index, Info, Method, Request};

use super::args::{BenchArgs, Named};
use super::files::FileSpec;

/// Those that `--methods` names, or else the experiment's. An empty list means all that can answer the request.
pub fn methods(args: &BenchArgs, experiment_methods: &[Method], request: &Request) -> Vec<Method> {
    let is_wanted = |method: &Method| match &args.methods[..] {
        [] => experiment_methods.is_empty() || experiment_methods.contains(method),
        named => named.contains(&Named::All) || named.contains(&Named::One(*method)),
    };
    [Method::Auto].iter().chain(request.methods()).copied().filter(is_wanted).collect()
}

/// For a new file when nobody has chosen methods: those that use an index that `spec` tunes, or else one that the
/// user's file has. Methods that need no index stay as baselines.
pub fn default_methods(spec: &FileSpec, source: &Info, request: &Request) -> Vec<Method> {
    let tuned: BTreeSet<Index> = spec.values.keys().filter_map(|parameter| parameter.tuned_index()).collect();
    let mut available: BTreeSet<Index> = source.indexes.iter().chain(&tuned).copied().collect();
    if tuned.contains(&Index::Kspin) {
        // K-SPIN cannot work without some index of distances, and this is the smallest.
        available.insert(Index::Ch);
    }
    let is_relevant = |method: &Method| {
        let needed = indexes_of(*method);
        if needed.is_empty() || matches!(method, Method::Seq | Method::Com) {
            return true;
        }
        let is_affected = tuned.is_empty() || needed.iter().any(|index| tuned.contains(index));
        is_affected && needed.iter().all(|index| available.contains(index))
    };
    [Method::Auto].iter().chain(request.methods()).copied().filter(is_relevant).collect()
}

pub fn indexes(methods: &[Method]) -> BTreeSet<Index> {
    methods.iter().flat_map(|&method| indexes_of(method)).copied().collect()
}

fn indexes_of(method: Method) -> &'static [Index] {
    match method {
        Method::Alt | Method::PerFull | Method::PerPartial => &[Index::Alt],
        Method::Ch => &[Index::Ch],
        Method::Labels => &[Index::Labels],
        Method::Gtree => &[Index::Gtree],
        Method::KsCh => &[Index::Kspin, Index::Ch],
        Method::KsLabels => &[Index::Kspin, Index::Labels],
        Method::KsGtree => &[Index::Kspin, Index::Gtree],
        Method::Hubs => &[Index::Hubs],
        Method::Ir => &[Index::Ir],
        Method::If => &[Index::If],
        // `seq` and `com` also work without signatures, but their paper takes its candidates from them.
        Method::Sif | Method::Seq | Method::Com => &[Index::Sif],
        Method::SifP => &[Index::SifP],
        Method::SifG => &[Index::SifG],
        Method::Lmp1 | Method::Lmp2 | Method::Gmp => &[Index::Makr],
        Method::Npd => &[Index::Npd],
        _ => &[],
    }
}
