//! Looking at what a database holds, outside any query: a place, words, the roads in view, or everything.

use std::cmp::Reverse;

use serde::Serialize;
use wayside_index::grid::{self, Grid};
use wayside_index::network::{RoadArc, RoadNetwork};
use wayside_index::places::NewPlace;
use wayside_index::{Direction, Edge, EdgeInfo, EdgeKind, INFINITE, RoadMap, View, text};
use wayside_storage::Interrupt;

use crate::api::{Coordinate, Error, ForbiddenTurn, Location, Network, Place, Result, Road, Space};
use crate::database::{Database, Snapshot};
use crate::exec::read_whole;

/// A word, and how many places have it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct WordCount {
    /// The word, folded.
    pub word: String,
    /// The places that have it.
    pub places: u64,
}

/// A road to draw.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RoadShape {
    /// Its points, in a direction that may be travelled.
    pub geometry: Vec<Coordinate>,
    /// The page of the adjacency file that holds it.
    pub page: u32,
    /// Whether it may be travelled only in that direction.
    pub one_way: bool,
    /// The cost of travel in that direction.
    pub cost: f64,
}

/// How many more roads than it returns [`Snapshot::roads_in`] may look at.
const OVERSAMPLING: usize = 8;

impl Snapshot {
    fn view(&self) -> View<'_> {
        self.state().view(Interrupt::default())
    }

    /// The place with this id. Its keywords are those of its words that its name and category do not give.
    pub fn place(&self, id: &str) -> Result<Option<Place>> {
        let view = self.view();
        view.find_place(id)?.map(|number| public_place(&view, read_whole(&view, number)?)).transpose()
    }

    /// Up to `limit` words that start with `prefix`, the most common first.
    ///
    /// ```
    #[doc = crate::api::example::street!()]
    /// let words = db.snapshot().complete("CA", 5)?;
    /// assert_eq!((words[0].word.as_str(), words[0].places), ("cafe", 3));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn complete(&self, prefix: &str, limit: usize) -> Result<Vec<WordCount>> {
        let mut words = Vec::new();
        self.view().for_each_word_from(&text::fold(prefix), |word, entry| {
            words.push((Reverse(entry.places), word.to_owned()));
            if words.len() > limit.saturating_mul(2).max(1024) {
                words.select_nth_unstable(limit);
                words.truncate(limit);
            }
            Ok(())
        })?;
        words.sort_unstable();
        Ok(words
            .into_iter()
            .take(limit)
            .map(|(Reverse(places), word)| WordCount { word, places: places.into() })
            .collect())
    }

    /// Up to `limit` everyday names that start with `prefix` and that the database seems to have places for, commonest
    /// first. With no prefix, the kinds of place that are worth offering. Each count is only an upper bound.
    ///
    /// ```
    #[doc = crate::api::example::street!()]
    /// assert_eq!(db.snapshot().everyday_names("chem", 5)?[0].word, "chemist");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn everyday_names(&self, prefix: &str, limit: usize) -> Result<Vec<WordCount>> {
        let names = crate::exec::words::complete_names(&self.context(None, false), prefix)?;
        Ok(names.into_iter().take(limit).map(|(word, places)| WordCount { word, places }).collect())
    }

    /// The roads in and around the box between two corners. If there are more than `limit`, the longest of them.
    pub fn roads_in(&self, [south_west, north_east]: [Coordinate; 2], limit: usize) -> Result<Vec<RoadShape>> {
        let view = self.view();
        let grid = view.grid();
        for corner in [south_west, north_east] {
            Space::of(grid).check(corner).map_err(Error::invalid_input)?;
        }
        let [west, south] = south_west.xy();
        let [east, north] = north_east.xy();
        // A box whose east lies west of its west crosses ±180°.
        let east = if east < west && grid == Grid::Degrees { east + 360.0 } else { east };
        let centre = grid.lift([(west + east) / 2.0, (south + north) / 2.0]);
        let to_west_side = [south, (south + north) / 2.0, north].map(|y| grid::distance(centre, grid.lift([west, y])));
        let radius = to_west_side.into_iter().fold(0.0, f64::max);
        let mut roads = Vec::new();
        for tail in view.tails_around(centre, radius, limit.saturating_mul(OVERSAMPLING))? {
            for EdgeInfo { edge, .. } in view.roads_from(tail)? {
                let line = view.line(&edge)?;
                let [[left, bottom], [right, top]] = grid::bounds(&line).map(|corner| grid.load(corner));
                if bottom <= north
                    && top >= south
                    && (left <= east && right >= west || left + 360.0 <= east && grid == Grid::Degrees)
                {
                    roads.push((grid.length(&line), edge));
                }
            }
        }
        roads.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        roads.truncate(limit);
        roads.sort_unstable_by_key(|&(_, edge)| edge);
        let shape = |(_, edge): (f64, Edge)| {
            let (geometry, road) = travelled(&view, &edge)?;
            Ok(RoadShape {
                geometry,
                page: view.junction(edge.tail)?.page(),
                one_way: road.reverse_cost.is_none(),
                cost: road.cost,
            })
        };
        roads.into_iter().map(shape).collect()
    }
}

impl Database {
    /// The roads, turn rules and places again, as a [`Builder`](crate::Builder) takes them.
    pub fn export(&self) -> Result<(Network, Vec<Place>)> {
        let snapshot = self.snapshot();
        let view = snapshot.view();
        let summary = view.summary();
        let mut network = Network::new(snapshot.unit(), Space::of(summary.grid));
        for (key, value) in &summary.notes.metadata {
            network.set_metadata(key, value);
        }
        let stored = view.load_network()?;
        let rules = &stored.turns.rules;
        // Each edge's index among the exported roads.
        let mut road_numbers = vec![0; stored.edges.items.len()];
        for (vertex, (&id, &point)) in stored.vertices().zip(stored.ids.iter().zip(&stored.points)) {
            match summary.grid {
                Grid::Abstract => network.number(id).map(drop)?,
                grid => network.add_vertex(id, Coordinate::stored(grid, point))?,
            }
            for EdgeInfo { edge, kind, .. } in stored.roads_from(vertex)? {
                let number = RoadNetwork::edge_number(&edge);
                road_numbers[number as usize] = network.roads().len();
                let (line, road) = travelled(&view, &edge)?;
                let road = road
                    .shape(line[1..line.len() - 1].to_vec())
                    .last_resort(kind == EdgeKind::LastResort)
                    .motorway(kind == EdgeKind::Motorway)
                    .destination_only(rules.destination_only.binary_search(&number).is_ok());
                network.add_road(road)?;
            }
        }
        for path in &rules.forbidden {
            let start = |arc: RoadArc| {
                let edge = stored.edges.items[arc.road() as usize];
                stored.ids[arc.direction().pick(edge.tail, edge.head) as usize]
            };
            let ids = path.iter().copied().chain(path.last().map(|arc| arc.reversed())).map(start);
            network
                .forbid_turn(ForbiddenTurn::new(ids).roads(path.iter().map(|arc| road_numbers[arc.road() as usize])))?;
        }
        let places = view.all_places()?.into_iter().map(|number| public_place(&view, read_whole(&view, number)?));
        Ok((network, places.collect::<Result<_>>()?))
    }
}

/// An edge's line, and the edge as a straight road, both in a direction that may be travelled.
fn travelled(view: &View<'_>, edge: &Edge) -> Result<(Vec<Coordinate>, Road)> {
    let mut line: Vec<_> = view.line(edge)?.into_iter().map(|point| Coordinate::stored(view.grid(), point)).collect();
    let (tail, head) = (view.vertex_id(edge.tail)?, view.vertex_id(edge.head)?);
    let real = |cost| view.summary().real(cost);
    let road = match (edge.forward, edge.backward) {
        (INFINITE, cost) => {
            line.reverse();
            Road::one_way(head, tail, real(cost))
        }
        (cost, INFINITE) => Road::one_way(tail, head, real(cost)),
        (cost, back) => Road::one_way(tail, head, real(cost)).reverse_cost(real(back)),
    };
    Ok((line, road))
}

fn public_place(view: &View<'_>, NewPlace { position, words, details, .. }: NewPlace) -> Result<Place> {
    let location = match (details.point.filter(|_| details.was_snapped), position.inside()) {
        (Some(point), _) => Coordinate::stored(view.grid(), point).into(),
        (None, None) => Location::Vertex(view.vertex_id(position.anchor())?),
        (None, Some((edge, _))) => {
            // The costlier direction counts the finest steps, so its offset loses nothing.
            let is_forward = edge.forward == edge.span();
            let mut entries = position.ends(Direction::Backward);
            let (from, offset) = if is_forward { entries.next() } else { entries.last() }.unwrap_or((edge.tail, 0));
            let to = if is_forward { edge.head } else { edge.tail };
            Location::Edge { from: view.vertex_id(from)?, to: view.vertex_id(to)?, offset: view.summary().real(offset) }
        }
    };
    let mut place = Place::new(details.id, location).name(details.name).category(details.category);
    let implied = place.words();
    for (word, count) in words {
        let repeats = count.saturating_sub(implied.get(&word).copied().unwrap_or(0)) as usize;
        place.keywords.extend(std::iter::repeat_n(word, repeats.min(crate::api::limits::PLACE_BYTES)));
    }
    place.attributes = details.attributes;
    Ok(place)
}
