//! Reads a request's form, within the limits of size and time.

use std::collections::HashMap;

use http_body_util::{BodyExt, Full};
use hyper::{
    Request, StatusCode,
    body::{Body, Bytes, Incoming},
    header::CONTENT_TYPE,
};

use super::{limits, refusal::Refusal};

/// The fields of a `multipart/form-data` body.
#[derive(Default)]
pub struct Upload {
    /// Each with the name that its sender gave it, which is only ever a label.
    pub files: Vec<(String, Bytes)>,
    texts: HashMap<String, String>,
}

impl Upload {
    pub async fn read(request: Request<Incoming>) -> Result<Self, Refusal> {
        if request.body().size_hint().lower() > limits::TICKET_BYTES as u64 {
            return Err(Refusal::too_large());
        }
        let kind = request.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let boundary = multer::parse_boundary(kind.unwrap_or_default()).map_err(Refusal::malformed)?;
        let body = Full::new(whole(request.into_body()).await?);
        let mut form = multer::Multipart::new(body.into_data_stream(), boundary);
        let mut upload = Self::default();
        while let Some(field) = form.next_field().await.map_err(Refusal::malformed)? {
            if field.index() > 2 * limits::FILES {
                return Err(Refusal::too_large());
            }
            let (key, file_name) = (field.name().unwrap_or_default().to_owned(), field.file_name().map(str::to_owned));
            let bytes = field.bytes().await.map_err(Refusal::malformed)?;
            match file_name {
                Some(name) => upload.files.push((name, bytes)),
                None => drop(upload.texts.insert(key, String::from_utf8_lossy(&bytes).into_owned())),
            }
        }
        Ok(upload)
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.texts.get(key).map(String::as_str)
    }

    pub fn number(&self, key: &str) -> Result<Option<usize>, Refusal> {
        self.text(key).map(str::parse).transpose().map_err(|_| Refusal::malformed(format!("{key} is not a number")))
    }
}

async fn whole(mut body: Incoming) -> Result<Bytes, Refusal> {
    let stalled = |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "The upload stalled. Drop the files again.");
    let mut bytes = Vec::new();
    while let Some(frame) = tokio::time::timeout(limits::SILENCE, body.frame()).await.map_err(stalled)? {
        let data = frame.map_err(Refusal::malformed)?.into_data().unwrap_or_default();
        if bytes.len() + data.len() > limits::TICKET_BYTES {
            return Err(Refusal::too_large());
        }
        bytes.extend_from_slice(&data);
    }
    Ok(bytes.into())
}
