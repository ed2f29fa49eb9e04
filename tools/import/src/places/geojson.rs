//! Turns GeoJSON features into places.

use serde_json::Value;
use wayside::{Coordinate, Place, Space};

use super::Outcome;
use super::features::Features;
use super::text_columns::TextColumns;
use crate::error::quoted;
use crate::geometry::{centre, is_on_earth};
use crate::monitor::Monitor;
use crate::table::{Header, trim};
use crate::text::Text;
use crate::{Input, Result, TableOptions, limits};

pub(super) struct GeoJson {
    input: Input,
    features: Features,
    options: TableOptions,
    chosen: Vec<ChosenProperty>,
    /// The properties of the first feature that has a location.
    first_properties: Option<Header>,
}

/// A property that a flag names.
struct ChosenProperty {
    flag: &'static str,
    name: String,
    is_seen: bool,
}

impl GeoJson {
    pub fn open(text: &Text, options: &TableOptions, monitor: &Monitor) -> Result<Self> {
        let chosen =
            options.text_columns().map(|(flag, name)| ChosenProperty { flag, name: name.to_owned(), is_seen: false });
        Ok(Self {
            input: text.input.clone(),
            features: Features::open(text, monitor)?,
            options: options.clone(),
            chosen: chosen.collect(),
            first_properties: None,
        })
    }

    /// The next feature's line, and what came of it.
    pub fn next(&mut self, space: Option<Space>) -> Result<Option<(u64, Outcome)>> {
        let next = self.features.next()?;
        if let Some((_, Ok(feature))) = &next {
            self.features.notes.read_crs(feature);
            self.features.notes.read_crs(&feature["geometry"]);
        }
        self.check_crs(space)?;
        let Some((line, feature)) = next else { return self.check_chosen().map(|()| None) };
        let outcome = match feature.and_then(|feature| self.place(&feature, space)) {
            Ok(Some(place)) => Outcome::Place(place),
            Ok(None) => Outcome::NoGeometry,
            Err(cause) => Outcome::Bad(cause),
        };
        Ok(Some((line, outcome)))
    }

    pub fn warnings(&self) -> Vec<String> {
        let mut messages = Vec::new();
        if let Some(crs) = &self.features.notes.foreign_crs {
            messages
                .push(format!("its crs is {crs}; the coordinates were not converted, so the network must share it"));
        }
        if self.features.notes.is_partial {
            messages.push("the download is incomplete: the server says that it has more features".to_owned());
        }
        messages.into_iter().map(|message| self.input.error(message).to_string()).collect()
    }

    /// A network on a plane may be in any system, so there another `crs` is only worth a warning.
    fn check_crs(&self, space: Option<Space>) -> Result<()> {
        let Some(crs) = &self.features.notes.foreign_crs else { return Ok(()) };
        if space != Some(Space::Plane) {
            let advice = "convert it first, for example with `ogr2ogr -t_srs EPSG:4326`";
            return Err(self.input.error(format!("its crs is {crs}, and only WGS 84 can be read; {advice}")));
        }
        Ok(())
    }

    /// Any one feature may lack a chosen property. If all do, the flag is wrong.
    fn check_chosen(&self) -> Result<()> {
        let unseen = self.chosen.iter().find(|property| !property.is_seen);
        let (Some(ChosenProperty { flag, name, .. }), Some(first)) = (unseen, &self.first_properties) else {
            return Ok(());
        };
        let message = format!("no feature has the property {} that {flag} names", quoted(name));
        Err(self.input.error(format!("{message}; in the first, {}", first.listing())))
    }

    /// `None` if the feature has no geometry. The id stays empty if it has none.
    fn place(&mut self, feature: &Value, space: Option<Space>) -> Result<Option<Place>, String> {
        let Some(point) = location(feature, space)? else { return Ok(None) };
        if feature["properties"].as_object().is_some_and(|properties| properties.len() > limits::COLUMNS) {
            return Err(format!("the feature is past the limit of {} properties", limits::COLUMNS));
        }
        let (header, cells) = self.row(feature);
        if let Some(name) = &self.options.id_column
            && header.named(name).is_some_and(|column| cells[column].is_empty())
        {
            return Err(format!("the feature has no {} for its id", quoted(name)));
        }
        let mut place = TextColumns::find(&header, &self.options, &[])?.place(&cells, point.into())?;
        // GeoPandas writes its row number as the feature's id, so an `id` property is the better one.
        if place.id.is_empty() {
            place.id = text(&feature["id"]);
        }
        Ok(Some(place))
    }

    /// The properties as a header and a row, with a column for each chosen property.
    fn row(&mut self, feature: &Value) -> (Header, Vec<String>) {
        let properties = || feature["properties"].as_object().into_iter().flatten();
        let all_names = || Header::new(properties().map(|(key, _)| key.clone()).collect());
        self.first_properties.get_or_insert_with(all_names);

        let filled = properties().filter(|(_, value)| !value.is_null());
        let (names, mut cells): (Vec<_>, Vec<_>) = filled.map(|(key, value)| (key.clone(), text(value))).unzip();
        let mut header = Header::new(names);
        for chosen in &mut self.chosen {
            if header.named(&chosen.name).is_none() {
                // `names.primary` is a member of a property, and `id` may be the feature's own.
                let nested = chosen.name.split('.').try_fold(&feature["properties"], |object, key| object.get(key));
                let value = nested.or_else(|| feature.get("id").filter(|_| chosen.name == "id"));
                chosen.is_seen |= value.is_some();
                header.push(chosen.name.clone());
                cells.push(value.map(text).unwrap_or_default());
            }
            chosen.is_seen = chosen.is_seen || all_names().named(&chosen.name).is_some();
        }
        (header, cells)
    }
}

/// The centre of the feature's geometry, or `None` if that is null or empty.
fn location(feature: &Value, space: Option<Space>) -> Result<Option<Coordinate>, String> {
    let geometry = feature.get("geometry").ok_or("this is not a GeoJSON feature: it has no \"geometry\"")?;
    if !geometry.is_null() && geometry.get("coordinates").or(geometry.get("geometries")).is_none() {
        return Err("the geometry has no \"coordinates\"".to_owned());
    }
    let mut points = Vec::new();
    append_geometry(geometry, &mut points)?;
    if points.is_empty() {
        return Ok(None);
    }
    let point = centre(&points, space != Some(Space::Plane));
    if space == Some(Space::Degrees) && !is_on_earth(point) {
        return Err(format!("[{}, {}] is not a longitude and a latitude, in that order", point.lon, point.lat));
    }
    Ok(Some(point))
}

/// A property as a table would hold it.
fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => trim(text).to_owned(),
        // Data frames write the id 7 as 7.0, which in JSON is the same number.
        Value::Number(number) => number.to_string().trim_end_matches(".0").to_owned(),
        Value::Array(items) if !items.iter().any(Value::is_object) => {
            items.iter().map(text).collect::<Vec<_>>().join(";")
        }
        other => other.to_string(),
    }
}

fn append_geometry(geometry: &Value, points: &mut Vec<Coordinate>) -> Result<(), String> {
    for part in geometry["geometries"].as_array().into_iter().flatten() {
        append_geometry(part, points)?;
    }
    append_positions(&geometry["coordinates"], points)
}

fn append_positions(value: &Value, points: &mut Vec<Coordinate>) -> Result<(), String> {
    let number = |item: &Value| item.as_f64().or_else(|| item.as_str()?.parse().ok()).filter(|n| n.is_finite());
    match value.as_array() {
        None if value.is_null() => Ok(()),
        Some(items) if items.iter().all(Value::is_array) => {
            items.iter().try_for_each(|item| append_positions(item, points))
        }
        _ => {
            let (x, y) = number(&value[0]).zip(number(&value[1])).ok_or("a position needs two numbers")?;
            points.push(Coordinate::new(y, x));
            Ok(())
        }
    }
}
