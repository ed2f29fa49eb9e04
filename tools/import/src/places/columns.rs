//! Turns a row's cells, or a feature's properties, into a place.

use rustc_hash::FxHashMap;
use wayside::{Location, Place, Space};

use crate::TableOptions;
use crate::table::{Header, PointColumns, Role, Row, Table, is_null};
use crate::tags::Tags;

const ID: Role = Role { what: "id", flag: Some("--id-column"), names: &["id", "poiid", "geonameid", "stopid"] };
const NAME: Role = Role {
    what: "name",
    flag: Some("--name-column"),
    names: &["name", "poiname", "placename", "stopname", "title", "label", "nom", "nombre", "nome"],
};
const CATEGORY: Role = Role {
    what: "category",
    flag: Some("--category-column"),
    names: &["category", "categories", "poicategory", "fclass"],
};
const KEYWORDS: Role = Role { what: "keywords", flag: Some("--keywords-column"), names: &["keywords", "keyword"] };
const VERTEX: Role = Role { what: "vertex", flag: None, names: &["vertex", "vertexid"] };
const FROM: Role = Role { what: "arc's start", flag: None, names: &["from"] };
const TO: Role = Role { what: "arc's end", flag: None, names: &["to"] };
const OFFSET: Role = Role { what: "offset", flag: None, names: &["offset"] };

/// The columns that describe a place. The rest are its attributes.
pub(super) struct TextColumns {
    pub id: Option<usize>,
    name: Option<usize>,
    category: Option<usize>,
    keywords: Option<usize>,
    /// Each attribute's column and key.
    attributes: Vec<(usize, String)>,
}

impl TextColumns {
    pub fn find(header: &Header, options: &TableOptions, taken: &[usize]) -> Result<Self, String> {
        let id = header.find(&ID, options.id_column.as_deref())?;
        let name = header.find(&NAME, options.name_column.as_deref())?;
        let category = header.find(&CATEGORY, options.category_column.as_deref())?;
        let keywords = header.find(&KEYWORDS, options.keywords_column.as_deref())?;
        let is_free =
            |column: usize| !taken.contains(&column) && ![id, name, category, keywords].contains(&Some(column));
        let attributes = (0..header.names.len()).filter(|&column| is_free(column) && !header.names[column].is_empty());
        Ok(Self { id, name, category, keywords, attributes: keyed(header, attributes) })
    }

    /// The id stays empty if there is no column for it.
    pub fn place(&self, cells: &[String], location: Location) -> Result<Place, String> {
        let cell = |column: Option<usize>| column.and_then(|column| cells.get(column)).map_or("", String::as_str);
        if self.id.is_some() && cell(self.id).is_empty() {
            return Err("the id is empty".to_owned());
        }
        let others = self.attributes.iter().map(|(column, key)| (key.as_str(), cell(Some(*column))));
        let others: Vec<_> = others.filter(|(_, value)| !value.is_empty()).collect();
        let mut place = Place::new(cell(self.id), location)
            .name(cell(self.name))
            .keywords(cell(self.keywords).split(';').map(str::trim).filter(|word| !word.is_empty()));
        // Exports from OpenStreetMap have `amenity`, `shop` and so on in place of one category.
        place.category = match self.category {
            Some(_) => cell(self.category).to_owned(),
            None => Tags(&others).category().unwrap_or_default(),
        };
        place.attributes = others.into_iter().map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
        Ok(place)
    }
}

/// A result has one value for each key, so a second `phone` column becomes `phone (2)`.
fn keyed(header: &Header, columns: impl Iterator<Item = usize>) -> Vec<(usize, String)> {
    let mut uses = FxHashMap::<&str, usize>::default();
    let key = |column: usize| {
        let name = &header.names[column];
        let count = uses.entry(name).and_modify(|count| *count += 1).or_insert(1);
        (column, if *count == 1 { name.clone() } else { format!("{name} ({count})") })
    };
    columns.map(key).collect()
}

/// The columns that say where a place is. A row uses the most exact kind that it fills in.
pub(super) struct LocationColumns {
    vertex: Option<usize>,
    edge: Option<[usize; 3]>,
    pub point: Option<PointColumns>,
}

impl LocationColumns {
    pub fn find(header: &Header, options: &TableOptions) -> Result<Self, String> {
        let point = PointColumns::find(header, options)?;
        let vertex = header.find(&VERTEX, None)?;
        let edge = match (header.find(&FROM, None)?, header.find(&TO, None)?, header.find(&OFFSET, None)?) {
            (Some(from), Some(to), Some(offset)) => Some([from, to, offset]),
            _ => None,
        };
        if point.is_none() && vertex.is_none() && edge.is_none() {
            return Err(format!(
                "no header says where the places are: it needs lat and lon, a WKT geometry, vertex, or from, to and \
                 offset. Name other columns with --lat-column and --lon-column, or --geometry-column; {}",
                header.listing()
            ));
        }
        Ok(Self { vertex, edge, point })
    }

    pub fn columns(&self) -> Vec<usize> {
        let point = self.point.into_iter().flat_map(PointColumns::columns);
        point.chain(self.vertex).chain(self.edge.into_iter().flatten()).collect()
    }

    pub fn read(&self, table: &Table, row: &Row, space: Option<Space>) -> Result<Location, String> {
        if let Some(column) = self.vertex.filter(|&column| !is_null(row.cell(column))) {
            return table.whole(row, column).map(Location::Vertex);
        }
        if let Some([from, to, offset]) = self.edge.filter(|edge| edge.iter().any(|&column| !is_null(row.cell(column))))
        {
            let (from, to, offset) = (table.whole(row, from)?, table.whole(row, to)?, table.real(row, offset)?);
            return Ok(Location::Edge { from, to, offset });
        }
        let columns = self.point.filter(|columns| !columns.is_blank(row)).ok_or("the row has no location")?;
        let space = space.or(columns.says_degrees(&table.header).then_some(Space::Degrees));
        columns.read(table, row, space).map(Location::Coordinate)
    }
}
