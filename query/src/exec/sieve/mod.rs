//! What is asked of a place beyond its words. No index knows of it, so it is tested on the record of each place that a
//! method finds. Every method thus stays exact, and reads no record beyond those that it comes across.

mod condition;
mod hours;
mod off_road;
mod stream;
mod twins;

use condition::Condition;
use hours::OpenAt;
pub(crate) use off_road::OffRoad;
use roaring::RoaringBitmap;
pub(crate) use twins::Twins;
use wayside_index::places::{Details, STATUS_ATTRIBUTES};
use wayside_index::{Cost, PlaceNo, text};

use crate::api::{Interpret, Result};
use crate::exec::Context;
use crate::exec::words::{Filter, Selection, plain_category};

const VACANT: &str = "vacant";

#[derive(Default)]
pub(crate) struct Sieve {
    /// Where the filter that the method was given finds more.
    selection: Option<Selection>,
    condition: Option<Condition>,
    open_at: Option<OpenAt>,
    drops_private: bool,
    drops_closed: bool,
    pub drops_twins: bool,
    /// With the cost from the origin to its road.
    off_road: Option<(OffRoad, Cost)>,
}

impl Sieve {
    #[inline]
    pub fn new(cx: &Context<'_>, interpret: Interpret, condition: Option<&str>, open_at: Option<&str>) -> Result<Self> {
        let condition = condition.map(|text| Condition::parse(cx, text)).transpose()?;
        let open_at = open_at.map(|time| OpenAt::parse(cx, time)).transpose()?;
        let is_full = interpret == Interpret::Full;
        let mentions = |word| condition.as_ref().is_some_and(|condition| condition.mentions(word));
        let [access, disused, abandoned] = STATUS_ATTRIBUTES;
        let drops_private = is_full && !mentions(access);
        let drops_closed = is_full && ![disused, abandoned, VACANT].into_iter().any(mentions);
        Ok(Self { condition, open_at, drops_private, drops_closed, drops_twins: is_full, ..Self::default() })
    }

    /// Returns the filter for a method, and takes on the rest of `selection`.
    #[inline]
    pub fn select(&mut self, selection: Selection) -> Filter {
        let (filter, rest) = selection.into_filter();
        self.selection = rest;
        filter
    }

    /// The same where the method has its own idea of which places compete.
    pub fn require(&mut self, selection: Selection) {
        self.selection =
            Some(selection).filter(|all| !matches!(all, Selection::Words(filter) if filter.is_everything()));
    }

    /// Makes costs include the origin's gap, which is so many metres, and each place's.
    pub fn go_off_road(&mut self, cx: &Context<'_>, origin_gap: f64) -> Result<()> {
        let off_road = OffRoad::new(cx)?;
        self.off_road = Some((off_road, off_road.cost(origin_gap)));
        Ok(())
    }

    /// Whether it passes every place at its cost by road.
    #[inline]
    pub fn is_open(&self) -> bool {
        let tests_fields =
            self.condition.is_some() || self.open_at.is_some() || self.drops_private || self.drops_closed;
        !tests_fields && !self.drops_twins && self.selection.is_none() && self.off_road.is_none()
    }

    /// A place's whole cost, given its cost by road, or `None` if it does not qualify.
    pub fn admit(&self, cx: &Context<'_>, place: PlaceNo, cost: Cost) -> Result<Option<Cost>> {
        if self.is_open() {
            return Ok(Some(cost));
        }
        cx.count("places_tested", 1);
        let record = cx.view.place(place)?;
        let details = record.details()?;
        let categories = categories(&details);
        let is_selected = match &self.selection {
            Some(selection) => selection.contains(place, &record.words()?, &categories),
            None => true,
        };
        let qualifies = is_selected
            && !(self.drops_private && is_private(&details))
            && !(self.drops_closed && is_closed(&details, &categories))
            && self.condition.as_ref().is_none_or(|condition| condition.holds(&details))
            && self.open_at.as_ref().is_none_or(|time| time.is_in(attribute(&details, "opening_hours")));
        let Some((off_road, from_origin)) = self.off_road.filter(|_| qualifies) else {
            return Ok(qualifies.then_some(cost));
        };
        let gap = cx.place_gap(&record.position, &details)?.unwrap_or(0.0);
        Ok(Some(OffRoad::sum(cost, from_origin, off_road.cost(gap))))
    }

    /// For a request that needs all its places at once. It reads the record of each that the words find.
    pub fn narrow(&mut self, cx: &Context<'_>, selection: Selection) -> Result<Filter> {
        let filter = self.select(selection);
        if self.is_open() {
            return Ok(filter);
        }
        let mut places = RoaringBitmap::new();
        for place in filter.places(&cx.view)? {
            if self.admit(cx, place, 0)?.is_some() {
                places.insert(place);
            }
        }
        if self.drops_twins {
            places = twins::first_by_id(cx, &places)?;
        }
        Ok(if places.is_empty() { Filter::NOTHING } else { Filter::all([filter, Filter::Among(places)]) })
    }
}

fn categories(details: &Details) -> Vec<String> {
    details.category.split(';').map(plain_category).collect()
}

/// The value under a folded name. An empty one counts as missing.
fn attribute<'d>(details: &'d Details, name: &str) -> Option<&'d str> {
    let exact = details.attributes.iter().find(|(written, _)| written == name);
    let found = exact.or_else(|| details.attributes.iter().find(|(written, _)| text::fold(written) == name));
    found.map(|(_, value)| value.trim()).filter(|value| !value.is_empty())
}

fn is_private(details: &Details) -> bool {
    attribute(details, "access").is_some_and(|access| ["private", "no"].contains(&text::fold(access).as_str()))
}

fn is_closed(details: &Details, categories: &[String]) -> bool {
    let is_set =
        |name| attribute(details, name).is_some_and(|value| ["yes", "true"].contains(&text::fold(value).as_str()));
    is_set("disused") || is_set("abandoned") || categories.iter().any(|category| category == VACANT)
}
