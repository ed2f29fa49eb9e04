//! The part of a network that one shard needs, renumbered in the same order so that every tie falls as in the whole.
//!
//! Besides the fragment it has the roads and places within the maximum radius, to find where a `from` term or a phrase
//! starts, and the roads near enough to those to take a coordinate away from them when it is snapped.

use std::ops::Range;

use wayside_storage::{Cursor, Result, SpillVec};

use crate::base::grid::Grid;
use crate::base::{Cost, Direction, Edge, Grouped, Position, Vertex, grid, text};
use crate::distance::npd::Outline;
use crate::network::{Arcs, Bisection, Components, RoadMap, RoadNetwork, Split, Turns};
use crate::places::{Details, NewPlace, PlaceSet, PlaceSetBuilder, STATUS_ATTRIBUTES};
use crate::view::{Expansion, NO_PARENT, View};

pub(super) struct CutOut {
    pub network: RoadNetwork,
    /// Words keep the numbers that they have in the whole.
    pub places: PlaceSet,
    /// The fragment's vertices, by their new numbers.
    pub owned: Range<Vertex>,
}

impl CutOut {
    /// `view` is of the file that `whole` was loaded from.
    pub fn new(
        view: &View<'_>,
        whole: &RoadNetwork,
        places: &PlaceSet,
        outline: &Outline,
        radius: Cost,
    ) -> Result<Self> {
        let near = tails_within(whole, outline, radius);
        let mut tails = near.clone();
        add_competing_roads(view, whole, &near, &mut tails)?;
        let mut kept = tails.clone();
        for edge in &whole.edges.items {
            kept[edge.head as usize] |= tails[edge.tail as usize];
        }
        keep_splits_whole(whole, &mut kept);
        let vertices: SpillVec<Vertex> = whole.vertices().filter(|&vertex| kept[vertex as usize]).collect();
        let renumber = |vertex: Vertex| vertices.partition_point(|&other| other < vertex) as Vertex;

        let network = keep_roads(whole, &vertices, &tails, renumber);
        let places = keep_places(places, &network, |position| {
            let tail = position.anchor();
            near[tail as usize].then(|| match position.inside() {
                Some((edge, at)) => {
                    let among = (edge.site - whole.vertex_site(tail) - 1) as usize;
                    network.edges.of(renumber(tail))[among].point(at)
                }
                None => Position::vertex(renumber(tail)),
            })
        })?;
        Ok(Self { network, places, owned: renumber(outline.owned.start)..renumber(outline.owned.end) })
    }
}

/// Marks the vertices within `radius` of the fragment in either direction, and the tails of the edges that touch them.
fn tails_within(whole: &RoadNetwork, outline: &Outline, radius: Cost) -> SpillVec<bool> {
    let mut reached = SpillVec::filled(false, whole.vertex_count());
    reached[outline.owned.start as usize..outline.owned.end as usize].fill(true);
    for direction in Direction::BOTH {
        let mut search = Expansion::default();
        for &portal in &outline.portals {
            search.seed(&Position::vertex(portal), direction);
        }
        while let Some((vertex, cost)) = search.settle(radius) {
            reached[vertex as usize] = true;
            for &(other, arc_cost) in whole.arcs.graph(direction).of(vertex) {
                if !outline.owned.contains(&other) {
                    search.offer(other, cost.saturating_add(arc_cost), NO_PARENT);
                }
            }
        }
    }
    // A trip from a vertex, or from inside a road, may leave by another vertex of the same split.
    keep_splits_whole(whole, &mut reached);
    let mut tails = reached.clone();
    for edge in &whole.edges.items {
        tails[edge.tail as usize] |= reached[edge.head as usize];
    }
    tails
}

/// Marks all the vertices of each split that has any marked.
fn keep_splits_whole(whole: &RoadNetwork, marks: &mut [bool]) {
    for split in &whole.turns.splits {
        let members = &mut marks[split.vertices.start as usize..split.vertices.end as usize];
        if members.contains(&true) {
            members.fill(true);
        }
    }
}

/// A shard must snap a coordinate to the road that the whole network would. So this marks the tails of all roads that
/// could compete with a `near` one: those within twice the snapping limit of it.
fn add_competing_roads(view: &View<'_>, whole: &RoadNetwork, near: &[bool], tails: &mut [bool]) -> Result<()> {
    let grid = whole.grid;
    let max_snap = view.summary().notes.max_snap;
    if grid == Grid::Abstract {
        return Ok(());
    }
    // One look through the R-tree serves all the following edges that lie in its ball.
    let mut ball = None;
    for edge in whole.edges.items.iter().filter(|edge| near[edge.tail as usize]) {
        let line: Vec<_> = whole.line(edge)?.iter().map(|&point| grid.lift_stored(point)).collect();
        let bulge = line.windows(2).map(|pair| grid.bulge(grid::distance(pair[0], pair[1]))).fold(0.0, f64::max);
        let radius_from = |centre| line.iter().map(|&point| grid::distance(centre, point)).fold(0.0, f64::max) + bulge;
        if ball.is_none_or(|(centre, radius)| radius_from(centre) > radius) {
            let (centre, radius) = *ball.insert((line[0], radius_from(line[0]).max(max_snap / 2.0)));
            for tail in view.tails_around(centre, radius + 2.0 * max_snap, usize::MAX)? {
                tails[tail as usize] = true;
            }
        }
    }
    Ok(())
}

fn keep_roads(
    whole: &RoadNetwork,
    vertices: &[Vertex],
    tails: &[bool],
    renumber: impl Fn(Vertex) -> Vertex,
) -> RoadNetwork {
    let mut edges = Grouped::default();
    let mut shapes = Grouped::default();
    let mut kinds = SpillVec::new();
    let mut turns = Turns::default();
    for (tail, &old) in (0..).zip(vertices) {
        for edge in whole.edges.of(old).iter().filter(|_| tails[old as usize]) {
            let number = RoadNetwork::edge_number(edge);
            let site = tail + 1 + edges.items.len() as u32;
            if let Some(exits) = whole.turns.exits.get(&number) {
                turns.exits.insert(edges.items.len() as u32, exits.map(&renumber));
            }
            edges.items.push(Edge { site, tail, head: renumber(edge.head), ..*edge });
            shapes.items.extend_from_slice(whole.shapes.of(number));
            shapes.end_group();
            kinds.push(whole.kinds[number as usize]);
        }
        let split = whole.turns.split_of(old);
        if split.arrival() == old && split.vertices.len() > 1 {
            let vertices = tail..tail + split.vertices.len() as Vertex;
            turns.splits.push(Split { vertices, departure: renumber(split.departure) });
        }
        edges.end_group();
    }
    // Nothing divides a shard again, so its bisection is one leaf, as the last cell of any bisection is.
    let mut cells: Vec<_> = whole.bisection.cells.last().cloned().into_iter().collect();
    for leaf in &mut cells {
        leaf.vertices = 0..vertices.len() as Vertex;
    }
    let arcs = Arcs::new(vertices.len(), &edges.items);
    RoadNetwork {
        grid: whole.grid,
        decimals: whole.decimals,
        ids: vertices.iter().map(|&old| whole.ids[old as usize]).collect(),
        points: vertices.iter().map(|&old| whole.points[old as usize]).collect(),
        edges,
        shapes,
        kinds,
        turns,
        bisection: Bisection { cells },
        components: Components::new(arcs.graph(Direction::Forward)),
        arcs,
    }
}

/// The places that `relocate` gives a position on `network`. A coverage names places by id alone, so beside that they
/// keep only what interpreting a word needs.
fn keep_places(
    whole: &PlaceSet,
    network: &RoadNetwork,
    relocate: impl Fn(&Position) -> Option<Position>,
) -> Result<PlaceSet> {
    let mut builder = PlaceSetBuilder::default();
    for place in &whole.places {
        if let Some(position) = relocate(&place.position) {
            let words = whole
                .words_of(place)
                .iter()
                .map(|&(word, count)| (whole.words[word as usize].to_owned(), count))
                .collect();
            let Details { id, category, mut attributes, .. } =
                Details::decode(Cursor::new(whole.details_of(place), 0))?;
            attributes.retain(|(name, _)| STATUS_ATTRIBUTES.contains(&text::fold(name).as_str()));
            let details = Details { id, category, attributes, ..Details::default() };
            builder.add(NewPlace { site: network.site_of(&position), position, words, details });
        }
    }
    let mut set = builder.finish();
    set.number_words_as_in(&whole.words);
    Ok(set)
}
