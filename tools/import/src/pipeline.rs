//! Spreads a file's pieces over every core, and keeps their order.
//!
//! One thread cuts the file into pieces, which is quick, while all the others parse the round of pieces before. So the
//! results and the first error are those that a single thread would find.

use std::mem;

use rayon::prelude::*;

use crate::Result;
use crate::spilled::memory_limit;

const PIECES_PER_THREAD: usize = 6;
/// Ends a round early if its pieces are unusually large.
const BYTES_PER_THREAD: usize = 2 << 20;
/// Of the memory budget, for each thread. Three rounds are under way at once, and parsing makes a piece much larger.
const BUDGET_PER_THREAD: usize = 64 << 20;
/// The thread that cuts the file cannot keep more than these busy.
const MOST_THREADS: usize = 32;

/// A part of a file that can be parsed without the rest.
pub(crate) trait Piece: Send {
    /// The memory that it takes.
    fn size(&self) -> usize;
}

/// The pieces that are cut and not yet parsed.
pub(crate) struct Pipeline<P> {
    ahead: Vec<P>,
    /// How cutting ended, once it has. An error waits here until the pieces before it have been handed out.
    end: Option<Result<()>>,
}

impl<P: Piece> Pipeline<P> {
    pub fn new() -> Self {
        Self { ahead: Vec::new(), end: None }
    }

    /// What `parse` makes of the next few pieces from `cut`, in order. Empty at the end.
    pub fn next_round<T: Send>(
        &mut self,
        mut cut: impl FnMut() -> Result<Option<P>> + Send,
        parse: impl Fn(P) -> T + Sync,
    ) -> Result<Vec<T>> {
        if self.ahead.is_empty() {
            self.cut_round(&mut cut);
        }
        let pieces = mem::take(&mut self.ahead);
        if pieces.is_empty() {
            return self.end.replace(Ok(())).unwrap_or(Ok(())).map(|()| Vec::new());
        }
        // A small file is not worth waking a thread for.
        if pieces.len() == 1 && self.end.is_some() {
            return Ok(pieces.into_iter().map(parse).collect());
        }
        let parse_all = || pieces.into_par_iter().with_max_len(1).map(&parse).collect();
        let ((), parsed) = rayon::join(|| self.cut_round(&mut cut), parse_all);
        Ok(parsed)
    }

    fn cut_round(&mut self, mut cut: impl FnMut() -> Result<Option<P>>) {
        let mut bytes = 0;
        let threads = rayon::current_num_threads().min(memory_limit() / BUDGET_PER_THREAD).clamp(1, MOST_THREADS);
        while self.end.is_none() && self.ahead.len() < threads * PIECES_PER_THREAD && bytes < threads * BYTES_PER_THREAD
        {
            match cut() {
                Ok(Some(piece)) => {
                    bytes += piece.size();
                    self.ahead.push(piece);
                }
                outcome => self.end = Some(outcome.map(drop)),
            }
        }
    }
}

/// Gives `take` what `parse` makes of each piece from `cut`, in order. All three work at the same time.
pub(crate) fn for_each<P: Piece, T: Send>(
    mut cut: impl FnMut() -> Result<Option<P>> + Send,
    parse: impl Fn(P) -> T + Sync,
    mut take: impl FnMut(T) -> Result<()> + Send,
) -> Result<()> {
    let mut pipeline = Pipeline::new();
    let mut round = pipeline.next_round(&mut cut, &parse)?;
    while !round.is_empty() {
        let take_all = || round.into_iter().try_for_each(&mut take);
        let (taken, next) = rayon::join(take_all, || pipeline.next_round(&mut cut, &parse));
        taken?;
        round = next?;
    }
    Ok(())
}
