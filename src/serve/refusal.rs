//! Why a request is not answered, in words that say what to do next.

use hyper::StatusCode;

use super::limits;
use crate::error::Error;

#[derive(Debug)]
pub struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    pub fn malformed(cause: impl std::fmt::Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, format!("The request is broken ({cause}). Reload the page and try again."))
    }

    pub fn not_found() -> Self {
        Self::new(StatusCode::NOT_FOUND, "There is nothing at this address. The page is at /.")
    }

    pub fn forgotten() -> Self {
        Self::new(StatusCode::GONE, "This ticket is no longer held. Drop all its files again.")
    }

    pub fn too_large() -> Self {
        let (size, count) = (limits::TICKET_BYTES >> 20, limits::FILES);
        Self::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!(
                "That is over the limit of {size} MiB or {count} files for one ticket. Drop only this ticket's record \
                 and images, or run `boresight explain` on the whole folder."
            ),
        )
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let is_ours = matches!(error, Error::Gpu(_));
        Self::new(
            if is_ours { StatusCode::INTERNAL_SERVER_ERROR } else { StatusCode::UNPROCESSABLE_ENTITY },
            error.to_string(),
        )
    }
}
