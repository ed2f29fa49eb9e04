//! The points file: places grouped by site in offset order, linked from the adjacency file, with a B+-tree of ids.

use rayon::slice::ParallelSliceMut;
use wayside_storage::{FileWriter, Result, Snapshot, Table, Tree};

use super::{PlaceSet, record};
use crate::base::Structure;

pub(crate) struct Points {
    pub table: Table,
    pub ids: Tree,
}

impl Points {
    pub fn write(file: &mut FileWriter<'_>, set: &PlaceSet) -> Result<()> {
        let mut bytes = Vec::new();
        Structure::Points.write(file, |out| {
            out.table(|table| {
                for place in &set.places {
                    bytes.clear();
                    record::encode(place.site, &place.position, &place.words, &place.details, &mut bytes);
                    table.push(&bytes)?;
                }
                Ok(())
            })
        })?;
        let mut ids: Vec<_> =
            (0..).zip(&set.places).map(|(no, place)| (place.id.as_bytes(), u32::to_le_bytes(no))).collect();
        ids.par_sort_unstable();
        Structure::PlaceIds.write(file, |out| out.tree(ids))
    }

    pub fn open(file: &Snapshot) -> Result<Self> {
        Ok(Self {
            table: Structure::Points.require(file, |mut parts| parts.table())?,
            ids: Structure::PlaceIds.require(file, |mut parts| parts.tree())?,
        })
    }

    pub fn len(&self) -> u32 {
        self.table.len()
    }
}
