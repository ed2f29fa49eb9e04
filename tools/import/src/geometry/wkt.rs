//! Geometries as well-known text, with or without PostGIS's `SRID=4326;` in front.

use wayside::Coordinate;

use super::{DEEPEST_COLLECTION, Geometry};

const SIMPLE_KINDS: [&str; 3] = ["POINT", "LINESTRING", "POLYGON"];

pub(super) fn parse(text: &str) -> Option<Geometry> {
    let (prefix, text) = text.split_once(';').unwrap_or(("", text));
    let srid = prefix.split_once('=').and_then(|(_, number)| number.trim().parse().ok());
    let mut points = Vec::new();
    append_points(text, 0, &mut points)?;
    Some(Geometry { points, srid })
}

fn append_points(text: &str, depth: usize, points: &mut Vec<Coordinate>) -> Option<()> {
    let Some((kind, rest)) = text.split_once('(') else {
        return text.split_whitespace().next_back()?.eq_ignore_ascii_case("EMPTY").then_some(());
    };
    let kind = kind.trim().to_ascii_uppercase();
    let body = rest.trim_end().strip_suffix(')')?;
    if body.matches('(').count() != body.matches(')').count() {
        return None;
    }
    if kind.starts_with("GEOMETRYCOLLECTION") && depth < DEEPEST_COLLECTION {
        return members(body).try_for_each(|member| append_points(member, depth + 1, points));
    }
    let is_known = SIMPLE_KINDS.iter().any(|name| kind.trim_start_matches("MULTI").starts_with(name));
    if !is_known || (kind.starts_with("POINT") && body.contains(',')) {
        return None;
    }
    for position in body.split(',') {
        let parts = position.split(|c: char| c.is_whitespace() || c == '(' || c == ')');
        let mut numbers = parts.filter(|part| !part.is_empty());
        let x = numbers.next()?.parse().ok()?;
        let y = numbers.next()?.parse().ok()?;
        points.push(Coordinate::new(y, x));
    }
    Some(())
}

/// Splits a collection at the commas that are outside all brackets.
fn members(body: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    body.split(move |c| {
        match c {
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0
    })
}
