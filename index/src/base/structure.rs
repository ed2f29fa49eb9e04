//! The names and versions of everything that a file can hold.

use wayside_storage::{Error, FileWriter, Owner, Parts, Result, Snapshot, StructureWriter};

macro_rules! structures {
    ($($variant:ident = $name:literal, $version:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Structure {
            $($variant,)*
        }

        impl Structure {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            #[inline]
            pub fn name(self) -> &'static str {
                static NAMES: &[&str] = &[$($name),*];
                NAMES[self as usize]
            }

            /// The newest layout that this release knows. A reader finds the stored one in [`Parts::version`].
            pub fn version(self) -> u32 {
                [$($version),*][self as usize]
            }
        }
    };
}

structures! {
    Network = "network", 1;
    Settings = "settings", 1;
    Partition = "partition", 1;
    VertexIds = "vertex-ids", 3;
    Vertices = "vertices", 2;
    Adjacency = "adjacency", 3;
    Geometry = "geometry", 2;
    EdgeTree = "edge-rtree", 2;
    PlaceIds = "place-ids", 2;
    Points = "points", 2;
    Dictionary = "dictionary", 2;
    Postings = "postings", 2;
    FilterTree = "filter-tree", 1;
    Landmarks = "landmarks", 2;
    Ch = "ch", 2;
    ChPaths = "ch-paths", 2;
    Labels = "labels", 2;
    Hubs = "hubs", 1;
    Strands = "strands", 1;
    Kspin = "kspin", 1;
    SpotLabels = "spot-labels", 1;
    Gtree = "gtree", 1;
    GtreeWords = "gtree-words", 1;
    MakrParts = "makr-parts", 1;
    Ir = "ir", 1;
    If = "if", 1;
    Sif = "sif", 1;
    SifP = "sif-p", 1;
    SifG = "sif-g", 1;
    Npd = "npd", 1;
    Shard = "shard", 1;
    Changes = "changes", 1;
    Turns = "turns", 1;
    Synonyms = "synonyms", 1;
}

impl Structure {
    #[inline]
    pub fn owner(self) -> Owner {
        Owner(self as u8)
    }

    #[inline]
    pub fn of(owner: Owner) -> Self {
        Self::ALL[usize::from(owner.0)]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|structure| structure.name() == name)
    }

    pub(crate) fn write<'a, T>(
        self,
        file: &mut FileWriter<'a>,
        write: impl FnOnce(&mut StructureWriter<'_, 'a>) -> Result<T>,
    ) -> Result<T> {
        file.structure(self.name(), self.version(), write)
    }

    /// Opens it with `open` if the file has it.
    pub(crate) fn open<T>(self, file: &Snapshot, open: impl FnOnce(Parts<'_>) -> Result<T>) -> Result<Option<T>> {
        file.structure(self.name(), self.version(), self.owner())?.map(open).transpose()
    }

    /// Opens a structure that every database has.
    pub(crate) fn require<T>(self, file: &Snapshot, open: impl FnOnce(Parts<'_>) -> Result<T>) -> Result<T> {
        let missing = || Error::damaged(file.catalog_pages().start, "the catalog lacks a structure that must be there");
        self.open(file, open)?.ok_or_else(missing)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StructureSet([bool; Structure::ALL.len()]);

impl Default for StructureSet {
    fn default() -> Self {
        Self([false; Structure::ALL.len()])
    }
}

impl StructureSet {
    #[inline]
    pub fn has(self, structure: Structure) -> bool {
        self.0[structure as usize]
    }
}

impl FromIterator<Structure> for StructureSet {
    fn from_iter<I: IntoIterator<Item = Structure>>(structures: I) -> Self {
        let mut set = Self::default();
        for structure in structures {
            set.0[structure as usize] = true;
        }
        set
    }
}

/// Reports damage at `page` unless an invariant `holds`.
pub(crate) fn ensure(holds: bool, page: u32, cause: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::damaged(page, cause)) }
}
