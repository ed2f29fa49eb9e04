//! A shard: a file that answers for one fragment with nothing else at hand.
//!
//! It has a database's own structures over a [`CutOut`], the first level of the fragment's index, and the whole
//! network's dictionary, so that every shard reads a word or corrects a typo alike. Its label, in the catalog,
//! is the build (u64) and then the fragment, the number of fragments, and the vertices, places and portals (u32 each).

use std::ops::Range;

use wayside_storage::{Encode, FileWriter, Result, Snapshot};

use super::cut_out::CutOut;
use crate::base::{Cost, Monitor, Structure, StructureSet, Vertex};
use crate::changes::Counts;
use crate::distance::npd::{Outline, check_effort, places_of, split, write_fragments};
use crate::input::{BuildInput, Effort, Occasion, Settings};
use crate::keywords::filter_tree;
use crate::network::{RoadNetwork, Summary};
use crate::places::{Dictionary, PlaceSet, Points, PostingLists};
use crate::roads::{Adjacency, EdgeTree, Geometry, Vertices};
use crate::view::View;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ShardLabel {
    /// A digest of the roads, the places and how they were divided.
    pub build: u64,
    pub fragment: u32,
    pub fragments: u32,
    pub vertices: u32,
    pub places: u32,
    pub portals: u32,
}

impl ShardLabel {
    /// `None` for a file that is not a shard.
    pub fn open(file: &Snapshot) -> Result<Option<Self>> {
        Structure::Shard.open(file, |mut parts| {
            let build = parts.cursor.get()?;
            let [fragment, fragments, vertices, places, portals]: [u32; 5] = parts.cursor.get()?;
            let label = Self { build, fragment, fragments, vertices, places, portals };
            if fragment < fragments { Ok(label) } else { Err(parts.damaged()) }
        })
    }

    fn write(&self, file: &mut FileWriter<'_>) -> Result<()> {
        Structure::Shard.write(file, |out| {
            out.description.put(self.build);
            out.description.put([self.fragment, self.fragments, self.vertices, self.places, self.portals]);
            Ok(())
        })
    }
}

/// A database in memory, divided. Any number of threads or processes may each write some of its shards.
pub struct ShardPlan {
    pub build: u64,
    network: RoadNetwork,
    places: PlaceSet,
    settings: Settings,
    fragments: Vec<Range<Vertex>>,
    max_radius: Cost,
}

impl ShardPlan {
    /// There must be no more fragments than vertices.
    pub fn new(view: &View<'_>, fragments: u32, max_radius: Cost) -> Result<Self> {
        let network = view.load_network()?;
        let places = view.load_places(&network)?;
        let fragments = split(&network, fragments);
        let effort = Effort { occasion: Occasion::Import { with_defaults: false }, vertices: network.vertex_count() };
        check_effort(effort, &network, &fragments)?;
        let settings = Settings { wanted: StructureSet::default(), query_log: Vec::new(), ..view.load_settings()? };
        let mut plan = Self { build: 0, network, places, settings, fragments, max_radius };
        plan.build = plan.digest(view.summary());
        Ok(plan)
    }

    /// `view` is of the state that the plan was made from.
    pub fn write(&self, view: &View<'_>, fragment: u32, mut file: FileWriter<'_>) -> Result<()> {
        let outline = Outline::new(&self.network, self.fragments[fragment as usize].clone());
        let CutOut { network, places, owned } =
            CutOut::new(view, &self.network, &self.places, &outline, self.max_radius)?;
        let input = BuildInput {
            network: &network,
            edge_tree: &EdgeTree::new(&network)?,
            summary: &Summary::of(&network, view.summary().notes.clone()),
            places: &places,
            settings: &self.settings,
            occasion: Occasion::Rebuild,
            monitor: &Monitor { listener: None, interrupt: view.reader.interrupt().clone() },
        };
        let label = ShardLabel {
            build: self.build,
            fragment,
            fragments: self.fragments.len() as u32,
            vertices: owned.clone().filter(|&vertex| network.turns.is_arrival(vertex)).count() as u32,
            places: places_of(&places, &owned).len() as u32,
            portals: outline.portals.len() as u32,
        };
        label.write(&mut file)?;
        input.summary.write(&mut file)?;
        input.settings.write(&mut file)?;
        network.bisection.write(&mut file)?;
        Vertices::write(&mut file, &network)?;
        Adjacency::write(&mut file, &network, &places, input.monitor)?;
        Geometry::write(&mut file, &network)?;
        input.edge_tree.write(&mut file)?;
        Points::write(&mut file, &places)?;
        Dictionary::write(&mut file, &self.places)?;
        PostingLists::write(&mut file, &places)?;
        filter_tree::write(&mut file, &BuildInput { network: &self.network, places: &self.places, ..input })?;
        write_fragments(&mut file, &input, &[owned], self.max_radius, self.max_radius)?;
        file.finish(&Counts::fresh(places.places.len() as u32, places.words.len() as u32).encode())
    }

    /// Covers all that an answer depends on. It guards against mix-ups, not against forgery.
    fn digest(&self, summary: &Summary) -> u64 {
        let Self { network, places, .. } = self;
        let mut digest = Digest(0);
        digest.add([self.max_radius, network.decimals.into()]);
        digest.add(self.fragments.iter().map(|fragment| fragment.end));
        digest.add(network.ids.iter().map(|&id| id as u64).chain([summary.notes.max_snap.to_bits()]));
        digest
            .add(network.points.iter().chain(&network.shapes.items).flat_map(|point| point.0.map(|part| part as u32)));
        digest.add(network.edges.items.iter().flat_map(|edge| [edge.tail, edge.head, edge.forward, edge.backward]));
        digest.add(network.shapes.first.iter().copied());
        digest.add(network.kinds.iter().map(|&kind| kind as u8));
        for word in places.words.iter() {
            digest.add(word.bytes());
        }
        digest.add(summary.notes.unit.bytes());
        for synonym in &self.settings.synonyms {
            digest.add(synonym.words.bytes());
            digest.add(synonym.kind.bytes());
        }
        for place in &places.places {
            digest.add(places.details_of(place).iter().copied());
            let at = place.position.inside().map_or(0, |(_, at)| at);
            digest.add([place.site, at].into_iter().chain(places.words_of(place).iter().map(|&(word, _)| word)));
        }
        digest.0
    }
}

/// Written out, since the standard library's hashes may change from one compiler to the next.
struct Digest(u64);

impl Digest {
    fn add(&mut self, numbers: impl IntoIterator<Item = impl Into<u64>>) {
        for number in numbers.into_iter().map(Into::into).chain([u64::MAX]) {
            let mixed = (self.0 ^ number).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            self.0 = mixed ^ mixed >> 32;
        }
    }
}
