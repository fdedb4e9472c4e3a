//! Tunes glibc's allocator, which the graphics driver shares with us, for buffers the size of a frame.
//!
//! Left alone, it hands each freed frame back to the kernel, and the next case faults the pages in again one by one.
//! That takes a quarter of the time of `test`. Every call here is only advice, so a refusal is ignored.
//!
//! Huge pages are not asked for. A virtual machine gives its free ones back to the host, so they slow a cold start.

use std::time::Duration;

use libc::{M_ARENA_MAX, M_MMAP_THRESHOLD, M_TOP_PAD, M_TRIM_THRESHOLD, c_int};

const MIB: c_int = 1 << 20;
/// A buffer up to this size is kept for the next case. A larger one, such as a 12 MP photograph, is given back.
const LARGEST_KEPT: c_int = 16 * MIB;
/// The heap grows by this much at a time, which is about all that one case and the driver need.
const GROWTH: c_int = 64 * MIB;
/// A freed frame serves only the threads of its own heap, so they share as far as they can without waiting for each other.
const CORES_PER_HEAP: usize = 2;

/// How often a server gives back what it has freed.
const TRIM_EVERY: Duration = Duration::from_secs(2);

/// For a process that lasts. One live block at the top of a heap would otherwise keep all that was freed below it.
pub fn keep_trimming() {
    std::thread::spawn(|| {
        loop {
            std::thread::sleep(TRIM_EVERY);
            // SAFETY: `malloc_trim` takes a plain number, and locks each heap itself.
            unsafe { libc::malloc_trim(0) };
        }
    });
}

pub fn prepare() {
    let heaps = std::thread::available_parallelism().map_or(1, usize::from).div_ceil(CORES_PER_HEAP);
    let options = [
        (M_MMAP_THRESHOLD, LARGEST_KEPT),
        (M_TOP_PAD, GROWTH),
        (M_TRIM_THRESHOLD, 2 * GROWTH),
        (M_ARENA_MAX, c_int::try_from(heaps).unwrap_or(c_int::MAX)),
    ];
    for (option, value) in options {
        // SAFETY: `mallopt` takes plain numbers, and no other thread is allocating.
        unsafe { libc::mallopt(option, value) };
    }
}
