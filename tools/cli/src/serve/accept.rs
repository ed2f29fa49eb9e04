//! Chooses between JSON and GeoJSON by the `Accept` header (RFC 9110, section 12.5.1).

use axum::http::{HeaderMap, StatusCode, header};
use serde::Deserialize;

use super::reply::{GEOJSON, JSON, Refusal};

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Json,
    Geojson,
}

/// The format of higher quality. A client that mentions neither gets JSON, since it has not refused it.
pub fn choose(headers: &HeaderMap) -> Result<Format, Refusal> {
    let lines = headers.get_all(header::ACCEPT).iter().filter_map(|line| line.to_str().ok());
    let ranges: Vec<Range> = lines.flat_map(|line| split_outside_quotes(line, ',')).filter_map(Range::parse).collect();
    let json = best_match(&ranges, JSON);
    let json_quality = json.map_or(0.0, |range| range.quality);

    if let Some(geojson) = best_match(&ranges, GEOJSON).filter(|range| range.quality > 0.0) {
        // A client that names GeoJSON wins a tie for it. One that takes anything does not.
        let is_named = geojson.name.eq_ignore_ascii_case(GEOJSON);
        if geojson.quality > json_quality || (geojson.quality == json_quality && is_named) {
            return Ok(Format::Geojson);
        }
    }
    if json.is_some() && json_quality == 0.0 {
        let message = format!("the Accept header allows neither {JSON} nor {GEOJSON}");
        return Err(Refusal::new(StatusCode::NOT_ACCEPTABLE, "not_acceptable", message));
    }
    Ok(Format::Json)
}

/// One item of the header, such as `application/*;q=0.5`.
#[derive(Clone, Copy)]
struct Range<'a> {
    name: &'a str,
    quality: f32,
}

impl<'a> Range<'a> {
    /// `None` if its quality is not a number from 0 to 1.
    fn parse(text: &'a str) -> Option<Self> {
        let mut parts = split_outside_quotes(text, ';');
        let name = parts.next()?.trim();
        let mut parameters = parts.filter_map(|parameter| parameter.split_once('='));
        let quality = match parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case("q")) {
            Some((_, value)) => value.trim().parse().ok()?,
            None => 1.0,
        };
        (0.0..=1.0).contains(&quality).then_some(Self { name, quality })
    }
}

/// The most specific range that covers `media_type`.
fn best_match<'a>(ranges: &[Range<'a>], media_type: &str) -> Option<Range<'a>> {
    let named = |name| ranges.iter().copied().find(|range| range.name.eq_ignore_ascii_case(name));
    [media_type, "application/*", "*/*"].into_iter().find_map(named)
}

fn split_outside_quotes(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let mut is_escaped = false;
    text.split(move |character| {
        if character == '"' && !is_escaped {
            is_quoted = !is_quoted;
        }
        is_escaped = is_quoted && character == '\\' && !is_escaped;
        character == separator && !is_quoted
    })
}
