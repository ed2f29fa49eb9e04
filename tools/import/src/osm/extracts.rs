use super::element::{Element, HISTORY, Kind, Visitor};
use super::pbf::{self, Pbf};
use super::xml::Xml;
use crate::watch::Watch;
use crate::{Input, Result};

enum Format {
    Pbf(Pbf),
    Xml(Xml),
}

/// OpenStreetMap files of either format, read as one.
pub(super) struct Extracts {
    files: Vec<(String, Format)>,
    watch: Watch,
}

impl Extracts {
    pub fn open(inputs: &[&Input], watch: &Watch) -> Result<Self> {
        let open = |input: &&Input| {
            let head = input.head()?;
            let format = if pbf::recognises(&head) {
                Format::Pbf(Pbf::new(input))
            } else if input.extension() == "osh" {
                return Err(input.fault(HISTORY));
            } else if input.extension() != "pbf" || head.starts_with(b"<?xml") || head.starts_with(b"<osm") {
                Format::Xml(Xml::new(input)?)
            } else {
                return Err(input.fault(match head.as_slice() {
                    [] => "the file is empty",
                    [b'<', ..] => "this is a web page, not OSM PBF; the download failed",
                    [0, ..] if head.len() < 15 => "the file is truncated",
                    _ => "this is not an OSM PBF file",
                }));
            };
            Ok((input.file_name(), format))
        };
        Ok(Self { files: inputs.iter().map(open).collect::<Result<_>>()?, watch: watch.clone() })
    }

    pub fn scan<T: Default + Send>(
        &mut self,
        kind: Kind,
        visit: impl Fn(&Element, &mut T) + Sync,
        merge: impl FnMut(T),
    ) -> Result<()> {
        let mut visitor = Visitor { kind, visit, merge };
        for (name, format) in &mut self.files {
            let watch = self.watch.stage(format!("reading {name} ({})", ["nodes", "ways", "relations"][kind as usize]));
            match format {
                Format::Pbf(file) => file.scan(&watch, &mut visitor)?,
                Format::Xml(file) => file.scan(&watch, &mut visitor)?,
            }
        }
        Ok(())
    }

    /// The oldest extract's.
    pub fn date(&self) -> Option<String> {
        let dates = self.files.iter().filter_map(|(_, format)| match format {
            Format::Pbf(file) => file.date(),
            Format::Xml(file) => file.date(),
        });
        dates.min()
    }
}
