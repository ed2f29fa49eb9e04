//! Which words are still to be served, and what a stop does about them.

/// A bit for each `via` word.
pub(crate) type Words = u64;

pub(crate) fn members(mut words: Words) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let word = (words != 0).then(|| words.trailing_zeros() as usize);
        words &= words.wrapping_sub(1);
        word
    })
}

#[derive(Clone)]
pub(crate) enum Goal {
    /// The first so many words.
    AnyOrder(Words),
    Ordered(Vec<usize>),
}

impl Goal {
    /// `count` is at least 1.
    pub fn any_order(count: usize) -> Self {
        Self::AnyOrder(Words::MAX >> (64 - count))
    }

    /// The same for just the first words.
    pub fn first(&self, count: usize) -> Self {
        match self {
            Self::AnyOrder(_) => Self::any_order(count),
            Self::Ordered(order) => Self::Ordered(order[..count].to_vec()),
        }
    }

    pub fn all(&self) -> Words {
        match self {
            Self::AnyOrder(all) => *all,
            Self::Ordered(order) => order.iter().fold(0, |all, word| all | 1 << word),
        }
    }

    /// The words that the next stop may serve.
    #[inline]
    pub fn wanted(&self, served: Words) -> Words {
        match self {
            Self::AnyOrder(all) => all & !served,
            Self::Ordered(order) => order.get(served.count_ones() as usize).map_or(0, |word| 1 << word),
        }
    }

    /// What is served after a stop at a place with `words`. A stop serves every word that it can, since leaving one
    /// for later never makes a route cheaper.
    #[inline]
    pub fn advance(&self, mut served: Words, words: Words) -> Words {
        while self.wanted(served) & words != 0 {
            served |= self.wanted(served) & words;
        }
        served
    }

    /// Whether `served` can be the words served just after a stop at a place with `words`.
    #[inline]
    pub fn can_leave(&self, served: Words, words: Words) -> bool {
        let latest = match self {
            Self::AnyOrder(_) => served,
            Self::Ordered(order) => order[..served.count_ones() as usize].last().map_or(0, |word| 1 << word),
        };
        words & latest != 0 && words & self.wanted(served) == 0
    }

    /// Every set that can be served after a stop, each before any that leads to it.
    pub fn stages(&self) -> Vec<Words> {
        match self {
            Self::AnyOrder(all) => (1..=*all).rev().collect(),
            Self::Ordered(order) => (1..=order.len()).rev().map(|count| self.first(count).all()).collect(),
        }
    }
}
