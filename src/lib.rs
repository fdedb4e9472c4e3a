//! Proves that a drill-core capture and its record agree to the pixel.
//!
//! Boresight draws a record's cylinder and marks with a headless wgpu pipeline, finds each mark in
//! the image that the Field app saved, and measures the distance between the two. An [`Engine`] does
//! that for values in memory:
//!
//! ```
//! use boresight::{Engine, Measurement, Record, Verdict, decode_image};
//!
//! let record = Record::parse(&std::fs::read_to_string("goldens/plain/record.json")?)?;
//! let capture = decode_image(&std::fs::read("goldens/plain/field.png")?)?;
//! let report = Engine::new()?.check(&Measurement::new(record).capture(capture))?;
//! assert_eq!(report.verdict, Verdict::Agree);
//! for mark in &report.marks {
//!     println!("{} is {:?} px off", mark.id, mark.offset_px);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Suite`] finds cases in folders, as the command line does, and can make each a test of its own
//! under `cargo test` and `cargo nextest`:
//!
//! ```
//! let report = boresight::Suite::new("goldens/plain").set("tolerance_px", "0.8").check()?;
//! assert_eq!(report.exit_code(), 0);
//! # Ok::<(), boresight::Error>(())
//! ```
//!
//! The default feature `cli` builds the command. Without it, the feature `harness` keeps `Suite::harness`.

// Much of the crate serves only the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
mod audit;
mod calibrate;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compare;
mod conventions;
mod dial;
mod error;
mod explain;
mod files;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
mod input;
mod locate;
mod memory;
mod numbers;
mod outcome;
mod record;
mod render;
mod report;
mod scene;
#[cfg(feature = "serve")]
mod serve;
mod solve;
mod suite;
mod sweep;
mod timing;

pub use api::{Engine, GoldenComparison, Measurement, Rendering, Suite, compare_golden, decode_image};
pub use check::{Fault, Verdict};
pub use error::{Error, Input};
pub use image::RgbaImage;
pub use input::{
    Color, DepthMeans, Expect, FovFit, Half, HubView, LiftDirection, Orientation, Projection, Rect, Settings, Ticks,
    Uv, View,
};
pub use outcome::{
    CaseReport, CauseReport, Fix, HubReport, MarkReport, MarkStatus, Report,
    findings::{App, Finding, Gap},
};
pub use record::Record;
