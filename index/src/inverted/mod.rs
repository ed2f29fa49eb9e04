//! Not built yet: the file never holds this structure.

use wayside_storage::{FileWriter, Result, Snapshot};

use crate::BuildInput;

pub struct Inverted;

impl Inverted {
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
