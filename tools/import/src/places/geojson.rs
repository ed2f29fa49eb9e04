//! Turns a GeoJSON feature into a place.

use serde_json::Value;
use wayside::{Coordinate, Place, Space};

use super::columns::TextColumns;
use crate::TableOptions;
use crate::geometry::{centre, is_on_earth};
use crate::table::{Header, trim};

/// The id stays empty if the feature has none.
pub(super) fn place(feature: &Value, options: &TableOptions, space: Option<Space>) -> Result<Place, String> {
    if feature.get("geometry").is_none() {
        return Err("this is not a GeoJSON feature: it has no \"geometry\"".to_owned());
    }
    let mut points = Vec::new();
    gather_geometry(&feature["geometry"], &mut points)?;
    if points.is_empty() {
        return Err("the feature has no location".to_owned());
    }
    let point = centre(&points, space != Some(Space::Plane));
    if space == Some(Space::Degrees) && !is_on_earth(point) {
        return Err(format!("[{}, {}] is not a longitude and a latitude, in that order", point.lon, point.lat));
    }

    let properties = feature["properties"].as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    let (mut names, mut cells): (Vec<_>, Vec<_>) = properties.map(|(key, value)| (key.clone(), text(value))).unzip();
    // Unlike a table's rows, features may each leave out any property, even a chosen one.
    for chosen in [&options.id_column, &options.name_column, &options.category_column, &options.keywords_column] {
        if let Some(name) = chosen.as_ref().filter(|name| Header::new(names.clone()).named(name).is_none()) {
            names.push(name.clone());
            cells.push(String::new());
        }
    }
    let header = Header::new(names);
    let mut place = TextColumns::find(&header, options, &[])?.place(&cells, point.into())?;
    // GeoPandas writes its row number as the feature's id, so an `id` property is the better one.
    if place.id.is_empty() {
        place.id = text(&feature["id"]);
    }
    Ok(place)
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => trim(text).to_owned(),
        // Data frames write the id 7 as 7.0, which in JSON is the same number.
        Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
        Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(";"),
        other => other.to_string(),
    }
}

fn gather_geometry(geometry: &Value, points: &mut Vec<Coordinate>) -> Result<(), String> {
    for part in geometry["geometries"].as_array().into_iter().flatten() {
        gather_geometry(part, points)?;
    }
    gather_positions(&geometry["coordinates"], points)
}

fn gather_positions(value: &Value, points: &mut Vec<Coordinate>) -> Result<(), String> {
    let number = |item: &Value| item.as_f64().or_else(|| item.as_str()?.parse().ok()).filter(|n| n.is_finite());
    match value.as_array() {
        None if value.is_null() => Ok(()),
        Some(items) if items.iter().all(Value::is_array) => {
            items.iter().try_for_each(|item| gather_positions(item, points))
        }
        _ => {
            let (x, y) = number(&value[0]).zip(number(&value[1])).ok_or("a position needs two numbers")?;
            points.push(Coordinate::new(y, x));
            Ok(())
        }
    }
}
