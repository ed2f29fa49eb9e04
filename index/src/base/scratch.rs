use std::any::Any;
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};

/// The most pieces of search state that a thread keeps between queries.
const KEPT: usize = 16;

/// Search state whose memory can serve the next query.
pub trait Reusable: Default + 'static {
    /// Empties it. False means that it has grown too large to be worth keeping.
    fn reset(&mut self) -> bool;
}

thread_local! {
    static SPARE: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// An empty `T` taken from this thread's spares, and returned to them when dropped.
pub struct Scratch<T: Reusable>(Option<Box<T>>);

impl<T: Reusable> Default for Scratch<T> {
    fn default() -> Self {
        let spare = SPARE.with_borrow_mut(|spare| {
            let at = spare.iter().rposition(|piece| piece.is::<T>())?;
            spare.swap_remove(at).downcast().ok()
        });
        Self(Some(spare.unwrap_or_default()))
    }
}

impl<T: Reusable> Drop for Scratch<T> {
    fn drop(&mut self) {
        if let Some(mut piece) = self.0.take()
            && piece.reset()
        {
            // A thread that is ending has no spares, and needs none.
            let _ = SPARE.try_with(|spare| {
                if spare.borrow().len() < KEPT {
                    spare.borrow_mut().push(piece);
                }
            });
        }
    }
}

impl<T: Reusable> Deref for Scratch<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is present until dropped")
    }
}

impl<T: Reusable> DerefMut for Scratch<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("it is present until dropped")
    }
}
