use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;

use wayside_storage::Budget;

use crate::api::names::named_enum;
use crate::api::setters::setters;
use crate::api::{Control, Error, Result};

named_enum! {
    /// An optional index. One that needs another brings it along.
    "index" Index {
        /// Landmarks, for `alt` and for the lower bounds of other methods.
        Alt = "alt",
        /// The contraction hierarchy.
        Ch = "ch",
        /// Distance labels, for the fastest distances.
        Labels = "labels",
        /// K-SPIN's index for each word.
        Kspin = "kspin",
        /// The G-tree and its lists for each word.
        Gtree = "gtree",
        /// The network's parts and their FilterTrees, for `lmp1`, `lmp2` and `gmp`.
        Makr = "makr",
        /// An R-tree for each word.
        Ir = "ir",
        /// The inverted file.
        If = "if",
        /// Signatures in front of the inverted file.
        Sif = "sif",
        /// Signatures over virtual edges.
        SifP = "sif-p",
        /// Lists and signatures for pairs of frequent words.
        SifG = "sif-g",
        /// The NPD-index, for `cover` by fragments.
        Npd = "npd",
        /// For each word, the labels of its places turned round, for the fastest searches.
        Hubs = "hubs",
    }
}

/// Which optional indexes to build. As text it is `default`, `all`, `none` or names, joined by commas.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Indexes {
    pub(crate) defaults: bool,
    pub(crate) named: Vec<Index>,
}

impl Indexes {
    /// Every index, so that every method works.
    pub fn all() -> Self {
        Self::only(Index::ALL.iter().copied())
    }

    /// These, and those that they need.
    pub fn only(indexes: impl IntoIterator<Item = Index>) -> Self {
        Self { defaults: false, named: indexes.into_iter().collect() }
    }

    /// Adds one.
    #[must_use]
    pub fn with(mut self, index: Index) -> Self {
        self.named.push(index);
        self
    }
}

impl Default for Indexes {
    /// `alt`, `ch`, `labels`, `kspin` and `hubs`. A later release may choose otherwise.
    ///
    /// A network that is far from flat gets only `alt`, and a warning in [`Info::warnings`](crate::Info::warnings).
    fn default() -> Self {
        Self { defaults: true, named: Vec::new() }
    }
}

impl FromStr for Indexes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut indexes = Self::only([]);
        for name in text.split(',').map(str::trim) {
            match name {
                "none" => {}
                "default" => indexes.defaults = true,
                "all" => indexes.named.extend(Index::ALL),
                _ => indexes
                    .named
                    .push(name.parse().map_err(|cause| Error::invalid_input(format!("{cause}, default, all, none")))?),
            }
        }
        Ok(indexes)
    }
}

/// How to build a database.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The optional indexes.
    pub indexes: Indexes,
    /// Bytes in a page: a power of two from 1024 to 65536; 4096 unless set.
    pub page_size: usize,
    /// Threads to build with; every core unless set. The file is the same for any number.
    pub threads: Option<usize>,
    /// The most resident memory in bytes, mapped pages included; unless set, most of what the machine or the container
    /// has available. What does not fit goes to temporary files, and the file is the same for any budget.
    ///
    /// What the calling program already holds is not counted. Only on Linux is memory measured: elsewhere there is no
    /// default, and it is left to the system to take mapped pages back.
    pub memory: Option<u64>,
    /// The folder for those files; the system's temporary folder unless set. They have no names, so none is ever left.
    pub temp_dir: Option<PathBuf>,
    /// Whether to replace a file that is already there.
    pub overwrite: bool,
    /// How far, in metres, a coordinate may be from the road; 1000 unless set.
    pub max_snap: f64,
    /// The bytes for each vertex that `labels` aim to keep to in each direction, and that `hubs` may take again.
    /// Unless set, it is 144 (288 for `hubs`) for a city, and falls to 64 for a country. Labels take about 40 at the least.
    pub label_bytes: Option<usize>,
    /// The most Voronoi cells in a leaf of a word's quadtree, K-SPIN's ρ; 5 unless set.
    pub voronoi_rho: usize,
    /// A word found at no more spots than this gets no Voronoi diagram; chosen by network size unless set.
    pub voronoi_threshold: Option<usize>,
    /// The children of a G-tree node; 4 unless set.
    pub gtree_fanout: usize,
    /// The most vertices in a G-tree leaf; 64 to 512 by network size unless set.
    pub gtree_leaf: Option<usize>,
    /// The parts that MAKR's approximate methods cut the network into; 10 unless set.
    pub makr_parts: usize,
    /// The most cuts that `sif-p` makes in one edge; 3 unless set.
    pub sif_cuts: usize,
    /// The share of edges with places, most crowded first, that `sif-p` may cut; 0.1 unless set.
    pub sif_cut_share: f64,
    /// Whether `sif-p` cuts by the exact dynamic programme instead of greedily.
    pub sif_exact_cuts: bool,
    /// The words of past queries, to guide `sif-p`. Without any, word frequency guides it.
    pub query_log: Vec<Vec<String>>,
    /// More everyday names, each with its kind of place. See [`synonym`](Self::synonym).
    pub synonyms: Vec<(String, String)>,
    /// The fragments of the NPD-index; 8 unless set.
    pub npd_fragments: usize,
    /// The radius of the NPD-index's first level, in the network's unit; 40 mean edge costs unless set.
    pub npd_max_radius: Option<f64>,
    /// Cancelling it stops the build, which then leaves no file.
    pub control: Control,
    pub(crate) progress: Option<Listener>,
}

impl BuildOptions {
    /// The default indexes on 4096-byte pages.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        indexes: Indexes,
        page_size: usize,
        threads: some usize,
        memory: some u64,
        temp_dir: some PathBuf,
        overwrite: bool,
        max_snap: f64,
        label_bytes: some usize,
        voronoi_rho: usize,
        voronoi_threshold: some usize,
        gtree_fanout: usize,
        gtree_leaf: some usize,
        makr_parts: usize,
        sif_cuts: usize,
        sif_cut_share: f64,
        sif_exact_cuts: bool,
        query_log: Vec<Vec<String>>,
        npd_fragments: usize,
        npd_max_radius: some f64,
        control: Control,
    }

    /// Adds an everyday name, in any language, for requests that are [interpreted](crate::Interpret).
    ///
    /// `kind` is a category (`pharmacy`), a category and a word that the place must have too (`place_of_worship +
    /// muslim`), a word alone (`+ atm`), or a built-in name (`cash machine`).
    #[must_use]
    pub fn synonym(mut self, name: impl Into<String>, kind: impl Into<String>) -> Self {
        self.synonyms.push((name.into(), kind.into()));
        self
    }

    pub(crate) fn budget(&self) -> Result<Budget> {
        Ok(Budget::current_or_new(self.memory, self.temp_dir.as_deref())?)
    }

    /// Calls `listener` as the build advances, from any of its threads.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Listener(Arc::new(listener)));
        self
    }
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self {
            indexes: Indexes::default(),
            page_size: 4096,
            threads: None,
            memory: None,
            temp_dir: None,
            overwrite: false,
            max_snap: 1000.0,
            label_bytes: None,
            voronoi_rho: 5,
            voronoi_threshold: None,
            gtree_fanout: 4,
            gtree_leaf: None,
            makr_parts: 10,
            sif_cuts: 3,
            sif_cut_share: 0.1,
            sif_exact_cuts: false,
            query_log: Vec::new(),
            synonyms: Vec::new(),
            npd_fragments: 8,
            npd_max_radius: None,
            control: Control::default(),
            progress: None,
        }
    }
}

/// How far one stage of a build has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is being built, for people to read.
    pub stage: &'static str,
    /// Steps done.
    pub done: u64,
    /// Steps in the stage.
    pub total: u64,
}

#[derive(Clone)]
pub(crate) struct Listener(pub(crate) Arc<dyn Fn(Progress) + Send + Sync>);

impl fmt::Debug for Listener {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Listener")
    }
}
