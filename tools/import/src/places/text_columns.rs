//! Turns a row's cells, or a feature's properties, into a place's id, words and attributes.

use rustc_hash::FxHashMap;
use wayside::{Location, Place};

use super::nested::{Values, packed_tags};
use crate::error::quoted;
use crate::table::{Header, Role, is_null, is_number};
use crate::tags::{KeptTags, Tags, gives_words};
use crate::{TableOptions, limits};

const ID: Role = Role { what: "id", flag: Some("--id-column"), names: &["id", "poiid", "geonameid", "stopid"] };
const NAME: Role = Role {
    what: "name",
    flag: Some("--name-column"),
    names: &[
        "name",
        "poiname",
        "placename",
        "stopname",
        "title",
        "label",
        "nom",
        "nombre",
        "nome",
        "namesprimary",
        "primaryname",
        "names",
    ],
};
const CATEGORY: Role = Role {
    what: "category",
    flag: Some("--category-column"),
    names: &[
        "category",
        "categories",
        "poicategory",
        "fclass",
        "categoriesprimary",
        "primarycategory",
        "basiccategory",
    ],
};
const KEYWORDS: Role = Role { what: "keywords", flag: Some("--keywords-column"), names: &["keywords", "keyword"] };
/// The columns in which exports from OpenStreetMap pack the tags that have no column of their own.
const PACKED_TAGS: [&str; 3] = ["tags", "other_tags", "all_tags"];

/// The columns that describe a place.
pub(super) struct TextColumns {
    pub id: Option<usize>,
    name: Option<usize>,
    category: Option<usize>,
    keywords: Option<usize>,
    /// Every other column, from left to right.
    attributes: Vec<Attribute>,
}

struct Attribute {
    column: usize,
    key: String,
    /// The key in lower case, if it is an OpenStreetMap tag that gives words, or holds such tags.
    tag: Option<String>,
}

impl TextColumns {
    /// `taken` are the columns that give the location.
    pub fn find(header: &Header, options: &TableOptions, taken: &[usize]) -> Result<Self, String> {
        let id = header.find(&ID, options.id_column.as_deref())?;
        let name = header.find(&NAME, options.name_column.as_deref())?;
        let category = header.find(&CATEGORY, options.category_column.as_deref())?;
        let keywords = header.find(&KEYWORDS, options.keywords_column.as_deref())?;
        let is_free = |column| !taken.contains(&column) && ![id, name, category, keywords].contains(&Some(column));
        Ok(Self { id, name, category, keywords, attributes: attributes(header, is_free)? })
    }

    /// The id stays empty if there is no column for it.
    pub fn place(&self, cells: &[String], location: Location) -> Result<Place, String> {
        let cell = |column: Option<usize>| column.and_then(|column| cells.get(column)).map_or("", String::as_str);
        if self.id.is_some() && cell(self.id).is_empty() {
            return Err("the id is empty".to_owned());
        }
        let mut place = Place::new(cell(self.id), location);
        let mut tags = Vec::new();
        let mut unpacked = Vec::new();
        for attribute in self.attributes.iter().take_while(|attribute| attribute.column < cells.len()) {
            let value = &cells[attribute.column];
            if value.is_empty() {
                continue;
            }
            place.attributes.push((attribute.key.clone(), value.clone()));
            match &attribute.tag {
                Some(key) if PACKED_TAGS.contains(&key.as_str()) => {
                    let packed = packed_tags(value);
                    unpacked.extend(packed.iter().cloned());
                    tags.extend(packed);
                }
                // A cell that cannot be read still comes back as an attribute.
                Some(key) => tags.extend(Values::of(value).ok().map(|values| (key.clone(), values.main))),
                None => {}
            }
        }
        // A condition cannot look inside a cell, so packed tags become attributes as they do on the map.
        let unpacked: Vec<_> = unpacked.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        KeptTags::default().append(Tags(&unpacked), &mut place.attributes);

        let name = Values::of(cell(self.name))?;
        // Some tags give a category only to a place with a name.
        if !name.main.is_empty() {
            tags.push(("name".to_owned(), name.main.clone()));
        }
        let tags: Vec<_> = tags.iter().filter_map(|(key, cell)| Some((key.as_str(), tag_value(key, cell)?))).collect();
        let tags = Tags(&tags);
        let category = Values::of(cell(self.category))?;
        let keywords = Values::of(cell(self.keywords))?;
        place.name = if self.name.is_some() { name.main } else { tags.get("name").unwrap_or_default().to_owned() };
        // Exports from OpenStreetMap have `amenity`, `shop` and so on in place of one category.
        place.category = if self.category.is_some() { category.main } else { tags.category().unwrap_or_default() };
        place.aliases.extend(name.others);
        place.aliases.extend(category.others);
        place.aliases.extend(tags.aliases().into_iter().map(str::to_owned));
        Ok(place.keywords(keywords.main.split(';').map(str::trim).filter(|word| !word.is_empty())))
    }
}

fn attributes(header: &Header, is_free: impl Fn(usize) -> bool) -> Result<Vec<Attribute>, String> {
    let mut attributes = Vec::new();
    let mut uses = FxHashMap::<&str, usize>::default();
    for (column, name) in header.names.iter().enumerate() {
        if name.is_empty() || !is_free(column) {
            continue;
        }
        // Every place gets a copy of the name, so a long one multiplies.
        if name.len() > limits::COLUMN_NAME_BYTES {
            let limit = limits::COLUMN_NAME_BYTES;
            return Err(format!("the column name {} is past the limit of {limit} bytes", quoted(name)));
        }
        // A result has one value for each key, so a second `phone` column becomes `phone (2)`.
        let count = uses.entry(name).or_default();
        *count += 1;
        let key = if *count == 1 { name.clone() } else { format!("{name} ({count})") };
        let tag = Some(name.to_lowercase()).filter(|tag| gives_words(tag) || PACKED_TAGS.contains(&tag.as_str()));
        attributes.push(Attribute { column, key, tag });
    }
    Ok(attributes)
}

/// A cell as OpenStreetMap would have it, or `None` if it is no tag. A column named `shop` may well count shops.
fn tag_value<'a>(key: &str, cell: &'a str) -> Option<&'a str> {
    let is_any = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    if is_null(cell) || is_any(&["nan", "no", "false", "n", "f", "-"]) {
        return None;
    }
    let is_name = key.contains("name") || key.starts_with("brand");
    if !is_name && is_any(&["yes", "true", "y", "t"]) {
        return Some("yes");
    }
    let is_count = match key {
        "atm" => cell.parse() == Ok(0.0),
        _ => is_number(cell) && !is_name,
    };
    (!is_count).then_some(cell)
}
