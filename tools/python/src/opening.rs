//! Opening and closing, for databases and shards alike.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use pyo3::prelude::*;
use serde::Deserialize;
use wayside::{Error, OpenOptions, PoolSize, Radius, Unit};

use crate::waiting::{GLANCE, seconds};
use crate::{Failure, Result, from_json};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    pool: Option<String>,
    #[serde(default)]
    mmap: bool,
    #[serde(default)]
    write: bool,
    #[serde(default)]
    wait: f64,
    max_snap: Option<Radius>,
}

/// An open file. Closing it lets calls that are under way finish.
pub struct Handle<T>(Mutex<Held<T>>);

enum Held<T> {
    Open(Arc<T>),
    Closed,
    /// The process that forked this one opened it for writing.
    Inherited,
}

impl<T: Send> Handle<T> {
    pub fn open(
        py: Python<'_>,
        settings: &str,
        open: impl Fn(&OpenOptions) -> wayside::Result<T> + Sync,
    ) -> Result<Self> {
        let Settings { pool, mmap, write, wait, max_snap } = from_json(settings)?;
        let (wait, start) = (seconds("wait", wait)?, Instant::now());
        let pool: Option<PoolSize> = pool.map(|text| text.parse()).transpose()?;
        let mut options = OpenOptions::new().pool(pool.unwrap_or_default()).mmap(mmap).write(write);
        options.max_snap = max_snap.map(|radius| radius.in_unit(Unit::Metres)).transpose()?;
        options.wait = wait.min(GLANCE);
        loop {
            match py.detach(|| open(&options)) {
                Err(Error::Locked) if start.elapsed() < wait => py.check_signals()?,
                outcome => return Ok(Self(Mutex::new(Held::Open(Arc::new(outcome?))))),
            }
        }
    }

    pub fn get(&self) -> Result<Arc<T>> {
        match &*self.lock() {
            Held::Open(file) => Ok(file.clone()),
            Held::Closed => Err(Failure::invalid("the file is closed")),
            Held::Inherited => Err(Failure::inherited()),
        }
    }

    pub fn close(&self) {
        *self.lock() = Held::Closed;
    }

    /// Closes a forked child's copy, which would otherwise keep the lock if the parent were killed.
    pub fn disown(&self) {
        let mut held = self.lock();
        if matches!(*held, Held::Open(_)) {
            *held = Held::Inherited;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Held<T>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
