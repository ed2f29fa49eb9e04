//! Puts places into the builder, and keeps count of those that stay out.

use wayside::{Builder, Error as Refusal, Place};

use crate::error::{counted, quoted};
use crate::flags::InputsSeen;
use crate::monitor::Monitor;
use crate::osm::{self, OsmPlace};
use crate::settings::Settings;
use crate::table::PointRules;
use crate::tags::KeptTags;
use crate::text::Text;
use crate::{Input, PlaceReader, Result};

/// What `--places` named.
pub(crate) enum PlaceFile {
    Text(Text),
    /// Read as one map, so that the newest version of each place counts.
    Osm(Vec<Input>),
}

impl PlaceFile {
    /// Fails early if a file or its header is wrong.
    pub fn open_all(settings: &Settings, inputs: &[Input], seen: &mut InputsSeen) -> Result<Vec<Self>> {
        let mut files = Vec::new();
        for input in inputs {
            let input = input.reopenable()?;
            if !osm::recognises(&input)? {
                let text = Text::detected(&input, settings.tables.encoding.as_deref(), &settings.monitor)?;
                let reader = PlaceReader::from_text(&text, &settings.tables, &settings.monitor.silent())?;
                seen.has_text_places = true;
                seen.headers.extend(reader.header().cloned());
                seen.point_headers.extend(reader.header().cloned());
                files.push(Self::Text(text));
            } else if let Some(Self::Osm(extracts)) = files.iter_mut().find(|file| matches!(file, Self::Osm(_))) {
                extracts.push(input);
            } else {
                files.push(Self::Osm(vec![input]));
            }
        }
        Ok(files)
    }
}

pub(crate) fn reader(settings: &Settings, text: &Text, rules: PointRules, verb: &str) -> Result<PlaceReader> {
    let monitor = settings.monitor.stage(format!("{verb} {}", text.input.file_name()));
    let mut reader = PlaceReader::from_text(text, &settings.tables, &monitor)?;
    reader.rules = rules;
    Ok(reader)
}

#[derive(Default)]
pub(crate) struct PlaceLoader {
    pub far_places: u64,
    pub bad_rows: u64,
    pub warnings: Vec<String>,
    numbered: u64,
    has_osm_places: bool,
    /// The patterns of `--keep-tags` that no place has matched so far.
    unmatched_patterns: Vec<String>,
}

/// The places of one source that no road is near.
#[derive(Default)]
struct FarPlaces {
    count: u64,
    swapped: u64,
    examples: Vec<String>,
}

impl FarPlaces {
    fn note(&mut self, place: &Place, swapped: bool) {
        self.count += 1;
        self.swapped += u64::from(swapped);
        if self.examples.len() < 3 {
            self.examples.push(format!("{} at {}", quoted(&place.id), place.location));
        }
    }
}

impl PlaceLoader {
    pub fn new(kept_tags: &KeptTags) -> Self {
        Self { unmatched_patterns: kept_tags.extra_patterns.clone(), ..Self::default() }
    }

    /// A warning for each tag that was asked for and never met, which may be a slip.
    pub fn unmatched_tags(&self) -> Vec<String> {
        let patterns = self.unmatched_patterns.iter().filter(|&pattern| self.has_osm_places && pattern != "name");
        patterns.map(|pattern| format!("--keep-tags: no place has the tag {}", quoted(pattern))).collect()
    }

    pub fn add_osm(&mut self, builder: &mut Builder, places: Vec<OsmPlace>, monitor: &Monitor) -> Result<()> {
        let monitor = monitor.stage("snapping places");
        let total = places.len() as u64;
        let mut far = FarPlaces::default();
        let mut oversized = Vec::new();
        for (done, OsmPlace { mut place, outline }) in (0..).zip(places) {
            if done % 1024 == 0 {
                monitor.report(done, total)?;
            }
            self.has_osm_places = true;
            let is_matched = |pattern: &str| place.attributes.iter().any(|(key, _)| KeptTags::matches(pattern, key));
            self.unmatched_patterns.retain(|pattern| !is_matched(pattern));
            let mut outcome = builder.add_place(&place);
            for point in outline {
                if matches!(outcome, Err(Refusal::NoRoadNearby { .. })) {
                    place.location = point.into();
                    outcome = builder.add_place(&place);
                }
            }
            match outcome {
                // Two extracts may share a place.
                Ok(()) | Err(Refusal::DuplicatePlace { .. }) => {}
                Err(Refusal::NoRoadNearby { .. }) => far.note(&place, false),
                // Nobody can be asked to mend the map before importing it.
                Err(cause @ Refusal::Limit { .. }) => oversized.push(format!("{}: {cause}", place.id)),
                Err(other) => return Err(other.into()),
            }
        }
        if let Some(first) = oversized.first() {
            self.bad_rows += oversized.len() as u64;
            self.warnings
                .push(format!("skipped {}, the first being {first}", counted(oversized.len() as u64, "place")));
        }
        self.report("OpenStreetMap", &far);
        Ok(())
    }

    pub fn add_rows(&mut self, builder: &mut Builder, mut reader: PlaceReader) -> Result<()> {
        let mut far = FarPlaces::default();
        reader.numbered_before = self.numbered;
        while let Some(place) = reader.next().transpose()? {
            match builder.add_place(&place) {
                Ok(()) => {}
                Err(Refusal::NoRoadNearby { swapped, .. }) => far.note(&place, swapped),
                Err(cause @ (Refusal::Io { .. } | Refusal::Cancelled)) => return Err(cause.into()),
                Err(cause) => reader.reject(cause)?,
            }
        }
        if 2 * far.swapped > reader.rows - reader.without_geometry.count {
            return Err(reader.swapped());
        }
        if !reader.has_ids() {
            self.numbered += reader.rows;
        }
        let label = reader.bad_rows.input.label();
        self.bad_rows += reader.bad_rows.count + reader.without_geometry.count;
        self.warnings.extend(reader.warnings());
        self.report(&label, &far);
        Ok(())
    }

    fn report(&mut self, source: &str, far: &FarPlaces) {
        if far.count > 0 {
            self.far_places += far.count;
            let count = counted(far.count, "place");
            let examples = far.examples.join(", ");
            let advice = "a larger --max-snap would keep more";
            self.warnings.push(format!("{source}: left out {count} far from any road, such as {examples}; {advice}"));
        }
    }
}
