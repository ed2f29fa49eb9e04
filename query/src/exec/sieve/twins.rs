//! Places that are mapped twice, such as a shop's point and its building.

use roaring::RoaringBitmap;
use rustc_hash::FxHashMap;
use wayside_index::grid::{self, Grid, Xyz};
use wayside_index::{PlaceNo, text};

use super::categories;
use crate::api::Result;
use crate::exec::Context;
use crate::exec::words::STOPS;

/// Twins have the same name, share a category and lie within so many metres.
const TWIN_DISTANCE: f64 = 60.0;

/// A cube of that size, so that a chain's many shops are not all compared.
type Cube = [i64; 3];

struct Seen {
    point: Xyz,
    categories: Vec<String>,
}

/// The places met so far, by folded name.
#[derive(Default)]
pub(crate) struct Twins(FxHashMap<String, FxHashMap<Cube, Vec<Seen>>>);

impl Twins {
    /// Whether a twin of the place was met before it.
    pub fn is_second(&mut self, cx: &Context<'_>, place: PlaceNo) -> Result<bool> {
        let details = cx.view.place(place)?.details()?;
        let grid = cx.view.summary().grid;
        let name = text::fold(&details.name);
        let categories = categories(&details);
        // The stops on the two sides of a street share a name, and lead different ways.
        let is_stop = categories.iter().any(|category| STOPS.contains(&category.as_str()));
        let Some(point) = details.point.filter(|_| matches!(grid, Grid::Degrees) && !name.is_empty() && !is_stop)
        else {
            return Ok(false);
        };
        let point = grid.lift(grid.load(point));
        let [x, y, z] = point.map(|along| (along / TWIN_DISTANCE).floor() as i64);
        let namesakes = self.0.entry(name).or_default();
        let around = (0..27).map(|cube| [x + cube % 3 - 1, y + cube / 3 % 3 - 1, z + cube / 9 - 1]);
        let is_second = around.filter_map(|cube| namesakes.get(&cube)).flatten().any(|seen| {
            grid::distance(seen.point, point) <= TWIN_DISTANCE
                && seen.categories.iter().any(|category| categories.contains(category))
        });
        namesakes.entry([x, y, z]).or_default().push(Seen { point, categories });
        Ok(is_second)
    }
}

/// Those that have no twin with a lesser id among them.
pub(super) fn first_by_id(cx: &Context<'_>, places: &RoaringBitmap) -> Result<RoaringBitmap> {
    let mut by_id = Vec::new();
    for place in places {
        by_id.push((cx.view.place(place)?.id()?.to_owned(), place));
    }
    by_id.sort_unstable();
    let mut twins = Twins::default();
    let mut first = RoaringBitmap::new();
    for (_, place) in by_id {
        if !twins.is_second(cx, place)? {
            first.insert(place);
        }
    }
    Ok(first)
}
