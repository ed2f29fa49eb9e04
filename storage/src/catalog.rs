//! The list of a file's packed structures: a name, a version, a run of pages and a description of its parts.

use std::ops::Range;

use bytemuck::Pod;

use crate::packed::Run;
use crate::{
    Array, Blob, Cursor, Encode, Error, Extent, ListedTree, Numbers, Owner, PageSize, Result, Shelves, Table, Tree,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CatalogEntry {
    pub name: String,
    pub version: u32,
    pub pages: Range<u32>,
    pub(crate) description: Vec<u8>,
}

pub(crate) fn encode(entries: &[CatalogEntry]) -> Vec<u8> {
    let mut out = Vec::new();
    out.put_len(entries.len());
    for entry in entries {
        out.put_bytes(entry.name.as_bytes());
        out.put_varint(entry.version);
        out.put_varint(entry.pages.start);
        out.put_varint(entry.pages.end);
        out.put_bytes(&entry.description);
    }
    out
}

/// The structures must fill `pages` without gap or overlap, so that every page has one owner.
pub(crate) fn decode(mut cursor: Cursor<'_>, pages: Range<u32>) -> Result<Vec<CatalogEntry>> {
    let mut entries = Vec::new();
    let mut next = pages.start;
    for _ in 0..cursor.count()? {
        let name = cursor.text()?.to_owned();
        let version = cursor.varint32()?;
        let range = cursor.varint32()?..cursor.varint32()?;
        if range.start != next || range.end < range.start {
            return Err(cursor.damaged("the catalog's structures overlap or leave a gap"));
        }
        next = range.end;
        entries.push(CatalogEntry { name, version, pages: range, description: cursor.bytes()?.to_vec() });
    }
    if next != pages.end {
        return Err(cursor.damaged("the catalog's structures do not fill the file"));
    }
    Ok(entries)
}

/// Reads a structure's parts back, in the order that its [`StructureWriter`](crate::StructureWriter) wrote them.
pub struct Parts<'a> {
    /// For the structure's own numbers.
    pub cursor: Cursor<'a>,
    /// The version of the layout that the structure was written in.
    pub version: u32,
    pub(crate) pages: Range<u32>,
    pub(crate) owner: Owner,
    pub(crate) page_size: PageSize,
}

impl Parts<'_> {
    /// The pages that the whole structure takes.
    pub fn page_count(&self) -> usize {
        self.pages.len()
    }

    fn run(&mut self) -> Result<Run> {
        let first = self.cursor.varint32()?;
        let pages = self.cursor.varint32()?;
        if first < self.pages.start || first.saturating_add(pages) > self.pages.end {
            return Err(self.damaged());
        }
        Ok(Run { owner: self.owner, first, pages })
    }

    /// The error for a description that cannot be right.
    pub fn damaged(&self) -> Error {
        self.cursor.damaged("the catalog describes an impossible structure")
    }

    pub fn extent(&mut self) -> Result<Extent> {
        Ok(Extent::new(self.run()?))
    }

    pub fn blob(&mut self) -> Result<Blob> {
        Ok(Blob { extent: self.extent()?, len: self.cursor.varint()? as usize })
    }

    pub fn array<T: Pod>(&mut self) -> Result<Array<T>> {
        Array::new(self.run()?, self.cursor.varint32()?, self.page_size).ok_or_else(|| self.damaged())
    }

    pub fn numbers(&mut self) -> Result<Numbers> {
        let run = self.run()?;
        let len = self.cursor.varint32()?;
        let width = self.cursor.varint32()? as usize;
        Numbers::new(run, len, width, self.page_size).ok_or_else(|| self.damaged())
    }

    pub fn table(&mut self) -> Result<Table> {
        let run = self.run()?;
        let groups = self.array()?;
        let listed = self.array()?;
        let len = self.cursor.varint32()?;
        if !groups.is_empty() {
            return Table::new(run, groups, listed, len).ok_or_else(|| self.damaged());
        }
        let counts: Vec<u32> = (0..run.pages).map(|_| self.cursor.varint32()).collect::<Result<_>>()?;
        Table::from_counts(run, &counts, listed, len).ok_or_else(|| self.damaged())
    }

    pub fn shelves(&mut self) -> Result<Shelves> {
        Ok(Shelves { records: self.extent()?, directory: self.array()? })
    }

    pub fn tree(&mut self) -> Result<Tree> {
        Ok(Tree::new(self.owner, self.cursor.varint32()?))
    }

    pub fn listed_tree(&mut self) -> Result<ListedTree> {
        let mut children: Vec<(Box<[u8]>, Tree)> = Vec::new();
        for _ in 0..self.cursor.count()? {
            let least = self.cursor.bytes()?;
            if children.last().is_some_and(|(last, _)| **last >= *least) {
                return Err(self.damaged());
            }
            children.push((least.into(), self.tree()?));
        }
        Ok(ListedTree::new(children))
    }
}
