//! The mapped memory behind a large array.

use std::fs::File;
use std::io;
use std::sync::Arc;

use memmap2::{MmapMut, MmapOptions, MmapRaw};

use super::budget::{Budget, Lease};
use super::system;

pub(super) enum Region {
    /// Ordinary memory. Unlike the allocator's, it goes back to the system as soon as it is dropped.
    Anonymous {
        map: MmapRaw,
        lease: Lease,
    },
    File {
        map: Arc<MmapRaw>,
        file: File,
        budget: Budget,
    },
}

impl Region {
    /// `None` if there is no room for it. The budget then has a fault to report.
    pub fn new(budget: &Budget, bytes: usize) -> Option<Self> {
        budget.governor().make_room();
        if let Some(lease) = budget.lease(bytes as u64)
            && let Ok(map) = MmapMut::map_anon(bytes)
        {
            // Huge pages spare most faults, and most misses of the address cache. But each is cleared whole, which a
            // small array does not repay.
            #[cfg(target_os = "linux")]
            if bytes >= 8 << 20 {
                let _ = map.advise(memmap2::Advice::HugePage);
            }
            return Some(Self::Anonymous { map: map.into(), lease });
        }
        let in_file = budget.unnamed_file().and_then(|file| {
            let map = map_file(&file, bytes, budget)?;
            Ok(Self::File { map, file, budget: budget.clone() })
        });
        in_file.inspect_err(|cause| budget.note_fault(cause)).ok()
    }

    /// Lengthens it without a copy, if it can. Its address then changes.
    pub fn lengthen(&mut self, bytes: usize) -> bool {
        let Self::File { map, file, budget } = self else { return false };
        map_file(file, bytes, budget).map(|longer| *map = longer).is_ok()
    }

    /// Aligned to a page.
    pub fn start(&self) -> *mut u8 {
        match self {
            Self::Anonymous { map, .. } => map.as_mut_ptr(),
            Self::File { map, .. } => map.as_mut_ptr(),
        }
    }

    pub fn budget(&self) -> &Budget {
        match self {
            Self::Anonymous { lease, .. } => &lease.budget,
            Self::File { budget, .. } => budget,
        }
    }
}

fn map_file(file: &File, bytes: usize, budget: &Budget) -> io::Result<Arc<MmapRaw>> {
    system::allocate(file, bytes as u64)?;
    let map = Arc::new(MmapOptions::new().len(bytes).map_raw(file)?);
    budget.governor().watch(&map);
    Ok(map)
}
