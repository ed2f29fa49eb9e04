//! Responses as GeoJSON.
