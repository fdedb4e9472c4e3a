//! The library's front door: an [`Engine`] for values in memory, and a [`Suite`] for cases on disk.

mod engine;
#[cfg(feature = "harness")]
mod harness;
mod measurement;
mod pixels;
mod suite;

pub use engine::{Engine, Rendering};
pub use measurement::Measurement;
pub use pixels::{GoldenComparison, compare_golden, decode_image};
pub use suite::Suite;
