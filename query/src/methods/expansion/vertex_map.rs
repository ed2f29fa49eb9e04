//! Maps and sets of vertices, in blocks of consecutive numbers. Vertices that are near by road are near in number, so a
//! search fills most of each block that it touches, and needs no hashing.

use std::ops::Range;

use wayside_index::Vertex;

const BLOCK: usize = 256;
const NO_BLOCK: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) struct VertexMap<T> {
    /// Each block's index in `blocks`.
    directory: Vec<u32>,
    blocks: Vec<[T; BLOCK]>,
    /// The value of a vertex that has been given none.
    unset: T,
}

impl<T: Copy> VertexMap<T> {
    pub fn new(unset: T) -> Self {
        Self { directory: Vec::new(), blocks: Vec::new(), unset }
    }

    #[inline(always)]
    pub fn get(&self, vertex: Vertex) -> T {
        let block = self.directory.get(vertex as usize / BLOCK).and_then(|&index| self.blocks.get(index as usize));
        block.map_or(self.unset, |block| block[vertex as usize % BLOCK])
    }

    #[inline(always)]
    pub fn get_mut(&mut self, vertex: Vertex) -> &mut T {
        let number = vertex as usize / BLOCK;
        let mut index = self.directory.get(number).copied().unwrap_or(NO_BLOCK) as usize;
        if index >= self.blocks.len() {
            index = self.add_block(number);
        }
        &mut self.blocks[index][vertex as usize % BLOCK]
    }

    #[cold]
    fn add_block(&mut self, number: usize) -> usize {
        self.directory.resize(self.directory.len().max(number + 1), NO_BLOCK);
        self.directory[number] = self.blocks.len() as u32;
        self.blocks.push([self.unset; BLOCK]);
        self.blocks.len() - 1
    }

    /// The entries of every block that has any, ascending.
    fn iter(&self) -> impl Iterator<Item = (Vertex, T)> {
        let blocks = (0..).zip(&self.directory).filter(|&(_, &index)| index != NO_BLOCK);
        blocks.flat_map(|(number, &index)| (number * BLOCK as u32..).zip(self.blocks[index as usize].iter().copied()))
    }

    pub fn clear(&mut self) {
        self.directory.clear();
        self.blocks.clear();
    }

    pub fn bytes(&self) -> usize {
        self.blocks.capacity() * size_of::<[T; BLOCK]>()
    }
}

/// Each word of the map stands for 64 vertices.
#[derive(Clone)]
pub(crate) struct VertexSet(VertexMap<u64>);

impl Default for VertexSet {
    fn default() -> Self {
        Self(VertexMap::new(0))
    }
}

impl VertexSet {
    #[inline(always)]
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.0.get(vertex / 64) >> (vertex % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, vertex: Vertex) {
        *self.0.get_mut(vertex / 64) |= 1 << (vertex % 64);
    }

    pub fn remove(&mut self, vertex: Vertex) {
        *self.0.get_mut(vertex / 64) &= !(1 << (vertex % 64));
    }

    pub fn insert_range(&mut self, vertices: Range<Vertex>) {
        vertices.for_each(|vertex| self.insert(vertex));
    }

    pub fn unite(&mut self, other: &Self) {
        for (index, word) in other.words() {
            *self.0.get_mut(index) |= word;
        }
    }

    pub fn intersection(&self, other: &Self) -> Self {
        let mut common = Self::default();
        for (index, word) in self.words() {
            *common.0.get_mut(index) = word & other.0.get(index);
        }
        common
    }

    pub fn len(&self) -> u64 {
        self.words().map(|(_, word)| u64::from(word.count_ones())).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.words().next().is_none()
    }

    /// A bit for each of the 64 vertices from `64 * index`.
    #[inline]
    pub fn word(&self, index: u32) -> u64 {
        self.0.get(index)
    }

    /// The words that have any members, ascending, with their indexes.
    pub fn words(&self) -> impl Iterator<Item = (u32, u64)> {
        self.0.iter().filter(|&(_, word)| word != 0)
    }

    /// The runs of consecutive vertices in a word, ascending.
    #[inline]
    pub fn runs_in(index: u32, mut word: u64) -> impl Iterator<Item = Range<Vertex>> {
        std::iter::from_fn(move || {
            let start = word.trailing_zeros();
            let end = start + word.checked_shr(start)?.trailing_ones();
            word &= u64::MAX.checked_shl(end).unwrap_or(0);
            Some(64 * index + start..(64 * index).saturating_add(end))
        })
    }

    /// Ascending.
    pub fn iter(&self) -> impl Iterator<Item = Vertex> {
        self.words().flat_map(|(index, word)| Self::runs_in(index, word).flatten())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn a_set_equals_a_btreeset() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random_set = || {
            let mut set = VertexSet::default();
            let mut model = BTreeSet::new();
            for _ in 0..rng.usize(..200) {
                let start = rng.u32(..50_000);
                let run = start..start + rng.u32(..200);
                set.insert_range(run.clone());
                model.extend(run);
                set.remove(start + 7);
                model.remove(&(start + 7));
            }
            (set, model)
        };
        for _ in 0..20 {
            let (mut set, model) = random_set();
            let (other, other_model) = random_set();
            assert!((0..51_000).all(|vertex| set.contains(vertex) == model.contains(&vertex)));
            assert_eq!(set.len(), model.len() as u64);
            assert!(set.intersection(&other).iter().eq(&model & &other_model));
            set.unite(&other);
            assert!(set.iter().eq(&model | &other_model));
        }
    }
}
