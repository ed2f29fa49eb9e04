//! How a file was built, kept so that compaction can build it alike.

use wayside_storage::{Bytes, Encode, FileWriter, Result};

use crate::base::{Structure, StructureSet};
use crate::places::{Synonym, Synonyms};

pub const MAX_FRAGMENTS: u32 = 4096;

/// The fields are described at `wayside::BuildOptions`.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The optional structures that were asked for by name, with all that they need.
    pub wanted: StructureSet,
    pub label_bytes: Option<u32>,
    pub voronoi_rho: u32,
    pub voronoi_threshold: Option<u32>,
    pub gtree_fanout: u32,
    pub gtree_leaf: Option<u32>,
    pub makr_parts: u32,
    pub sif_cuts: u32,
    pub sif_cut_share: f64,
    pub sif_exact_cuts: bool,
    /// Folded words.
    pub query_log: Vec<Vec<String>>,
    pub npd_fragments: u32,
    /// In the input's unit.
    pub npd_max_radius: Option<f64>,
    /// Ascending. Queries read them, so they are a structure of their own.
    pub synonyms: Vec<Synonym>,
}

impl Settings {
    /// Says which setting is out of range, if one is.
    pub fn fault(&self) -> Option<&'static str> {
        let checks = [
            ((1..=64).contains(&self.voronoi_rho), "voronoi_rho must be from 1 to 64"),
            ((2..=64).contains(&self.gtree_fanout), "gtree_fanout must be from 2 to 64"),
            (self.gtree_leaf.is_none_or(|size| (1..=8192).contains(&size)), "gtree_leaf must be from 1 to 8192"),
            ((1..=1024).contains(&self.makr_parts), "makr_parts must be from 1 to 1024"),
            (self.sif_cuts <= 15, "sif_cuts must be from 0 to 15"),
            ((0.0..=1.0).contains(&self.sif_cut_share), "sif_cut_share must be from 0 to 1"),
            ((1..=MAX_FRAGMENTS).contains(&self.npd_fragments), "npd_fragments must be from 1 to 4096"),
            (self.npd_max_radius.is_none_or(|radius| radius >= 0.0), "npd_max_radius must be at least 0"),
        ];
        checks.into_iter().find_map(|(holds, fault)| (!holds).then_some(fault))
    }

    /// What was wanted is not stored, since the catalog says what was built.
    pub(crate) fn write(&self, file: &mut FileWriter<'_>) -> Result<()> {
        let mut bytes = Vec::new();
        bytes.put([self.voronoi_rho, self.gtree_fanout, self.makr_parts, self.sif_cuts, self.npd_fragments]);
        bytes.put([self.voronoi_threshold, self.gtree_leaf].map(|setting| setting.unwrap_or(u32::MAX)));
        bytes.put([self.sif_cut_share, self.npd_max_radius.unwrap_or(-1.0)]);
        bytes.push(self.sif_exact_cuts.into());
        bytes.put_len(self.query_log.len());
        for query in &self.query_log {
            bytes.put_len(query.len());
            for word in query {
                bytes.put_bytes(word.as_bytes());
            }
        }
        bytes.put(self.label_bytes.unwrap_or(u32::MAX));
        Structure::Settings.write(file, |out| out.blob(&bytes))?;
        Synonyms::write(file, &self.synonyms)
    }

    pub(crate) fn decode(bytes: &Bytes<'_>, wanted: StructureSet, synonyms: Vec<Synonym>) -> Result<Self> {
        let mut cursor = bytes.cursor();
        let [voronoi_rho, gtree_fanout, makr_parts, sif_cuts, npd_fragments]: [u32; 5] = cursor.get()?;
        let [voronoi_threshold, gtree_leaf] =
            cursor.get::<[u32; 2]>()?.map(|value| (value != u32::MAX).then_some(value));
        let [sif_cut_share, npd_max_radius]: [f64; 2] = cursor.get()?;
        let sif_exact_cuts = cursor.get::<u8>()? != 0;
        let mut query_log = Vec::new();
        for _ in 0..cursor.count()? {
            query_log.push((0..cursor.count()?).map(|_| cursor.text().map(str::to_owned)).collect::<Result<_>>()?);
        }
        // Files with the first layout of labels end here.
        let label_bytes = if cursor.is_empty() { u32::MAX } else { cursor.get()? };
        let settings = Self {
            wanted,
            label_bytes: (label_bytes != u32::MAX).then_some(label_bytes),
            voronoi_rho,
            voronoi_threshold,
            gtree_fanout,
            gtree_leaf,
            makr_parts,
            sif_cuts,
            sif_cut_share,
            sif_exact_cuts,
            query_log,
            npd_fragments,
            npd_max_radius: (npd_max_radius >= 0.0).then_some(npd_max_radius),
            synonyms,
        };
        settings.fault().map_or(Ok(settings), |fault| Err(bytes.damaged(fault)))
    }
}
