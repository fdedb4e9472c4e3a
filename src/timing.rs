//! Where the time goes, summed over all threads, for `--timings` and the benchmark.

use std::{
    sync::atomic::{AtomicU64, Ordering},
    time::Instant,
};

#[derive(Debug, Clone, Copy)]
pub enum Stage {
    Device,
    Decode,
    Draw,
    Ink,
    Locate,
    Marks,
    Rock,
    Pictures,
}

const NAMES: [&str; 8] = ["device", "decode", "draw", "ink", "locate", "marks", "rock", "pictures"];
static NANOSECONDS: [AtomicU64; NAMES.len()] = [const { AtomicU64::new(0) }; NAMES.len()];

impl Stage {
    /// Runs `work` on this stage's account.
    pub fn time<T>(self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        NANOSECONDS[self as usize].fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        result
    }
}

/// Each stage's name and milliseconds so far.
pub fn totals_ms() -> impl Iterator<Item = (&'static str, f64)> {
    NAMES.into_iter().zip(&NANOSECONDS).map(|(name, total)| (name, total.load(Ordering::Relaxed) as f64 / 1e6))
}
