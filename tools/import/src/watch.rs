use std::sync::Arc;

use wayside::Control;

use crate::Result;

pub(crate) type Listener = Arc<dyn Fn(&str, u64, u64) + Send + Sync>;

/// Where one stage of the work reports its progress and learns that it was cancelled.
#[derive(Clone, Default)]
pub(crate) struct Watch {
    pub listener: Option<Listener>,
    pub control: Control,
    pub stage: String,
}

impl Watch {
    pub fn stage(&self, stage: impl Into<String>) -> Self {
        Self { stage: stage.into(), ..self.clone() }
    }

    /// For a glance at a file, which is too short to show.
    pub fn silent(&self) -> Self {
        Self { listener: None, ..self.clone() }
    }

    pub fn report(&self, done: u64, total: u64) -> Result<()> {
        if self.control.is_cancelled() {
            return Err(wayside::Error::Cancelled.into());
        }
        if let Some(listener) = &self.listener {
            listener(&self.stage, done, total);
        }
        Ok(())
    }
}
