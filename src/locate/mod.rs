//! Finds things in a picture with no camera to go by. It is pure, and decides nothing.
//!
//! [`straights`] finds the BOHs of a capture, [`inset`] a capture inside a phone's screenshot, and [`board`] the scene that
//! stands in for a camera. [`blob`] and [`pyramid`] also serve the search for the core in a screenshot of Hub.

pub mod blob;
pub mod board;
pub mod inset;
pub mod pyramid;
pub mod straights;

pub use pyramid::sample;
