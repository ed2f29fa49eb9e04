//! What is measured: one method on the database, or a set of shards.

use std::time::{Duration, Instant};

use wayside::{Control, Database, Method, Part, Request, Response, Result, Shards};

pub enum Contender<'a> {
    Method(&'a Database, Method),
    /// Each stands for a machine of its own.
    Shards(Vec<Shards>),
}

pub const SHARDS: &str = "shards";

impl Contender<'_> {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Method(_, method) => method.name(),
            Self::Shards(_) => SHARDS,
        }
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self, Self::Method(_, Method::Lmp1 | Method::Lmp2 | Method::Gmp))
    }

    pub fn clear_pool(&self) {
        match self {
            Self::Method(database, _) => database.clear_pool(),
            Self::Shards(shards) => {
                for shard in shards {
                    shard.clear_pool();
                }
            }
        }
    }

    /// The response and its time. Shards are asked in turn, and take the time of the slowest plus that of uniting.
    pub fn answer(&self, request: Request, limit: Option<Duration>) -> Result<(Response, Duration)> {
        let control = limit.map(|limit| Control::new().timeout(limit));
        match self {
            Self::Method(database, method) => {
                let request = request.method(*method);
                let snapshot = database.snapshot();
                timed(|| {
                    control.as_ref().map_or_else(|| snapshot.query(&request), |c| snapshot.query_with(&request, c))
                })
            }
            Self::Shards(shards) => {
                let request = request.method(Method::Auto);
                let control = control.unwrap_or_default();
                let parts = shards.iter().map(|shard| timed(|| shard.part(&request, &control)));
                let (parts, times): (Vec<_>, Vec<_>) = parts.collect::<Result<_>>()?;
                let (response, uniting) = timed(|| Part::unite(parts))?;
                Ok((response, times.into_iter().max().unwrap_or_default() + uniting))
            }
        }
    }
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, Duration)> {
    let start = Instant::now();
    let value = work()?;
    Ok((value, start.elapsed()))
}
