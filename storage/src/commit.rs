//! The first three pages: the header, which never changes, and two slots that each hold the last commit.

use std::io;

use byteorder::{ByteOrder, LittleEndian};

use crate::{Cursor, Device, Encode, Error, PageSize, Result, page};

/// The newest file format that this release reads, and the one that it writes.
pub const FORMAT: u32 = 1;
pub(crate) const SLOTS: [u32; 2] = [1, 2];
pub(crate) const FIRST_DATA_PAGE: u32 = 3;

const MAGIC: &[u8; 8] = b"WAYSIDE\x1a";
const HEADER_BYTES: usize = 16;

pub(crate) fn encode_header(page_size: PageSize) -> Vec<u8> {
    let mut header = MAGIC.to_vec();
    header.put(FORMAT);
    header.put(page_size.bytes() as u32);
    header
}

/// Verifies the header of a device of `size` bytes.
pub(crate) fn read_header(device: &dyn Device, size: u64) -> Result<PageSize> {
    let mut header = [0; HEADER_BYTES];
    device.read_at(0, &mut header[..size.min(HEADER_BYTES as u64) as usize])?;
    if !header.starts_with(MAGIC) {
        return Err(Error::Foreign);
    }
    require_size(size, HEADER_BYTES as u64)?;
    let format = LittleEndian::read_u32(&header[8..]);
    if format > FORMAT {
        return Err(Error::Newer { part: "format", found: format, supported: FORMAT });
    }
    let page_size = PageSize::new(LittleEndian::read_u32(&header[12..]) as usize)
        .ok_or_else(|| Error::damaged(0, "the page size is impossible"))?;
    require_size(size, page_size.offset(FIRST_DATA_PAGE))?;
    read_page(device, page_size, 0)?;
    Ok(page_size)
}

pub(crate) fn require_size(found: u64, expected: u64) -> Result<()> {
    if found < expected { Err(Error::Truncated { found, expected }) } else { Ok(()) }
}

/// One whole page, verified.
pub(crate) fn read_page(device: &dyn Device, page_size: PageSize, number: u32) -> Result<Vec<u8>> {
    let mut bytes = vec![0; page_size.bytes()];
    device.read_at(page_size.offset(number), &mut bytes).map_err(|cause| match cause.kind() {
        io::ErrorKind::UnexpectedEof => Error::damaged(number, "the file was cut off before it"),
        _ => cause.into(),
    })?;
    page::verify(number, &bytes)?;
    Ok(bytes)
}

pub(crate) fn write_page(device: &dyn Device, page_size: PageSize, number: u32, payload: &[u8]) -> io::Result<()> {
    let mut bytes = Vec::with_capacity(page_size.bytes());
    page_size.append_page(number, payload, &mut bytes);
    device.write_at(page_size.offset(number), &bytes)
}

/// One state of the file. The packed structures end with the catalog; the pages after it hold the changes tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Commit {
    pub sequence: u64,
    pub page_count: u32,
    pub catalog_page: u32,
    pub catalog_len: u32,
    /// The root of the changes tree, or 0 while it is empty.
    pub root: u32,
    /// A few bytes of the caller's that change with every commit.
    pub state: Vec<u8>,
}

impl Commit {
    pub fn encode(&self) -> Vec<u8> {
        let mut slot = Vec::new();
        slot.put(self.sequence);
        slot.put([self.page_count, self.catalog_page, self.catalog_len, self.root]);
        slot.put_bytes(&self.state);
        slot
    }

    /// `None` for a torn or damaged slot.
    pub fn read(device: &dyn Device, page_size: PageSize, slot: u32) -> Result<Option<Self>> {
        let decode = |bytes: Vec<u8>| {
            let mut cursor = Cursor::new(&bytes[..page_size.payload()], slot);
            let sequence = cursor.get()?;
            let [page_count, catalog_page, catalog_len, root]: [u32; 4] = cursor.get()?;
            let commit = Self { sequence, page_count, catalog_page, catalog_len, root, state: cursor.bytes()?.into() };
            if catalog_page < FIRST_DATA_PAGE || commit.packed_end(page_size) > page_count {
                return Err(cursor.damaged("the catalog lies outside the file"));
            }
            Ok(commit)
        };
        match read_page(device, page_size, slot).and_then(decode) {
            Ok(commit) => Ok(Some(commit)),
            Err(Error::Damaged { .. }) => Ok(None),
            Err(other) => Err(other),
        }
    }

    /// The first page after the catalog.
    pub fn packed_end(&self, page_size: PageSize) -> u32 {
        self.catalog_page.saturating_add(self.catalog_len.div_ceil(page_size.payload() as u32))
    }
}
