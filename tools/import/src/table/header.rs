//! Finds columns by their usual names.

use crate::error::quoted;

/// What a column is for, and how to recognise it.
pub(crate) struct Role {
    pub what: &'static str,
    /// The flag that names the column outright.
    pub flag: Option<&'static str>,
    /// Headers without case, spaces or punctuation, best first. `*lat` is any short header that has the word `lat`.
    pub names: &'static [&'static str],
}

pub(crate) const LATITUDE: Role = Role {
    what: "latitude",
    flag: Some("--lat-column"),
    names: &[
        "lat",
        "latitude",
        "*latitude",
        "*lat",
        "breitengrad",
        "breite",
        "latitud",
        "latitudine",
        "широта",
        "y",
        "ycoord",
        "ycoordinate",
        "pointy",
        "northing",
    ],
};

pub(crate) const LONGITUDE: Role = Role {
    what: "longitude",
    flag: Some("--lon-column"),
    names: &[
        "lon",
        "lng",
        "longitude",
        "long",
        "*longitude",
        "*lon",
        "*lng",
        "*long",
        "längengrad",
        "länge",
        "longitud",
        "longitudine",
        "долгота",
        "x",
        "xcoord",
        "xcoordinate",
        "pointx",
        "easting",
    ],
};

pub(crate) const GEOMETRY: Role = Role {
    what: "geometry",
    flag: Some("--geometry-column"),
    names: &[
        "wkt",
        "geometry",
        "geom",
        "thegeom",
        "geomway",
        "*wkt",
        "*geometry",
        "*geom",
        "stastext",
        "point",
        "georeference",
        "location",
        "coordinates",
    ],
};

/// A table's column names.
#[derive(Clone)]
pub(crate) struct Header {
    pub names: Vec<String>,
    /// Each name's lower-case words.
    words: Vec<Vec<String>>,
}

impl Header {
    pub fn new(names: Vec<String>) -> Self {
        Self { words: names.iter().map(|name| words(name)).collect(), names }
    }

    pub fn push(&mut self, name: String) {
        self.words.push(words(&name));
        self.names.push(name);
    }

    /// The column that the user chose, or else the one that best fits the role.
    pub fn find(&self, role: &Role, chosen: Option<&str>) -> Result<Option<usize>, String> {
        if let Some(chosen) = chosen {
            let missing = || format!("there is no column {} for the {}; {}", quoted(chosen), role.what, self.listing());
            return self.named(chosen).map(Some).ok_or_else(missing);
        }
        for name in role.names {
            let mut fitting = self.columns_called(name);
            match (fitting.next(), fitting.next()) {
                (None, _) => {}
                (Some(column), None) => return Ok(Some(column)),
                (Some(first), Some(second)) => {
                    let first = quoted(&self.names[first]);
                    let second = quoted(&self.names[second]);
                    let advice = match role.flag {
                        Some(flag) if first != second => format!("choose with {flag}"),
                        _ => "rename one".to_owned(),
                    };
                    return Err(format!("both {first} and {second} could be the {}; {advice}", role.what));
                }
            }
        }
        Ok(None)
    }

    /// The columns that fit one of a role's names.
    fn columns_called(&self, name: &str) -> impl Iterator<Item = usize> {
        let is_spelled_so = move |column: usize| self.names[column].eq_ignore_ascii_case(name);
        // `id` beats `@id` and `_id`.
        let has_exact_match = (0..self.names.len()).any(is_spelled_so);
        (0..self.names.len()).filter(move |&column| {
            let words = &self.words[column];
            match name.strip_prefix('*') {
                Some(wanted) => words.len() <= 6 && words.iter().any(|word| word == wanted),
                None if has_exact_match => is_spelled_so(column),
                None => words.concat() == name,
            }
        })
    }

    pub fn require(&self, role: &Role, chosen: Option<&str>) -> Result<usize, String> {
        self.find(role, chosen)?.ok_or_else(|| {
            let advice =
                role.flag.map_or(format!("call it {:?}", role.names[0]), |flag| format!("name it with {flag}"));
            format!("no column holds the {}; {advice}; {}", role.what, self.listing())
        })
    }

    pub fn named(&self, name: &str) -> Option<usize> {
        let wanted = words(name).concat();
        let exact = self.names.iter().position(|other| other == name);
        exact.or_else(|| self.words.iter().position(|words| !wanted.is_empty() && words.concat() == wanted))
    }

    /// The column's name without case, spaces or punctuation.
    pub fn key(&self, column: usize) -> String {
        self.words[column].concat()
    }

    pub fn listing(&self) -> String {
        let names: Vec<_> = self.names.iter().take(30).map(|name| quoted(name)).collect();
        format!("the columns are {}{}", names.join(", "), if self.names.len() > 30 { ", …" } else { "" })
    }
}

/// Splits at punctuation and where camel case turns upper.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for c in name.chars() {
        if !c.is_alphanumeric() || (after_lower && c.is_uppercase()) {
            spaced.push(' ');
        }
        if c.is_alphanumeric() {
            spaced.extend(c.to_lowercase());
        }
        after_lower = c.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}
