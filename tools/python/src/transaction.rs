//! A transaction borrows its database and holds a lock, so it cannot move between threads as Python's objects do.
//! It lives on a thread of its own, and is sent its changes.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};

use pyo3::prelude::*;
use serde::Deserialize;
use wayside::{Database, Location, Place};

use crate::{Failure, Result, from_json};

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Step {
    Insert(NewPlace),
    Put(NewPlace),
    Delete { id: String },
    MovePlace { id: String, to: Location },
    AddWord { id: String, word: String },
    DropWord { id: String, word: String },
    Commit,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NewPlace {
    id: String,
    location: Location,
    name: String,
    category: String,
    aliases: Vec<String>,
    keywords: Vec<String>,
    attributes: BTreeMap<String, String>,
}

impl From<NewPlace> for Place {
    fn from(new: NewPlace) -> Self {
        let mut place = Self::new(new.id, new.location).name(new.name).category(new.category);
        place.attributes.extend(new.attributes);
        place.aliases(new.aliases).keywords(new.keywords)
    }
}

/// The pages that a step wrote, which only a commit does.
type Outcome = wayside::Result<u64>;

fn serve(database: &Database, steps: Receiver<Step>, outcomes: &Sender<Outcome>) -> Outcome {
    let mut transaction = database.transaction()?;
    let _ = outcomes.send(Ok(0));
    for step in steps {
        let outcome = match step {
            Step::Insert(place) => transaction.insert(&place.into()),
            Step::Put(place) => transaction.put(&place.into()),
            Step::Delete { id } => transaction.delete(&id),
            Step::MovePlace { id, to } => transaction.move_place(&id, &to),
            Step::AddWord { id, word } => transaction.add_word(&id, &word),
            Step::DropWord { id, word } => transaction.drop_word(&id, &word),
            Step::Commit => return Ok(transaction.commit()?.pages_written),
        };
        let _ = outcomes.send(outcome.map(|()| 0));
    }
    Ok(0)
}

struct Link {
    steps: Sender<Step>,
    outcomes: Receiver<Outcome>,
    thread: JoinHandle<()>,
}

impl Link {
    fn outcome(&self) -> Result<u64> {
        Ok(self.outcomes.recv().map_err(|_| ended())??)
    }
}

fn ended() -> Failure {
    Failure::invalid("the transaction has ended")
}

#[pyclass(frozen, module = "wayside._native")]
pub struct Transaction {
    link: Mutex<Option<Link>>,
    /// The process that has its thread. A forked child has not, and would wait for it for ever.
    process: u32,
}

impl Transaction {
    pub fn begin(database: Arc<Database>) -> Result<Self> {
        let ((steps, inbox), (outbox, outcomes)) = (channel(), channel());
        let thread = thread::Builder::new().spawn(move || drop(outbox.send(serve(&database, inbox, &outbox))));
        let link = Link { steps, outcomes, thread: thread.map_err(PyErr::from)? };
        link.outcome()?;
        Ok(Self { link: Mutex::new(Some(link)), process: std::process::id() })
    }

    fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }
}

#[pymethods]
impl Transaction {
    fn step(&self, py: Python<'_>, step: &str) -> Result<u64> {
        if self.is_inherited() {
            return Err(Failure::inherited());
        }
        let step = from_json(step)?;
        py.detach(|| {
            let guard = self.link.lock().unwrap_or_else(PoisonError::into_inner);
            let link = guard.as_ref().ok_or_else(ended)?;
            link.steps.send(step).map_err(|_| ended())?;
            link.outcome()
        })
    }

    /// Rolls back unless it has committed, and returns once the database is free.
    fn end(&self, py: Python<'_>) {
        if self.is_inherited() {
            return;
        }
        py.detach(|| {
            if let Some(Link { steps, thread, .. }) = self.link.lock().unwrap_or_else(PoisonError::into_inner).take() {
                drop(steps);
                let _ = thread.join();
            }
        });
    }
}
