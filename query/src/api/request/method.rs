use crate::api::names::named_enum;
use crate::api::{Cover, Distance, Diverse, Error, Nearest, Ranked, Result, Route, Within};

named_enum! {
    /// The algorithm that answers a request. All exact methods give the same answer.
    #[derive(Default)]
    "method" Method {
        /// The cheapest exact method that the file has indexes for.
        #[default]
        Auto = "auto",
        /// Plain network expansion between two points.
        Dijkstra = "dijkstra",
        /// A* with landmark lower bounds.
        Alt = "alt",
        /// A contraction hierarchy.
        Ch = "ch",
        /// Distance labels.
        Labels = "labels",
        /// G-tree's border matrices.
        Gtree = "gtree",
        /// Incremental network expansion over the points file.
        Ine = "ine",
        /// One exact distance for every matching place.
        Scan = "scan",
        /// K-SPIN over the contraction hierarchy.
        KsCh = "ks-ch",
        /// K-SPIN over distance labels.
        KsLabels = "ks-labels",
        /// K-SPIN over the G-tree.
        KsGtree = "ks-gtree",
        /// Expansion with an R-tree for each word.
        Ir = "ir",
        /// Expansion with an inverted file.
        If = "if",
        /// The inverted file behind signature bitmaps.
        Sif = "sif",
        /// Signatures over crowded edges cut into virtual edges.
        SifP = "sif-p",
        /// Signatures for pairs of frequent words too.
        SifG = "sif-g",
        /// Diversified search that fetches every match first.
        Seq = "seq",
        /// Diversified search with core pairs and an early stop.
        Com = "com",
        /// Exact route search over position and words covered.
        Dp = "dp",
        /// MAKR's exact search, refining whole paths.
        PerFull = "per-full",
        /// MAKR's exact search, refining one leg at a time.
        PerPartial = "per-partial",
        /// MAKR's approximate insertion, leg by leg.
        Lmp1 = "lmp1",
        /// MAKR's approximate insertion, word by word.
        Lmp2 = "lmp2",
        /// MAKR's approximate global minimum path.
        Gmp = "gmp",
        /// Coverage by bounded expansion.
        Expand = "expand",
        /// Coverage by fragments that answer alone.
        Npd = "npd",
        /// A merge of the lists of the origin's hubs, which K-SPIN continues where a list was cut short.
        Hubs = "hubs",
    }
}

use Method::*;

impl Distance {
    pub(crate) const METHODS: &[Method] = &[Dijkstra, Alt, Ch, Labels, Gtree];
}

impl Nearest {
    pub(crate) const METHODS: &[Method] = &[Ine, Scan, Sif, Gtree, KsCh, KsLabels, KsGtree, Hubs];
}

impl Within {
    pub(crate) const METHODS: &[Method] = &[Ine, Scan, Ir, If, Sif, SifP, SifG, Gtree, KsCh, KsLabels, KsGtree, Hubs];
}

impl Ranked {
    pub(crate) const METHODS: &[Method] = &[Ine, Gtree, KsCh, KsLabels, KsGtree, Hubs];
}

impl Diverse {
    pub(crate) const METHODS: &[Method] = &[Seq, Com];
}

impl Route {
    pub(crate) const VIA_METHODS: &[Method] = &[Dp, PerFull, PerPartial, Lmp1, Lmp2, Gmp];
}

impl Cover {
    pub(crate) const METHODS: &[Method] = &[Expand, Npd];
}

impl Method {
    /// Refuses a method that is neither `auto` nor one of `allowed`.
    #[inline]
    pub(crate) fn check(self, op: &str, allowed: &[Method]) -> Result<()> {
        if self == Auto || allowed.contains(&self) {
            return Ok(());
        }
        let names: Vec<&str> = allowed.iter().map(|method| method.name()).collect();
        Err(Error::invalid_request(format!(
            "method {self} does not answer {op}; choose from auto, {}",
            names.join(", ")
        )))
    }
}
