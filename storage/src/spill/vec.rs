//! An array that moves to a mapped temporary file when its thread's budget cannot afford it.

// The invariant: `start` points to `capacity` items' worth of `heap` or `region`, of which the first `len` have been
// written. Nothing else can reach that memory, since a region's file has no name.
#![allow(unsafe_code, reason = "the items may lie in a mapped file")]

use std::fmt;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

use super::Budget;
use super::budget::LEAST_LARGE_BYTES;
use super::region::Region;

/// Like a `Vec` of plain data. Growing it never fails: see [`Budget::check`].
pub struct SpillVec<T: Copy> {
    start: *mut T,
    len: usize,
    capacity: usize,
    heap: Vec<MaybeUninit<T>>,
    region: Option<Box<Region>>,
}

// SAFETY: it owns its items, as a `Vec` does.
unsafe impl<T: Copy + Send> Send for SpillVec<T> {}
// SAFETY: a shared one gives out only shared references.
unsafe impl<T: Copy + Sync> Sync for SpillVec<T> {}

impl<T: Copy> SpillVec<T> {
    pub const fn new() -> Self {
        const { assert!(align_of::<T>() <= 4096) };
        Self { start: std::ptr::dangling_mut(), len: 0, capacity: 0, heap: Vec::new(), region: None }
    }

    pub fn with_capacity(capacity: usize) -> Self {
        let mut empty = Self::new();
        empty.reserve(capacity);
        empty
    }

    /// Like `vec![value; len]`.
    pub fn filled(value: T, len: usize) -> Self {
        let mut filled = Self::new();
        filled.resize(len, value);
        filled
    }

    pub fn is_in_file(&self) -> bool {
        matches!(self.region.as_deref(), Some(Region::File { .. }))
    }

    #[inline]
    pub fn reserve(&mut self, more: usize) {
        if more > self.capacity - self.len {
            self.grow(more);
        }
    }

    fn grow(&mut self, more: usize) {
        // A file grows without a copy, and takes its whole length of the disk at once, so it grows by less.
        let step = if self.is_in_file() { self.capacity / 4 } else { self.capacity.max(4) };
        let capacity = self.len.saturating_add(more).max(self.capacity.saturating_add(step));
        let bytes = std::alloc::Layout::array::<T>(capacity).expect("an array fits the address space").size();
        if bytes < LEAST_LARGE_BYTES || !self.grow_in_region(bytes) {
            self.grow_on_heap(capacity);
        }
        self.capacity = capacity;
    }

    fn grow_in_region(&mut self, bytes: usize) -> bool {
        if let Some(region) = &mut self.region
            && region.lengthen(bytes)
        {
            self.start = region.start().cast();
            return true;
        }
        let budget = self.region.as_ref().map(|region| region.budget().clone()).or_else(Budget::current);
        let budget = budget.filter(|budget| budget.counts_as_large(bytes));
        let Some(region) = budget.and_then(|budget| Region::new(&budget, bytes)) else { return false };
        // SAFETY: the new region is longer than the old memory, and apart from it.
        unsafe { self.start.copy_to_nonoverlapping(region.start().cast(), self.len) };
        self.start = region.start().cast();
        self.region = Some(Box::new(region));
        self.heap = Vec::new();
        true
    }

    fn grow_on_heap(&mut self, capacity: usize) {
        self.heap.reserve_exact(capacity - self.heap.len());
        // SAFETY: the room was just reserved, and a `MaybeUninit` needs no value.
        unsafe { self.heap.set_len(capacity) };
        if let Some(_region) = self.region.take() {
            // SAFETY: the region lives to the end of this block, and the heap has room for its items.
            unsafe { self.start.copy_to_nonoverlapping(self.heap.as_mut_ptr().cast(), self.len) };
        }
        self.start = self.heap.as_mut_ptr().cast();
    }

    /// Room for `count` more items.
    #[inline]
    fn spare(&mut self, count: usize) -> &mut [MaybeUninit<T>] {
        self.reserve(count);
        // SAFETY: these lie within the capacity.
        unsafe { std::slice::from_raw_parts_mut(self.start.add(self.len).cast(), count) }
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.spare(1)[0].write(item);
        self.len += 1;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let last = *self.last()?;
        self.len -= 1;
        Some(last)
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[T]) {
        for (slot, &item) in self.spare(items.len()).iter_mut().zip(items) {
            slot.write(item);
        }
        self.len += items.len();
    }

    #[inline]
    pub fn resize(&mut self, len: usize, value: T) {
        self.spare(len.saturating_sub(self.len)).fill(MaybeUninit::new(value));
        self.len = len;
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        let mut kept = 0;
        for at in 0..self.len {
            if keep(&self[at]) {
                self[kept] = self[at];
                kept += 1;
            }
        }
        self.len = kept;
    }

    /// Keeps the first of each run of items with one key.
    pub fn dedup_by_key<K: PartialEq>(&mut self, key: impl Fn(&T) -> K) {
        let mut last = None;
        self.retain(|item| last.replace(key(item)) != last);
    }
}

impl<T: Copy> Deref for SpillVec<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: by the invariant.
        unsafe { std::slice::from_raw_parts(self.start, self.len) }
    }
}

impl<T: Copy> DerefMut for SpillVec<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: by the invariant.
        unsafe { std::slice::from_raw_parts_mut(self.start, self.len) }
    }
}

impl<T: Copy> Default for SpillVec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Copy> Clone for SpillVec<T> {
    fn clone(&self) -> Self {
        Self::from(&self[..])
    }

    fn clone_from(&mut self, source: &Self) {
        self.clear();
        self.extend_from_slice(source);
    }
}

impl<T: Copy> From<&[T]> for SpillVec<T> {
    fn from(items: &[T]) -> Self {
        let mut copy = Self::new();
        copy.extend_from_slice(items);
        copy
    }
}

impl<T: Copy + fmt::Debug> fmt::Debug for SpillVec<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self[..].fmt(formatter)
    }
}

impl<T: Copy + PartialEq> PartialEq for SpillVec<T> {
    fn eq(&self, other: &Self) -> bool {
        self[..] == other[..]
    }
}

impl<T: Copy> Extend<T> for SpillVec<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let mut items = items.into_iter();
        // The items that are sure to come need no test for room, which lets the compiler vectorise the loop.
        let mut written = 0;
        for (slot, item) in self.spare(items.size_hint().0).iter_mut().zip(&mut items) {
            slot.write(item);
            written += 1;
        }
        self.len += written;
        items.for_each(|item| self.push(item));
    }
}

impl<T: Copy> FromIterator<T> for SpillVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut all = Self::new();
        all.extend(items);
        all
    }
}

impl<'a, T: Copy> IntoIterator for &'a SpillVec<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, T: Copy> IntoIterator for &'a mut SpillVec<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}
