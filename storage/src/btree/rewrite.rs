//! Applies a batch by writing new copies of the nodes that it touches. The old tree stays whole.

use super::node::{self, Node};
use super::{Batch, Tree};
use crate::{Reader, Result};

type Entry = (Vec<u8>, Vec<u8>);
type Edit = (Vec<u8>, Option<Vec<u8>>);

pub(crate) trait PageSink {
    fn write(&mut self, payload: &[u8]) -> Result<u32>;
    /// Says that the new tree no longer uses a page of the old one.
    fn release(&mut self, page: u32);
}

/// Returns the new root, or 0 if nothing is left.
pub(crate) fn rewrite(tree: Tree, reader: &Reader<'_>, batch: Batch, sink: &mut dyn PageSink) -> Result<u32> {
    let edits: Vec<Edit> = batch.edits.into_iter().collect();
    let capacity = reader.page_size().payload() - node::HEADER;
    let mut rewriter = Rewriter { tree, reader, sink, capacity };
    let (mut level, mut entries) = if tree.is_empty() {
        (0, merge(Vec::new(), &edits))
    } else {
        let root = tree.node(reader, tree.root, None)?;
        (root.level, rewriter.edited(&root, &edits)?)
    };
    loop {
        match entries.as_slice() {
            [] => return Ok(0),
            [(_, child)] if level > 0 => return crate::Cursor::new(child, tree.root).get(),
            _ => entries = rewriter.pack(level, entries)?,
        }
        level += 1;
    }
}

struct Rewriter<'r, 'a> {
    tree: Tree,
    reader: &'r Reader<'a>,
    sink: &'r mut dyn PageSink,
    capacity: usize,
}

impl Rewriter<'_, '_> {
    /// Releases `node` and returns its entries after `edits`, however many there now are.
    fn edited(&mut self, node: &Node<'_>, mut edits: &[Edit]) -> Result<Vec<Entry>> {
        self.sink.release(node.page.page());
        let owned = |at| node.entry(at).map(|(key, value)| (key.to_vec(), value.to_vec()));
        if node.level == 0 || edits.is_empty() {
            return Ok(merge((0..node.len).map(owned).collect::<Result<_>>()?, edits));
        }
        let mut entries = Vec::new();
        // Neighbouring children that changed are packed together, which is what merges and splits them.
        let mut loose = Vec::new();
        for at in 0..node.len {
            let next_key = if at + 1 < node.len { Some(node.entry(at + 1)?.0) } else { None };
            let count = next_key.map_or(edits.len(), |next| edits.partition_point(|(key, _)| key.as_slice() < next));
            let (child_edits, later_edits) = edits.split_at(count);
            edits = later_edits;
            let is_too_thin = !loose.is_empty() && size(&loose) < self.capacity / 4;
            if child_edits.is_empty() && !is_too_thin {
                entries.extend(self.pack(node.level - 1, std::mem::take(&mut loose))?);
                entries.push(owned(at)?);
            } else {
                let child = self.tree.node(self.reader, node.child(at)?, Some(node))?;
                loose.extend(self.edited(&child, child_edits)?);
            }
        }
        entries.extend(self.pack(node.level - 1, loose)?);
        Ok(entries)
    }

    /// Writes `entries` as evenly filled nodes, and returns the entries of their parent.
    fn pack(&mut self, level: u16, entries: Vec<Entry>) -> Result<Vec<Entry>> {
        let mut parent = Vec::new();
        let mut rest = entries.as_slice();
        let mut left = size(&entries);
        while !rest.is_empty() {
            let share = left.div_ceil(left.div_ceil(self.capacity));
            let mut count = 0;
            let mut used = 0;
            while let Some(next) = rest.get(count).map(|(key, value)| node::entry_size(key, value))
                && (count == 0 || used < share && used + next <= self.capacity)
            {
                count += 1;
                used += next;
            }
            let page = self.sink.write(&node::encode(level, &rest[..count]))?;
            parent.push((rest[0].0.clone(), page.to_le_bytes().to_vec()));
            rest = &rest[count..];
            left -= used;
        }
        Ok(parent)
    }
}

fn size(entries: &[Entry]) -> usize {
    entries.iter().map(|(key, value)| node::entry_size(key, value)).sum()
}

fn merge(entries: Vec<Entry>, edits: &[Edit]) -> Vec<Entry> {
    let mut merged = Vec::with_capacity(entries.len() + edits.len());
    let mut entries = entries.into_iter().peekable();
    for (key, value) in edits {
        while let Some(entry) = entries.next_if(|(stored, _)| stored < key) {
            merged.push(entry);
        }
        // An edit replaces or deletes the entry with its key.
        entries.next_if(|(stored, _)| stored == key);
        if let Some(value) = value {
            merged.push((key.clone(), value.clone()));
        }
    }
    merged.extend(entries);
    merged
}
