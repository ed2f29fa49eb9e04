use std::ops::{Deref, Range};
use std::sync::Arc;

use crate::source::Frame;
use crate::{Cursor, Error, Result};

/// Verified bytes of a page, or of a long record joined from several. They stay valid while held.
#[derive(Clone)]
pub struct Bytes<'a> {
    holder: Holder<'a>,
    page: u32,
}

#[derive(Clone)]
enum Holder<'a> {
    Borrowed(&'a [u8]),
    Shared(Arc<Held>, Range<usize>),
}

/// Bytes as one thread holds them. Its count of references is that thread's, so none contend for a hot frame's.
pub(crate) enum Held {
    Page(Frame),
    Joined(Vec<u8>),
}

impl Held {
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Page(frame) => frame,
            Self::Joined(bytes) => bytes,
        }
    }
}

impl<'a> Bytes<'a> {
    #[inline]
    pub(crate) fn borrowed(bytes: &'a [u8], page: u32) -> Self {
        Self { holder: Holder::Borrowed(bytes), page }
    }

    #[inline]
    pub(crate) fn pooled(held: Arc<Held>, len: usize, page: u32) -> Self {
        Self { holder: Holder::Shared(held, 0..len), page }
    }

    /// Bytes gathered from several pages, the first of which is `page`.
    pub fn joined(bytes: Vec<u8>, page: u32) -> Self {
        let len = bytes.len();
        Self::pooled(Arc::new(Held::Joined(bytes)), len, page)
    }

    #[inline]
    pub fn page(&self) -> u32 {
        self.page
    }

    #[inline]
    pub fn cursor(&self) -> Cursor<'_> {
        Cursor::new(self, self.page)
    }

    #[cold]
    pub fn damaged(&self, cause: &'static str) -> Error {
        Error::damaged(self.page, cause)
    }

    /// The last `len` bytes, such as what a cursor has left.
    #[inline(always)]
    pub fn tail(self, len: usize) -> Result<Self> {
        let end = self.len();
        self.slice(end.wrapping_sub(len)..end)
    }

    #[inline(always)]
    pub fn slice(self, range: Range<usize>) -> Result<Self> {
        let holder = match self.holder {
            Holder::Borrowed(bytes) => bytes.get(range).map(Holder::Borrowed),
            Holder::Shared(frame, held) => (range.start <= range.end && range.end <= held.len())
                .then(|| Holder::Shared(frame, held.start + range.start..held.start + range.end)),
        };
        match holder {
            Some(holder) => Ok(Self { holder, page: self.page }),
            None => Err(Error::damaged(self.page, "a record lies outside its page")),
        }
    }
}

impl Deref for Bytes<'_> {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        match &self.holder {
            Holder::Borrowed(bytes) => bytes,
            Holder::Shared(held, range) => &held.bytes()[range.clone()],
        }
    }
}

impl AsRef<[u8]> for Bytes<'_> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self
    }
}
