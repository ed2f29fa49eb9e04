//! Tiny inputs, each written for one rule, taken through the importer and into a database.

mod failures;
mod generating;
mod geojson;
mod networks;
mod osm_formats;
mod osm_places;
mod osm_roads;
mod pbf_writer;
mod snapping;
mod support;
mod tables;
