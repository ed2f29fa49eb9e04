use std::collections::BTreeMap;

use wayside_index::places::{Details, NewPlace};
use wayside_index::{PlaceNo, RoadMap, apply_changes, text};
use wayside_storage::Interrupt;

use super::shared_writer::WriterGuard;
use crate::api::{Error, Location, Place, Result, check_word, limits};
use crate::database::{Database, Snapshot};
use crate::exec::{Context, place_at, read_whole};

/// Changes to places that take effect together, at [`commit`](Self::commit), or not at all.
///
/// Dropping it rolls it back. A call that fails changes nothing, and the transaction can go on.
///
/// ```
/// # use wayside::*;
/// # let mut network = Network::new(Unit::Metres, Space::Abstract);
/// # network.add_road(Road::two_way(1, 2, 120.0))?;
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("town.wayside");
/// # Builder::new(network, BuildOptions::new())?.write(&path)?;
/// let db = Database::open_with(&path, &OpenOptions::new().write(true))?;
/// let mut transaction = db.transaction()?;
/// transaction.insert(&Place::new("p1", Location::Vertex(2)).category("cafe"))?;
/// transaction.add_word("p1", "wifi")?;
/// transaction.commit()?;
/// let found = db.query(&Nearest::new(Location::Vertex(1)).words(["wifi"]))?;
/// assert_eq!(found.answer.results[0].cost, 120.0);
/// # Ok::<(), wayside::Error>(())
/// ```
#[must_use = "a transaction that is dropped is rolled back"]
pub struct Transaction<'a> {
    database: &'a Database,
    writer: WriterGuard<'a>,
    before: Snapshot,
    /// By id, each place as it will be; `None` once deleted.
    changed: BTreeMap<String, Option<NewPlace>>,
}

/// What a commit did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Committed {
    /// Pages written to the file.
    pub pages_written: u64,
}

impl Database {
    /// Starts a transaction, once any other thread's has ended. The database must be open for writing.
    ///
    /// It is an error for a thread that holds a transaction to start another, or to compact.
    pub fn transaction(&self) -> Result<Transaction<'_>> {
        let writer = self.lock_writer()?;
        Ok(Transaction { database: self, writer, before: self.snapshot(), changed: BTreeMap::new() })
    }
}

impl Transaction<'_> {
    /// Adds a place whose id is not in use.
    pub fn insert(&mut self, place: &Place) -> Result<()> {
        if self.current(&place.id)?.is_some() {
            return Err(Error::DuplicatePlace { id: place.id.clone() });
        }
        self.put(place)
    }

    /// Adds a place, or replaces the one with its id.
    pub fn put(&mut self, place: &Place) -> Result<()> {
        let prepared = match &place.location {
            Location::Place(other) => {
                let beside = self.existing(other)?;
                let anchor = self.context().view.vertex_id(beside.position.anchor())?;
                self.beside(
                    Place { location: Location::Vertex(anchor), ..place.clone() }.prepare(&self.context())?,
                    &beside,
                )?
            }
            _ => place.prepare(&self.context())?,
        };
        self.keep(prepared)
    }

    /// Removes a place.
    pub fn delete(&mut self, id: &str) -> Result<()> {
        self.existing(id)?;
        self.changed.insert(id.to_owned(), None);
        Ok(())
    }

    /// Moves a place, and keeps all else about it.
    pub fn move_place(&mut self, id: &str, to: &Location) -> Result<()> {
        let place = self.existing(id)?;
        let moved = match to {
            Location::Place(other) => self.beside(place, &self.existing(other)?)?,
            _ => place_at(&self.context(), to, place.words, place.details)?,
        };
        self.keep(moved)
    }

    /// Gives a place one more keyword, or raises its count of a word that it has.
    pub fn add_word(&mut self, id: &str, word: &str) -> Result<()> {
        let mut place = self.existing(id)?;
        let word = text::fold(word);
        if word.is_empty() {
            return Err(Error::invalid_input("a word is empty"));
        }
        check_word(&word)?;
        match place.words.binary_search_by(|(other, _)| other.cmp(&word)) {
            Ok(at) => place.words[at].1 = place.words[at].1.saturating_add(1),
            Err(at) => place.words.insert(at, (word, 1)),
        }
        self.keep(place)
    }

    /// Takes a word from a place, if it has it. Its name and category stay as they are.
    pub fn drop_word(&mut self, id: &str, word: &str) -> Result<()> {
        let mut place = self.existing(id)?;
        let word = text::fold(word);
        place.words.retain(|(other, _)| *other != word);
        self.keep(place)
    }

    /// Makes every change visible and durable. Once it has returned, a crash cannot undo them.
    ///
    /// After an error nothing has changed, unless its message says that the file holds the changes.
    pub fn commit(mut self) -> Result<Committed> {
        let state = self.before.state();
        let view = state.view(Interrupt::default());
        let mut removals: Vec<PlaceNo> = Vec::new();
        let mut additions: Vec<&NewPlace> = Vec::new();
        for (id, after) in &self.changed {
            let number = view.find_place(id)?;
            if number.map(|number| read_whole(&view, number)).transpose()? != *after {
                removals.extend(number);
                additions.extend(after);
            }
        }
        if removals.is_empty() && additions.is_empty() {
            return Ok(Committed { pages_written: 0 });
        }
        let places = (state.counts.live_places as usize + additions.len()).saturating_sub(removals.len());
        Error::check_limit("the number of places", places, limits::PLACES)?;
        let (batch, totals) = apply_changes(&view, &state.indexes, &removals, &additions)?;
        let outcome = self.writer.commit(batch, totals);
        // A commit can fail after the file has taken it, and queries must agree with the file.
        self.database.publish(state.at_commit(self.writer.current().clone())?);
        Ok(Committed { pages_written: outcome.map_err(|cause| Error::from(cause).at(&self.database.path))? })
    }

    /// Discards every change, as dropping it does.
    pub fn roll_back(self) {}

    fn context(&self) -> Context<'_> {
        self.before.context(None, false)
    }

    /// The place as this transaction has left it so far.
    fn current(&self, id: &str) -> Result<Option<NewPlace>> {
        if let Some(changed) = self.changed.get(id) {
            return Ok(changed.clone());
        }
        let view = self.before.state().view(Interrupt::default());
        view.find_place(id)?.map(|number| read_whole(&view, number)).transpose()
    }

    fn existing(&self, id: &str) -> Result<NewPlace> {
        self.current(id)?.ok_or_else(|| Error::UnknownPlace { id: id.to_owned() })
    }

    /// `place` at the position of `other`, which this transaction may have added or moved.
    fn beside(&self, mut place: NewPlace, other: &NewPlace) -> Result<NewPlace> {
        let point = other.details.point.map(|_| self.context().view.locate(&other.position)).transpose()?;
        place.site = other.site;
        place.position = other.position;
        place.details = Details { point, was_snapped: false, gap: None, ..place.details };
        Ok(place)
    }

    fn keep(&mut self, place: NewPlace) -> Result<()> {
        self.changed.insert(place.details.id.clone(), Some(place));
        Ok(())
    }
}

impl std::fmt::Debug for Transaction<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Transaction").field("changed", &self.changed.len()).finish_non_exhaustive()
    }
}
