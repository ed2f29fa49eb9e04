//! Writes the labels: a walk down the bisection, which hands its districts to all threads in batches.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wayside_storage::{Cursor, Encode, Error, FileWriter, Result, SpillVec, TableWriter};

use super::ancestors::Ancestors;
use super::budget::{self, Shape};
use super::district::Records;
use super::frame::{self, Frame};
use super::record::{self, Access, Record};
use super::{CellAddress, Label, Labels, district};
use crate::base::{ByteList, Direction, Position, Stage, Structure, Vertex};
use crate::distance::ch::Hierarchy;
use crate::input::BuildInput;
use crate::network::{Bisection, RoadNetwork};

/// Districts wait until they have this many vertices in all.
const BATCH_VERTICES: usize = 1 << 15;

/// The backward labels of the places, in memory, for the builder of their hubs' lists.
pub(crate) struct ArrivalLabels {
    /// The most vertices in a district.
    pub district_size: usize,
    /// The whole extent of frames.
    frames: SpillVec<u8>,
    /// By vertex, and empty but at the ends of places' roads. They have hubs, whichever form the file has.
    records: ByteList,
}

impl ArrivalLabels {
    /// For a file that has its labels already. Only the districts that hold places are worked out.
    pub fn new(input: &BuildInput<'_>, hierarchy: &Hierarchy) -> Result<Self> {
        let mut walk = Walk::new(input, hierarchy, "the places' labels")?;
        walk.run(None)?;
        Ok(walk.kept)
    }

    fn record_and_frame(&self, vertex: Vertex) -> Result<(Record<'_>, Frame<'_>)> {
        let record = Record::decode(vertex, Cursor::new(&self.records[vertex as usize], 0))?;
        let frame = Frame::decode(record.frame, Cursor::new(&self.frames[record.frame as usize..], 0))?;
        Ok((record, frame))
    }

    /// See [`Labels::home`].
    pub fn home(&self, position: &Position) -> Result<CellAddress> {
        CellAddress::deepest_of_ends(position, |vertex| Ok(self.record_and_frame(vertex)?.1.cell))
    }

    pub fn label(&self, position: &Position) -> Result<Label> {
        let mut ends = SmallVec::<[(Frame<'_>, Access); 2]>::new();
        for (vertex, cost) in position.ends(Direction::Backward) {
            let (record, frame) = self.record_and_frame(vertex)?;
            if ends.last().is_none_or(|(last, _)| last.offset != frame.offset) {
                let access = Access::new(frame.gates, true);
                ends.push((frame, access));
            }
            let last = ends.len() - 1;
            ends[last].1.add(&record, cost)?;
        }
        let mut label = Label::default();
        for (frame, access) in &ends {
            label.make_room(frame, &access.local_hubs);
        }
        for (frame, access) in &ends {
            for level in 0..=frame.cell.level() {
                label.costs.spread(&frame.front[frame.strip_bytes(level)], &access.gate_costs);
            }
        }
        Ok(label)
    }
}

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
        let mut walk = Walk::new(input, hierarchy, "distance labels")?;
        Structure::Labels.write(file, |out| {
            out.description.put([!input.network.arcs.is_symmetric(), walk.shape.must_climb].map(u8::from));
            walk.payload = out.page_size().payload();
            out.listed_table(|table| walk.run(Some(table)))?;
            out.extent(|extent| extent.extend(&walk.kept.frames))
        })?;
        Ok(walk.kept)
    }
}

/// Where the records go, if they are being written.
type Output<'t, 'f, 'a> = Option<&'t mut TableWriter<'f, 'a>>;

struct Walk<'a> {
    bisection: &'a Bisection,
    shape: Shape,
    /// That of the pages that frames are laid out for.
    payload: usize,
    stage: Stage<'a>,
    /// By vertex: whether a place's road ends there.
    is_wanted: SpillVec<bool>,
    ancestors: Ancestors<'a>,
    /// For each direction, the frames of the separators' vertices whose records are still to be written.
    own_frames: FxHashMap<Vertex, [u64; 2]>,
    waiting: Vec<(usize, CellAddress, Ancestors<'a>)>,
    waiting_vertices: usize,
    kept: ArrivalLabels,
}

impl<'a> Walk<'a> {
    fn new(input: &BuildInput<'a>, hierarchy: &'a Hierarchy, stage: &'static str) -> Result<Self> {
        let network = input.network;
        if !Labels::can_hold(network, hierarchy) {
            return Err(Error::Limit { what: "the length of a distance label", limit: u16::MAX.into() });
        }
        let stage = input.monitor.stage(stage, network.vertex_count());
        let ancestors = Ancestors::new(hierarchy, network.arcs.is_symmetric());
        let shape = budget::choose(&network.bisection, &ancestors, input.label_bytes());
        let mut is_wanted = SpillVec::filled(false, network.vertex_count());
        for place in &input.places.places {
            let head = place.position.inside().map(|(edge, _)| edge.head);
            for end in [place.position.anchor()].into_iter().chain(head) {
                is_wanted[end as usize] = true;
            }
        }
        Ok(Self {
            bisection: &network.bisection,
            shape,
            payload: usize::MAX,
            stage,
            is_wanted,
            ancestors,
            own_frames: FxHashMap::default(),
            waiting: Vec::new(),
            waiting_vertices: 0,
            kept: ArrivalLabels {
                district_size: shape.district_size,
                frames: SpillVec::new(),
                records: ByteList::default(),
            },
        })
    }

    fn run(&mut self, mut table: Output<'_, '_, '_>) -> Result<()> {
        self.visit(&mut table, 0, CellAddress::default())?;
        self.write_waiting(&mut table)
    }

    fn wants_any(&self, cell: usize) -> bool {
        self.bisection.cells[cell].vertices.clone().any(|vertex| self.is_wanted[vertex as usize])
    }

    fn visit(&mut self, table: &mut Output<'_, '_, '_>, cell: usize, address: CellAddress) -> Result<()> {
        if table.is_none() && !self.wants_any(cell) {
            return self.stage.advance(self.bisection.cells[cell].vertices.len());
        }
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

    fn write_waiting(&mut self, table: &mut Output<'_, '_, '_>) -> Result<()> {
        let waiting = std::mem::take(&mut self.waiting);
        let built: Vec<_> = waiting
            .par_iter()
            .map(|(cell, address, ancestors)| district::build(self.bisection, ancestors, *cell, *address))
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
                if let Some(table) = table {
                    for (direction, side) in sides.iter().enumerate() {
                        record.clear();
                        encode(
                            direction,
                            if self.shape.must_climb { &side.climbing } else { &side.whole },
                            &mut record,
                        );
                        table.push(&record)?;
                    }
                }
                if self.is_wanted[vertex as usize] {
                    record.clear();
                    // The last direction is backward, or serves both.
                    let last = sides.len() - 1;
                    encode(last, &sides[last].whole, &mut record);
                    self.kept.records.pad_to(vertex as usize);
                    self.kept.records.push(&record);
                }
            }
        }
        self.stage.advance(std::mem::take(&mut self.waiting_vertices))
    }
}
