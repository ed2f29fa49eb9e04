//! Each kind of answer as a table and as CSV.

use std::io::Write;

use anyhow::{Result, bail};
use wayside::{Answer, Costs, Coverage, Found, Itinerary, Response, Routes, Unit};

use super::gaps::far_gap;
use super::sheet::{Cell, Sheet, write_rows};
use super::{Table, clean, cost, counted};

/// The most place ids that the summary of a coverage lists.
const PLACES_SHOWN: usize = 8;

/// What to call the origins and destinations of a distance or a matrix.
#[derive(Default)]
pub struct Labels {
    pub from: Vec<String>,
    pub to: Vec<String>,
}

pub fn write_table(out: &mut impl Write, response: &Response, labels: &Labels) -> Result<()> {
    let unit = response.unit;
    match &response.answer {
        Answer::Trip(trip) => writeln!(out, "{}", cost_or_none(trip.cost, unit))?,
        Answer::Costs(costs) => matrix_table(costs, labels, unit).write(out)?,
        Answer::Places(places) if places.results.is_empty() => writeln!(out, "No places found.")?,
        Answer::Places(places) => {
            let mut table = place_table(Table::default());
            (1..).zip(&places.results).for_each(|(rank, place)| table.push(place_row(rank, place, unit)));
            table.write(out)?;
            if let Some(objective) = places.objective {
                writeln!(out, "Objective: {objective:.4}")?;
            }
        }
        Answer::Routes(routes) => write_routes(out, routes, unit)?,
        Answer::Coverage(coverage) => write_coverage(out, coverage, unit)?,
        _ => bail!("this answer has no table; use --format json"),
    }
    Ok(())
}

/// Adds the columns that [`place_row`] fills.
pub fn place_table(table: Table) -> Table {
    table.right("#").right("cost").right("gap").right("score").left("name").left("category").left("id").left("address")
}

pub fn place_row(rank: usize, place: &Found, unit: Unit) -> [String; 8] {
    [
        rank.to_string(),
        cost(place.cost, unit),
        far_gap(place.gap).unwrap_or_default(),
        place.score.map(|score| format!("{score:.3}")).unwrap_or_default(),
        place.name.clone(),
        place.category.clone(),
        place.id.clone(),
        place.attributes.get("address").cloned().unwrap_or_default(),
    ]
}

fn cost_or_none(amount: Option<f64>, unit: Unit) -> String {
    amount.map_or("unreachable".into(), |amount| cost(amount, unit))
}

fn matrix_table(costs: &Costs, labels: &Labels, unit: Unit) -> Table {
    let mut table = labels.to.iter().fold(Table::default().left("from \\ to"), |table, label| table.right(label));
    for (label, row) in labels.from.iter().zip(&costs.costs) {
        table.push([label.clone()].into_iter().chain(row.iter().map(|&cell| cost_or_none(cell, unit))));
    }
    table
}

fn write_routes(out: &mut impl Write, routes: &Routes, unit: Unit) -> Result<()> {
    if routes.routes.is_empty() {
        match routes.unserved.as_slice() {
            [] => writeln!(out, "No route.")?,
            words => writeln!(out, "No route: no place on the way serves {}.", clean(&words.join(", ")))?,
        }
    }
    for (rank, route) in (1..).zip(&routes.routes) {
        let title = if routes.routes.len() > 1 { format!("Route {rank}") } else { "Route".into() };
        write!(out, "{}{title}: {}", if rank > 1 { "\n" } else { "" }, cost(route.cost, unit))?;
        if route.stops.is_empty() {
            writeln!(out, " through {}", counted(route.vertices.len() as u64, "vertex", "vertices"))?;
            continue;
        }
        let caveat = if route.exact { "" } else { " (approximate: a cheaper one may exist)" };
        writeln!(out, ", {} more than the direct way{caveat}", cost(route.detour, unit))?;
        stop_table(route, unit).write(out)?;
    }
    Ok(())
}

fn stop_table(route: &Itinerary, unit: Unit) -> Table {
    let mut table =
        Table::default().right("#").right("leg").right("total").right("gap").left("serves").left("name").left("id");
    for (number, (stop, &leg)) in (1..).zip(route.stops.iter().zip(&route.legs)) {
        let place = &stop.place;
        table.push([
            format!("{number}"),
            cost(leg, unit),
            cost(place.cost, unit),
            far_gap(place.gap).unwrap_or_default(),
            stop.serves.join(", "),
            place.name.clone(),
            place.id.clone(),
        ]);
    }
    table.push(["end", &cost(route.legs.last().copied().unwrap_or_default(), unit), &cost(route.cost, unit)]);
    table
}

fn write_coverage(out: &mut impl Write, coverage: &Coverage, unit: Unit) -> Result<()> {
    let vertices = counted(coverage.vertices.len() as u64, "vertex", "vertices");
    let places = counted(coverage.places.len() as u64, "place", "places");
    writeln!(out, "Inside: {} of road, {vertices} and {places}", cost(coverage.length, unit))?;
    if !coverage.places.is_empty() {
        let (shown, rest) = coverage.places.split_at(coverage.places.len().min(PLACES_SHOWN));
        let more = if rest.is_empty() { "" } else { ", … (--format json or csv lists them all)" };
        writeln!(out, "Places: {}{more}", clean(&shown.join(", ")))?;
    }
    Ok(())
}

pub fn write_sheet(out: &mut impl Write, response: &Response, labels: &Labels) -> Result<()> {
    match &response.answer {
        Answer::Trip(trip) => write_matrix_rows(out, &[vec![trip.cost]], labels),
        Answer::Costs(costs) => write_matrix_rows(out, &costs.costs, labels),
        Answer::Places(places) => {
            let scored = places.results.iter().any(|place| place.score.is_some());
            let mut sheet = place_sheet(&["rank"], if scored { &["score"] } else { &[] });
            for (rank, place) in (1..).zip(&places.results) {
                let cells = [Cell::Whole(rank)].into_iter().chain(place_cells(place));
                sheet.push_with(cells.chain(place.score.map(Cell::from)), place)?;
            }
            sheet.write(out)
        }
        Answer::Routes(routes) => route_sheet(&routes.routes)?.write(out),
        Answer::Coverage(coverage) => write_coverage_rows(out, coverage),
        _ => bail!("this answer has no table; use --format json"),
    }
}

/// A sheet with the columns that [`place_cells`] fills, between others.
pub fn place_sheet(before: &[&str], after: &[&str]) -> Sheet {
    Sheet::new([before, &["id", "name", "category", "cost", "lat", "lon"], after].concat())
}

pub fn place_cells(place: &Found) -> [Cell<'_>; 6] {
    [
        Cell::Text(&place.id),
        Cell::Text(&place.name),
        Cell::Text(&place.category),
        place.cost.into(),
        Cell::Number(place.coordinate.map(|point| point.lat)),
        Cell::Number(place.coordinate.map(|point| point.lon)),
    ]
}

fn write_matrix_rows(out: &mut impl Write, costs: &[Vec<Option<f64>>], labels: &Labels) -> Result<()> {
    let rows = labels.from.iter().zip(costs).flat_map(|(from, row)| {
        labels.to.iter().zip(row).map(|(to, &cost)| [Cell::Text(from), Cell::Text(to), Cell::Number(cost)])
    });
    write_rows(out, ["from", "to", "cost"], rows)
}

/// A row for each leg. The last leg of a route ends at no place.
fn route_sheet(routes: &[Itinerary]) -> Result<Sheet> {
    let mut sheet = place_sheet(&["route", "leg", "leg_cost", "exact", "serves"], &[]);
    for (rank, route) in (1..).zip(routes) {
        let mut end = Found::default();
        end.cost = route.cost;
        for (number, &leg) in route.legs.iter().enumerate() {
            let stop = route.stops.get(number);
            let place = stop.map_or(&end, |stop| &stop.place);
            let serves = stop.map(|stop| stop.serves.join(";")).unwrap_or_default();
            let exact = Cell::Text(if route.exact { "true" } else { "false" });
            let cells = [Cell::Whole(rank), Cell::Whole(number as i64 + 1), leg.into(), exact, Cell::Text(&serves)];
            sheet.push_with(cells.into_iter().chain(place_cells(place)), place)?;
        }
    }
    Ok(sheet)
}

fn write_coverage_rows(out: &mut impl Write, coverage: &Coverage) -> Result<()> {
    let places = coverage.places.iter().map(|id| [Cell::Text("place"), Cell::Text(id)]);
    let vertices = coverage.vertices.iter().map(|&id| [Cell::Text("vertex"), Cell::Whole(id)]);
    write_rows(out, ["kind", "id"], places.chain(vertices))
}
