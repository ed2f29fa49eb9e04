//! Writes a new file from front to back, one structure after another.

use bytemuck::Pod;

use crate::commit::{self, Commit, FIRST_DATA_PAGE, SLOTS};
use crate::{
    Budget, CatalogEntry, Device, Encode, Error, ExtentWriter, Interrupt, Numbers, PageSize, Result, Store,
    TableWriter, btree, catalog,
};

/// Writes end on multiples of this, so that the system can cache the file in large pages, which speeds up mapping it.
const BUFFER_BYTES: u64 = 4 << 20;
/// The top bit of a page number is left for flags.
pub(crate) const MAX_PAGES: u32 = 1 << 31;

pub(crate) fn too_many_pages() -> Error {
    Error::Limit { what: "the number of pages in a file", limit: MAX_PAGES.into() }
}

pub struct FileWriter<'a> {
    device: &'a dyn Device,
    page_size: PageSize,
    interrupt: Interrupt,
    /// Sealed pages not yet written; the last is `next_page - 1`.
    buffer: Vec<u8>,
    next_page: u32,
    entries: Vec<CatalogEntry>,
}

impl<'a> FileWriter<'a> {
    pub fn new(device: &'a dyn Device, page_size: PageSize, interrupt: Interrupt) -> Self {
        Self { device, page_size, interrupt, buffer: Vec::new(), next_page: FIRST_DATA_PAGE, entries: Vec::new() }
    }

    /// Adds a structure to the catalog, owning every page that `write` adds.
    pub fn structure<T>(
        &mut self,
        name: &str,
        version: u32,
        write: impl FnOnce(&mut StructureWriter<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        let first = self.next_page;
        let mut writer = StructureWriter { file: self, description: Vec::new() };
        let written = write(&mut writer)?;
        let description = writer.description;
        self.entries.push(CatalogEntry { name: name.to_owned(), version, pages: first..self.next_page, description });
        Ok(written)
    }

    /// Adds a structure of another file as it is. Its pages may hold each other's numbers, so they must keep them: it
    /// has to start at the [next page](Self::next_page).
    pub fn copy_structure(&mut self, from: &Store, entry: &CatalogEntry) -> Result<()> {
        assert_eq!((entry.pages.start, from.page_size()), (self.next_page, self.page_size));
        for page in entry.pages.clone() {
            self.append(&from.read_verified(page)?[..self.page_size.payload()])?;
        }
        self.entries.push(entry.clone());
        Ok(())
    }

    /// Writes the catalog and the first commit, and syncs.
    pub fn finish(mut self, state: &[u8]) -> Result<()> {
        let catalog = catalog::encode(&self.entries);
        let catalog_page = self.next_page;
        for piece in catalog.chunks(self.page_size.payload()) {
            self.append(piece)?;
        }
        self.flush()?;
        let page_count = self.next_page;
        let catalog_len = catalog.len() as u32;
        let first = Commit { sequence: 1, page_count, catalog_page, catalog_len, root: 0, state: state.to_vec() };
        for slot in SLOTS {
            commit::write_page(self.device, self.page_size, slot, &first.encode())?;
        }
        commit::write_page(self.device, self.page_size, 0, &commit::encode_header(self.page_size))?;
        Ok(self.device.sync()?)
    }

    pub fn page_size(&self) -> PageSize {
        self.page_size
    }

    pub fn next_page(&self) -> u32 {
        self.next_page
    }

    pub(crate) fn append(&mut self, payload: &[u8]) -> Result<u32> {
        let number = self.next_page;
        if number >= MAX_PAGES {
            return Err(too_many_pages());
        }
        self.page_size.append_page(number, payload, &mut self.buffer);
        self.next_page += 1;
        if self.page_size.offset(self.next_page).is_multiple_of(BUFFER_BYTES) {
            self.flush()?;
        }
        Ok(number)
    }

    fn flush(&mut self) -> Result<()> {
        self.interrupt.check()?;
        Budget::check_current()?;
        self.device.write_at(self.page_size.offset(self.next_page) - self.buffer.len() as u64, &self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

/// Writes one structure's parts. [`Parts`](crate::Parts) reads them back in the same order.
pub struct StructureWriter<'f, 'a> {
    file: &'f mut FileWriter<'a>,
    /// For the structure's own numbers. It is read when the file opens, so it must stay small.
    pub description: Vec<u8>,
}

impl<'a> StructureWriter<'_, 'a> {
    pub fn page_size(&self) -> PageSize {
        self.file.page_size
    }

    fn run<T>(&mut self, write: impl FnOnce(&mut FileWriter<'a>) -> Result<T>) -> Result<T> {
        let first = self.file.next_page;
        let written = write(self.file)?;
        self.description.put_varint(first);
        self.description.put_varint(self.file.next_page - first);
        Ok(written)
    }

    /// Bytes addressed by offset.
    pub fn extent<T>(&mut self, fill: impl FnOnce(&mut ExtentWriter<'_, 'a>) -> Result<T>) -> Result<T> {
        self.run(|file| {
            let mut extent = ExtentWriter::new(file);
            let filled = fill(&mut extent)?;
            extent.end_page()?;
            Ok(filled)
        })
    }

    /// Bytes to be read whole.
    pub fn blob(&mut self, bytes: &[u8]) -> Result<()> {
        self.extent(|extent| extent.extend(bytes))?;
        self.description.put_len(bytes.len());
        Ok(())
    }

    /// Items of one size, addressed by number.
    pub fn array<T: Pod>(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let len = self.extent(|extent| {
            items.into_iter().try_fold(0, |len, item| extent.push(bytemuck::bytes_of(&item)).map(|_| len + 1))
        })?;
        self.description.put_len(len);
        Ok(())
    }

    /// Numbers of at most `greatest`, addressed by index.
    pub fn numbers(&mut self, greatest: u64, numbers: impl IntoIterator<Item = u64>) -> Result<()> {
        let width = greatest.max(1).ilog2() as usize / 8 + 1;
        let per_page = Numbers::per_page(width, self.page_size()) as usize;
        let len = self.extent(|extent| {
            let mut len = 0;
            for number in numbers {
                extent.extend(&number.to_le_bytes()[..width])?;
                len += 1;
                if len % per_page == 0 {
                    extent.end_page()?;
                }
            }
            Ok(len)
        })?;
        self.description.put_len(len);
        self.description.put_len(width);
        Ok(())
    }

    /// Records of any size, addressed by number.
    pub fn table<T>(&mut self, fill: impl FnOnce(&mut TableWriter<'_, 'a>) -> Result<T>) -> Result<T> {
        self.write_table(fill, false)
    }

    /// The same, but a small one's pages are listed in the catalog, which spares each query a page of directory.
    pub fn listed_table<T>(&mut self, fill: impl FnOnce(&mut TableWriter<'_, 'a>) -> Result<T>) -> Result<T> {
        self.write_table(fill, true)
    }

    fn write_table<T>(
        &mut self,
        fill: impl FnOnce(&mut TableWriter<'_, 'a>) -> Result<T>,
        may_list: bool,
    ) -> Result<T> {
        let (filled, directory) = self.run(|file| {
            let mut table = TableWriter::new(file);
            Ok((fill(&mut table)?, table.finish()?))
        })?;
        let counts = directory.counts().filter(|_| may_list);
        let groups = if counts.is_some() { &[][..] } else { &directory.groups };
        self.array(groups.iter().copied())?;
        self.array(directory.listed.iter().copied())?;
        self.description.put_varint(directory.len);
        for &count in counts.unwrap_or_default() {
            self.description.put_varint(count);
        }
        Ok(filled)
    }

    /// A B+-tree, bulk-loaded from entries in ascending key order.
    pub fn tree<K: AsRef<[u8]>, V: AsRef<[u8]>>(&mut self, entries: impl IntoIterator<Item = (K, V)>) -> Result<()> {
        let root = btree::bulk_load(self.file, entries)?;
        self.description.put_varint(root);
        Ok(())
    }

    /// The same, with its root in the catalog.
    pub fn listed_tree<K: AsRef<[u8]>, V: AsRef<[u8]>>(
        &mut self,
        entries: impl IntoIterator<Item = (K, V)>,
    ) -> Result<()> {
        let children = btree::bulk_load_below_root(self.file, entries)?;
        self.description.put_len(children.len());
        for (least, page) in children {
            self.description.put_bytes(&least);
            self.description.put_varint(u32::from_le_bytes(page));
        }
        Ok(())
    }
}
