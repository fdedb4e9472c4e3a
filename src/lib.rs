//! Proves that a drill-core capture and its record agree to the pixel.
//!
//! Boresight draws a record's cylinder and marks with a headless wgpu pipeline, finds each mark in
//! the image that the Field app saved, and measures the distance between the two. This crate is
//! mostly used through its command line. From Rust, a [`Suite`] runs the same checks:
//!
//! ```
//! use boresight::{Suite, Verdict};
//!
//! let report = Suite::new("goldens/plain").set("tolerance_px", "0.5").check()?;
//! assert_eq!(report.cases[0].verdict, Verdict::Agree);
//! for mark in &report.cases[0].marks {
//!     println!("{} is {:?} px off", mark.id, mark.offset_px);
//! }
//! # Ok::<(), boresight::Error>(())
//! ```
//!
//! [`Suite::harness`] makes each case a test of its own under `cargo test` and `cargo nextest`.

mod api;
mod check;
#[doc(hidden)]
pub mod cli;
mod compare;
mod error;
mod explain;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod input;
mod locate;
mod render;
mod report;
mod scene;
mod solve;
mod suite;
mod timing;

pub use api::Suite;
pub use check::{Fault, Verdict};
pub use error::Error;
pub use suite::outcome::{CaseReport, CauseReport, MarkReport, Report};
