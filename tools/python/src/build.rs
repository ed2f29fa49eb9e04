//! Imports. Data frames arrive as CSV in memory, so they obey the same rules as files.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::str::FromStr;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use serde::Deserialize;
use serde_json::json;
use wayside::{BuildOptions, Radius, Space, Unit};
use wayside_import::{Import, Input, TableOptions};

use crate::waiting::interruptible;
use crate::{Failure, Result, from_json, memory, to_json};

/// A path, or a name for the bytes that follow.
type Source = (PathBuf, Option<PyBackedBytes>);

fn input((path, bytes): Source) -> Input {
    match bytes {
        Some(bytes) => Input::bytes(path, bytes.to_vec()),
        None => path.into(),
    }
}

/// Declares `Settings`, of which `options` and `tables` are fields of the same names in the library's options.
macro_rules! settings {
    (
        own { $($own:ident: $own_type:ty,)* }
        options { $($option:ident: $option_type:ty,)* }
        tables { $($table:ident: $table_type:ty,)* }
    ) => {
        #[derive(Default, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        struct Settings {
            $($own: $own_type,)*
            $($option: Option<$option_type>,)*
            $($table: Option<$table_type>,)*
        }

        impl Settings {
            fn take_options(&mut self) -> (BuildOptions, TableOptions) {
                let (mut options, mut tables) = (BuildOptions::new(), TableOptions::default());
                $(if let Some(value) = self.$option.take() { options.$option = value.into(); })*
                $(if let Some(value) = self.$table.take() { tables.$table = value.into(); })*
                (options, tables)
            }
        }
    };
}

settings! {
    own {
        profile: Option<String>,
        metric: Option<String>,
        indexes: Option<String>,
        unit: Option<Unit>,
        space: Option<Space>,
        max_snap: Option<Radius>,
        memory: Option<String>,
        two_way: bool,
        osm_places: Option<bool>,
        keep_tags: Vec<String>,
        turn_restrictions: Option<bool>,
        metadata: BTreeMap<String, String>,
    }
    options {
        overwrite: bool,
        threads: usize,
        temp_dir: PathBuf,
        page_size: usize,
        label_bytes: usize,
        voronoi_rho: usize,
        voronoi_threshold: usize,
        gtree_fanout: usize,
        gtree_leaf: usize,
        makr_parts: usize,
        sif_cuts: usize,
        sif_cut_share: f64,
        sif_exact_cuts: bool,
        query_log: Vec<Vec<String>>,
        npd_fragments: usize,
        npd_max_radius: f64,
    }
    tables {
        skip_bad_rows: bool,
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
}

fn named<T: FromStr<Err: std::fmt::Display>>(name: Option<String>) -> Result<Option<T>> {
    name.map(|name| name.parse().map_err(Failure::invalid)).transpose()
}

#[pyfunction]
pub fn build(
    py: Python<'_>,
    inputs: Vec<Source>,
    places: Vec<Source>,
    turns: Vec<Source>,
    synonyms: Vec<Source>,
    output: PathBuf,
    settings: &str,
) -> Result<String> {
    let mut settings: Settings = from_json(settings)?;
    let (mut options, tables) = settings.take_options();
    options.indexes = named(settings.indexes)?.unwrap_or_default();
    options.max_snap = settings.max_snap.map_or(Ok(options.max_snap), |radius| radius.in_unit(Unit::Metres))?;
    options.memory = memory::bytes(settings.memory)?;
    let (control, threads) = (options.control.clone(), options.threads.take());

    let mut import = Import::new(inputs.into_iter().map(input)).tables(tables).options(options);
    import = import.two_way(settings.two_way).osm_places(settings.osm_places.unwrap_or(true));
    import = places.into_iter().map(input).fold(import, Import::places);
    import = import.keep_tags(settings.keep_tags);
    import = synonyms.into_iter().map(input).fold(import, Import::synonyms);
    import = turns.into_iter().map(input).fold(import, Import::turns);
    import = import.turn_restrictions(settings.turn_restrictions.unwrap_or(true));
    import = named(settings.profile)?.into_iter().fold(import, Import::profile);
    import = named(settings.metric)?.into_iter().fold(import, Import::metric);
    import = settings.unit.into_iter().fold(import, Import::unit);
    import = settings.space.into_iter().fold(import, Import::space);
    import = settings.metadata.into_iter().fold(import, |import, (key, value)| import.metadata(key, value));

    let summary = interruptible(py, threads, &control, || Ok(import.run(output)?))?;
    to_json(&json!({
        "info": summary.info,
        "far_places": summary.far_places,
        "bad_rows": summary.bad_rows,
        "turn_restrictions": summary.turn_restrictions,
        "turns": {
            "applied": summary.turns.applied,
            "conditional": summary.turns.conditional,
            "incomplete": summary.turns.incomplete,
            "ambiguous": summary.turns.ambiguous,
            "other_vehicles": summary.turns.other_vehicles,
            "closed_roads": summary.turns.closed_roads,
            "ignored": summary.turns.ignored,
        },
        "warnings": summary.warnings,
    }))
}
