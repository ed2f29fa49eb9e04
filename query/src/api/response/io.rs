use serde::{Serialize, Serializer};
use wayside_index::Structure;
use wayside_storage::{Count, Reader};

/// The pages that a query asked for, and those of them that had to be read from the file.
///
/// ```
#[doc = crate::api::example::street!()]
/// let request = Nearest::new(Location::Vertex(1));
/// let (cold, warm) = (db.query(&request)?.io, db.query(&request)?.io);
/// assert!(cold.reads > 0 && warm.reads == 0);
/// assert_eq!(cold.requests, warm.requests);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Io {
    /// Pages asked for.
    pub requests: u64,
    /// Pages that missed the pool, or that a mapped file had not yet verified.
    pub reads: u64,
    /// The same for each structure that was used. In JSON it is an object keyed by name.
    #[serde(serialize_with = "by_name")]
    pub by_structure: Vec<StructureIo>,
}

/// One structure's share of an [`Io`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StructureIo {
    /// The structure's name, as [`Info`](crate::Info) lists it.
    #[serde(skip)]
    pub name: &'static str,
    /// Pages asked for.
    pub requests: u64,
    /// Pages read.
    pub reads: u64,
}

impl Io {
    #[inline(always)]
    pub(crate) fn of(reader: &Reader<'_>) -> Self {
        let counts = reader.counts();
        let mut io = Self { by_structure: Vec::with_capacity(counts.size_hint().0), ..Self::default() };
        for (owner, Count { requests, reads }) in counts {
            io.requests += requests;
            io.reads += reads;
            io.by_structure.push(StructureIo { name: Structure::of(owner).name(), requests, reads });
        }
        io
    }
}

fn by_name<S: Serializer>(structures: &[StructureIo], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(structures.iter().map(|structure| (structure.name, structure)))
}
