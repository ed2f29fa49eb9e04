use std::sync::Arc;

use wayside::Control;

use crate::Result;
use crate::spilled::check_folder;

/// How far one stage of the work has come. It is [`wayside::Progress`] with a stage that may name a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being read or built, for people to read.
    pub stage: &'a str,
    /// Steps done.
    pub done: u64,
    /// Steps in the stage.
    pub total: u64,
}

pub(crate) type Listener = Arc<dyn Fn(Progress<'_>) + Send + Sync>;

/// Where one stage of the work reports its progress and learns that it must stop.
#[derive(Clone, Default)]
pub(crate) struct Monitor {
    pub listener: Option<Listener>,
    pub control: Control,
    pub stage: String,
}

impl Monitor {
    pub fn stage(&self, stage: impl Into<String>) -> Self {
        Self { stage: stage.into(), ..self.clone() }
    }

    /// For a glance at a file, which is too short to show.
    pub fn silent(&self) -> Self {
        Self { listener: None, ..self.clone() }
    }

    /// Reports only now and then, for a loop of quick steps.
    pub fn step(&self, done: usize, total: usize) -> Result<()> {
        if done.is_multiple_of(1 << 14) { self.report(done as u64, total as u64) } else { Ok(()) }
    }

    pub fn report(&self, done: u64, total: u64) -> Result<()> {
        if self.control.is_cancelled() {
            return Err(wayside::Error::Cancelled.into());
        }
        check_folder()?;
        if let Some(listener) = &self.listener {
            listener(Progress { stage: &self.stage, done, total });
        }
        Ok(())
    }
}
