//! Each vertex's id and coordinate, and the index from an id to its vertex.
//!
//! An id leads to its arrival vertex. In version 2 the top bit says whether that is split, which spares most trips a
//! look at the adjacency file.

use bytemuck::{Pod, Zeroable};
use wayside_storage::{Array, Encode, FileWriter, Reader, Result, Snapshot, Tree};

use crate::base::grid::GridPoint;
use crate::base::{Structure, Vertex};
use crate::network::RoadNetwork;

const IS_SPLIT: u32 = 1 << 31;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct VertexRow {
    id: i64,
    point: GridPoint,
}

/// Ids that count up without a gap, as in most graph files, need no tree: the id is an index.
enum Ids {
    Consecutive { first: i64, vertices: Array<Vertex> },
    Sparse(Tree),
}

pub(crate) struct Vertices {
    rows: Array<VertexRow>,
    ids: Ids,
}

/// Big-endian with the sign flipped, so that byte order is numeric order.
fn key(id: i64) -> [u8; 8] {
    (id ^ i64::MIN).to_be_bytes()
}

impl Vertices {
    pub fn write(file: &mut FileWriter<'_>, network: &RoadNetwork) -> Result<()> {
        let rows = network.ids.iter().zip(&network.points).map(|(&id, &point)| VertexRow { id, point });
        Structure::Vertices.write(file, |out| out.array(rows))?;
        let mut by_id = network.vertices_by_id();
        for (_, vertex) in &mut by_id {
            if network.turns.split_of(*vertex).vertices.len() > 1 {
                *vertex |= IS_SPLIT;
            }
        }
        let version = if network.turns.splits.is_empty() { 1 } else { 2 };
        let is_consecutive = by_id.windows(2).all(|pair| pair[0].0.checked_add(1) == Some(pair[1].0));
        Structure::VertexIds.write_version(file, version, |out| {
            out.description.push(is_consecutive.into());
            if is_consecutive {
                out.description.put(by_id.first().map_or(0, |&(id, _)| id));
                out.array(by_id.iter().map(|&(_, vertex)| vertex))
            } else {
                out.tree(by_id.iter().map(|&(id, vertex)| (key(id), vertex.to_le_bytes())))
            }
        })
    }

    pub fn open(file: &Snapshot) -> Result<Self> {
        let rows = Structure::Vertices.require(file, |mut parts| parts.array())?;
        let ids = Structure::VertexIds.require(file, |mut parts| match parts.cursor.get::<u8>()? {
            0 => parts.tree().map(Ids::Sparse),
            _ => Ok(Ids::Consecutive { first: parts.cursor.get()?, vertices: parts.array()? }),
        })?;
        Ok(Self { rows, ids })
    }

    pub fn len(&self) -> u32 {
        self.rows.len()
    }

    /// The id's arrival vertex, and whether it is split.
    #[inline(always)]
    pub fn find(&self, reader: &Reader<'_>, id: i64) -> Result<Option<(Vertex, bool)>> {
        Ok(self.find_entry(reader, id)?.map(|entry| (entry & !IS_SPLIT, entry & IS_SPLIT != 0)))
    }

    #[inline(always)]
    fn find_entry(&self, reader: &Reader<'_>, id: i64) -> Result<Option<u32>> {
        match &self.ids {
            Ids::Consecutive { first, vertices } => match id.checked_sub(*first).map(u32::try_from) {
                Some(Ok(index)) if index < vertices.len() => Ok(Some(vertices.get(reader, index)?)),
                _ => Ok(None),
            },
            Ids::Sparse(tree) => find_sparse(tree, reader, id),
        }
    }

    #[inline]
    pub fn id(&self, reader: &Reader<'_>, vertex: Vertex) -> Result<i64> {
        Ok(self.rows.get(reader, vertex)?.id)
    }

    pub fn append_ids(&self, reader: &Reader<'_>, vertices: &[Vertex], ids: &mut Vec<i64>) -> Result<()> {
        ids.reserve(vertices.len());
        self.rows.gather(reader, vertices, |row| ids.push(row.id))
    }

    #[inline]
    pub fn point(&self, reader: &Reader<'_>, vertex: Vertex) -> Result<GridPoint> {
        Ok(self.rows.get(reader, vertex)?.point)
    }
}

fn find_sparse(tree: &Tree, reader: &Reader<'_>, id: i64) -> Result<Option<Vertex>> {
    tree.get(reader, &key(id))?.map(|value| value.cursor().get()).transpose()
}
