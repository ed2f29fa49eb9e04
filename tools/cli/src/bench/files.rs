//! Builds the files that a sweep needs from the user's network, in a temporary folder, one at a time.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::Result;
use fastrand::Rng;
use tempfile::TempDir;
use wayside::{BuildOptions, Builder, Database, Index, Indexes, Info, Network, Place, ShardInfo, ShardOptions};
use wayside_import::Generator;

use super::recipe::{Parameter, Recipe};
use super::results::Build;

/// Generated words follow the diversified search paper's synthetic data.
const VOCABULARY: usize = 100_000;
const SKEW: f64 = 1.1;
const DEFAULT_PLACE_WORDS: usize = 4;
const WORD_LETTERS: usize = 10;

/// How a file differs from the user's.
#[derive(Clone, Default, PartialEq)]
pub struct FileSpec {
    pub values: BTreeMap<Parameter, usize>,
    pub indexes: BTreeSet<Index>,
}

impl FileSpec {
    /// With no indexes yet. There is none if the user's own file serves the recipe.
    pub fn of(recipe: &Recipe) -> Option<Self> {
        let values = recipe.values.iter().filter(|(parameter, _)| parameter.needs_new_file());
        let values: BTreeMap<_, _> = values.map(|(&parameter, &value)| (parameter, value as usize)).collect();
        (!values.is_empty()).then_some(Self { values, indexes: BTreeSet::new() })
    }

    /// The same roads and places with no index, if they are not the user's own.
    pub fn generated_data(&self) -> Option<Self> {
        let mut values = self.values.clone();
        values.retain(|parameter, _| parameter.generates_data());
        (!values.is_empty()).then_some(Self { values, indexes: BTreeSet::new() })
    }

    fn get(&self, parameter: Parameter) -> Option<usize> {
        self.values.get(&parameter).copied()
    }

    fn options(&self, source: &Info) -> BuildOptions {
        let mut options = BuildOptions::new()
            .indexes(Indexes::only(self.indexes.iter().copied()))
            .page_size(source.page_size as usize)
            .max_snap(source.max_snap);
        for (parameter, &value) in &self.values {
            options = match parameter {
                Parameter::PageSize => options.page_size(value),
                Parameter::GtreeFanout => options.gtree_fanout(value),
                Parameter::GtreeLeaf => options.gtree_leaf(value),
                Parameter::VoronoiRho => options.voronoi_rho(value),
                Parameter::SifCuts => options.sif_cuts(value),
                Parameter::MakrParts => options.makr_parts(value),
                Parameter::NpdFragments => options.npd_fragments(value),
                _ => options,
            };
        }
        // K-SPIN's paper gives a diagram to every word with more than ρ places.
        options.voronoi_threshold = self.get(Parameter::VoronoiThreshold).or(self.get(Parameter::VoronoiRho));
        options
    }
}

/// It is deleted when dropped.
pub struct BuiltFile {
    spec: FileSpec,
    pub path: PathBuf,
    pub build: Build,
    _folder: TempDir,
}

pub struct FileMaker<'a> {
    source: &'a Database,
    seed: u64,
    /// Workloads in a row often share a file.
    latest: Option<BuiltFile>,
}

impl<'a> FileMaker<'a> {
    pub fn new(source: &'a Database, seed: u64) -> Self {
        Self { source, seed, latest: None }
    }

    pub fn file(&mut self, spec: &FileSpec) -> Result<&BuiltFile> {
        // The old file goes first, so that the disk never holds two.
        let reusable = self.latest.take().filter(|file| file.spec == *spec);
        let file = match reusable {
            Some(file) => file,
            None => self.build(spec)?,
        };
        Ok(self.latest.insert(file))
    }

    pub fn build(&self, spec: &FileSpec) -> Result<BuiltFile> {
        let (network, places) = self.data(spec)?;
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("bench.wayside");
        let start = Instant::now();
        let mut builder = Builder::new(network, spec.options(&self.source.info()))?;
        for place in &places {
            builder.add_place(place)?;
        }
        let info = builder.write(&path)?;
        let seconds = start.elapsed().as_secs_f64();
        let index_bytes = info.indexes.iter().map(|&index| (index.name(), index_bytes(&info, index))).collect();
        let bytes = info.pages * info.page_size;
        let build = Build { seconds, bytes, index_bytes, vertices: info.vertices, places: info.places };
        Ok(BuiltFile { spec: spec.clone(), path, build, _folder: folder })
    }

    fn data(&self, spec: &FileSpec) -> Result<(Network, Vec<Place>)> {
        let (network, places) = self.source.export()?;
        if spec.generated_data().is_none() {
            return Ok((network, places));
        }
        let tiles = spec.get(Parameter::Tiles).unwrap_or(1);
        let places_per_tile = spec.get(Parameter::Places).unwrap_or(default_places(&self.source.info()));
        let generated = Generator::new(&network)
            .tiles(tiles)
            .places(places_per_tile.saturating_mul(tiles))
            .words_per_place(spec.get(Parameter::PlaceWords).unwrap_or(DEFAULT_PLACE_WORDS) as f64)
            .vocabulary(VOCABULARY)
            .skew(SKEW)
            .seed(self.seed)
            .build()?;
        let mut places: Vec<Place> = generated.places().collect();
        for word in places.iter_mut().flat_map(|place| &mut place.keywords) {
            *word = respell(word);
        }
        Ok((generated.network()?, places))
    }
}

/// Whether the file's own places can fill the papers' workloads.
pub fn has_enough_places(info: &Info) -> bool {
    info.places >= 50 && info.words >= 20
}

/// As many as the file has, or else one for every ten vertices.
pub fn default_places(info: &Info) -> usize {
    if has_enough_places(info) { info.places as usize } else { (info.vertices as usize / 10).max(200) }
}

/// The generator's `w1`, `w2` and so on are a typo or two apart, so a search with typos would match nearly all of them.
fn respell(word: &str) -> String {
    let mut hasher = DefaultHasher::new();
    word.hash(&mut hasher);
    let mut rng = Rng::with_seed(hasher.finish());
    (0..WORD_LETTERS).map(|_| rng.lowercase()).collect()
}

/// The structures that make up an index, less those of other indexes that it needs.
pub fn structures_of(index: Index) -> Vec<&'static str> {
    match index {
        Index::Alt => vec!["landmarks"],
        Index::Ch => vec!["ch", "ch-paths"],
        Index::Labels => vec!["labels", "strands"],
        Index::Kspin => vec!["kspin", "spot-labels"],
        Index::Gtree => vec!["gtree", "gtree-words"],
        Index::Makr => vec!["makr-parts"],
        other => vec![other.name()],
    }
}

fn index_bytes(info: &Info, index: Index) -> u64 {
    let names = structures_of(index);
    let structures = info.structures.iter().filter(|structure| names.contains(&structure.name.as_str()));
    structures.map(|structure| structure.pages * info.page_size).sum()
}

/// They are deleted when dropped.
pub struct BuiltShards {
    info: ShardInfo,
    pub build: Build,
    _folder: TempDir,
}

impl BuiltShards {
    pub fn write(database: &Database, options: &ShardOptions) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let start = Instant::now();
        let info = database.write_shards(folder.path(), options)?;
        let build = Build {
            seconds: start.elapsed().as_secs_f64(),
            bytes: info.files.iter().map(|file| file.bytes).sum(),
            index_bytes: BTreeMap::new(),
            vertices: info.files.iter().map(|file| file.vertices).sum(),
            places: info.files.iter().map(|file| file.places).sum(),
        };
        Ok(Self { info, build, _folder: folder })
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.info.files.iter().map(|file| file.path.as_path())
    }
}
