//! Indexes that say which places on one edge have a word, from "Diversified Spatial Keyword Search on Road Networks"
//! (Zhang, Zhang, Zhang, Lin, Cheema and Wang, EDBT 2014).
//!
//! - `if` lists each word's places by site.
//! - `sif` adds a bit for each word and site, so that a site which lacks one of the words costs no list.
//! - `sif-p` has a bit for each virtual edge, a run of the places of a crowded site, so the words must lie close together.
//! - `sif-g` treats pairs of frequent words as words of their own.
//! - `ir` keeps each word's places in an R-tree, which knows nothing of the roads.
//!
//! The paper's places lie only on edges. Here a vertex is a site too, and is treated just like an edge.

mod bitmaps;
mod blocks;
mod check;
mod cuts;
mod cutter;
mod lists;
mod pairs;
mod rtree;
mod source;
mod workload;

pub use bitmaps::{Signature, Signatures};
pub use cuts::{CutDirectory, CutSignatures, Cuts};
pub use lists::{List, ListEntry, Lists};
pub use pairs::Pairs;
pub use rtree::{Rectangle, WordTree, WordTrees};
use source::ImportedPlaces;
use wayside_storage::{FileWriter, Result, Snapshot};

use crate::base::Structure;
use crate::input::BuildInput;

/// What a list or a signature is kept for: a word, [`EVERY_PLACE`](crate::EVERY_PLACE), or a pair of words.
pub type ListKey = u32;

pub struct Inverted {
    pub trees: Option<WordTrees>,
    pub lists: Option<Lists>,
    pub signatures: Option<Signatures>,
    pub cut_signatures: Option<CutSignatures>,
    pub pairs: Option<Pairs>,
}

impl Inverted {
    pub(crate) fn open(file: &Snapshot) -> Result<Self> {
        Ok(Self {
            trees: Structure::Ir.open(file, WordTrees::open)?,
            lists: Structure::If.open(file, |mut parts| Lists::open(&mut parts))?,
            signatures: Structure::Sif.open(file, |mut parts| Signatures::open(&mut parts))?,
            cut_signatures: Structure::SifP.open(file, CutSignatures::open)?,
            pairs: Structure::SifG.open(file, Pairs::open)?,
        })
    }
}

pub(crate) fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>) -> Result<()> {
    if !input.wants(Structure::Ir) && !input.wants(Structure::If) {
        return Ok(());
    }
    let source = ImportedPlaces::of(input.places);
    if input.wants(Structure::Ir) {
        Structure::Ir.write(file, |out| WordTrees::write(out, input, &source))?;
    }
    if !input.wants(Structure::If) {
        return Ok(());
    }
    let words = source.words();
    let list_of = |word| source.list(word);
    let stage = input.monitor.stage("inverted file", words.len());
    let signed = Structure::If.write(file, |out| Lists::write(out, &words, list_of, &stage))?;
    if input.wants(Structure::Sif) {
        let stage = input.monitor.stage("signatures", signed.len());
        Structure::Sif.write(file, |out| Signatures::write(out, &signed, list_of, |entry| entry.site, &stage))?;
    }
    if input.wants(Structure::SifP) {
        Structure::SifP.write(file, |out| CutSignatures::write(out, input, &source, &signed))?;
    }
    if input.wants(Structure::SifG) {
        Structure::SifG.write(file, |out| Pairs::write(out, input, &source))?;
    }
    Ok(())
}
