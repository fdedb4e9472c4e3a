//! Bytes to records, settings, trajectories and sRGB images. Every legacy spelling ends here.
//!
//! Parsers take bytes or text and fail with a bare cause; the caller adds the file's name.

mod color;
pub mod edit;
mod envelope;
pub mod export;
pub mod facts;
mod fields;
mod grid;
mod json_text;
pub mod limits;
pub mod logged;
mod markdown;
pub mod number;
mod orientation;
pub mod picture;
mod postgres;
mod record;
mod rect;
mod settings;
mod table;
pub mod taps;
pub mod text;
pub mod trajectory;
mod trio;

pub use color::Color;
pub use orientation::Orientation;
pub use record::{Diameter, Record, is_read_key};
pub use rect::Rect;
pub use settings::{
    Band, Bands, Body, CentreOf, Choice, DepthMeans, Expect, Formula, FovFit, Gauge, Half, HubView, LearnedOn,
    LiftDirection, Lifts, Look, Projection, Quantity, Rule, Scale, Section, Settings, Style, Ticks, Uv, View, ZOrigin,
    conventions,
};
pub use trio::{Metres, Trio};

/// A value with the field or fallback that gave it.
#[derive(Debug, Clone, PartialEq)]
pub struct Sourced<T> {
    pub value: T,
    pub source: String,
}

impl<T> Sourced<T> {
    pub fn new(value: T, source: impl Into<String>) -> Self {
        Self { value, source: source.into() }
    }
}
