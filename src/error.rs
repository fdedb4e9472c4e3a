//! What can go wrong, and the exit code that each kind earns.

use std::path::{Path, PathBuf};

/// Why a case or a run could not be completed.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, understood or written.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file or folder at fault.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A value that was given in memory cannot be used.
    #[error("{input}: {cause}")]
    #[non_exhaustive]
    Input {
        /// Which one.
        input: Input,
        /// What is wrong with it.
        cause: String,
    },
    /// A field of [`Settings`](crate::Settings) has a value that `boresight.toml` would refuse.
    #[error("{cause}")]
    #[non_exhaustive]
    Setting {
        /// Its key in `boresight.toml`.
        key: &'static str,
        /// What is wrong with it.
        cause: String,
    },
    /// The arguments ask for something that cannot be done.
    #[error("{0}")]
    Usage(String),
    /// There is no adapter, or the GPU failed.
    #[error("{0}")]
    Gpu(String),
}

/// A value that was given in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// The record's JSON.
    Record,
    /// The settings' TOML.
    Settings,
    /// An image's bytes.
    Image,
    /// Field's capture.
    Capture,
    /// The screenshot of Hub.
    Screenshot,
    /// The chart that Hub was given.
    Chart,
    /// The drillhole's points or survey.
    Trajectory,
}

impl std::fmt::Display for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "the {}", format!("{self:?}").to_lowercase())
    }
}

/// Where something came from, to name it in an error.
#[derive(Debug, Clone)]
pub(crate) enum Origin {
    File(PathBuf),
    Memory(Input),
}

impl Origin {
    pub(crate) fn error(&self, cause: impl ToString) -> Error {
        match self {
            Self::File(path) => Error::file(path, cause),
            Self::Memory(input) => Error::input(*input, cause),
        }
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn file(path: impl AsRef<Path>, cause: impl ToString) -> Self {
        Self::File { path: path.as_ref().to_owned(), cause: cause.to_string() }
    }

    pub(crate) fn input(input: Input, cause: impl ToString) -> Self {
        Self::Input { input, cause: cause.to_string() }
    }

    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::File { .. } | Self::Input { .. } | Self::Setting { .. } | Self::Usage(_) => 2,
            Self::Gpu(_) => 3,
        }
    }
}

/// Names the file that a bare cause is about.
pub(crate) trait InFile<T> {
    fn in_file(self, path: impl AsRef<Path>) -> Result<T>;
}

impl<T, E: ToString> InFile<T> for Result<T, E> {
    fn in_file(self, path: impl AsRef<Path>) -> Result<T> {
        self.map_err(|cause| Error::file(path, cause))
    }
}
