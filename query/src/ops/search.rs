//! What the four searches share: how they read words, and what else they ask of a place.

use crate::api::{Diverse, Interpret, Location, Nearest, Ranked, Result, Typos, Within};
use crate::exec::words::WordReader;
use crate::exec::{Context, Sieve};

pub(super) struct Search<'r> {
    from: &'r Location,
    typos: Typos,
    interpret: Interpret,
    condition: Option<&'r str>,
    open_at: Option<&'r str>,
    off_road: bool,
}

macro_rules! searches {
    ($($request:ident),*) => {
        $(impl<'r> From<&'r $request> for Search<'r> {
            #[inline]
            fn from(request: &'r $request) -> Self {
                Self {
                    from: &request.from,
                    typos: request.typos,
                    interpret: request.interpret,
                    condition: request.condition.as_deref(),
                    open_at: request.open_at.as_deref(),
                    off_road: request.off_road,
                }
            }
        })*
    };
}

searches!(Nearest, Within, Ranked, Diverse);

impl Search<'_> {
    #[inline]
    pub fn words<'a>(&self, cx: &'a Context<'a>) -> WordReader<'a> {
        WordReader { cx, typos: self.typos, interpret: self.interpret }
    }

    #[inline]
    pub fn sieve(&self, cx: &Context<'_>) -> Result<Sieve> {
        let mut sieve = Sieve::new(cx, self.interpret, self.condition, self.open_at)?;
        if self.off_road {
            sieve.go_off_road(cx, cx.gap(self.from)?)?;
        }
        Ok(sieve)
    }
}
