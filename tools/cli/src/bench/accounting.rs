//! How a file is read while it is measured: through which pool, how cold, and with what pinned.

use serde::Serialize;
use wayside::{OpenOptions, PoolSize};

use super::args::BenchArgs;
use super::suites::Suite;

pub const MAPPED: &str = "mmap";

/// What is forgotten before each request.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cache {
    /// Nothing.
    Warm,
    /// Wayside's pool.
    Cold,
    /// The pool, and the operating system's copy of the file.
    ColdDisk,
}

impl Cache {
    pub fn name(self) -> &'static str {
        match self {
            Self::Warm => "warm",
            Self::Cold => "cold",
            Self::ColdDisk => "cold disk",
        }
    }
}

pub struct Setting {
    /// A size, or [`MAPPED`].
    pub pool: String,
    pub options: OpenOptions,
    pub cache: Cache,
}

/// Every setting that a workload runs under. Flags override the accounting of the `paper`.
pub fn settings(args: &BenchArgs, paper: Option<Suite>) -> Vec<Setting> {
    let mut options = args.access.options().pin(&args.pin);
    if let Some(paper) = paper.filter(|_| args.pin.is_empty()) {
        options = options.pin(paper.pinned().iter().copied());
    }
    let default_pool = ("2%".to_owned(), options.clone().pool(PoolSize::Percent(2.0)));
    let mapped = (MAPPED.to_owned(), options.clone().mmap(true));
    let setting = |(pool, options), cache| Setting { pool, options, cache };

    let mut caches = Vec::new();
    for (is_wanted, cache) in [(args.cold, Cache::Cold), (args.warm, Cache::Warm), (args.cold_disk, Cache::ColdDisk)] {
        if is_wanted {
            caches.push(cache);
        }
    }
    let flags_choose = args.mmap || !args.pool.is_empty() || !caches.is_empty();
    if !flags_choose && paper.is_some_and(Suite::runs_in_memory) {
        let mut settings = vec![setting(mapped, Cache::Warm)];
        if args.papers {
            // The report compares pages too. This pool counts each page once, whatever the size of the file.
            let whole_file = ("100%".to_owned(), options.pool(PoolSize::Percent(100.0)));
            settings.push(setting(whole_file, Cache::Cold));
        }
        return settings;
    }

    let mut pools: Vec<_> = args.pool.iter().map(|(name, size)| (name.clone(), options.clone().pool(*size))).collect();
    if args.mmap {
        pools.push(mapped);
    } else if pools.is_empty() {
        pools.push(default_pool);
    }
    if caches.is_empty() {
        let is_only_mapped = args.mmap && args.pool.is_empty();
        caches.push(if is_only_mapped { Cache::Warm } else { Cache::Cold });
    }
    let mut settings = Vec::new();
    for cache in caches {
        settings.extend(pools.iter().map(|pool| setting(pool.clone(), cache)));
    }
    settings
}
