//! From the public build options to what the index crate builds.

use std::time::Instant;

use wayside_index::{Footprint, Monitor, Occasion, Settings, Structure, StructureSet, text};
use wayside_storage::Budget;

use crate::api::{BuildOptions, Control, Error, Index, Indexes, Listener, MaintenanceOptions, Progress, Result};
use crate::database::workers::Workers;

impl Index {
    /// Its own structure, and then those that it needs.
    fn structures(self) -> &'static [Structure] {
        use Structure::*;
        match self {
            Self::Alt => &[Landmarks],
            Self::Ch => &[Ch],
            Self::Labels => &[Labels],
            Self::Kspin => &[Kspin, Landmarks],
            Self::Gtree => &[Gtree],
            Self::Makr => &[MakrParts, Landmarks],
            Self::Ir => &[Ir],
            Self::If => &[If],
            Self::Sif => &[Sif, If],
            Self::SifP => &[SifP, Sif, If],
            Self::SifG => &[SifG, Sif, If],
            Self::Npd => &[Npd],
            Self::Hubs => &[Hubs, Labels, Kspin, Landmarks],
        }
    }

    pub(crate) fn is_in(self, present: StructureSet) -> bool {
        present.has(self.structures()[0])
    }
}

impl Indexes {
    pub(super) fn occasion(&self) -> Occasion {
        Occasion::Import { with_defaults: self.defaults }
    }
}

impl BuildOptions {
    /// Refuses a [`memory`](field@Self::memory) that is too small for an input of about this size, before it is read.
    ///
    /// A [`Builder`](crate::Builder) does the same as it learns each count. Give 0 for one that is not known.
    /// `turn_rules` counts the steps of forbidden turns, and the destination-only roads.
    pub fn check_memory(&self, vertices: usize, roads: usize, places: usize, turn_rules: usize) -> Result<()> {
        let [vertices, roads, places, turn_rules] = [vertices, roads, places, turn_rules].map(|count| count as u64);
        let footprint = Footprint { vertices, roads, places, turn_rules, ..Footprint::default() };
        Ok(footprint.require(&self.budget()?, self.settings()?.wanted)?)
    }

    pub(super) fn settings(&self) -> Result<Settings> {
        let narrow = |value: usize| value.min(u32::MAX as usize - 1) as u32;
        let settings = Settings {
            wanted: self.indexes.named.iter().flat_map(|index| index.structures()).copied().collect(),
            label_bytes: self.label_bytes.map(narrow),
            voronoi_rho: narrow(self.voronoi_rho),
            voronoi_threshold: self.voronoi_threshold.map(narrow),
            gtree_fanout: narrow(self.gtree_fanout),
            gtree_leaf: self.gtree_leaf.map(narrow),
            makr_parts: narrow(self.makr_parts),
            sif_cuts: narrow(self.sif_cuts),
            sif_cut_share: self.sif_cut_share,
            sif_exact_cuts: self.sif_exact_cuts,
            query_log: self.query_log.iter().map(|words| words.iter().map(|word| text::fold(word)).collect()).collect(),
            npd_fragments: narrow(self.npd_fragments),
            npd_max_radius: self.npd_max_radius,
            synonyms: crate::exec::words::stored_synonyms(&self.synonyms)?,
        };
        settings.fault().map_or(Ok(settings), |fault| Err(Error::invalid_input(fault)))
    }

    pub(super) fn monitor(&self) -> Monitor {
        monitor(self.progress.clone(), &self.control)
    }
}

impl MaintenanceOptions {
    pub(super) fn monitor(&self) -> Monitor {
        monitor(self.progress.clone(), &self.control)
    }

    pub(super) fn workers(&self) -> Result<Workers> {
        Workers::new(self.threads, Budget::current_or_new(self.memory, self.temp_dir.as_deref())?)
    }
}

fn monitor(progress: Option<Listener>, control: &Control) -> Monitor {
    let listener = progress.map(|listener| -> wayside_index::Listener {
        std::sync::Arc::new(move |stage, done, total| listener.0(Progress { stage, done, total }))
    });
    Monitor { listener, interrupt: control.interrupt(Instant::now()) }
}
