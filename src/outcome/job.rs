//! The kinds of run.

/// What is done with each case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Job {
    Check,
    Explain,
    Test,
    Bless,
}

impl Job {
    /// The command that does it, by which a report names it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Check => "check",
            Self::Explain => "explain",
            Self::Test => "test",
            Self::Bless => "bless",
        }
    }
}
