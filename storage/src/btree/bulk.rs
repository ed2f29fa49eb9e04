//! Builds a tree of full nodes from sorted entries, a level at a time.

use super::{MAX_KEY, node};
use crate::{FileWriter, Result};

type Children = Vec<(Vec<u8>, [u8; 4])>;

/// Returns the root, or 0 if there are no entries. An entry must fit a page.
pub(crate) fn bulk_load<K: AsRef<[u8]>, V: AsRef<[u8]>>(
    file: &mut FileWriter<'_>,
    entries: impl IntoIterator<Item = (K, V)>,
) -> Result<u32> {
    let top = write_levels(file, entries, 0)?;
    Ok(top.first().map_or(0, |(_, root)| u32::from_le_bytes(*root)))
}

/// Leaves out a root that is small enough for the catalog, and returns its children's least keys and pages.
pub(crate) fn bulk_load_below_root<K: AsRef<[u8]>, V: AsRef<[u8]>>(
    file: &mut FileWriter<'_>,
    entries: impl IntoIterator<Item = (K, V)>,
) -> Result<Children> {
    write_levels(file, entries, file.page_size().payload() / 2)
}

/// Stops at a level that is one node, or whose parent would take at most `root_bytes`.
fn write_levels<K: AsRef<[u8]>, V: AsRef<[u8]>>(
    file: &mut FileWriter<'_>,
    entries: impl IntoIterator<Item = (K, V)>,
    root_bytes: usize,
) -> Result<Children> {
    let size_of = |children: &Children| children.iter().map(|(key, page)| key.len() + page.len()).sum::<usize>();
    let mut children = write_level(file, 0, entries)?;
    let mut level = 0;
    while children.len() > 1 && size_of(&children) > root_bytes {
        level += 1;
        children = write_level(file, level, children)?;
    }
    Ok(children)
}

fn write_level<K: AsRef<[u8]>, V: AsRef<[u8]>>(
    file: &mut FileWriter<'_>,
    level: u16,
    entries: impl IntoIterator<Item = (K, V)>,
) -> Result<Children> {
    let capacity = file.page_size().payload() - node::HEADER;
    let size_of = |(key, value): &(K, V)| node::entry_size(key.as_ref(), value.as_ref());
    let mut entries = entries.into_iter().peekable();
    let mut nodes = Children::new();
    while let Some(first) = entries.next() {
        let mut used = size_of(&first);
        let mut in_node = vec![first];
        while let Some(entry) = entries.next_if(|entry| used + size_of(entry) <= capacity) {
            used += size_of(&entry);
            in_node.push(entry);
        }
        assert!(in_node.iter().all(|(key, _)| key.as_ref().len() <= MAX_KEY), "callers bound their keys");
        let page = file.append(&node::encode(level, &in_node))?;
        nodes.push((in_node[0].0.as_ref().to_vec(), page.to_le_bytes()));
    }
    Ok(nodes)
}
