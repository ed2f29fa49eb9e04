//! One open shard file.

use std::path::{Path, PathBuf};

use wayside_index::ShardLabel;
use wayside_index::{Cost, FileState, Structure};

use super::part::{Origin, Part};
use super::{fault, manifest};
use crate::api::{Control, Cover, Error, Interpret, Location, Method, OpenOptions, Result};
use crate::database::{Snapshot, open_file};
use crate::exec::{Locator, Purpose};
use crate::methods::npd::{Terms, by_fragments};

#[derive(Debug)]
pub(super) struct Shard {
    pub snapshot: Snapshot,
    pub label: ShardLabel,
    pub max_radius: Cost,
    pub path: PathBuf,
}

impl Shard {
    pub fn is_at(path: &Path) -> bool {
        let has_label = |file: wayside_storage::Snapshot| {
            file.store().catalog().iter().any(|entry| entry.name == Structure::Shard.name())
        };
        path.is_file() && open_file(path, &OpenOptions::new()).is_ok_and(has_label)
    }

    pub fn open(path: &Path, options: &OpenOptions) -> Result<Self> {
        let open = || Self::new(open_file(path, options)?, path, options);
        open().map_err(|cause| match cause {
            // Among many files, the reader must be told which.
            Error::NotADatabase | Error::Truncated { .. } | Error::Damaged { .. } => {
                fault(format!("{}: {cause}", path.display()))
            }
            other => other.at(path),
        })
    }

    pub fn new(file: wayside_storage::Snapshot, path: &Path, options: &OpenOptions) -> Result<Self> {
        let label = ShardLabel::open(&file)?;
        let state = FileState::open(file)?;
        let (Some(label), Some(npd)) = (label, &state.indexes.npd) else {
            return Err(fault(format!("{} is a database, not a shard", path.display())));
        };
        let max_radius = npd.max_radius;
        let max_snap = state.layout.summary.notes.max_snap;
        if options.max_snap.is_some_and(|asked| asked > max_snap) {
            return Err(fault(format!("these shards snap coordinates no farther than {max_snap} m, as at the import")));
        }
        Ok(Self { snapshot: Snapshot::new(state, options.max_snap), label, max_radius, path: path.to_owned() })
    }

    pub fn build(&self) -> String {
        manifest::build_name(self.label.build)
    }

    pub fn answer(&self, request: &Cover, control: &Control) -> Result<Part> {
        let mut cx = self.snapshot.context(Some(control), request.explain);
        cx.begin();
        cx.check_interrupt()?;
        request.method.check("cover on shards", &[Method::Npd])?;
        let npd = cx.indexes.npd.as_ref().ok_or_else(|| cx.view.inconsistent("a shard has no fragment"))?;
        let mut readable = request.clone();
        if request.interpret != Interpret::Off && cx.view.layout.has_first_points_layout() {
            cx.note(
                "the words were taken as written, since these shards hold no categories; write them again".to_owned(),
            );
            readable.interpret = Interpret::Off;
        }
        let mut origins = Vec::new();
        let terms = Terms::resolve(&cx, &readable, &mut |location| {
            let mut origin = Origin::new(location, cx.max_snap());
            let position = match cx.locate(location, Purpose::Query) {
                Ok((position, _)) => Some(cx.view.departure(position)?),
                Err(Error::NoRoadNearby { swapped, .. }) => {
                    origin.looks_swapped = swapped;
                    None
                }
                Err(Error::UnknownVertex { .. } | Error::UnknownEdge { .. } | Error::UnknownPlace { .. }) => None,
                Err(other) => return Err(other),
            };
            let owned = npd.fragment(&cx.view, 0)?.outline.owned;
            origin.is_found = position.is_some_and(|position| owned.contains(&position.anchor()));
            // Far from its fragment a shard may lack the nearest road, so only the owner reports the gap.
            if origin.is_found && matches!(location, Location::Coordinate(_)) {
                cx.origin(location)?;
            }
            origins.push(origin);
            Ok(position)
        })?;
        if terms.widest_radius() > self.max_radius {
            let asked = cx.real(terms.widest_radius());
            let built = cx.real(self.max_radius);
            return Err(fault(format!(
                "a radius of {asked} is past the {built} that these shards were built for; write them again with a greater maximum radius"
            )));
        }
        let covered = by_fragments(&cx, npd, &terms, request)?;
        Ok(Part::new(&self.label, request, origins, cx.view.summary(), cx.respond(covered, Method::Npd)))
    }
}
