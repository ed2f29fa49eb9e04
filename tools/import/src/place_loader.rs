//! Puts places into the builder, and keeps count of those that stay out.

use wayside::{Builder, Error as Refusal, Place};

use crate::error::{counted, or_blame, quoted};
use crate::flags::InputsSeen;
use crate::monitor::Monitor;
use crate::osm::{self, OsmPlace, OsmPlaces};
use crate::settings::Settings;
use crate::table::PointRules;
use crate::tags::KeptTags;
use crate::text::Text;
use crate::{Input, PlaceReader, Result};

/// A batch for the builder ends at this many places, or at this much text.
const BATCH_PLACES: usize = 4096;
const BATCH_BYTES: usize = 2 << 20;

/// What `--places` named.
pub(crate) enum PlaceFile {
    Text(Text),
    /// Read as one map, so that the newest version of each place counts.
    Osm(OsmPlaces),
}

impl PlaceFile {
    /// Fails early if a file or its header is wrong. Also returns the warnings from reading extracts.
    pub fn open_all(settings: &Settings, inputs: &[Input], seen: &mut InputsSeen) -> Result<(Vec<Self>, Vec<String>)> {
        let mut files = Vec::new();
        let mut extracts = Vec::new();
        // All the extracts take the turn of the first.
        let mut extracts_position = None;
        for input in inputs {
            let input = input.reopenable()?;
            if !osm::recognises(&input)? {
                let text = Text::detected(&input, settings.tables.encoding.as_deref(), &settings.monitor)?;
                let reader = PlaceReader::from_text(&text, &settings.tables, &settings.monitor.silent())?;
                seen.has_text_places = true;
                seen.headers.extend(reader.header().cloned());
                seen.point_headers.extend(reader.header().cloned());
                files.push(Self::Text(text));
            } else {
                extracts_position.get_or_insert(files.len());
                extracts.push(input);
            }
        }
        let Some(position) = extracts_position else { return Ok((files, Vec::new())) };
        let (places, warnings) = osm::read_places(&extracts, &settings.kept_tags, &settings.monitor)?;
        files.insert(position, Self::Osm(places));
        Ok((files, warnings))
    }

    /// How many places it has. Any bad row is an error, unless such rows are skipped.
    pub fn count(&self, settings: &Settings, rules: PointRules) -> Result<usize> {
        match self {
            Self::Text(text) => {
                reader(settings, text, rules, "checking")?.try_fold(0, |count, place| place.map(|_| count + 1))
            }
            Self::Osm(places) => Ok(places.len()),
        }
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

    pub fn add_osm(&mut self, builder: &mut Builder, places: OsmPlaces, monitor: &Monitor) -> Result<()> {
        let monitor = monitor.stage("snapping places");
        let mut far = FarPlaces::default();
        let mut oversized = 0;
        let mut first_oversized = None;
        let mut waiting = places.iter();
        let mut next = || Ok(waiting.next().transpose()?.map(|OsmPlace { place, outline }| (place, outline)));
        let mut done = 0;
        while let Some((batch, outlines)) = next_batch(&mut next)? {
            monitor.report(done, places.len() as u64)?;
            done += batch.len() as u64;
            self.has_osm_places = true;
            let outcomes = builder.add_places(&batch);
            for ((mut place, outline), mut outcome) in batch.into_iter().zip(outlines).zip(outcomes) {
                let is_matched =
                    |pattern: &str| place.attributes.iter().any(|(key, _)| KeptTags::matches(pattern, key));
                self.unmatched_patterns.retain(|pattern| !is_matched(pattern));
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
                    Err(cause @ Refusal::Limit { .. }) => {
                        oversized += 1;
                        first_oversized.get_or_insert_with(|| format!("{}: {cause}", place.id));
                    }
                    Err(other) => return Err(other.into()),
                }
            }
        }
        if let Some(first) = first_oversized {
            self.bad_rows += oversized;
            self.warnings.push(format!("skipped {}, the first being {first}", counted(oversized, "place")));
        }
        self.report("OpenStreetMap", &far);
        Ok(())
    }

    pub fn add_rows(&mut self, builder: &mut Builder, mut reader: PlaceReader) -> Result<()> {
        let mut far = FarPlaces::default();
        reader.numbered_before = self.numbered;
        while let Some((batch, lines)) =
            next_batch(|| Ok(reader.next().transpose()?.map(|place| (place, reader.line))))?
        {
            for ((place, line), outcome) in batch.iter().zip(lines).zip(builder.add_places(&batch)) {
                match outcome {
                    Err(Refusal::NoRoadNearby { swapped, .. }) => far.note(place, swapped),
                    outcome => or_blame(outcome, |cause| reader.bad_rows.reject(line, cause))?,
                }
            }
        }
        // The reader could not know what would become of its last batch.
        reader.bad_rows.require_a_good_one(reader.rows)?;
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

/// The next places for the builder to snap on every core, and what came with each. `None` at the end.
fn next_batch<T>(mut next: impl FnMut() -> Result<Option<(Place, T)>>) -> Result<Option<(Vec<Place>, Vec<T>)>> {
    let mut places = Vec::new();
    let mut companions = Vec::new();
    let mut bytes = 0;
    while places.len() < BATCH_PLACES && bytes < BATCH_BYTES {
        let Some((place, companion)) = next()? else { break };
        bytes += text_bytes(&place);
        places.push(place);
        companions.push(companion);
    }
    Ok((!places.is_empty()).then_some((places, companions)))
}

fn text_bytes(place: &Place) -> usize {
    let attributes = place.attributes.iter().flat_map(|(key, value)| [key, value]);
    let texts = [&place.name, &place.category].into_iter().chain(&place.aliases).chain(&place.keywords);
    texts.chain(attributes).map(|text| size_of::<String>() + text.len()).sum()
}
