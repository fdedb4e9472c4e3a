//! Finds cases, runs them side by side, and keeps their goldens. Knows no output format.

pub mod bless;
mod bugs;
pub mod bundle;
pub mod case;
pub mod describe;
mod discover;
mod fingerprint;
pub mod git;
mod golden;
mod marker;
mod measured;
pub mod merge;
pub mod pictures;
pub mod review;
mod run;
mod seal;
mod selection;
pub mod shard;
pub mod sweep;
mod words;

pub use case::{Case, load_hole};
pub use discover::{DEFAULT_PATH, Found, discover};
pub use measured::Measured;
pub use run::{Run, side_by_side};
pub use selection::Selection;
pub use words::path_word;
