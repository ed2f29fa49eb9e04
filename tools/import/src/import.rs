use std::fmt;
use std::path::Path;
use std::sync::Arc;

use wayside::{BuildOptions, Builder, Network, Place, Road, Space, Unit};

use crate::flags::{self, InputsSeen};
use crate::network::{self, LoadedNetwork};
use crate::osm::OsmPlaces;
use crate::place_loader::{self, PlaceFile, PlaceLoader};
use crate::settings::Settings;
use crate::spilled::Size;
use crate::synonyms::Synonyms;
use crate::table::PointRules;
use crate::workers::{self, Memory};
use crate::{Error, Input, Metric, Profile, Progress, Result, Summary, TableOptions, osm, output};

/// Turns files into a database. Each input's format is told from its content.
///
/// ```no_run
/// use wayside_import::{Import, Profile};
///
/// let summary = Import::new(["malta.osm.pbf"]).places("shops.csv").profile(Profile::Car).run("malta.wayside")?;
/// println!("{summary}");
/// # Ok::<(), wayside_import::Error>(())
/// ```
#[derive(Clone)]
pub struct Import {
    inputs: Vec<Input>,
    places: Vec<Input>,
    settings: Settings,
    options: BuildOptions,
}

impl Import {
    /// Starts from a network's files, in any order.
    pub fn new(inputs: impl IntoIterator<Item = impl Into<Input>>) -> Self {
        Self {
            inputs: inputs.into_iter().map(Into::into).collect(),
            places: Vec::new(),
            settings: Settings::default(),
            options: BuildOptions::new(),
        }
    }

    /// Adds a file of places: a table, GeoJSON or OpenStreetMap.
    #[must_use]
    pub fn places(mut self, input: impl Into<Input>) -> Self {
        self.places.push(input.into());
        self
    }

    /// Whether an OpenStreetMap network brings its own places; true unless set.
    #[must_use]
    pub fn osm_places(mut self, osm_places: bool) -> Self {
        self.settings.osm_places = osm_places;
        self
    }

    /// Keeps more of OpenStreetMap's tags as attributes. Each is a key, the start of some as in `payment:*`, or `*`.
    #[must_use]
    pub fn keep_tags(mut self, keys: impl IntoIterator<Item = impl Into<String>>) -> Self {
        for key in keys {
            self.settings.kept_tags.extra_patterns.push(key.into().trim().to_owned());
        }
        self
    }

    /// Adds a table of everyday names for kinds of place, in any language, for [`run`](Self::run) to store.
    ///
    /// Its column `name` has names separated by `;`, and `kind` what [`BuildOptions::synonym`] takes.
    #[must_use]
    pub fn synonyms(mut self, input: impl Into<Input>) -> Self {
        self.settings.synonyms.push(input.into());
        self
    }

    /// Adds a table of forbidden turns, whose column `path` has three or more vertex ids in each row.
    #[must_use]
    pub fn turns(mut self, input: impl Into<Input>) -> Self {
        self.settings.turns.push(input.into());
        self
    }

    /// Whether trips obey turn restrictions and keep out of destination-only roads; true unless set.
    #[must_use]
    pub fn turn_restrictions(mut self, turn_restrictions: bool) -> Self {
        self.settings.turn_restrictions = turn_restrictions;
        self
    }

    /// Which of OpenStreetMap's ways to keep; foot unless set.
    #[must_use]
    pub fn profile(mut self, profile: Profile) -> Self {
        self.settings.profile = Some(profile);
        self
    }

    /// What costs measure, for OpenStreetMap and for edge lists that have both; distance unless set.
    #[must_use]
    pub fn metric(mut self, metric: Metric) -> Self {
        self.settings.metric = metric;
        self
    }

    /// Says what the input's own weights measure.
    #[must_use]
    pub fn unit(mut self, unit: Unit) -> Self {
        self.settings.unit = Some(unit);
        self
    }

    /// Says what the input's coordinates are. Otherwise they are degrees if they all could be.
    #[must_use]
    pub fn space(mut self, space: Space) -> Self {
        self.settings.space = Some(space);
        self
    }

    /// Whether each DIMACS arc, or edge that says nothing of its other direction, is two-way.
    ///
    /// Where both directions are listed, each keeps its own cost.
    #[must_use]
    pub fn two_way(mut self, two_way: bool) -> Self {
        self.settings.two_way = two_way;
        self
    }

    /// Stores a note, such as `licence`, in place of any that the input gives.
    #[must_use]
    pub fn metadata(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.metadata.insert(key.into(), value.into());
        self
    }

    /// How to read every table.
    #[must_use]
    pub fn tables(mut self, tables: TableOptions) -> Self {
        self.settings.tables = tables;
        self
    }

    /// How to build the database. Its threads and its control apply to reading as well, and in [`run`](Self::run)
    /// so do its memory budget and its temporary folder.
    #[must_use]
    pub fn options(mut self, options: BuildOptions) -> Self {
        self.settings.monitor.control = options.control.clone();
        Self { options, ..self }
    }

    /// Calls `listener` while reading and while building, from any thread. It replaces the build options' own.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        self.settings.monitor.listener = Some(Arc::new(listener));
        self
    }

    /// Writes the database. On failure it leaves no file, and any older one untouched.
    pub fn run(&self, output: impl AsRef<Path>) -> Result<Summary> {
        let output = output.as_ref();
        for input in self.inputs.iter().chain(&self.places).chain(&self.settings.turns).chain(&self.settings.synonyms) {
            input.protect_from(output)?;
        }
        output::check(output, self.options.overwrite)?;
        self.check_options()?;
        let memory = Memory::new(&self.options)?;
        workers::run(self.options.threads, Some(memory.for_reading.clone()), || self.build(output, &memory))
    }

    fn build(&self, output: &Path, memory: &Memory) -> Result<Summary> {
        let mut seen = InputsSeen::default();
        let synonyms = Synonyms::read(&self.settings, self.options.synonyms.len(), &mut seen)?;
        let (files, loaded, rules) = self.load(seen, Some(memory))?;
        let LoadedNetwork { network, places, mut warnings, bad_rows, turns, .. } = loaded;
        warnings.extend(synonyms.warnings);
        // Ordering a large network takes long, so a bad row or a lack of memory should show before it.
        let place_count = places.len() + self.count_places(&files, rules)?;
        memory.check(Size::of(&network, place_count))?;

        let mut options = self.options.clone();
        options.synonyms.extend(synonyms.names_and_kinds);
        if let Some(listener) = self.settings.monitor.listener.clone() {
            options = options.on_progress(move |wayside::Progress { stage, done, total, .. }| {
                listener(Progress { stage, done, total })
            });
        }
        let mut builder = Builder::new(network, options)?;
        let mut loader = PlaceLoader::new(&self.settings.kept_tags);
        loader.add_osm(&mut builder, places, &self.settings.monitor)?;
        for file in files {
            match file {
                PlaceFile::Text(text) => {
                    loader.add_rows(&mut builder, place_loader::reader(&self.settings, &text, rules, "adding")?)?
                }
                PlaceFile::Osm(places) => loader.add_osm(&mut builder, places, &self.settings.monitor)?,
            }
        }
        let info = builder.write(output)?;
        warnings.extend(loader.unmatched_tags());
        warnings.extend(loader.warnings);
        warnings.extend(info.warnings.iter().cloned());
        warnings.extend(flags::check_building(&self.options, &info));
        if info.places > 0 && info.words == 0 {
            warnings.push("no place has a word to be found by; name a column with --name-column".to_owned());
        }
        let far_places = loader.far_places;
        let bad_rows = bad_rows + loader.bad_rows + synonyms.bad_rows;
        Ok(Summary { info, far_places, bad_rows, turn_restrictions: turns.applied + turns.left_out(), turns, warnings })
    }

    /// Reads only the network.
    pub fn network(&self) -> Result<Network> {
        Ok(self.network_with_warnings()?.0)
    }

    /// Reads only the network, and says what was guessed or skipped, as [`Summary::warnings`] does.
    pub fn network_with_warnings(&self) -> Result<(Network, Vec<String>)> {
        self.check_options()?;
        let mut seen = InputsSeen::default();
        let load = || network::load(&self.settings, &self.inputs, false, &|_| Ok(()), &mut seen);
        let mut loaded = workers::run(self.options.threads, None, load)?;
        // With files of places, a flag may be meant for one of those.
        if self.places.is_empty() {
            loaded.warnings.extend(flags::check_reading(&self.settings, &seen)?);
        }
        Ok((loaded.network, loaded.warnings))
    }

    /// Reads the network and every place into memory, for a [`Builder`] of one's own. No place is snapped yet.
    ///
    /// Only [`run`](Self::run) reports warnings and counts skipped rows.
    pub fn read(&self) -> Result<(Network, Vec<Place>)> {
        self.check_options()?;
        workers::run(self.options.threads, None, || self.read_into_memory())
    }

    fn read_into_memory(&self) -> Result<(Network, Vec<Place>)> {
        let (files, loaded, rules) = self.load(InputsSeen::default(), None)?;
        let unpacked = |found: &OsmPlaces| found.iter().map(|found| Ok(found?.place)).collect::<Result<Vec<_>>>();
        let mut places = unpacked(&loaded.places)?;
        let mut numbered = 0;
        for file in &files {
            match file {
                PlaceFile::Text(text) => {
                    let mut reader = place_loader::reader(&self.settings, text, rules, "reading")?;
                    reader.numbered_before = numbered;
                    places.extend(reader.by_ref().collect::<Result<Vec<_>>>()?);
                    numbered += if reader.has_ids() { 0 } else { reader.rows };
                }
                PlaceFile::Osm(found) => places.extend(unpacked(found)?),
            }
        }
        Ok((loaded.network, places))
    }

    /// Tries the settings on a single road, so that the library refuses a wrong one before a long read.
    fn check_options(&self) -> Result<()> {
        self.settings.kept_tags.check()?;
        let mut network = Network::new(Unit::Weight, Space::Abstract);
        network.add_road(Road::two_way(1, 2, 1.0))?;
        let mut options = self.options.clone().on_progress(|_| ());
        // The budget is judged once the size of the input is known.
        options.memory = None;
        match Builder::new(network, options) {
            Err(wayside::Error::InvalidInput { message, .. }) => Err(Error::setting(message)),
            outcome => Ok(outcome.map(drop)?),
        }
    }

    fn load(
        &self,
        mut seen: InputsSeen,
        memory: Option<&Memory>,
    ) -> Result<(Vec<PlaceFile>, LoadedNetwork, PointRules)> {
        let (files, warnings) = PlaceFile::open_all(&self.settings, &self.places, &mut seen)?;
        let check_size = |size| memory.map_or(Ok(()), |memory| self.check_size(memory, size, &files));
        let mut loaded = network::load(&self.settings, &self.inputs, true, &check_size, &mut seen)?;
        loaded.warnings.extend(warnings);
        let has_osm_file = files.iter().any(|file| matches!(file, PlaceFile::Osm(_)));
        seen.has_osm_places = has_osm_file || (seen.has_osm_network && self.settings.osm_places);
        loaded.warnings.extend(flags::check_reading(&self.settings, &seen)?);
        if has_osm_file && !self.settings.metadata.contains_key("licence") {
            loaded.network.set_metadata("licence", osm::LICENCE);
        }
        let rules = PointRules {
            space: Some(loaded.space),
            can_choose_space: !seen.has_osm_network,
            can_swap_columns: seen.point_headers.len() == 1,
        };
        Ok((files, loaded, rules))
    }

    /// Refuses a network that is too large for the budget. A guess is no ground for that, but the budget that the
    /// refusal names should cover everything: so only then do the turn rules count, and the places in `files`.
    fn check_size(&self, memory: &Memory, size: Size, files: &[PlaceFile]) -> Result<()> {
        memory.check(Size { turn_rules: 0, ..size }).or_else(|refusal| {
            // Without the network's space, a good row may look bad.
            let rules = PointRules { space: Some(Space::Plane), ..PointRules::default() };
            let count = self.count_places(files, PointRules::default()).or_else(|_| self.count_places(files, rules));
            memory.check(Size { places: size.places + count.unwrap_or(0), ..size }).and(Err(refusal))
        })
    }

    fn count_places(&self, files: &[PlaceFile], rules: PointRules) -> Result<usize> {
        files.iter().map(|file| file.count(&self.settings, rules)).sum()
    }
}

impl fmt::Debug for Import {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Import")
            .field("inputs", &self.inputs)
            .field("places", &self.places)
            .finish_non_exhaustive()
    }
}
