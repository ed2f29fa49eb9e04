//! Finds the settings that had no effect on an import, so that nobody believes that they had.

use wayside::{BuildOptions, Index, Info, Space};

use crate::error::quoted;
use crate::settings::Settings;
use crate::table::Header;
use crate::{Error, Result};

/// What the inputs turned out to be.
#[derive(Default)]
pub(crate) struct InputsSeen {
    pub has_osm_network: bool,
    /// Whether places came from OpenStreetMap, with the network or apart from it.
    pub has_osm_places: bool,
    pub has_edge_list: bool,
    /// Whether places came from a table or from GeoJSON.
    pub has_text_places: bool,
    /// The header of every table that was read.
    pub headers: Vec<Header>,
    /// The header of every table that has a point in each row: nodes or places.
    pub point_headers: Vec<Header>,
}

/// A warning for each flag that applies to none of the inputs. A flag that names a column of none is an error.
pub(crate) fn check_reading(settings: &Settings, seen: &InputsSeen) -> Result<Vec<String>> {
    let options = &settings.tables;
    let mut warnings = Vec::new();
    let mut applies_only_to = |inputs: &str, flag: &str, is_idle: bool| {
        if is_idle {
            warnings.push(format!("{flag} applies only to {inputs}, and was ignored"));
        }
    };
    applies_only_to("OpenStreetMap input", "--profile", settings.profile.is_some() && !seen.has_osm_network);
    applies_only_to("an OpenStreetMap network", "--no-osm-places", !settings.osm_places && !seen.has_osm_network);
    let keeps_more_tags = !settings.kept_tags.extra_patterns.is_empty();
    applies_only_to("places from OpenStreetMap", "--keep-tags", keeps_more_tags && !seen.has_osm_places);
    for (flag, _) in options.edge_columns() {
        applies_only_to("edge lists", flag, !seen.has_edge_list);
    }
    for (flag, _) in options.text_columns() {
        applies_only_to("places in a table or GeoJSON", flag, !seen.has_text_places);
    }
    let has_no_table = seen.headers.is_empty();
    applies_only_to("tables", "--separator", options.separator.is_some() && has_no_table);
    applies_only_to("tables", "--decimal-mark", options.decimal_mark.is_some() && has_no_table);
    let has_no_rows = has_no_table && !seen.has_text_places;
    applies_only_to("tables and GeoJSON", "--encoding", options.encoding.is_some() && has_no_rows);
    applies_only_to("tables and GeoJSON", "--skip-bad-rows", options.skip_bad_rows && has_no_rows);

    // These may be meant for any one of the tables, so no single reader can refuse them.
    for (flag, name) in options.point_columns() {
        let (inputs, headers) = match flag {
            "--geometry-column" => ("tables", &seen.headers),
            _ => ("tables of nodes or places", &seen.point_headers),
        };
        applies_only_to(inputs, flag, headers.is_empty());
        if let Some(last) = headers.last()
            && headers.iter().all(|header| header.named(name).is_none())
        {
            let message = format!("no table has the column {} that {flag} names", quoted(name));
            return Err(Error::setting(format!("{message}; in the last, {}", last.listing())));
        }
    }
    Ok(warnings)
}

/// A warning for each setting of an index that was not built.
pub(crate) fn check_building(options: &BuildOptions, info: &Info) -> Vec<String> {
    let usual = BuildOptions::new();
    let settings = [
        ("--label-bytes", Index::Labels, options.label_bytes.is_some()),
        ("--voronoi-rho", Index::Kspin, options.voronoi_rho != usual.voronoi_rho),
        ("--voronoi-threshold", Index::Kspin, options.voronoi_threshold.is_some()),
        ("--gtree-fanout", Index::Gtree, options.gtree_fanout != usual.gtree_fanout),
        ("--gtree-leaf", Index::Gtree, options.gtree_leaf.is_some()),
        ("--makr-parts", Index::Makr, options.makr_parts != usual.makr_parts),
        ("--sif-cuts", Index::SifP, options.sif_cuts != usual.sif_cuts),
        ("--sif-cut-share", Index::SifP, options.sif_cut_share != usual.sif_cut_share),
        ("--sif-exact-cuts", Index::SifP, options.sif_exact_cuts),
        ("--query-log", Index::SifP, !options.query_log.is_empty()),
        ("--npd-fragments", Index::Npd, options.npd_fragments != usual.npd_fragments),
        ("--npd-max-radius", Index::Npd, options.npd_max_radius.is_some()),
    ];
    let mut warnings = Vec::new();
    for (flag, index, is_set) in settings {
        if is_set && !info.indexes.contains(&index) {
            warnings.push(format!("{flag} had no effect, since {0} was not built; add {0} to --indexes", index.name()));
        }
    }
    if options.max_snap != usual.max_snap && info.space == Space::Abstract {
        warnings.push("--max-snap had no effect, since the network has no coordinates".to_owned());
    }
    warnings
}
