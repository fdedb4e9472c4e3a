//! Finds cases, runs them side by side, and keeps their goldens. Knows no output format.

pub mod bless;
pub mod bundle;
pub mod case;
pub mod describe;
mod discover;
pub mod files;
pub mod findings;
mod golden;
pub mod learned;
mod measured;
pub mod merge;
pub mod outcome;
pub mod pictures;
mod run;
pub mod shard;
mod words;

pub use case::{Case, load_hole};
pub use discover::{DEFAULT_PATH, Found, Selection, discover};
pub use measured::Measured;
pub use run::{Job, Run, side_by_side};
pub use words::path_word;
