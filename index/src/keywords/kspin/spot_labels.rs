//! Reads the copies of labels that go with version 1 of `labels`: one for each spot, stored with the others of its word.

use wayside_storage::{Extent, Parts, Result};

use crate::distance::labels::FullLabel;
use crate::view::View;

/// Where a spot's label lies.
#[derive(Clone, Copy, Debug)]
pub struct SpotLabel {
    pub(super) offset: u64,
    pub(super) len: u32,
}

pub struct SpotLabels(Extent);

impl SpotLabels {
    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        parts.extent().map(Self)
    }

    /// The costs from the spot's ancestors to the spot.
    #[inline]
    pub fn get<'a>(&self, view: &View<'a>, label: SpotLabel) -> Result<FullLabel<'a>> {
        self.0.read(&view.reader, label.offset, label.len as usize).map(FullLabel)
    }
}
