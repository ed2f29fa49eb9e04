/// Settles what a table leaves ambiguous. Whatever is unset is told from the file.
///
/// A column is named by its header, in any letter case.
///
/// ```
/// let mut options = wayside_import::TableOptions::default();
/// options.lat_column = Some("north".into());
/// options.skip_bad_rows = true;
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
