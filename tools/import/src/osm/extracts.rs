use wayside_storage::SpillVec;

use super::element::{Element, HISTORY, Kind, Visitor, is_older};
use super::pbf::{self, Pbf};
use super::xml::Xml;
use crate::monitor::Monitor;
use crate::spilled::{IdCursor, IdSet, check_folder};
use crate::{Input, Result};

enum Decoder {
    Pbf(Pbf),
    Xml(Xml),
}

/// OpenStreetMap files of either format, read as one.
pub(super) struct Extracts {
    files: Vec<(String, Decoder)>,
    monitor: Monitor,
    /// By `Kind as usize`: whether a scan met ids that did not ascend, so that an object may come twice.
    may_repeat: [bool; 3],
}

/// The newest version of some objects of one kind.
#[derive(Default)]
pub(super) struct NewestVersions {
    ids: IdSet,
    versions: SpillVec<u32>,
}

impl NewestVersions {
    pub fn is_current(&self, id: i64, version: u32) -> bool {
        self.ids.position(id).is_none_or(|index| !is_older(version, self.versions[index]))
    }
}

/// Follows a sequence of ids, to tell whether each is greater than the one before.
#[derive(Default)]
struct IdOrder {
    first_and_last: Option<(i64, i64)>,
    is_broken: bool,
}

impl IdOrder {
    fn push(&mut self, id: i64) {
        self.append(Self { first_and_last: Some((id, id)), is_broken: false });
    }

    fn append(&mut self, next: Self) {
        let Some((next_first, next_last)) = next.first_and_last else { return };
        self.is_broken |= next.is_broken || self.first_and_last.is_some_and(|(_, last)| next_first <= last);
        let first = self.first_and_last.map_or(next_first, |(first, _)| first);
        self.first_and_last = Some((first, next_last));
    }
}

impl Extracts {
    pub fn open(inputs: &[&Input], monitor: &Monitor) -> Result<Self> {
        let open = |input: &&Input| {
            let head = input.head()?;
            let decoder = if pbf::recognises(&head) {
                Decoder::Pbf(Pbf::new(input))
            } else if input.extension() == "osh" {
                return Err(input.error(HISTORY));
            } else if input.extension() != "pbf" || head.starts_with(b"<?xml") || head.starts_with(b"<osm") {
                Decoder::Xml(Xml::new(input)?)
            } else {
                return Err(input.error(match head.as_slice() {
                    [] => "the file is empty",
                    [b'<', ..] => "this is a web page, not OSM PBF; the download failed",
                    [0, ..] if head.len() < 15 => "the file is truncated",
                    _ => "this is not an OSM PBF file",
                }));
            };
            Ok((input.file_name(), decoder))
        };
        let files = inputs.iter().map(open).collect::<Result<_>>()?;
        Ok(Self { files, monitor: monitor.clone(), may_repeat: [false; 3] })
    }

    /// Calls `visit` for each element of one kind, on many threads, and `merge` with its results in file order.
    pub fn scan<T: Default + Send>(
        &mut self,
        kind: Kind,
        visit: impl Fn(&Element, &mut T) + Sync,
        mut merge: impl FnMut(T) + Send,
    ) -> Result<()> {
        let mut order = IdOrder::default();
        let visit = |element: &Element, (found, batch_order): &mut (T, IdOrder)| {
            batch_order.push(element.id);
            visit(element, found);
        };
        let merge = |(found, batch_order): (T, IdOrder)| {
            order.append(batch_order);
            merge(found);
            check_folder()
        };
        let mut visitor = Visitor { kind, visit, merge };
        for (name, decoder) in &mut self.files {
            let monitor =
                self.monitor.stage(format!("reading {name} ({})", ["nodes", "ways", "relations"][kind as usize]));
            match decoder {
                Decoder::Pbf(file) => file.scan(&monitor, &mut visitor)?,
                Decoder::Xml(file) => file.scan(&monitor, &mut visitor)?,
            }
        }
        self.may_repeat[kind as usize] = order.is_broken;
        Ok(())
    }

    /// Looks for newer versions of objects that a scan has kept.
    ///
    /// The newer version of a road or a shop may be neither, and then that scan passed over it. This takes a second
    /// scan, but only where an object can come twice.
    pub fn newest_versions(&mut self, kind: Kind, ids: impl Iterator<Item = i64>) -> Result<NewestVersions> {
        if !self.may_repeat[kind as usize] {
            return Ok(NewestVersions::default());
        }
        let ids: IdSet = ids.collect();
        let mut versions = SpillVec::filled(0, ids.len());
        let visit = |element: &Element, (cursor, found): &mut (IdCursor, Vec<(usize, u32)>)| {
            found.extend(cursor.seek(&ids, element.id).map(|index| (index, element.version)));
        };
        self.scan(kind, visit, |(_, found)| {
            for (index, version) in found {
                versions[index] = version.max(versions[index]);
            }
        })?;
        Ok(NewestVersions { ids, versions })
    }

    /// What the scans passed over.
    pub fn warnings(&self) -> Vec<String> {
        let warnings = self.files.iter().filter_map(|(_, decoder)| match decoder {
            Decoder::Pbf(file) => file.warning(),
            Decoder::Xml(_) => None,
        });
        warnings.collect()
    }

    /// The oldest extract's.
    pub fn date(&self) -> Option<String> {
        let dates = self.files.iter().filter_map(|(_, decoder)| match decoder {
            Decoder::Pbf(file) => file.date(),
            Decoder::Xml(file) => file.date(),
        });
        dates.min()
    }
}
