use std::path::Path;

use rayon::prelude::*;
use wayside_index::grid::Xy;
use wayside_index::network::RoadNetwork;
use wayside_index::places::{NewPlace, PlaceSetBuilder};
use wayside_index::{
    BuildInput, EdgeTree, FileState, Footprint, Monitor, Notes, Position, RoadMap, Settings, Site, SnapRule, Snapped,
    SnapsToRoads, Summary, Vertex, write_database,
};
use wayside_storage::{Budget, Device, Draft, DraftFile, FileWriter, PageSize, SpillVec};

use crate::api::{BuildOptions, Error, Location, Network, OpenOptions, Place, Result, limits};
use crate::database::workers::Workers;
use crate::database::{Database, Info};
use crate::exec::words::unknown_kinds;
use crate::exec::{Locator, SNAP_MARGIN, check_max_snap};

/// Builds a database from a [`Network`] and then its places.
///
/// ```
/// use wayside::{BuildOptions, Builder, Location, Network, Place, Road, Space, Unit};
///
/// let mut network = Network::new(Unit::Metres, Space::Abstract);
/// network.add_road(Road::two_way(1, 2, 120.0))?;
/// let mut builder = Builder::new(network, BuildOptions::new())?;
/// builder.add_place(&Place::new("p1", Location::Vertex(2)).category("cafe"))?;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("town.wayside");
/// assert_eq!(builder.write(&path)?.places, 1);
/// # Ok::<(), wayside::Error>(())
/// ```
pub struct Builder {
    network: RoadNetwork,
    edge_tree: EdgeTree,
    summary: Summary,
    by_id: SpillVec<(i64, Vertex)>,
    places: PlaceSetBuilder,
    options: BuildOptions,
    settings: Settings,
    page_size: PageSize,
    monitor: Monitor,
    workers: Workers,
    /// That of the network as it was given.
    footprint: Footprint,
}

impl Builder {
    /// Orders the network, which on a large one takes a good part of the whole build's time.
    pub fn new(network: Network, options: BuildOptions) -> Result<Self> {
        let settings = options.settings()?;
        let monitor = options.monitor();
        let page_size = PageSize::new(options.page_size).ok_or_else(|| {
            let (least, most) = (PageSize::MIN, PageSize::MAX);
            Error::invalid_input(format!(
                "page_size must be a power of two from {least} to {most}, not {}",
                options.page_size
            ))
        })?;
        check_max_snap(options.max_snap)?;
        let metadata_bytes = network.metadata().iter().map(|(key, value)| key.len() + value.len() + 2).sum();
        Error::check_limit("the metadata's size in bytes", metadata_bytes, limits::METADATA_BYTES)?;
        let workers = Workers::new(options.threads, network.budget.clone().map_or_else(|| options.budget(), Ok)?)?;

        let footprint = network.footprint();
        footprint.require(&workers.budget, settings.wanted)?;

        let unit = network.unit().name().to_owned();
        let notes =
            Notes { unit, max_snap: options.max_snap, snap_margin: SNAP_MARGIN, metadata: network.metadata().clone() };
        let (network, edge_tree, summary, by_id) = workers.run(|| -> Result<_> {
            let network = RoadNetwork::arrange(network.into_given()?, &monitor)?;
            let (edge_tree, summary) = rayon::join(|| EdgeTree::new(&network), || Summary::of(&network, notes));
            let by_id = network.vertices_by_id();
            Budget::make_room();
            Ok((network, edge_tree?, summary, by_id))
        })?;
        let places = PlaceSetBuilder::default();
        Ok(Self {
            network,
            edge_tree,
            summary,
            by_id,
            places,
            options,
            settings,
            page_size,
            monitor,
            workers,
            footprint,
        })
    }

    /// Locates a place and keeps it. After an error the builder is as it was, so a caller may skip the place.
    pub fn add_place(&mut self, place: &Place) -> Result<()> {
        self.keep(place, None)
    }

    /// The same for each of `places` in turn, with an outcome for each. They are located on every thread, so a few
    /// thousand at a time is much quicker than one by one.
    pub fn add_places(&mut self, places: &[Place]) -> Vec<Result<()>> {
        // One that lies at another place must wait for those before it.
        let prepare = |place: &Place| (!matches!(place.location, Location::Place(_))).then(|| place.prepare(self));
        let prepared: Vec<_> = self.workers.run(|| places.par_iter().map(prepare).collect());
        places.iter().zip(prepared).map(|(place, prepared)| self.keep(place, prepared)).collect()
    }

    fn keep(&mut self, place: &Place, prepared: Option<Result<NewPlace>>) -> Result<()> {
        let _within = self.workers.budget.enter();
        self.workers.budget.check()?;
        if self.places.position_of(&place.id).is_some() {
            return Err(Error::DuplicatePlace { id: place.id.clone() });
        }
        Error::check_limit("the number of places", self.places.len() + 1, limits::PLACES)?;
        let prepared = prepared.unwrap_or_else(|| place.prepare(self))?;
        let postings = self.places.postings() + prepared.words.len();
        Error::check_limit("the number of words in all places", postings, u32::MAX as usize)?;
        self.places.add(prepared);
        Ok(())
    }

    /// Builds the indexes and writes the file. It appears whole or not at all, even if the process is killed.
    pub fn write(self, path: impl AsRef<Path>) -> Result<Info> {
        let path = path.as_ref();
        let write = || {
            let draft = DraftFile::create(path, self.options.overwrite)?;
            self.write_to(Box::new(draft))
        };
        write().map_err(|cause| cause.at(path))
    }

    pub(crate) fn write_to(self, draft: Box<dyn Draft + Send>) -> Result<Info> {
        let Self {
            network,
            edge_tree,
            summary,
            by_id,
            places,
            options,
            settings,
            page_size,
            monitor,
            workers,
            footprint,
        } = self;
        drop(by_id);
        let footprint = Footprint { places: places.len() as u64, postings: places.postings() as u64, ..footprint };
        footprint.require(&workers.budget, settings.wanted)?;
        workers.run(|| {
            let input = BuildInput {
                network: &network,
                edge_tree: &edge_tree,
                summary: &summary,
                places: &places.finish(),
                settings: &settings,
                occasion: options.indexes.occasion(),
                monitor: &monitor,
            };
            let mut warnings = write_draft(&*draft.device(), page_size, &input, None)?;
            warnings.extend(unknown_kinds(&settings.synonyms, &input.places.words));
            // Publishing comes last, so that no later step can fail once the file has changed.
            let info = Database::on_device(draft.device(), &OpenOptions::new())?.info();
            draft.publish()?;
            Ok(Info { warnings, ..info })
        })
    }
}

/// Writes and syncs a whole database, and leaves publishing it to the caller. Returns the build's warnings.
pub(crate) fn write_draft(
    device: &dyn Device,
    page_size: PageSize,
    input: &BuildInput<'_>,
    old: Option<&FileState>,
) -> Result<Vec<String>> {
    let file = FileWriter::new(device, page_size, input.monitor.interrupt.clone());
    Ok(write_database(file, input, old)?)
}

impl std::fmt::Debug for Builder {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Builder");
        fields
            .field("vertices", &self.summary.input.vertices)
            .field("places", &self.places.len())
            .finish_non_exhaustive()
    }
}

impl Locator for Builder {
    fn summary(&self) -> &Summary {
        &self.summary
    }

    fn map(&self) -> &impl RoadMap {
        &self.network
    }

    fn max_snap(&self) -> f64 {
        self.options.max_snap
    }

    fn find_vertex(&self, id: i64) -> Result<Option<Vertex>> {
        Ok(self.by_id.binary_search_by_key(&id, |&(id, _)| id).ok().map(|at| self.by_id[at].1))
    }

    fn find_place(&self, id: &str) -> Result<Option<Position>> {
        Ok(self.places.position_of(id))
    }

    fn snap(&self, point: Xy, rule: SnapRule) -> Result<Option<Snapped>> {
        Ok((&self.network, &self.edge_tree).snap(point, rule)?)
    }

    fn site_of(&self, position: &Position) -> Result<Site> {
        Ok(self.network.site_of(position))
    }
}
