//! The NPD-index (Luo, Luo, Zhou, Cong, Guan and Yong: Distributed Spatial Keyword Querying on Road Networks).
//!
//! The network is cut into fragments, and each keeps just enough costs to search alone: shortcuts (SC) for the shortest
//! paths that leave it and come back, and distance lists (DL) for those that enter it from a word or a vertex outside.
//!
//! A fragment owns a run of vertices, the edges that they are the tails of, and the places on both. Its *nodes* are
//! those vertices and the heads of those edges, so it knows the cost at both ends of all that it owns. Its *portals*
//! are the nodes that something it does not own touches.
//!
//! Lists ascend by cost, so the paper's first level is the start of the second and both are stored once. Shortcuts and
//! word lists have both levels; vertex lists stop at the maximum radius. One table holds every fragment's records:
//!
//! ```text
//! fragment  = portals, a list for each word, side, [side]      the second side if the network is directed
//! side      = blocks, a list of shortcuts for each portal, a block for each of `blocks`
//! portals, blocks = ascending numbers, as differences
//! block     = (vertex % 32, length-prefixed list)*             of the vertices with one value of vertex / 32
//! list      = (index of a portal, cost minus the one before)*
//! ```

mod build;
mod check;
mod read;
mod split;

use std::ops::Range;

pub(crate) use build::places_of;
use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
pub use read::Fragment;
pub(crate) use split::{Outline, split};
use wayside_storage::{Array, Encode, FileWriter, Result, Snapshot, Table};

use crate::base::{Cost, INFINITE, Structure, Vertex};
use crate::input::{BuildInput, Effort};
use crate::network::{RoadNetwork, Summary};
use crate::places::PlaceNo;

/// The default maximum radius, in mean edge costs.
const MEAN_EDGES: f64 = 40.0;
/// Vertices in a block of vertex lists.
const BLOCK: u32 = 32;

/// Where one fragment lies.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct FragmentRow {
    vertices: [Vertex; 2],
    places: [PlaceNo; 2],
    first_record: u32,
    /// The first record of the side for forward searches, and of that for backward ones.
    sides: [u32; 2],
}

pub struct Npd {
    records: Table,
    rows: Array<FragmentRow>,
    /// The first level's radius.
    pub max_radius: Cost,
}

impl Npd {
    pub(crate) fn open(file: &Snapshot) -> Result<Option<Self>> {
        Structure::Npd.open(file, |mut parts| {
            let npd = Self { records: parts.table()?, rows: parts.array()?, max_radius: parts.cursor.varint32()? };
            if npd.rows.is_empty() || npd.max_radius == INFINITE { Err(parts.damaged()) } else { Ok(npd) }
        })
    }

    /// The number of fragments in this file.
    pub fn fragments(&self) -> u32 {
        self.rows.len()
    }
}

/// The first level's radius, given in the input's unit or left to the default.
pub fn max_radius(summary: &Summary, given: Option<f64>) -> Cost {
    let default = || ((summary.mean_edge_cost * MEAN_EDGES).ceil() as Cost).min(INFINITE - 1);
    given.map_or_else(default, |radius| summary.steps_within(radius))
}

pub(crate) fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>) -> Result<()> {
    let fragments = split(input.network, input.settings.npd_fragments);
    check_effort(input.effort(), input.network, &fragments)?;
    write_fragments(file, input, &fragments, max_radius(input.summary, input.settings.npd_max_radius), INFINITE - 1)
}

pub(crate) fn check_effort(effort: Effort, network: &RoadNetwork, fragments: &[Range<Vertex>]) -> Result<()> {
    let portals = fragments.par_iter().map(|vertices| Outline::new(network, vertices.clone()).portals.len()).sum();
    effort.check_portals(portals, fragments.len())
}

/// Shortcuts and word lists run to `reach`, and vertex lists to `max_radius`.
pub(crate) fn write_fragments(
    file: &mut FileWriter<'_>,
    input: &BuildInput<'_>,
    fragments: &[Range<Vertex>],
    max_radius: Cost,
    reach: Cost,
) -> Result<()> {
    let outlines: Vec<_> = fragments.par_iter().map(|vertices| Outline::new(input.network, vertices.clone())).collect();
    let stage = input.monitor.stage("NPD-index", outlines.iter().map(|outline| outline.portals.len()).sum());
    let builder = build::FragmentBuilder::new(input, max_radius, reach);
    Structure::Npd.write(file, |out| {
        let mut rows = Vec::new();
        let mut next = 0_u32;
        out.table(|table| {
            // Only as many fragments as there are threads wait in memory.
            for batch in outlines.chunks(rayon::current_num_threads()) {
                let built: Vec<_> =
                    batch.par_iter().map(|outline| builder.build(outline, &stage)).collect::<Result<_>>()?;
                for (row, records) in built {
                    for record in records.iter() {
                        table.push(record)?;
                    }
                    rows.push(FragmentRow { first_record: next, sides: row.sides.map(|side| next + side), ..row });
                    next += records.len() as u32;
                }
            }
            Ok(())
        })?;
        out.array(rows)?;
        out.description.put_varint(max_radius);
        Ok(())
    })
}
