//! Cells that hold more than one value: JSON objects and lists, and PostgreSQL's hstore.

use serde_json::Value;

use crate::error::quoted;
use crate::table::trim;

/// The members that hold an object's main value, best first. Overture has `primary`.
const MAIN_MEMBERS: [&str; 7] = ["primary", "main", "default", "name", "value", "title", "label"];
/// The members that describe a value, and are none themselves.
const NOTE_MEMBERS: [&str; 8] = ["id", "variant", "language", "lang", "side", "perspectives", "wikidata", "icon"];

/// The text in a cell of names, categories or keywords.
#[derive(Default)]
pub(super) struct Values {
    /// Joined by `;`.
    pub main: String,
    /// Such as a name's translations.
    pub others: Vec<String>,
}

impl Values {
    /// A nested cell gives its values, and never its keys.
    pub fn of(cell: &str) -> Result<Self, String> {
        let Some(nested) = parse_json(cell) else {
            if cell.starts_with("{'") && cell.contains("':") && cell.ends_with('}') {
                return Err(format!("{} is nested, but is not JSON; export it as JSON or as text", quoted(cell)));
            }
            return Ok(Self { main: cell.to_owned(), others: Vec::new() });
        };
        let mut others = Vec::new();
        append_texts(&nested, &mut others);
        Ok(Self { main: main_text(&nested), others })
    }
}

/// An object, or a list of texts or objects. A name such as `[1]` is neither.
fn parse_json(cell: &str) -> Option<Value> {
    // Parsed JSON takes up to a hundred times its size, and no place could hold a longer cell.
    if !cell.starts_with(['{', '[']) || cell.len() > wayside::limits::PLACE_BYTES {
        return None;
    }
    // pandas writes a list as Python prints it.
    let as_python = || serde_json::from_str(&cell.replace('\'', "\"")).ok();
    let value: Value = serde_json::from_str(cell).ok().or_else(as_python)?;
    let is_numbers = value.as_array().is_some_and(|items| items.iter().any(Value::is_number));
    (!is_numbers).then_some(value)
}

fn main_text(value: &Value) -> String {
    match value {
        Value::String(text) => trim(text).to_owned(),
        Value::Array(items) => {
            let texts: Vec<_> = items.iter().map(main_text).filter(|text| !text.is_empty()).collect();
            texts.join(";")
        }
        Value::Object(members) => {
            match MAIN_MEMBERS.iter().find_map(|&key| members.get(key).filter(|v| !v.is_null())) {
                Some(main) => main_text(main),
                None => {
                    let mut texts = Vec::new();
                    append_texts(value, &mut texts);
                    texts.into_iter().next().unwrap_or_default()
                }
            }
        }
        _ => String::new(),
    }
}

fn append_texts(value: &Value, texts: &mut Vec<String>) {
    match value {
        Value::String(text) => texts.push(trim(text).to_owned()),
        Value::Array(items) => items.iter().for_each(|item| append_texts(item, texts)),
        Value::Object(members) => {
            for (key, member) in members {
                if !NOTE_MEMBERS.contains(&key.as_str()) {
                    append_texts(member, texts);
                }
            }
        }
        _ => {}
    }
}

/// The tags in a cell that holds many: a JSON object, or the `"key"=>"value"` pairs that ogr2ogr writes.
pub(super) fn packed_tags(cell: &str) -> Vec<(String, String)> {
    // The two forms escape alike, so hstore is JSON but for its arrows and braces.
    let object = parse_json(cell).or_else(|| parse_json(&format!("{{{}}}", cell.replace("\"=>\"", "\":\""))));
    let Some(Value::Object(members)) = object else { return Vec::new() };
    members.into_iter().map(|(key, value)| (key, main_text(&value))).collect()
}
