//! A record as the library's users hold it, with its fields hidden.

use crate::{
    error::{Error, Input, Result},
    input,
};

/// One measurement as Field saved it.
#[derive(Debug, Clone, PartialEq)]
pub struct Record(pub(crate) input::Record);

impl Record {
    /// Reads a record's JSON, in any of the spellings that Field has used.
    ///
    /// # Errors
    /// [`Error::Input`] if it is not a measurement, or a value in it is out of range.
    pub fn parse(json: &str) -> Result<Self> {
        input::Record::parse(json).map(Self).map_err(|cause| Error::input(Input::Record, cause))
    }
}
