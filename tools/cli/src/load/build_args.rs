use std::path::PathBuf;

use clap::Args;
use wayside::{BuildOptions, Indexes};

use crate::open::{parse_metres, parse_threads};

/// A flag for each of the builder's settings. Those left out keep the library's defaults.
#[derive(Args, Debug)]
#[command(next_help_heading = "Indexes")]
pub struct BuildArgs {
    /// default, all, none, or some of alt, ch, labels, kspin, hubs, gtree, makr, ir, if, sif, sif-p, sif-g and npd
    #[arg(long, default_value = "default", value_name = "NAME,...")]
    indexes: Indexes,
    /// Bytes in a page: a power of two from 1024 to 65536 [default: 4096]
    #[arg(long, value_name = "BYTES")]
    page_size: Option<usize>,
    /// Threads to use; the file is the same for any number [default: every core]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,
    /// How far a place or a query point may be from the road, such as 500m or 5km [default: 1km]
    #[arg(long, value_name = "LENGTH", value_parser = parse_metres)]
    max_snap: Option<f64>,
    /// labels, hubs: the bytes that each may take for a vertex [default: by network size, 64 for a country]
    #[arg(long, value_name = "BYTES")]
    label_bytes: Option<usize>,
    /// kspin: the most Voronoi cells in a leaf of a word's quadtree [default: 5]
    #[arg(long, value_name = "N")]
    voronoi_rho: Option<usize>,
    /// kspin: a word at no more spots than this gets no Voronoi diagram [default: by network size]
    #[arg(long, value_name = "N")]
    voronoi_threshold: Option<usize>,
    /// gtree: the children of a node [default: 4]
    #[arg(long, value_name = "N")]
    gtree_fanout: Option<usize>,
    /// gtree: the most vertices in a leaf [default: 64 to 512 by network size]
    #[arg(long, value_name = "N")]
    gtree_leaf: Option<usize>,
    /// makr: the parts to cut the network into [default: 10]
    #[arg(long, value_name = "N")]
    makr_parts: Option<usize>,
    /// sif-p: the most cuts in one edge [default: 3]
    #[arg(long, value_name = "N")]
    sif_cuts: Option<usize>,
    /// sif-p: the share of edges with places, most crowded first, that may be cut [default: 0.1]
    #[arg(long, value_name = "SHARE")]
    sif_cut_share: Option<f64>,
    /// sif-p: cut by the exact dynamic programme instead of greedily
    #[arg(long)]
    sif_exact_cuts: bool,
    /// sif-p: past queries to guide the cuts, one query's words on each line
    #[arg(long, value_name = "FILE")]
    pub query_log: Option<PathBuf>,
    /// npd: the number of fragments [default: 8]
    #[arg(long, value_name = "N")]
    npd_fragments: Option<usize>,
    /// npd: the first level's radius, in the network's unit [default: 40 mean edge costs]
    #[arg(long, value_name = "COST")]
    npd_max_radius: Option<f64>,
}

impl BuildArgs {
    pub fn options(self) -> wayside_import::Result<BuildOptions> {
        let mut options = BuildOptions::new().indexes(self.indexes).sif_exact_cuts(self.sif_exact_cuts);
        options.page_size = self.page_size.unwrap_or(options.page_size);
        options.threads = self.threads;
        options.max_snap = self.max_snap.unwrap_or(options.max_snap);
        options.label_bytes = self.label_bytes;
        options.voronoi_rho = self.voronoi_rho.unwrap_or(options.voronoi_rho);
        options.voronoi_threshold = self.voronoi_threshold;
        options.gtree_fanout = self.gtree_fanout.unwrap_or(options.gtree_fanout);
        options.gtree_leaf = self.gtree_leaf;
        options.makr_parts = self.makr_parts.unwrap_or(options.makr_parts);
        options.sif_cuts = self.sif_cuts.unwrap_or(options.sif_cuts);
        options.sif_cut_share = self.sif_cut_share.unwrap_or(options.sif_cut_share);
        options.query_log = self.query_log.map(wayside_import::read_query_log).transpose()?.unwrap_or_default();
        options.npd_fragments = self.npd_fragments.unwrap_or(options.npd_fragments);
        options.npd_max_radius = self.npd_max_radius;
        Ok(options)
    }
}
