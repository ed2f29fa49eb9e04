//! Verifies the fragments against the roads and places.
//!
//! Every record is decoded, and every portal and boundary is confirmed. Confirming every cost would be a rebuild, so
//! the costs confirmed are those of each fragment's first portal, as far as the maximum radius.

use std::collections::BTreeSet;

use wayside_storage::Result;

use super::split::Outline;
use super::{Fragment, Npd};
use crate::base::{Cost, Direction, INFINITE, Position, Structure, Vertex, ensure};
use crate::network::RoadMap;
use crate::view::{Expansion, View};

impl Npd {
    pub(crate) fn check(&self, view: &View<'_>) -> Result<()> {
        // A shard's one fragment lies among roads and places that it does not own.
        let is_shard = view.layout.present.has(Structure::Shard);
        let mut next_vertex = 0;
        let mut next_place = 0;
        for number in 0..self.fragments() {
            let fragment = self.fragment(view, number)?;
            let page = self.records.get(&view.reader, self.rows.get(&view.reader, number)?.first_record)?.page();
            let require = |holds: bool, cause| ensure(holds, page, cause);
            let vertices = &fragment.outline.owned;
            let places = &fragment.places;
            require(
                is_shard || (vertices.start, places.start) == (next_vertex, next_place),
                "fragments overlap or leave a gap",
            )?;
            next_vertex = vertices.end;
            next_place = places.end;
            if number + 1 == self.fragments() && !is_shard {
                let whole = (view.summary().vertices, view.imported_places());
                require((next_vertex, next_place) == whole, "the fragments do not cover the network")?;
            }
            for place in places.clone() {
                require(vertices.contains(&view.place(place)?.position.anchor()), "a fragment has another's place")?;
            }
            require(
                portals(view, &fragment)?.iter().eq(&fragment.outline.portals),
                "a fragment has the wrong portals",
            )?;
            for direction in [Direction::Forward, Direction::Backward] {
                require(self.lists_hold(view, &fragment, direction)?, "a shortcut or distance list has a wrong cost")?;
            }
        }
        Ok(())
    }

    fn lists_hold(&self, view: &View<'_>, fragment: &Fragment<'_>, direction: Direction) -> Result<bool> {
        let sample = fragment.outline.portals.first().copied();
        let mut search = Expansion::default();
        if let Some(portal) = sample {
            search.seed(&Position::vertex(portal), direction.reversed());
        }
        while search.step(view, direction.reversed(), self.max_radius)?.is_some() {}
        let is_sampled = |portal: Vertex, cost: Cost| Some(portal) == sample && cost <= self.max_radius;

        let mut holds = true;
        for &vertex in &fragment.outline.portals {
            fragment.shortcuts(direction, vertex, INFINITE, |portal, cost| {
                holds &= portal != vertex && (!is_sampled(portal, cost) || search.cost(vertex) == cost);
            })?;
        }
        for (at, block) in fragment.blocks(direction)?.into_iter().enumerate() {
            fragment.for_each_in_block(direction, at, block, |vertex, list| {
                holds &= vertex < view.summary().vertices && !fragment.outline.has(vertex);
                fragment.list(list, INFINITE, |portal, cost| {
                    holds &= cost <= self.max_radius && (!is_sampled(portal, cost) || search.cost(vertex) == cost);
                })
            })?;
        }
        for word in 0..direction.pick(0, view.imported_words()) {
            let mut stored = None;
            fragment.word_list(word, INFINITE, |portal, cost| {
                if stored.is_none() && is_sampled(portal, cost) {
                    stored = Some(cost);
                }
            })?;
            if stored.is_some() && view.changed_word_stats(word)?.is_none() {
                let mut least = INFINITE;
                for place in view.places_with(word)? {
                    for (end, rest) in view.place(place)?.position.ends(direction) {
                        least = least.min(search.cost(end).saturating_add(rest));
                    }
                }
                holds &= stored == Some(least);
            }
        }
        Ok(holds)
    }
}

fn portals(view: &View<'_>, fragment: &Fragment<'_>) -> Result<BTreeSet<Vertex>> {
    let vertices = &fragment.outline.owned;
    let mut portals = BTreeSet::new();
    for vertex in vertices.clone() {
        view.junction(vertex)?.for_each_link(|link| -> Result<()> {
            portals.extend(Outline::portals_of(vertices, vertex, view.split_of(link.other)?));
            Ok(())
        })?;
    }
    Ok(portals)
}
