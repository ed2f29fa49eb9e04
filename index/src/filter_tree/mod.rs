//! Not built yet: the file never holds this structure.

use wayside_storage::{Batch, FileWriter, Result, Snapshot};

use crate::BuildInput;

pub struct FilterTree;

impl FilterTree {
    pub(crate) fn open(_file: &Snapshot) -> Result<Self> {
        Ok(Self)
    }

    pub(crate) fn check(&self, _view: &crate::View<'_>) -> Result<()> {
        Ok(())
    }
}

pub(crate) fn write(_file: &mut FileWriter<'_>, _input: &BuildInput<'_>) -> Result<()> {
    Ok(())
}

pub(crate) fn add_word(_batch: &mut Batch, _word: crate::WordId, _text: &str) {}

pub(crate) fn remove_word(_batch: &mut Batch, _word: crate::WordId, _text: &str) {}
