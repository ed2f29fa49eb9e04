use std::time::Instant;

use serde::Serialize;
use wayside_index::FileState;
use wayside_storage::{Budget, Error as Stored};

use crate::api::{Control, Error, MaintenanceOptions, Result};
use crate::database::{Database, Snapshot};

/// Damaged pages are listed up to this many.
const LISTED: usize = 100;

/// What [`Database::check`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// The pages in use, each of which was read from the file and verified.
    pub pages_checked: u64,
    /// What is damaged, each naming its structure. The file is sound if there is none.
    pub problems: Vec<String>,
    /// What a crash can leave and the next writer mends, and structures that this release cannot look into.
    pub warnings: Vec<String>,
}

impl Database {
    /// Verifies every page in use, and then each structure's invariants.
    ///
    /// Damage is reported, not returned as an error.
    ///
    /// ```
    #[doc = crate::api::example::street!()]
    /// assert!(db.check()?.problems.is_empty());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn check(&self) -> Result<CheckReport> {
        self.check_with(&Control::new())
    }

    /// The same, until `control` stops it.
    pub fn check_with(&self, control: &Control) -> Result<CheckReport> {
        self.check_using(&MaintenanceOptions::new().control(control.clone()))
    }

    /// The same, with a chosen budget of memory.
    pub fn check_using(&self, options: &MaintenanceOptions) -> Result<CheckReport> {
        self.snapshot().check(options)
    }
}

impl Snapshot {
    pub(crate) fn check(&self, options: &MaintenanceOptions) -> Result<CheckReport> {
        let workers = options.workers()?;
        let state = self.state().within(&workers.budget, self.state().layout.present)?;
        workers.run(|| check(&state, &options.control))
    }
}

fn check(state: &FileState, control: &Control) -> Result<CheckReport> {
    let mut report = CheckReport::default();
    let file = &state.file;
    let view = state.view(control.interrupt(Instant::now()));
    let mut problems = Vec::new();
    let mut note = |structure: &str, outcome: Result<(), Stored>| match outcome {
        Err(Stored::Damaged { page, cause }) => {
            problems.push(format!("{structure}: page {page}: {cause}"));
            Ok(false)
        }
        other => other.map(|()| true).map_err(Error::from),
    };

    let mut changed_pages = Vec::new();
    let mut is_sound = note("changes", view.changed_pages().map(|pages| changed_pages = pages))?;
    let packed = file.store().catalog().iter().map(|entry| (entry.name.as_str(), entry.pages.clone()));
    let packed = [("header", 0..1)].into_iter().chain(packed).chain([("catalog", file.catalog_pages())]);
    let pages = packed.flat_map(|(name, pages)| pages.map(move |page| (name, page)));
    for (name, page) in pages.chain(changed_pages.into_iter().map(|page| ("changes", page))) {
        view.reader.interrupt().check()?;
        report.pages_checked += 1;
        is_sound &= note(name, file.store().read_verified(page).map(drop))?;
    }
    if is_sound {
        for (structure, outcome) in state.indexes.check(&view) {
            note(structure.name(), outcome)?;
        }
    }
    if problems.len() > LISTED {
        let more = problems.split_off(LISTED).len();
        problems.push(format!("and {more} more damaged pages"));
    }
    report.problems = problems;

    let lagging = file.lagging_slots()?;
    report.pages_checked += (file.header_pages().len() - 1 - lagging.len()) as u64;
    report.warnings.extend(
        lagging.iter().map(|slot| format!("header: page {slot}: this commit slot is torn or behind the other")),
    );
    let unknown = file.store().catalog().iter().filter(|entry| wayside_index::Structure::named(&entry.name).is_none());
    report.warnings.extend(
        unknown.map(|entry| format!("{}: from a later release, so only its checksums were verified", entry.name)),
    );
    Budget::check_current()?;
    Ok(report)
}
