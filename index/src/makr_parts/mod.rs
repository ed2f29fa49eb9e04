//! Not built yet: the file never holds this structure.

use wayside_storage::{FileWriter, Result, Snapshot};

use crate::BuildInput;

pub struct MakrParts;

impl MakrParts {
    pub(crate) fn open(_file: &Snapshot) -> Result<Option<Self>> {
        Ok(None)
    }

    pub(crate) fn check(&self, _view: &crate::View<'_>) -> Result<()> {
        Ok(())
    }
}

pub(crate) fn write(
    _file: &mut FileWriter<'_>,
    _input: &BuildInput<'_>,
    _landmarks: &crate::landmarks::LandmarkRows,
) -> Result<()> {
    Ok(())
}
