//! Tiny inputs, each written for one rule, taken through the importer and into a database.

mod attributes;
mod directions;
mod failures;
mod flags;
mod generating;
mod geojson;
mod headers;
mod networks;
mod osm_formats;
mod osm_places;
mod osm_roads;
mod osm_turns;
mod pbf_writer;
mod place_words;
mod snapping;
mod support;
mod synonyms;
mod tables;
mod threads;
mod turn_tables;
