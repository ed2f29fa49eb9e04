//! What a GeoJSON file says of itself: its coordinate system, and whether it is whole.

use serde_json::Value;

use crate::error::quoted;

/// What the names of WGS 84 have in them, as in `urn:ogc:def:crs:OGC:1.3:CRS84` and `EPSG:4326`.
const WGS_84_CODES: [&str; 5] = ["4326", "4979", "crs84", "crs84h", "wgs84"];

#[derive(Default)]
pub(super) struct CollectionNotes {
    /// The first coordinate system named that is not WGS 84, in quotes.
    pub foreign_crs: Option<String>,
    pub is_partial: bool,
}

impl CollectionNotes {
    pub fn read(&mut self, collection: &Value) {
        self.read_crs(collection);
        self.is_partial |= is_partial(collection);
    }

    /// A feature or a geometry may have a `crs` too.
    pub fn read_crs(&mut self, object: &Value) {
        if self.foreign_crs.is_none() {
            self.foreign_crs = foreign_crs(object);
        }
    }
}

fn foreign_crs(object: &Value) -> Option<String> {
    let crs = object.get("crs").filter(|crs| !crs.is_null())?;
    let stated = ["name", "code", "href", "urn"].iter().find_map(|key| crs["properties"].get(key)).unwrap_or(crs);
    let name = stated.as_str().map_or_else(|| stated.to_string(), str::to_owned);
    // The WKT of a projection mentions WGS 84 as its base.
    let is_wkt = name.contains('[');
    let is_code = |part: &str| WGS_84_CODES.iter().any(|code| part.eq_ignore_ascii_case(code));
    let is_wgs_84 = !is_wkt && name.split([':', '/']).any(is_code);
    (!is_wgs_84).then(|| quoted(&name))
}

/// Whether ArcGIS, a WFS or Overpass says that it sent only some of the features.
fn is_partial(collection: &Value) -> bool {
    let is_cut = |object: &Value| object["exceededTransferLimit"] == true;
    let counts = collection["numberReturned"].as_u64().zip(collection["numberMatched"].as_u64());
    is_cut(collection)
        || is_cut(&collection["properties"])
        || counts.is_some_and(|(returned, matched)| returned < matched)
        || collection["remark"].as_str().is_some_and(|remark| remark.contains("runtime error"))
}
