use clap::Args;
use wayside_import::TableOptions;

/// Flags that settle how a table of places is read.
#[derive(Args, Debug, Default)]
#[command(next_help_heading = "Reading tables")]
pub struct TableArgs {
    /// Count and skip rows that cannot be used, instead of stopping at the first
    #[arg(long)]
    skip_bad_rows: bool,
    /// The text encoding, such as windows-1252 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What separates cells: one character, or "tab" [default: detected]
    #[arg(long, alias = "delimiter", value_name = "CHAR", value_parser = separator)]
    separator: Option<char>,
    /// What stands before a number's fraction: "." or "," [default: detected]
    #[arg(long, value_name = "CHAR")]
    decimal_mark: Option<char>,
    /// The column of ids
    #[arg(long, value_name = "HEADER")]
    id_column: Option<String>,
    /// The column of names
    #[arg(long, value_name = "HEADER")]
    name_column: Option<String>,
    /// The column of categories
    #[arg(long, value_name = "HEADER")]
    category_column: Option<String>,
    /// The column of keywords, separated by ";"
    #[arg(long, value_name = "HEADER")]
    keywords_column: Option<String>,
    /// The column of latitudes, or y
    #[arg(long, value_name = "HEADER")]
    lat_column: Option<String>,
    /// The column of longitudes, or x
    #[arg(long, value_name = "HEADER")]
    lon_column: Option<String>,
    /// The column of WKT or hexadecimal WKB geometries
    #[arg(long, value_name = "HEADER")]
    geometry_column: Option<String>,
}

impl TableArgs {
    pub fn options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        options.skip_bad_rows = self.skip_bad_rows;
        options.encoding.clone_from(&self.encoding);
        options.separator = self.separator;
        options.decimal_mark = self.decimal_mark;
        options.id_column.clone_from(&self.id_column);
        options.name_column.clone_from(&self.name_column);
        options.category_column.clone_from(&self.category_column);
        options.keywords_column.clone_from(&self.keywords_column);
        options.lat_column.clone_from(&self.lat_column);
        options.lon_column.clone_from(&self.lon_column);
        options.geometry_column.clone_from(&self.geometry_column);
        options
    }
}

fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, \"tab\" or \"space\""),
    }
}
