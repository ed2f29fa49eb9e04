//! Folds the changes into a new file, which is byte for byte what a fresh import of the same places would be.

use std::sync::Arc;

use wayside_index::{BuildInput, EdgeTree, FileState, Occasion};
use wayside_storage::{Device, Draft, DraftFile, Error as Stored, Writer};

use crate::api::{Control, MaintenanceOptions, Result};
use crate::database::builder::write_draft;
use crate::database::{Database, Info, open_device};

impl Database {
    /// Rewrites the file with every change folded in and no free pages. The database must be open for writing.
    ///
    /// It copies the roads' indexes, unless an earlier release wrote them, and builds those of the places afresh. It needs
    /// room for a second copy of the file. Queries go on meanwhile.
    pub fn compact(&self) -> Result<Info> {
        self.compact_with(&Control::new())
    }

    /// The same, until `control` stops it, which leaves the file as it was.
    pub fn compact_with(&self, control: &Control) -> Result<Info> {
        self.compact_using(&MaintenanceOptions::new().control(control.clone()))
    }

    /// The same, with a chosen budget of memory.
    pub fn compact_using(&self, options: &MaintenanceOptions) -> Result<Info> {
        self.compact_into(options, |old| Ok(Box::new(DraftFile::succeeding(&self.path, old)?)))
            .map_err(|cause| cause.at(&self.path))
    }

    pub(crate) fn compact_into(
        &self,
        options: &MaintenanceOptions,
        draft: impl FnOnce(Arc<dyn Device>) -> Result<Box<dyn Draft>>,
    ) -> Result<Info> {
        let mut writer = self.lock_writer()?;
        // A writer in doubt may not know the file's last commit, which a new file would then lose.
        writer.check()?;
        let draft = draft(writer.current().store().device())?;
        let snapshot = self.snapshot();
        let monitor = options.monitor();
        let device = draft.device();
        let workers = options.workers()?;
        let old = snapshot.state().within(&workers.budget, snapshot.state().layout.present)?;
        workers.run(|| {
            let view = old.view(monitor.interrupt.clone());
            let network = view.load_network()?;
            let input = BuildInput {
                network: &network,
                edge_tree: &EdgeTree::new(&network)?,
                summary: view.summary(),
                places: &view.load_places(&network)?,
                settings: &view.load_settings()?,
                occasion: Occasion::Rebuild,
                monitor: &monitor,
            };
            write_draft(&*device, view.reader.page_size(), &input, (!options.rebuild).then_some(&old))
        })?;
        let file = open_device(draft.device(), &self.options)?;
        let state = FileState::open(file.clone())?;
        let next_writer = Writer::new(file)?;
        let published = draft.publish();
        if let Ok(()) | Err(Stored::Unfinished { .. }) = published {
            *writer = next_writer;
            self.publish(state);
        }
        if let Err(Stored::Unfinished { .. }) = published {
            // A loss of power may bring the old file back, and a commit to the new one would be lost with it.
            writer.doubt();
        }
        published?;
        Ok(self.info())
    }
}
