/// Settles what a table leaves ambiguous. Whatever is unset is told from the file.
///
/// A column is named by its header, in any letter case.
///
/// ```
/// let options = wayside_import::TableOptions::new().lat_column("north").lon_column("east").skip_bad_rows(true);
/// assert_eq!(options.lat_column.as_deref(), Some("north"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableOptions {
    /// The text encoding, such as `windows-1252`. A byte-order mark overrules it.
    pub encoding: Option<String>,
    /// What separates cells: an ASCII character.
    pub separator: Option<char>,
    /// What stands before a number's fraction: `.` or `,`.
    pub decimal_mark: Option<char>,
    /// Whether to count and skip rows that cannot be used, instead of stopping at the first.
    pub skip_bad_rows: bool,
    /// A place's id.
    pub id_column: Option<String>,
    /// A place's name.
    pub name_column: Option<String>,
    /// A place's category.
    pub category_column: Option<String>,
    /// A place's keywords, separated by `;`.
    pub keywords_column: Option<String>,
    /// A place's latitude, or y. A node table that has this column is read by it too.
    pub lat_column: Option<String>,
    /// A place's longitude, or x. A node table that has this column is read by it too.
    pub lon_column: Option<String>,
    /// A place's or an edge's geometry, as WKT or hexadecimal WKB.
    pub geometry_column: Option<String>,
    /// The vertex that an edge leaves.
    pub source_column: Option<String>,
    /// The vertex that an edge enters.
    pub target_column: Option<String>,
    /// An edge's cost.
    pub cost_column: Option<String>,
    /// An edge's cost from target to source.
    pub reverse_cost_column: Option<String>,
}

/// Writes a chainable setter for each listed field, which is an `Option` of that type.
macro_rules! setters {
    ($($name:ident: $type:ty,)*) => {$(
        #[doc = concat!("Sets [`", stringify!($name), "`](field@Self::", stringify!($name), ").")]
        #[must_use]
        pub fn $name(self, $name: impl Into<$type>) -> Self {
            Self { $name: Some($name.into()), ..self }
        }
    )*};
}

impl TableOptions {
    /// Everything told from the file, and no bad row skipped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets [`skip_bad_rows`](field@Self::skip_bad_rows).
    #[must_use]
    pub fn skip_bad_rows(self, skip_bad_rows: bool) -> Self {
        Self { skip_bad_rows, ..self }
    }

    setters! {
        encoding: String,
        separator: char,
        decimal_mark: char,
        id_column: String,
        name_column: String,
        category_column: String,
        keywords_column: String,
        lat_column: String,
        lon_column: String,
        geometry_column: String,
        source_column: String,
        target_column: String,
        cost_column: String,
        reverse_cost_column: String,
    }

    /// The flag and the header of each column that was chosen to describe a place.
    pub(crate) fn text_columns(&self) -> impl Iterator<Item = (&'static str, &str)> {
        chosen([
            ("--id-column", &self.id_column),
            ("--name-column", &self.name_column),
            ("--category-column", &self.category_column),
            ("--keywords-column", &self.keywords_column),
        ])
    }

    /// The same for the columns of coordinates.
    pub(crate) fn point_columns(&self) -> impl Iterator<Item = (&'static str, &str)> {
        chosen([
            ("--lat-column", &self.lat_column),
            ("--lon-column", &self.lon_column),
            ("--geometry-column", &self.geometry_column),
        ])
    }

    /// The same for an edge's ends and costs.
    pub(crate) fn edge_columns(&self) -> impl Iterator<Item = (&'static str, &str)> {
        chosen([
            ("--source-column", &self.source_column),
            ("--target-column", &self.target_column),
            ("--cost-column", &self.cost_column),
            ("--reverse-cost-column", &self.reverse_cost_column),
        ])
    }
}

fn chosen<'a, const N: usize>(
    columns: [(&'static str, &'a Option<String>); N],
) -> impl Iterator<Item = (&'static str, &'a str)> {
    columns.into_iter().filter_map(|(flag, name)| Some((flag, name.as_deref()?)))
}
