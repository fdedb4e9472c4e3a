//! Limits how many rows are explained at once.
//!
//! Explaining a row holds several copies of its capture, and already keeps several cores busy. Faulty rows that happened
//! to fall together would otherwise set the audit's peak memory, and finish no sooner.

use std::sync::{
    Mutex, PoisonError,
    atomic::{AtomicUsize, Ordering},
};

/// About how many cores one explanation keeps busy.
const CORES_EACH: usize = 4;

/// A few lanes, in each of which one piece of work runs at a time.
pub struct Turns {
    lanes: Vec<Mutex<()>>,
    next: AtomicUsize,
}

impl Turns {
    pub fn for_cores(cores: usize) -> Self {
        let lanes = (0..cores.div_ceil(CORES_EACH).max(1)).map(|_| Mutex::default()).collect();
        Self { lanes, next: AtomicUsize::new(0) }
    }

    /// Waits for a turn, and does `work`. Not for rayon's threads, which may take up other work while they wait.
    pub fn take<T>(&self, work: impl FnOnce() -> T) -> T {
        let lane = &self.lanes[self.next.fetch_add(1, Ordering::Relaxed) % self.lanes.len()];
        let _turn = lane.lock().unwrap_or_else(PoisonError::into_inner);
        work()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_cores_explain_one_row_at_a_time() {
        let turns = Turns::for_cores(2);
        let busy = AtomicUsize::new(0);
        let work = || {
            assert_eq!(busy.fetch_add(1, Ordering::SeqCst), 0);
            std::thread::yield_now();
            busy.fetch_sub(1, Ordering::SeqCst);
        };
        std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| (0..200).for_each(|_| turns.take(work))))));
    }
}
