//! Writes the labels: a walk down the bisection, which hands its districts to all threads in batches.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wayside_storage::{Encode, Error, FileWriter, Result, TableWriter};

use super::ancestors::Ancestors;
use super::arrival::{ArrivalLabels, BATCH_VERTICES};
use super::budget::{self, Shape};
use super::district::{self, Records, Request};
use super::{CellAddress, Labels, frame, record};
use crate::base::{Stage, Structure, Vertex};
use crate::distance::ch::Hierarchy;
use crate::input::BuildInput;
use crate::network::{Bisection, RoadNetwork};

impl Labels {
    /// A frame counts its ancestors in 16 bits.
    pub(crate) fn can_hold(network: &RoadNetwork, hierarchy: &Hierarchy) -> bool {
        network.vertices().all(|vertex| hierarchy.depth(vertex) < u16::MAX.into())
    }

    pub(crate) fn write(
        file: &mut FileWriter<'_>,
        input: &BuildInput<'_>,
        hierarchy: &Hierarchy,
    ) -> Result<ArrivalLabels> {
        let network = input.network;
        if !Self::can_hold(network, hierarchy) {
            return Err(Error::Limit { what: "the length of a distance label", limit: u16::MAX.into() });
        }
        let stage = input.monitor.stage("distance labels", network.vertex_count());
        let ancestors = Ancestors::new(hierarchy, network.arcs.is_symmetric());
        let shape = budget::choose(&network.bisection, &ancestors, input.label_bytes());
        let mut walk = Walk {
            bisection: &network.bisection,
            shape,
            payload: file.page_size().payload(),
            stage,
            ancestors,
            own_frames: FxHashMap::default(),
            waiting: Vec::new(),
            waiting_vertices: 0,
            kept: ArrivalLabels::empty(input, shape.district_size),
        };
        Structure::Labels.write(file, |out| {
            out.description.put([!network.arcs.is_symmetric(), shape.must_climb].map(u8::from));
            out.listed_table(|table| {
                walk.visit(table, 0, CellAddress::default())?;
                walk.write_waiting(table)
            })?;
            out.extent(|extent| extent.extend(&walk.kept.frames))
        })?;
        Ok(walk.kept)
    }
}

struct Walk<'a> {
    bisection: &'a Bisection,
    shape: Shape,
    payload: usize,
    stage: Stage<'a>,
    ancestors: Ancestors<'a>,
    /// For each direction, the frames of the separators' vertices whose records are still to be written.
    own_frames: FxHashMap<Vertex, [u64; 2]>,
    waiting: Vec<(usize, CellAddress, Ancestors<'a>)>,
    waiting_vertices: usize,
    /// Its frames are the whole extent.
    kept: ArrivalLabels,
}

impl Walk<'_> {
    fn visit(&mut self, table: &mut TableWriter<'_, '_>, cell: usize, address: CellAddress) -> Result<()> {
        let Some([first, second]) = self.bisection.halves_if_over(cell, self.shape.district_size) else {
            self.waiting.push((cell, address, self.ancestors.clone()));
            self.waiting_vertices += self.bisection.cells[cell].vertices.len();
            return if self.waiting_vertices >= BATCH_VERTICES { self.write_waiting(table) } else { Ok(()) };
        };
        let separator = self.ancestors.hierarchy.dissection.separators.of(cell as u32);
        let above = self.ancestors.len();
        self.ancestors.push_level(separator);
        for (depth, &vertex) in (above..).zip(separator) {
            let mut offsets = [0; 2];
            for &direction in self.ancestors.directions {
                offsets[direction] = self.add_frame(address, &self.ancestors.own_frame(address, depth, direction));
            }
            self.own_frames.insert(vertex, offsets);
        }
        self.visit(table, first, address.half(false))?;
        self.visit(table, second, address.half(true))?;
        self.ancestors.truncate(address.level());
        Ok(())
    }

    /// Most queries need only the start of a frame, so that much is kept on one page. Returns the frame's offset.
    fn add_frame(&mut self, cell: CellAddress, frame: &[u8]) -> u64 {
        let frames = &mut self.kept.frames;
        let start = (frame.len() / 3).clamp(self.payload / 4, self.payload).min(frame.len());
        let start = start.max(frame::header_bytes(cell));
        if frames.len() % self.payload + start > self.payload {
            frames.resize(frames.len().next_multiple_of(self.payload), 0);
        }
        frames.extend_from_slice(frame);
        (frames.len() - frame.len()) as u64
    }

    fn write_waiting(&mut self, table: &mut TableWriter<'_, '_>) -> Result<()> {
        let waiting = std::mem::take(&mut self.waiting);
        let climbing = self.shape.must_climb;
        let request = Request { frames: true, climbing, whole: climbing.then_some(&self.kept.is_wanted) };
        let built: Vec<_> = waiting
            .par_iter()
            .map(|(cell, address, ancestors)| district::build(self.bisection, ancestors, *cell, *address, request))
            .collect();
        let mut record = Vec::new();
        for (&(cell, address, _), sides) in waiting.iter().zip(built) {
            let frames: Vec<u64> = sides.iter().map(|side| self.add_frame(address, &side.frame)).collect();
            for (index, vertex) in self.bisection.cells[cell].vertices.clone().enumerate() {
                let own_frames = self.own_frames.remove(&vertex);
                let encode = |direction: usize, records: &Records, out: &mut Vec<u8>| match own_frames {
                    Some(own_frames) => {
                        out.put_varint(own_frames[direction]);
                        record::encode_gates(&[0], out);
                    }
                    None => {
                        out.put_varint(frames[direction]);
                        out.extend_from_slice(records.get(index));
                    }
                };
                for (direction, side) in sides.iter().enumerate() {
                    record.clear();
                    encode(direction, if self.shape.must_climb { &side.climbing } else { &side.whole }, &mut record);
                    table.push(&record)?;
                }
                if self.kept.is_wanted[vertex as usize] {
                    record.clear();
                    // The last direction is backward, or serves both.
                    let last = sides.len() - 1;
                    encode(last, &sides[last].whole, &mut record);
                    self.kept.add_record(vertex, &record);
                }
            }
        }
        self.stage.advance(std::mem::take(&mut self.waiting_vertices))
    }
}
