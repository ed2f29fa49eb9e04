//! Reads whole structures back into memory, for work that rebuilds: compaction, shards and Voronoi diagrams.

use wayside_storage::{Error, Result, SpillVec};

use super::View;
use crate::base::{Direction, Edge, Grouped, INFINITE, MAX_WORD_BYTES, NumberTable, Structure, TextList, ensure};
use crate::input::Settings;
use crate::network::{Arcs, Bisection, Components, EdgeInfo, EdgeKind, RoadNetwork, Turns};
use crate::places::{NewPlace, PlaceSet, PlaceSetBuilder, WordId};
use crate::roads::Lines;

impl View<'_> {
    /// Every edge, grouped by tail, with each one's kind and exits.
    pub(crate) fn load_edges(&self) -> Result<(Grouped<Edge>, SpillVec<EdgeKind>, Turns)> {
        let count = self.summary().vertices;
        let mut edges = Grouped::with_capacity(count as usize, 0);
        let mut kinds = SpillVec::new();
        let mut turns = Turns::default();
        for tail in 0..count {
            let junction = self.junction(tail)?;
            for EdgeInfo { edge, kind, exits } in junction.edges()? {
                let is_next = u64::from(edge.site) == u64::from(tail) + 1 + edges.items.len() as u64;
                let is_possible = is_next && edge.head < count && edge.span() != INFINITE;
                ensure(is_possible, junction.page(), "it holds an impossible edge")?;
                if exits != [edge.tail, edge.head] {
                    turns.exits.insert(edges.items.len() as u32, exits);
                }
                edges.items.push(edge);
                kinds.push(kind);
            }
            edges.end_group();

            let split = junction.split()?;
            let follows_last = turns.splits.last().is_none_or(|last| last.vertices.end <= tail);
            if split.arrival() == tail && split.vertices.len() > 1 && split.vertices.end <= count && follows_last {
                turns.splits.push(split.clone());
            }
            ensure(turns.split_of(tail) == split, junction.page(), "the vertices of a split disagree about it")?;
        }
        for (&number, exits) in &turns.exits {
            let edge = edges.items[number as usize];
            let are_ends =
                exits.map(|exit| turns.split_of(exit)) == [edge.tail, edge.head].map(|end| turns.split_of(end));
            ensure(are_ends, self.first_page(Structure::Adjacency), "a road's exits are not at its ends")?;
        }
        Ok((edges, kinds, turns))
    }

    pub fn load_network(&self) -> Result<RoadNetwork> {
        let summary = self.summary();
        let (edges, kinds, mut turns) = self.load_edges()?;
        if let Some(stored) = &self.layout.turn_rules {
            turns.rules =
                stored.read(&self.reader, |edge| kinds.get(edge as usize).is_some_and(|kind| kind.is_road()))?;
        }
        let bisection = self.load_bisection()?;
        let cuts_no_split = bisection.cells.iter().all(|cell| turns.is_arrival(cell.vertices.start));
        ensure(cuts_no_split, self.first_page(Structure::Partition), "the partition cuts through a split vertex")?;
        let mut shapes = Grouped::with_capacity(edges.items.len(), 0);
        self.for_each_line(0..summary.vertices, |_, line| {
            shapes.items.extend_from_slice(&line[1..line.len() - 1]);
            shapes.end_group();
        })?;
        let page = self.first_page(Structure::Geometry);
        ensure(shapes.groups() == edges.items.len(), page, "the map does not have a line for each edge")?;
        let arcs = Arcs::new(summary.vertices as usize, &edges.items);
        Ok(RoadNetwork {
            grid: summary.grid,
            decimals: summary.decimals,
            ids: (0..summary.vertices).map(|vertex| self.vertex_id(vertex)).collect::<Result<_>>()?,
            points: (0..summary.vertices).map(|vertex| self.vertex_point(vertex)).collect::<Result<_>>()?,
            edges,
            shapes,
            kinds,
            turns,
            bisection,
            components: Components::new(arcs.graph(Direction::Forward)),
            arcs,
        })
    }

    /// Every live place in memory, for work that rebuilds. Each must lie on `network`, the file's own.
    pub fn load_places(&self, network: &RoadNetwork) -> Result<PlaceSet> {
        // Each word's text is read once. `words_read` has their ids, in the order of `texts`.
        let mut texts = TextList::default();
        let mut words_read = SpillVec::<WordId>::new();
        let mut text_numbers = NumberTable::default();
        let mut set = PlaceSetBuilder::default();
        for number in self.all_places()? {
            let record = self.place(number)?;
            let (site, position) = (record.site, record.position);
            let mut words = Vec::new();
            for (word, count) in record.words()? {
                let known = text_numbers.find(word, |number| words_read[number as usize] == word);
                let number = known.map_or(texts.len(), |number| number as usize);
                if known.is_none() {
                    texts.push(&self.word_stats(word)?.text);
                    words_read.push(word);
                    text_numbers.insert(word, number as u32);
                }
                words.push((texts[number].to_owned(), count));
            }
            words.sort_unstable();
            let mut details = record.details()?;
            if !record.lies_on(network) || details.id.len() > MAX_WORD_BYTES || !words.is_sorted_by(|a, b| a.0 < b.0) {
                return Err(Error::damaged(record.page(), "it holds an impossible place"));
            }
            if details.was_snapped {
                details.gap = self.gap(&position, &details)?;
            }
            set.add(NewPlace { site, position, words, details });
        }
        Ok(set.finish())
    }

    /// The whole bisection, for rebuilding.
    pub(crate) fn load_bisection(&self) -> Result<Bisection> {
        let bytes = self.layout.bisection.read(&self.reader)?;
        let mut cursor = bytes.cursor();
        Bisection::from_sizes(self.summary().vertices, std::iter::from_fn(|| cursor.varint32().ok()))
            .ok_or_else(|| bytes.damaged("the partition is not a tree over the vertices"))
    }

    pub fn load_settings(&self) -> Result<Settings> {
        let synonyms = self.layout.synonyms.as_ref().map(|all| all.starting_with(&self.reader, "", usize::MAX));
        let synonyms = synonyms.transpose()?.unwrap_or_default();
        // The hubs' lists do the work of the spots' labels, so a file that has those is rebuilt with them.
        let present = Structure::ALL.iter().copied().filter(|&structure| self.layout.present.has(structure));
        let wanted =
            present.map(|structure| if structure == Structure::SpotLabels { Structure::Hubs } else { structure });
        Settings::decode(&self.layout.settings.read(&self.reader)?, wanted.collect(), synonyms)
    }
}
