//! Runs the real program in a temporary folder, and looks at what it prints and which files change.

mod audit;
mod calibrate;
mod check;
mod explain;
mod exports;
mod faults;
mod goldens;
mod hub;
mod images;
mod library;
mod records;
mod reports;
mod review;
#[cfg(feature = "serve")]
mod serve;
mod setup;
mod support;
mod sweep;
mod systems;
mod tickets;
mod verdicts;
mod world;
