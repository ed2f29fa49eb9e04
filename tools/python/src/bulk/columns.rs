//! Bulk answers as columns. A row holds only its place's number, so Python makes a string for each place, not each row.

use std::collections::hash_map::Entry;

use bytemuck::Pod;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict, PyList};
use rustc_hash::FxHashMap;
use wayside::Found;

/// An origin's position, and the kind and message of its error.
type BadRow = (usize, &'static str, String);

/// The columns of the rows, the columns of the places, the attributes asked for, the bad rows, and the notes.
pub type Packed<'py> = (Bound<'py, PyDict>, Bound<'py, PyDict>, Bound<'py, PyDict>, Vec<BadRow>, Vec<String>);

/// The places that one thread has seen.
#[derive(Default)]
pub struct PlaceTable {
    numbers: FxHashMap<String, i64>,
    places: Vec<Found>,
}

impl PlaceTable {
    fn number(&mut self, mut place: Found) -> i64 {
        match self.numbers.entry(std::mem::take(&mut place.id)) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                place.id = new.key().clone();
                self.places.push(place);
                *new.insert(self.places.len() as i64 - 1)
            }
        }
    }
}

/// The answers for some origins in a row.
#[derive(Default)]
pub struct Rows {
    /// Which table `place` counts in.
    pub table: usize,
    pub bad: Vec<BadRow>,
    origin: Vec<i64>,
    rank: Vec<i64>,
    place: Vec<i64>,
    cost: Vec<f64>,
    score: Vec<f64>,
}

impl Rows {
    pub fn new(table: usize) -> Self {
        Self { table, ..Self::default() }
    }

    pub fn add_trip(&mut self, origin: usize, cost: Option<f64>) {
        self.origin.push(origin as i64);
        self.cost.push(cost.unwrap_or(f64::NAN));
    }

    pub fn add_places(&mut self, origin: usize, places: Vec<Found>, table: &mut PlaceTable) {
        for (rank, place) in (1..).zip(places) {
            self.add_trip(origin, Some(place.cost));
            self.rank.push(rank);
            self.score.extend(place.score);
            self.place.push(table.number(place));
        }
    }
}

/// The slices end to end, for NumPy to adopt.
fn joined<'a, 'py, T: Pod>(
    py: Python<'py>,
    slices: impl Iterator<Item = &'a [T]> + Clone,
) -> PyResult<Bound<'py, PyByteArray>> {
    PyByteArray::new_with(py, slices.clone().map(size_of_val).sum(), |mut room| {
        slices.into_iter().try_for_each(|slice| std::io::Write::write_all(&mut room, bytemuck::cast_slice(slice)))?;
        Ok(())
    })
}

pub fn pack<'py>(
    py: Python<'py>,
    mut chunks: Vec<Rows>,
    tables: Vec<PlaceTable>,
    keys: &[String],
    notes: Vec<String>,
) -> PyResult<Packed<'py>> {
    for chunk in &mut chunks {
        let before: usize = tables[..chunk.table].iter().map(|table| table.places.len()).sum();
        chunk.place.iter_mut().for_each(|number| *number += before as i64);
    }
    let rows = PyDict::new(py);
    rows.set_item("origin", joined(py, chunks.iter().map(|chunk| &chunk.origin[..]))?)?;
    rows.set_item("rank", joined(py, chunks.iter().map(|chunk| &chunk.rank[..]))?)?;
    rows.set_item("place", joined(py, chunks.iter().map(|chunk| &chunk.place[..]))?)?;
    rows.set_item("cost", joined(py, chunks.iter().map(|chunk| &chunk.cost[..]))?)?;
    rows.set_item("score", joined(py, chunks.iter().map(|chunk| &chunk.score[..]))?)?;

    let found: Vec<&Found> = tables.iter().flat_map(|table| &table.places).collect();
    let (places, attributes) = (PyDict::new(py), PyDict::new(py));
    places.set_item("id", PyList::new(py, found.iter().map(|place| &place.id))?)?;
    places.set_item("name", PyList::new(py, found.iter().map(|place| &place.name))?)?;
    places.set_item("category", PyList::new(py, found.iter().map(|place| &place.category))?)?;
    places.set_item("lat", PyList::new(py, found.iter().map(|place| place.coordinate.map(|point| point.lat)))?)?;
    places.set_item("lon", PyList::new(py, found.iter().map(|place| place.coordinate.map(|point| point.lon)))?)?;
    places.set_item("gap", PyList::new(py, found.iter().map(|place| place.gap))?)?;
    for key in keys {
        attributes.set_item(key, PyList::new(py, found.iter().map(|place| place.attributes.get(key)))?)?;
    }
    Ok((rows, places, attributes, chunks.into_iter().flat_map(|chunk| chunk.bad).collect(), notes))
}
