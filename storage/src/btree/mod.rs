//! A copy-on-write B+-tree of byte keys: bulk load, lookup, range scan, and inserts and deletes in batches.

mod batch;
mod bulk;
mod listed;
mod node;
mod rewrite;

use std::ops::ControlFlow;

pub use batch::Batch;
pub(crate) use bulk::{bulk_load, bulk_load_below_root};
pub use listed::ListedTree;
use node::Node;
pub(crate) use rewrite::{PageSink, rewrite};

use crate::{Bytes, Cursor, Error, Owner, PageSize, Reader, Result};

/// The longest key, in bytes.
const MAX_KEY: usize = 255;
const OUT_OF_ORDER: &str = "a B+-tree's keys are out of order";

#[derive(Clone, Copy, Debug)]
pub struct Tree {
    owner: Owner,
    /// 0 when the tree is empty.
    root: u32,
}

impl Tree {
    pub(crate) fn new(owner: Owner, root: u32) -> Self {
        Self { owner, root }
    }

    /// The longest value that fits a page beside any key.
    pub fn longest_value(page_size: PageSize) -> usize {
        page_size.payload() - node::HEADER - node::entry_size(&[0; MAX_KEY], &[])
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.root == 0
    }

    fn node<'a>(&self, reader: &Reader<'a>, number: u32, parent: Option<&Node<'_>>) -> Result<Node<'a>> {
        Node::read(reader, self.owner, number, parent.map(|parent| parent.level))
    }

    pub fn get<'a>(&self, reader: &Reader<'a>, key: &[u8]) -> Result<Option<Bytes<'a>>> {
        Ok(self.floor(reader, key)?.and_then(|(found, value)| (*found == *key).then_some(value)))
    }

    /// The last entry whose key is at most `key`, as (key, value).
    pub fn floor<'a>(&self, reader: &Reader<'a>, key: &[u8]) -> Result<Option<(Bytes<'a>, Bytes<'a>)>> {
        if self.is_empty() {
            return Ok(None);
        }
        let mut node = self.node(reader, self.root, None)?;
        while node.level > 0 {
            node = self.node(reader, node.child(node.branch_to(key)?)?, Some(&node))?;
        }
        let Some(at) = node.partition_point(0, |stored| stored <= key)?.checked_sub(1) else { return Ok(None) };
        let (key, value) = node.ranges(at)?;
        Ok(Some((node.page.clone().slice(key)?, node.page.slice(value)?)))
    }

    /// Visits the entries from `start` on, in order, until `visit` returns false.
    pub fn scan(
        &self,
        reader: &Reader<'_>,
        start: &[u8],
        mut visit: impl FnMut(&[u8], Cursor<'_>) -> Result<bool>,
    ) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        self.scan_node(reader, &self.node(reader, self.root, None)?, start, &mut visit).map(drop)
    }

    /// Visits the entries whose keys start with `prefix`, giving the rest of each key.
    pub fn scan_prefix(
        &self,
        reader: &Reader<'_>,
        prefix: &[u8],
        mut visit: impl FnMut(&[u8], Cursor<'_>) -> Result<()>,
    ) -> Result<()> {
        self.scan(reader, prefix, |key, value| match key.strip_prefix(prefix) {
            Some(rest) => visit(rest, value).map(|()| true),
            None => Ok(false),
        })
    }

    fn scan_node(
        &self,
        reader: &Reader<'_>,
        node: &Node<'_>,
        start: &[u8],
        visit: &mut impl FnMut(&[u8], Cursor<'_>) -> Result<bool>,
    ) -> Result<ControlFlow<()>> {
        let first = if node.level == 0 { node.partition_point(0, |key| key < start)? } else { node.branch_to(start)? };
        for at in first..node.len {
            let goes_on = if node.level == 0 {
                let (key, value) = node.entry(at)?;
                visit(key, Cursor::new(value, node.page.page()))?
            } else {
                let child = self.node(reader, node.child(at)?, Some(node))?;
                self.scan_node(reader, &child, start, visit)?.is_continue()
            };
            if !goes_on {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// A value that [`Batch::put_long`] stored.
    pub fn get_long<'a>(&self, reader: &Reader<'a>, key: &[u8]) -> Result<Option<Bytes<'a>>> {
        let Some(first) = self.get(reader, &batch::chunk_key(key, 0))? else { return Ok(None) };
        if first.len() < Self::longest_value(reader.page_size()) {
            return Ok(Some(first));
        }
        let mut joined = Vec::new();
        self.scan_prefix(reader, key, |_, chunk| {
            joined.extend_from_slice(chunk.rest());
            Ok(())
        })?;
        Ok(Some(Bytes::joined(joined, first.page())))
    }

    /// `len` bytes from `offset` of a value that [`Batch::put_long`] stored.
    pub fn read_long<'a>(&self, reader: &Reader<'a>, key: &[u8], offset: usize, len: usize) -> Result<Bytes<'a>> {
        let size = Self::longest_value(reader.page_size());
        let chunk = |number: usize| {
            let found = self.get(reader, &batch::chunk_key(key, number as u32))?;
            found.ok_or_else(|| Error::damaged(self.root, "a long value lacks one of its chunks"))
        };
        let first = chunk(offset / size)?;
        let start = offset % size;
        if start + len <= size {
            return first.slice(start..start + len);
        }
        let mut joined = first.to_vec();
        for number in offset / size + 1..(offset + len).div_ceil(size) {
            joined.extend_from_slice(&chunk(number)?);
        }
        Bytes::joined(joined, first.page()).slice(start..start + len)
    }

    /// The numbers of all its pages. Only branches are read.
    pub fn pages(&self, reader: &Reader<'_>) -> Result<Vec<u32>> {
        if self.is_empty() {
            return Ok(Vec::new());
        }
        let mut pages = vec![self.root];
        let mut seen = rustc_hash::FxHashSet::from_iter([self.root]);
        let mut unread = vec![(self.root, None)];
        while let Some((number, parent_level)) = unread.pop() {
            let node = Node::read(reader, self.owner, number, parent_level)?;
            for at in (0..node.len).filter(|_| node.level > 0) {
                let child = node.child(at)?;
                if !seen.insert(child) {
                    return Err(Error::damaged(number, "two B+-tree branches share a child"));
                }
                pages.push(child);
                if node.level > 1 {
                    unread.push((child, Some(node.level)));
                }
            }
        }
        Ok(pages)
    }

    /// Verifies that the keys ascend and that a lookup finds each.
    pub fn check(&self, reader: &Reader<'_>) -> Result<()> {
        self.pages(reader)?;
        let mut last: Option<Vec<u8>> = None;
        self.scan(reader, &[], |key, value| {
            if last.as_deref().is_some_and(|last| last >= key) || self.get(reader, key)?.is_none() {
                return Err(value.damaged(OUT_OF_ORDER));
            }
            last = Some(key.to_vec());
            Ok(true)
        })
    }
}
