//! How to read an import's files. [`Import`](crate::Import) gathers these, and the readers obey them.

use std::collections::BTreeMap;

use wayside::{Space, Unit};

use crate::Input;
use crate::monitor::Monitor;
use crate::osm::{Metric, Profile};
use crate::table::TableOptions;
use crate::tags::KeptTags;

/// Each field is explained by the method of `Import` that sets it.
#[derive(Clone)]
pub(crate) struct Settings {
    pub osm_places: bool,
    pub kept_tags: KeptTags,
    pub synonyms: Vec<Input>,
    pub turn_restrictions: bool,
    pub turns: Vec<Input>,
    pub profile: Option<Profile>,
    pub metric: Metric,
    pub unit: Option<Unit>,
    pub space: Option<Space>,
    pub two_way: bool,
    pub metadata: BTreeMap<String, String>,
    pub tables: TableOptions,
    pub monitor: Monitor,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            osm_places: true,
            kept_tags: KeptTags::default(),
            synonyms: Vec::new(),
            turn_restrictions: true,
            turns: Vec::new(),
            profile: None,
            metric: Metric::default(),
            unit: None,
            space: None,
            two_way: false,
            metadata: BTreeMap::new(),
            tables: TableOptions::default(),
            monitor: Monitor::default(),
        }
    }
}
