//! The invariants of the roads, the places, the words and the changes.

use rayon::slice::ParallelSliceMut;
use roaring::RoaringBitmap;
use wayside_storage::{Result, SpillVec};

use super::View;
use crate::base::grid::Grid;
use crate::base::{INFINITE, Site, Structure, ensure};
use crate::changes::Key;
use crate::network::{NetworkSize, RoadMap, RoadNetwork};
use crate::places::{EVERY_PLACE, Impact, Posting, WordId, WordStats, vector_length};
use crate::roads::{Boxes, Lines};

impl View<'_> {
    /// The page to name for a fault that no one record of the structure shows.
    pub fn first_page(&self, structure: Structure) -> u32 {
        let entry = self.file.store().catalog().iter().find(|entry| entry.name == structure.name());
        entry.map_or(self.file.catalog_pages().start, |entry| entry.pages.start)
    }

    pub(crate) fn check_vertex_ids(&self, network: &RoadNetwork) -> Result<()> {
        let page = self.first_page(Structure::VertexIds);
        for (vertex, &id) in network.vertices().zip(&network.ids) {
            let split = network.turns.split_of(vertex);
            ensure(
                self.find_both_vertices(id)? == Some((split.arrival(), split.departure)),
                page,
                "an id does not lead to its vertex",
            )?;
        }
        Ok(())
    }

    /// `network` holds each edge as its tail lists it, so this holds the heads' records against that.
    pub(crate) fn check_adjacency(&self, network: &RoadNetwork) -> Result<()> {
        let by_head = network.edges_by_head();
        for vertex in network.vertices() {
            let junction = self.junction(vertex)?;
            let mut arriving = Vec::new();
            junction.for_each_link(|link| -> Result<()> {
                if link.edge.tail != vertex {
                    arriving.push(link.edge);
                }
                Ok(())
            })?;
            let expected = by_head.of(vertex).iter().map(|&number| &network.edges.items[number as usize]);
            let agrees = arriving.iter().eq(expected) && junction.site == network.vertex_site(vertex);
            ensure(agrees, junction.page(), "an edge's two ends disagree about it")?;
        }
        let summary = self.summary();
        let edges = &network.edges.items;
        let arcs = edges.iter().flat_map(|edge| [edge.forward, edge.backward]).filter(|&cost| cost != INFINITE).count();
        let agrees = (summary.edges as usize, summary.arcs, summary.is_symmetric)
            == (edges.len(), arcs as u64, network.arcs.is_symmetric());
        ensure(
            agrees && summary.input == NetworkSize::of(network),
            self.first_page(Structure::Adjacency),
            "the catalog's counts are not those of the roads",
        )
    }

    /// The map has each edge with its kind, finds it by its ends, and draws it to where its head lies.
    pub(crate) fn check_geometry(&self, network: &RoadNetwork) -> Result<()> {
        let page = self.first_page(Structure::Geometry);
        let mut kinds = SpillVec::new();
        self.for_each_line(network.vertices(), |edge, _| kinds.push(edge.kind))?;
        ensure(*kinds == *network.kinds, page, "the map and the adjacency file disagree on the kinds of roads")?;
        let mut traced = Vec::new();
        for edge in &network.edges.items {
            ensure(self.line(edge)? == network.line(edge)?, page, "a road's line is not where it should be")?;
            for (from, to) in [(edge.tail, edge.head), (edge.head, edge.tail)] {
                let mut expected = network.line(&self.cheapest_edge(from, to)?)?;
                if from > to {
                    expected.reverse();
                }
                traced.clear();
                self.trace(&[from, to], &mut traced)?;
                ensure(*traced == *expected, page, "a path would be drawn along the wrong road")?;
            }
        }
        Ok(())
    }

    /// Every edge is reached, and lies inside its leaf's box. A box cannot but lie inside its parent's.
    pub(crate) fn check_edge_tree(&self, network: &RoadNetwork) -> Result<()> {
        if network.grid == Grid::Abstract {
            return Ok(());
        }
        let page = self.first_page(Structure::EdgeTree);
        let mut unvisited = vec![self.root()];
        let mut next_leaf = network.vertices().end;
        let mut edges = 0;
        while let Some(node) = unvisited.pop() {
            let Some(tails) = node.tails() else {
                unvisited.extend(self.children(node)?.iter());
                continue;
            };
            // Leaves come from the last to the first, so none can be counted twice.
            ensure(tails.end <= next_leaf, page, "the R-tree has a leaf for no vertex, or two for one")?;
            next_leaf = tails.start;
            for edge in tails.flat_map(|tail| network.edges.of(tail)) {
                let is_inside = |&point| node.extents.distance(network.grid.lift_stored(point)) == 0.0;
                ensure(network.line(edge)?.iter().all(is_inside), page, "a box of the R-tree does not hold its edge")?;
                edges += 1;
            }
        }
        ensure(edges == network.edges.items.len(), page, "the R-tree lacks an edge")
    }

    pub(crate) fn check_points(&self, network: &RoadNetwork) -> Result<()> {
        self.layout.points.ids.check(&self.reader)?;
        // For each site, the places at the sites before it.
        let mut places_before = SpillVec::new();
        let mut last = None;
        for number in 0..self.imported_places() {
            let place = self.place(number)?;
            let sort_key = Some((place.site, place.position));
            ensure(
                place.lies_on(network) && last <= sort_key,
                place.page(),
                "a place is off the roads or out of order",
            )?;
            places_before.resize(place.site as usize + 1, number);
            last = sort_key;
        }
        places_before.push(self.imported_places());
        let places_at = |site: Site| match places_before.get(site as usize..) {
            Some(&[first, end, ..]) if first < end => first..end,
            _ => 0..0,
        };
        for vertex in network.vertices() {
            let junction = self.junction(vertex)?;
            let check_link = |site, listed: std::ops::Range<u32>| {
                ensure(places_at(site) == listed, junction.page(), "it lists the wrong places")
            };
            check_link(junction.site, junction.places.clone())?;
            junction.for_each_link(|link| check_link(link.edge.site, link.places))?;
        }
        for number in self.all_places()? {
            let place = self.place(number)?;
            let is_found = self.find_place(&place.details()?.id)? == Some(number);
            let is_sound = is_found && place.lies_on(network);
            ensure(is_sound, place.page(), "a place is not found by its id, or is off the roads")?;
        }
        Ok(())
    }

    pub(crate) fn check_words(&self) -> Result<()> {
        let mut expected: SpillVec<(WordId, Posting)> = SpillVec::new();
        for number in self.all_places()? {
            let place = self.place(number)?;
            let words = place.words()?;
            ensure(words.is_sorted_by(|a, b| a.0 < b.0), place.page(), "a place has a word twice")?;
            let length = vector_length(&words);
            for (word, count) in words {
                expected.push((word, Posting { place: number, count, impact: Impact::of(count, length) }));
            }
        }
        expected.par_sort_unstable_by_key(|&(word, posting)| (word, posting.place));
        let mut unlisted = expected.chunk_by(|a, b| a.0 == b.0).count();
        let page = self.first_page(Structure::Postings);
        let dictionary = self.first_page(Structure::Dictionary);
        ensure(unlisted == self.counts.live_words as usize, page, "the count of words is wrong")?;
        self.for_each_word_from("", |text, word| {
            let stored = self.word_stats(word.id)?;
            let mut stats = WordStats::default();
            let mut places = RoaringBitmap::new();
            let from_word = &expected[expected.partition_point(|&(other, _)| other < word.id)..];
            for (_, posting) in from_word.iter().take_while(|&&(other, _)| other == word.id) {
                stats.add(posting.count, posting.impact);
                places.insert(posting.place);
            }
            unlisted = unlisted.wrapping_sub((!places.is_empty()).into());
            let is_listed =
                stored.text == text && u64::from(word.places) == places.len() && self.word(text)? == Some(word);
            ensure(is_listed, dictionary, "a word's entry is not that of its places")?;
            let agrees = stored.histogram == stats.histogram && stored.max_impact >= stats.max_impact;
            ensure(agrees && self.places_with(word.id)? == places, page, "a word's list is not that of its places")
        })?;
        let halves_agree = self.layout.dictionary.halves_agree(&self.reader)?;
        ensure(halves_agree, dictionary, "the words spelt backwards are not the dictionary's")?;
        ensure(unlisted == 0, dictionary, "a place has a word that the dictionary lacks")
    }

    /// The pages that the changes tree uses. The others after the catalog are free.
    pub fn changed_pages(&self) -> Result<Vec<u32>> {
        let pages = self.changes.pages(&self.reader)?;
        let after_catalog = self.file.catalog_pages().end..self.file.page_count();
        for &page in &pages {
            ensure(after_catalog.contains(&page), page, "the changes tree takes another's page")?;
        }
        Ok(pages)
    }

    pub(crate) fn check_changes(&self) -> Result<()> {
        self.changes.check(&self.reader)?;
        let counts = self.counts;
        let removed = self.removed_places()?;
        let added = self.added_places()?;
        let page = self.file.catalog_pages().end;
        let agrees = (removed.len(), added.len()) == (counts.removed.into(), counts.added.into())
            && removed.max().is_none_or(|last| last < self.imported_places())
            && added.iter().all(|place| (self.imported_places()..counts.next_place).contains(&place))
            && counts.next_place >= self.imported_places()
            && counts.next_word >= self.imported_words()
            && self.all_places()?.len() == u64::from(counts.live_places);
        ensure(agrees, page, "the commit's totals are not those of its changes")?;

        let mut postings = 0_u64;
        for number in &added {
            let place = self.place(number)?;
            ensure(self.added_places_at(place.site)?.contains(&number), place.page(), "a place is listed elsewhere")?;
            for (word, count) in place.words()?.into_iter().chain([(EVERY_PLACE, 1)]) {
                let listed =
                    self.added_posting(word, place.site, number)?.map(|entry| (entry.position, entry.posting.count));
                ensure(listed == Some((place.position, count)), place.page(), "a place is missing from a word's list")?;
                postings += 1;
            }
        }
        let mut stored = 0;
        self.changes.scan_prefix(&self.reader, &Key::Posting.of(&[]), |_, _| {
            stored += 1;
            Ok(())
        })?;
        ensure(stored == postings, page, "a word's list has a place that is not there")
    }
}
