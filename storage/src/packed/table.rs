//! Numbered records of any size, found in constant time through a directory of 1.5 bits a record.
//!
//! A page holds the number of its first record (u32), its count of records (u16), where each ends (u16 each), and the
//! records. A record too long for that starts a page whose count is 0, with its length (u32), and runs on.
//!
//! A small table may have no directory. The catalog then lists how many records each of its pages holds.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use byteorder::{ByteOrder, LittleEndian};

use super::{Array, Extent, Run};
use crate::file_writer::MAX_PAGES;
use crate::{Bytes, Cursor, Encode, Error, FileWriter, Reader, Result};

const GROUP: u32 = 64;
const HEADER: usize = 6;
const LONG_HEADER: usize = HEADER + 4;
/// Set in a group's `page` when long records break the one-page-a-step rule; the rest is then an index into `listed`.
const LISTED: u32 = MAX_PAGES;

/// A table may be listed in the catalog if that takes about a page of it, and it has at most this many records.
const MOST_COUNTED_RECORDS: u32 = 1 << 19;

/// Where 64 consecutive records lie.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Group {
    /// The page of the first.
    page: u32,
    /// A bit for each later one that starts the next page.
    steps: u64,
}

#[derive(Clone)]
pub(crate) enum Groups {
    OnPages(Array<Group>),
    /// Worked out from the catalog's list of how many records each page holds.
    InMemory(Box<[Group]>),
}

#[derive(Clone)]
pub struct Table {
    run: Run,
    groups: Groups,
    listed: Array<u32>,
    len: u32,
}

impl Table {
    pub(crate) fn new(run: Run, groups: Array<Group>, listed: Array<u32>, len: u32) -> Option<Self> {
        (len.div_ceil(GROUP) == groups.len()).then_some(Self { run, groups: Groups::OnPages(groups), listed, len })
    }

    /// A table whose pages hold `counts` records.
    pub(crate) fn from_counts(run: Run, counts: &[u32], listed: Array<u32>, len: u32) -> Option<Self> {
        let total: u64 = counts.iter().copied().map(u64::from).sum();
        if total != u64::from(len) || len > MOST_COUNTED_RECORDS || counts.contains(&0) {
            return None;
        }
        let mut groups: Vec<Group> = Vec::with_capacity(len.div_ceil(GROUP) as usize);
        let mut first = 0;
        for (page, count) in (0..).zip(counts) {
            if let Some(group) = groups.last_mut().filter(|_| first % GROUP != 0) {
                group.steps |= 1 << (first % GROUP);
            }
            first += count;
            groups.resize(first.div_ceil(GROUP) as usize, Group { page, steps: 0 });
        }
        Some(Self { run, groups: Groups::InMemory(groups.into()), listed, len })
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn get<'a>(&self, reader: &Reader<'a>, number: u32) -> Result<Bytes<'a>> {
        self.record_in(reader, self.page_of(reader, number)?, number)
    }

    /// A record together with the others of its page, for records that refer to their neighbours.
    pub fn page_with<'a>(&self, reader: &Reader<'a>, number: u32) -> Result<TablePage<'a>> {
        let page = self.page_of(reader, number)?;
        if slot_range(&page, number).is_none() {
            let bytes = self.long_record(reader, &page, number)?;
            return Ok(TablePage { bytes, first: number, count: 1, is_long_record: true });
        }
        let first = LittleEndian::read_u32(&page);
        let count = LittleEndian::read_u16(&page[4..]).into();
        Ok(TablePage { bytes: page, first, count, is_long_record: false })
    }

    #[inline(always)]
    fn page_of<'a>(&self, reader: &Reader<'a>, number: u32) -> Result<Bytes<'a>> {
        let Group { page, steps } = match &self.groups {
            Groups::OnPages(groups) => groups.get(reader, number / GROUP)?,
            Groups::InMemory(groups) => {
                *groups.get((number / GROUP) as usize).ok_or_else(|| self.run.out_of_range())?
            }
        };
        let index = if page & LISTED == 0 {
            page + (steps << (GROUP - 1 - number % GROUP)).count_ones()
        } else {
            self.listed_page(reader, (page - LISTED) + number % GROUP)?
        };
        self.run.page(reader, index.into())
    }

    #[cold]
    fn listed_page(&self, reader: &Reader<'_>, index: u32) -> Result<u32> {
        self.listed.get(reader, index)
    }

    #[inline(always)]
    fn record_in<'a>(&self, reader: &Reader<'a>, page: Bytes<'a>, number: u32) -> Result<Bytes<'a>> {
        match slot_range(&page, number) {
            Some(range) => page.slice(range),
            None => self.long_record(reader, &page, number),
        }
    }

    /// Like [`Self::get`], but first tries the page of the last call, which `held` keeps. A run of lookups in one page
    /// is then one request.
    #[inline]
    pub fn get_near<'a>(&self, reader: &Reader<'a>, held: &mut Option<Bytes<'a>>, number: u32) -> Result<Bytes<'a>> {
        if let Some(page) = held
            && let Some(range) = slot_range(page, number)
        {
            return page.clone().slice(range);
        }
        self.get_and_hold(reader, held, number)
    }

    fn get_and_hold<'a>(&self, reader: &Reader<'a>, held: &mut Option<Bytes<'a>>, number: u32) -> Result<Bytes<'a>> {
        let page = held.insert(self.page_of(reader, number)?).clone();
        self.record_in(reader, page, number)
    }

    /// Visits record `number` and the others of its page that lie `within`, in order, for one request of that page. It
    /// returns the number after the last. `visit` gets a record's number, the bytes from its start to the end of the
    /// page, and its length.
    #[inline(always)]
    pub fn for_each_beside<E: From<Error>>(
        &self,
        reader: &Reader<'_>,
        number: u32,
        within: Range<u32>,
        mut visit: impl FnMut(u32, Cursor<'_>, usize) -> Result<(), E>,
    ) -> Result<u32, E> {
        let page = self.page_of(reader, number)?;
        let is_long = slot_range(&page, number).is_none();
        let (held, numbers) = if is_long {
            (self.long_record(reader, &page, number)?, number..number.saturating_add(1))
        } else {
            let first = LittleEndian::read_u32(&page);
            let end = first.saturating_add(LittleEndian::read_u16(&page[4..]).into());
            (page, first.max(within.start)..end.min(within.end))
        };
        if !numbers.contains(&number) {
            return Err(held.damaged("it does not hold a record that its directory puts here").into());
        }
        let bytes: &[u8] = &held;
        for number in numbers.clone() {
            let range = if is_long { Some(0..bytes.len()) } else { slot_range(bytes, number) };
            let range = range.filter(|range| range.start <= range.end && range.end <= bytes.len());
            let range = range.ok_or_else(|| held.damaged("a record lies outside its page"))?;
            visit(number, Cursor::new(&bytes[range.start..], held.page()), range.len())?;
        }
        Ok(numbers.end)
    }

    #[cold]
    fn long_record<'a>(&self, reader: &Reader<'a>, page: &Bytes<'a>, number: u32) -> Result<Bytes<'a>> {
        let mut header = page.cursor();
        if (header.get::<u32>()?, header.get::<u16>()?) != (number, 0) {
            return Err(page.damaged("it does not hold a record that its directory puts here"));
        }
        let len = header.get::<u32>()? as usize;
        let mut record = header.rest()[..len.min(header.rest().len())].to_vec();
        let next_page = u64::from(page.page() - self.run.first + 1) * page.len() as u64;
        let left = len - record.len();
        Extent::new(self.run).for_each_piece(reader, next_page, left, |piece| record.extend_from_slice(piece))?;
        Ok(Bytes::joined(record, page.page()))
    }
}

/// The records of one page, or one long record.
pub struct TablePage<'a> {
    bytes: Bytes<'a>,
    first: u32,
    count: u32,
    is_long_record: bool,
}

impl TablePage<'_> {
    /// The number of its first record.
    #[inline]
    pub fn first(&self) -> u32 {
        self.first
    }

    #[inline]
    pub fn holds(&self, number: u32) -> bool {
        number.wrapping_sub(self.first) < self.count
    }

    /// A record that it [holds](Self::holds).
    #[inline(always)]
    pub fn record(&self, number: u32) -> Result<Cursor<'_>> {
        let bytes: &[u8] = &self.bytes;
        let record =
            if self.is_long_record { Some(bytes) } else { slot_range(bytes, number).and_then(|at| bytes.get(at)) };
        match record {
            Some(record) => Ok(Cursor::new(record, self.bytes.page())),
            None => Err(self.bytes.damaged("a record lies outside its page")),
        }
    }
}

#[inline(always)]
fn slot_range(page: &[u8], number: u32) -> Option<Range<usize>> {
    let slot = number.wrapping_sub(LittleEndian::read_u32(page)) as usize;
    let count = usize::from(LittleEndian::read_u16(&page[4..]));
    if slot >= count {
        return None;
    }
    let bounds = page.get(HEADER - 2 + 2 * slot..HEADER + 2 + 2 * slot)?;
    let start = if slot == 0 { HEADER + 2 * count } else { LittleEndian::read_u16(bounds).into() };
    Some(start..LittleEndian::read_u16(&bounds[2..]).into())
}

#[derive(Default)]
pub(crate) struct Directory {
    pub groups: Vec<Group>,
    pub listed: Vec<u32>,
    pub len: u32,
    /// The records on each page, as far as they may be listed.
    counts: Vec<u32>,
}

impl Directory {
    /// The records on each page, if the table is small and no record spans pages.
    pub fn counts(&self) -> Option<&[u32]> {
        let is_complete = self.counts.iter().sum::<u32>() == self.len;
        (is_complete && self.len <= MOST_COUNTED_RECORDS).then_some(&self.counts)
    }
}

pub struct TableWriter<'f, 'a> {
    file: &'f mut FileWriter<'a>,
    first_page: u32,
    records: Vec<u8>,
    ends: Vec<usize>,
    /// The page of each record of the unfinished group.
    group_pages: Vec<u32>,
    directory: Directory,
}

impl<'f, 'a> TableWriter<'f, 'a> {
    pub(crate) fn new(file: &'f mut FileWriter<'a>) -> Self {
        let first_page = file.next_page();
        let directory = Directory::default();
        Self { file, first_page, records: Vec::new(), ends: Vec::new(), group_pages: Vec::new(), directory }
    }

    /// The bytes left in the current page. A record takes its length plus [`Self::RECORD_OVERHEAD`].
    pub fn room(&self) -> usize {
        self.file.page_size().payload() - HEADER - 2 * self.ends.len() - self.records.len()
    }

    pub const RECORD_OVERHEAD: usize = 2;

    /// Adds the next record, and returns the number of the page that it starts on.
    pub fn push(&mut self, record: &[u8]) -> Result<u32> {
        if self.directory.len == u32::MAX || record.len() > u32::MAX as usize {
            return Err(Error::Limit { what: "the number or size of a table's records", limit: u32::MAX.into() });
        }
        if record.len() + Self::RECORD_OVERHEAD > self.room() {
            self.end_page()?;
        }
        let page = self.file.next_page();
        if record.len() + Self::RECORD_OVERHEAD > self.room() {
            self.write_long(record)?;
        } else {
            self.records.extend_from_slice(record);
            self.ends.push(self.records.len());
        }
        self.directory.len += 1;
        self.group_pages.push(page - self.first_page);
        if self.group_pages.len() == GROUP as usize {
            self.end_group();
        }
        Ok(page)
    }

    /// Makes the next record start a page.
    pub fn end_page(&mut self) -> Result<()> {
        if self.ends.is_empty() {
            return Ok(());
        }
        if self.directory.counts.len() < self.file.page_size().payload() / 2 {
            self.directory.counts.push(self.ends.len() as u32);
        }
        let mut page = Vec::with_capacity(self.file.page_size().payload());
        page.put(self.directory.len - self.ends.len() as u32);
        page.put(self.ends.len() as u16);
        let base = HEADER + 2 * self.ends.len();
        for end in self.ends.drain(..) {
            page.put((base + end) as u16);
        }
        page.append(&mut self.records);
        self.file.append(&page).map(drop)
    }

    fn write_long(&mut self, record: &[u8]) -> Result<()> {
        let mut bytes = Vec::with_capacity(LONG_HEADER + record.len());
        bytes.put(self.directory.len);
        bytes.put(0_u16);
        bytes.put(record.len() as u32);
        bytes.extend_from_slice(record);
        for piece in bytes.chunks(self.file.page_size().payload()) {
            self.file.append(piece)?;
        }
        Ok(())
    }

    fn end_group(&mut self) {
        let pages = &self.group_pages;
        let group = if pages.windows(2).all(|pair| pair[1] - pair[0] <= 1) {
            let steps = (1..pages.len()).map(|at| u64::from(pages[at] - pages[at - 1]) << at).sum();
            Group { page: pages[0], steps }
        } else {
            let page = LISTED | self.directory.listed.len() as u32;
            self.directory.listed.extend(pages);
            Group { page, steps: 0 }
        };
        self.directory.groups.push(group);
        self.group_pages.clear();
    }

    pub(crate) fn finish(mut self) -> Result<Directory> {
        self.end_page()?;
        if !self.group_pages.is_empty() {
            self.end_group();
        }
        Ok(self.directory)
    }
}
