//! Each vertex's id, and the index from an id to its vertex.
//!
//! Ids are stored as their differences from the least. Version 1 has rows of an id and a point instead.
//!
//! An id leads to its arrival vertex, with a bit that says whether that is split. The bit spares most trips a look at
//! the adjacency file. It is the lowest in an array of version 3, and otherwise the top one of a u32.

use bytemuck::{Pod, Zeroable};
use wayside_storage::{Array, Encode, FileWriter, ListedTree, Numbers, Parts, Reader, Result, Snapshot};

use crate::base::grid::GridPoint;
use crate::base::{Structure, Vertex};
use crate::network::RoadNetwork;

const IS_SPLIT: u32 = 1 << 31;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FirstRow {
    id: i64,
    pub point: GridPoint,
}

enum Ids {
    Differences { least: i64, differences: Numbers },
    First(Array<FirstRow>),
}

/// Ids that count up without a gap, as in most graph files, need no tree: the id is an index.
enum Index {
    Consecutive {
        first: i64,
        entries: Numbers,
    },
    /// Before version 3.
    WideConsecutive {
        first: i64,
        entries: Array<u32>,
    },
    Sparse(ListedTree),
}

pub(crate) struct Vertices {
    ids: Ids,
    index: Index,
}

/// Big-endian with the sign flipped, so that byte order is numeric order.
fn key(id: i64) -> [u8; 8] {
    (id ^ i64::MIN).to_be_bytes()
}

impl Vertices {
    pub fn write(file: &mut FileWriter<'_>, network: &RoadNetwork) -> Result<()> {
        let by_id = network.vertices_by_id();
        let least = by_id.first().map_or(0, |&(id, _)| id);
        let range = by_id.last().map_or(0, |&(id, _)| id.abs_diff(least));
        Structure::Vertices.write(file, |out| {
            out.description.put(least);
            out.numbers(range, network.ids.iter().map(|id| id.abs_diff(least)))
        })?;

        let entries = by_id.iter().map(|&(id, vertex)| {
            let is_split = network.turns.split_of(vertex).vertices.len() > 1;
            (id, if is_split { vertex | IS_SPLIT } else { vertex })
        });
        let is_consecutive = range < by_id.len() as u64;
        Structure::VertexIds.write(file, |out| {
            out.description.push(is_consecutive.into());
            if is_consecutive {
                out.description.put(least);
                out.numbers(2 * network.vertex_count() as u64, entries.map(|(_, entry)| entry.rotate_left(1).into()))
            } else {
                out.listed_tree(entries.map(|(id, entry)| (key(id), entry.to_le_bytes())))
            }
        })
    }

    pub fn open(file: &Snapshot) -> Result<Self> {
        let ids = Structure::Vertices.require(file, |mut parts| match parts.version {
            1 => parts.array().map(Ids::First),
            _ => Ok(Ids::Differences { least: parts.cursor.get()?, differences: parts.numbers()? }),
        })?;
        Ok(Self { ids, index: Structure::VertexIds.require(file, Index::open)? })
    }

    pub fn len(&self) -> u32 {
        match &self.ids {
            Ids::Differences { differences, .. } => differences.len(),
            Ids::First(rows) => rows.len(),
        }
    }

    /// The id's arrival vertex, and whether it is split.
    #[inline(always)]
    pub fn find(&self, reader: &Reader<'_>, id: i64) -> Result<Option<(Vertex, bool)>> {
        Ok(self.index.find(reader, id)?.map(|entry| (entry & !IS_SPLIT, entry & IS_SPLIT != 0)))
    }

    #[inline]
    pub fn id(&self, reader: &Reader<'_>, vertex: Vertex) -> Result<i64> {
        match &self.ids {
            Ids::Differences { least, differences } => {
                Ok(least.wrapping_add_unsigned(differences.get(reader, vertex)?))
            }
            Ids::First(rows) => Ok(rows.get(reader, vertex)?.id),
        }
    }

    pub fn append_ids(&self, reader: &Reader<'_>, vertices: &[Vertex], ids: &mut Vec<i64>) -> Result<()> {
        ids.reserve(vertices.len());
        match &self.ids {
            Ids::Differences { least, differences } => {
                differences.gather(reader, vertices, |difference| ids.push(least.wrapping_add_unsigned(difference)))
            }
            Ids::First(rows) => rows.gather(reader, vertices, |row| ids.push(row.id)),
        }
    }
}

impl Index {
    fn open(mut parts: Parts<'_>) -> Result<Self> {
        let is_consecutive = parts.cursor.get::<u8>()? != 0;
        Ok(match (is_consecutive, parts.version) {
            (true, 3..) => Self::Consecutive { first: parts.cursor.get()?, entries: parts.numbers()? },
            (true, _) => Self::WideConsecutive { first: parts.cursor.get()?, entries: parts.array()? },
            (false, 3..) => Self::Sparse(parts.listed_tree()?),
            (false, _) => Self::Sparse(parts.tree()?.into()),
        })
    }

    #[inline(always)]
    fn find(&self, reader: &Reader<'_>, id: i64) -> Result<Option<u32>> {
        match self {
            Self::Consecutive { first, entries } => match index_of(id, *first, entries.len()) {
                Some(index) => Ok(Some((entries.get(reader, index)? as u32).rotate_right(1))),
                None => Ok(None),
            },
            Self::WideConsecutive { first, entries } => find_wide(entries, reader, index_of(id, *first, entries.len())),
            Self::Sparse(tree) => find_sparse(tree, reader, id),
        }
    }
}

#[inline(always)]
fn index_of(id: i64, first: i64, len: u32) -> Option<u32> {
    u32::try_from(id.checked_sub(first)?).ok().filter(|&index| index < len)
}

#[inline(never)]
fn find_wide(entries: &Array<u32>, reader: &Reader<'_>, index: Option<u32>) -> Result<Option<u32>> {
    index.map(|index| entries.get(reader, index)).transpose()
}

fn find_sparse(tree: &ListedTree, reader: &Reader<'_>, id: i64) -> Result<Option<u32>> {
    tree.get(reader, &key(id))?.map(|value| value.cursor().get()).transpose()
}
