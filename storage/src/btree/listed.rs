//! A packed B+-tree whose root is in the catalog, which spares every lookup a page.

use super::Tree;
use crate::{Bytes, Cursor, Reader, Result};

pub struct ListedTree {
    /// The root's children in order, each with its least key.
    children: Box<[(Box<[u8]>, Tree)]>,
}

/// For a structure whose older layout has its root on a page.
impl From<Tree> for ListedTree {
    fn from(tree: Tree) -> Self {
        Self::new(vec![(Box::default(), tree)])
    }
}

impl ListedTree {
    pub(crate) fn new(children: Vec<(Box<[u8]>, Tree)>) -> Self {
        Self { children: children.into() }
    }

    /// The child that may hold `key`.
    fn child_for(&self, key: &[u8]) -> Option<usize> {
        self.children.partition_point(|(least, _)| **least <= *key).checked_sub(1)
    }

    pub fn get<'a>(&self, reader: &Reader<'a>, key: &[u8]) -> Result<Option<Bytes<'a>>> {
        self.child_for(key).map_or(Ok(None), |at| self.children[at].1.get(reader, key))
    }

    /// The last entry whose key is at most `key`, as (key, value).
    pub fn floor<'a>(&self, reader: &Reader<'a>, key: &[u8]) -> Result<Option<(Bytes<'a>, Bytes<'a>)>> {
        self.child_for(key).map_or(Ok(None), |at| self.children[at].1.floor(reader, key))
    }

    /// Visits the entries from `start` on, in order, as long as their keys are `wanted`.
    pub fn scan_while(
        &self,
        reader: &Reader<'_>,
        start: &[u8],
        wanted: impl Fn(&[u8]) -> bool,
        mut visit: impl FnMut(&[u8], Cursor<'_>) -> Result<()>,
    ) -> Result<()> {
        for (least, child) in &self.children[self.child_for(start).unwrap_or(0)..] {
            if **least > *start && !wanted(least) {
                break;
            }
            child.scan(
                reader,
                start,
                |key, value| if wanted(key) { visit(key, value).map(|()| true) } else { Ok(false) },
            )?;
        }
        Ok(())
    }

    /// Verifies that the keys ascend and that a lookup finds each.
    pub fn check(&self, reader: &Reader<'_>) -> Result<()> {
        for (at, (_, child)) in self.children.iter().enumerate() {
            child.check(reader)?;
            child.scan(reader, &[], |key, value| {
                if self.child_for(key) == Some(at) { Ok(true) } else { Err(value.damaged(super::OUT_OF_ORDER)) }
            })?;
        }
        Ok(())
    }
}
