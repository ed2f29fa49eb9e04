//! A disk that fails on demand and, at a crash, loses, reorders and tears whatever was not synced.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard};

use fastrand::Rng;
use wayside_storage::{Device, Draft, MemoryDevice};

const SECTOR: usize = 512;

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    None,
    /// This operation and all after it fail.
    Crash(usize),
    /// Only this operation fails.
    Once(usize),
    /// No file may grow past this many bytes.
    Full(u64),
}

#[derive(Default)]
struct File {
    /// What reads see.
    live: Vec<u8>,
    synced: Vec<u8>,
    unsynced: Vec<(usize, Vec<u8>)>,
}

struct State {
    fault: Fault,
    operations: usize,
    reads: usize,
    has_failed: bool,
    files: Vec<File>,
    /// The file that has the database's name, and the one that had it when the folder was last synced.
    named: [Option<usize>; 2],
}

impl State {
    fn operate(&mut self) -> io::Result<()> {
        self.operations += 1;
        let fails = match self.fault {
            Fault::Crash(at) => self.operations > at,
            Fault::Once(at) => self.operations == at + 1,
            Fault::None | Fault::Full(_) => false,
        };
        self.has_failed |= fails;
        if fails { Err(io::Error::other("injected fault")) } else { Ok(()) }
    }
}

#[derive(Clone)]
pub struct Disk(Arc<Mutex<State>>);

fn put(bytes: &mut Vec<u8>, offset: usize, new: &[u8]) {
    bytes.resize(bytes.len().max(offset + new.len()), 0);
    bytes[offset..offset + new.len()].copy_from_slice(new);
}

impl Disk {
    pub fn new(database: Option<&[u8]>) -> Self {
        let files = database.map(|bytes| File { live: bytes.to_vec(), synced: bytes.to_vec(), unsynced: Vec::new() });
        let (files, named) = (files.into_iter().collect(), [database.map(|_| 0); 2]);
        Self(Arc::new(Mutex::new(State {
            fault: Fault::None,
            operations: 0,
            reads: 0,
            has_failed: false,
            files,
            named,
        })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap()
    }

    /// Operations are counted from now.
    pub fn arm(&self, fault: Fault) {
        let mut state = self.state();
        (state.fault, state.operations) = (fault, 0);
    }

    pub fn has_failed(&self) -> bool {
        self.state().has_failed
    }

    pub fn reads(&self) -> u64 {
        self.state().reads as u64
    }

    pub fn database(&self) -> Arc<dyn Device> {
        Arc::new(Handle(self.clone(), self.state().named[0].unwrap()))
    }

    pub fn draft(&self) -> Box<dyn Draft + Send> {
        let mut state = self.state();
        state.files.push(File::default());
        Box::new(Handle(self.clone(), state.files.len() - 1))
    }

    /// One of the things that the database's name might hold after a loss of power.
    pub fn after_power_loss(&self, rng: &mut Rng) -> Option<Arc<MemoryDevice>> {
        let state = self.state();
        let file = &state.files[state.named[rng.usize(..2)]?];
        let (mut bytes, mut sectors) = (file.synced.clone(), Vec::new());
        for (offset, written) in &file.unsynced {
            sectors.extend(written.chunks(SECTOR).enumerate().map(|(at, sector)| (offset + at * SECTOR, sector)));
        }
        rng.shuffle(&mut sectors);
        let (lost, garbled) = [(0, 0), (10, 0), (5, 0), (2, 4)][rng.usize(..4)];
        for (offset, sector) in sectors {
            match rng.u8(..10) {
                luck if luck < lost => {}
                luck if luck < garbled => put(&mut bytes, offset, &vec![rng.u8(..); sector.len()]),
                _ => put(&mut bytes, offset, sector),
            }
        }
        Some(Arc::new(MemoryDevice::new(bytes)))
    }
}

struct Handle(Disk, usize);

impl Device for Handle {
    fn size(&self) -> io::Result<u64> {
        let mut state = self.0.state();
        state.operate().map(|()| state.files[self.1].live.len() as u64)
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let mut state = self.0.state();
        state.operate()?;
        state.reads += 1;
        let stored = state.files[self.1].live.get(offset as usize..offset as usize + buffer.len());
        buffer.copy_from_slice(stored.ok_or(io::ErrorKind::UnexpectedEof)?);
        Ok(())
    }

    /// A write that fails may still have been done in part.
    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let mut state = self.0.state();
        let was_down = state.has_failed && matches!(state.fault, Fault::Crash(_));
        let (outcome, done) = match (state.operate(), state.fault) {
            (Err(cause), _) => (Err(cause), if was_down { 0 } else { bytes.len() / 2 + 100 }),
            (_, Fault::Full(room)) if offset + bytes.len() as u64 > room => {
                state.has_failed = true;
                (Err(io::ErrorKind::StorageFull.into()), room.saturating_sub(offset) as usize)
            }
            _ => (Ok(()), bytes.len()),
        };
        if done > 0 {
            let file = &mut state.files[self.1];
            put(&mut file.live, offset as usize, &bytes[..done]);
            file.unsynced.push((offset as usize, bytes[..done].to_vec()));
        }
        outcome
    }

    fn sync(&self) -> io::Result<()> {
        let mut state = self.0.state();
        state.operate()?;
        let file = &mut state.files[self.1];
        file.synced.clone_from(&file.live);
        file.unsynced.clear();
        Ok(())
    }
}

impl Draft for Handle {
    fn device(&self) -> Arc<dyn Device> {
        Arc::new(Self(self.0.clone(), self.1))
    }

    /// The rename, and then the sync of the folder.
    fn publish(self: Box<Self>) -> wayside_storage::Result<()> {
        let mut state = self.0.state();
        state.operate()?;
        state.named[0] = Some(self.1);
        state.operate().map_err(wayside_storage::Error::unsynced_name)?;
        state.named[1] = Some(self.1);
        Ok(())
    }
}
