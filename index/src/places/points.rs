//! The points file: places grouped by site in offset order, linked from the adjacency file, with a B+-tree of ids.
//!
//! Version 2 adds each place's gap from its road, and a B+-tree of the folded names of all attributes. Version 2 of
//! the ids has its root in the catalog.

use std::collections::BTreeSet;

use rayon::slice::ParallelSliceMut;
use wayside_storage::{FileWriter, ListedTree, Result, Snapshot, SpillVec, Table, Tree};

use super::{PlaceSet, record};
use crate::base::{MAX_WORD_BYTES, Structure, text};

pub(crate) struct Points {
    pub table: Table,
    pub ids: ListedTree,
    /// `None` in version 1. It leaves out names that are too long for a key.
    pub attribute_names: Option<Tree>,
}

impl Points {
    pub fn write(file: &mut FileWriter<'_>, set: &PlaceSet) -> Result<()> {
        let mut bytes = Vec::new();
        Structure::Points.write(file, |out| {
            out.listed_table(|table| {
                for place in &set.places {
                    bytes.clear();
                    record::encode(place.site, &place.position, set.words_of(place), set.details_of(place), &mut bytes);
                    table.push(&bytes)?;
                }
                Ok(())
            })?;
            let names: BTreeSet<_> = set.attribute_names.iter().map(|name| text::fold(name)).collect();
            out.tree(names.iter().filter(|name| name.len() <= MAX_WORD_BYTES).map(|name| (name, [])))
        })?;
        let mut ids: SpillVec<_> =
            (0..).zip(&set.places).map(|(no, place)| (set.id_of(place).as_bytes(), u32::to_le_bytes(no))).collect();
        ids.par_sort_unstable();
        Structure::PlaceIds.write(file, |out| out.listed_tree(ids.iter().copied()))
    }

    pub fn open(file: &Snapshot) -> Result<Self> {
        let ids = Structure::PlaceIds.require(file, |mut parts| match parts.version {
            1 => parts.tree().map(ListedTree::from),
            _ => parts.listed_tree(),
        })?;
        Structure::Points.require(file, |mut parts| {
            let table = parts.table()?;
            let attribute_names = if parts.version >= 2 { Some(parts.tree()?) } else { None };
            Ok(Self { table, ids, attribute_names })
        })
    }

    pub fn len(&self) -> u32 {
        self.table.len()
    }
}
