//! Folds the changes into a new file, which is byte for byte what a fresh import of the same places would be.

use std::time::Instant;

use wayside_index::{BuildInput, EdgeTree, Monitor, State};
use wayside_storage::{Draft, DraftFile, Writer};

use crate::build::write_draft;
use crate::database::open_device;
use crate::{Control, Database, Info, Result};

impl Database {
    /// Rewrites the file with every change folded in and no free pages. The database must be open for writing.
    ///
    /// It takes about the time and memory of an import, and room for a second copy of the file. Queries go on meanwhile.
    pub fn compact(&self) -> Result<Info> {
        self.compact_with(&Control::new())
    }

    /// The same, until `control` stops it, which leaves the file as it was.
    pub fn compact_with(&self, control: &Control) -> Result<Info> {
        self.compact_into(control, || Ok(Box::new(DraftFile::create(&self.path, true)?)))
            .map_err(|cause| cause.at(&self.path))
    }

    pub(crate) fn compact_into(
        &self,
        control: &Control,
        draft: impl FnOnce() -> Result<Box<dyn Draft>>,
    ) -> Result<Info> {
        let mut writer = self.lock_writer()?;
        let (draft, snapshot) = (draft()?, self.snapshot());
        let monitor = Monitor { listener: None, interrupt: control.interrupt(Instant::now()) };
        let view = snapshot.state().view(monitor.interrupt.clone());
        let network = view.load_network()?;
        let input = BuildInput {
            network: &network,
            edge_tree: &EdgeTree::new(&network)?,
            summary: view.summary(),
            places: &view.load_places(&network)?,
            settings: &view.load_settings()?,
            label_allowance: 0,
            monitor: &monitor,
        };
        let file = open_device(write_draft(&*draft, view.reader.page_size(), &input)?, &self.options)?;
        let (state, next_writer) = (State::open(file.clone())?, Writer::new(file)?);
        // If publishing fails, either file may hold the name, and a commit to the other would be lost.
        draft.publish().inspect_err(|_| writer.doubt())?;
        *writer = next_writer;
        self.publish(state);
        Ok(self.info())
    }
}
