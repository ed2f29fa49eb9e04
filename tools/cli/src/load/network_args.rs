use std::path::PathBuf;

use clap::Args;
use wayside::{Space, Unit};
use wayside_import::{Import, Metric, Profile, TableOptions};

/// A network's files, and how to read them.
#[derive(Args, Debug)]
pub struct NetworkArgs {
    /// The network: OpenStreetMap extracts, DIMACS .gr and .co, .cedge and .cnode, or CSV edges and nodes
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Which OpenStreetMap ways to keep: foot, bike or car [default: foot]
    #[arg(long, help_heading = "Network")]
    profile: Option<Profile>,
    /// What costs measure: distance or time
    #[arg(long, default_value_t, help_heading = "Network")]
    metric: Metric,
    /// What the input's own weights measure: m, s or weight
    #[arg(long, help_heading = "Network")]
    unit: Option<Unit>,
    /// What the coordinates are: degrees, plane, or abstract to ignore them [default: degrees if they fit]
    #[arg(long, help_heading = "Network")]
    space: Option<Space>,
    /// Take each DIMACS arc, or edge without a reverse cost or one-way flag, to run both ways, unless its opposite is listed
    #[arg(long, help_heading = "Network")]
    two_way: bool,
    /// The credit and licence to store with the data
    #[arg(long, alias = "license", value_name = "TEXT", help_heading = "Network")]
    licence: Option<String>,
    /// The edge list's column of start vertices
    #[arg(long, value_name = "HEADER", help_heading = "Network")]
    source_column: Option<String>,
    /// The edge list's column of end vertices
    #[arg(long, value_name = "HEADER", help_heading = "Network")]
    target_column: Option<String>,
    /// The edge list's column of costs
    #[arg(long, value_name = "HEADER", help_heading = "Network")]
    cost_column: Option<String>,
    /// The edge list's column of costs from end to start
    #[arg(long, value_name = "HEADER", help_heading = "Network")]
    reverse_cost_column: Option<String>,
}

impl NetworkArgs {
    pub fn import(self, mut tables: TableOptions) -> Import {
        tables.source_column = self.source_column;
        tables.target_column = self.target_column;
        tables.cost_column = self.cost_column;
        tables.reverse_cost_column = self.reverse_cost_column;
        let mut import = Import::new(self.inputs).tables(tables).metric(self.metric).two_way(self.two_way);
        import = self.profile.into_iter().fold(import, Import::profile);
        import = self.unit.into_iter().fold(import, Import::unit);
        import = self.space.into_iter().fold(import, Import::space);
        self.licence.into_iter().fold(import, |import, licence| import.metadata("licence", licence))
    }
}
