//! Each address, and the threads on which its work is done.

use std::{
    path::Path,
    sync::{Arc, OnceLock},
};

use http_body_util::Full;
use hyper::{
    Method, Request, StatusCode,
    body::{Bytes, Incoming},
    header::{self, HeaderValue},
};
use serde_json::Value;
use tokio::sync::Semaphore;

use super::{
    answer::Answer,
    dropped::{self, File},
    guard::{self, Token, parameter},
    learn, page,
    refusal::Refusal,
    store::Store,
    ticket::{Case, Draft, Lack, Ticket},
    upload::Upload,
};
use crate::{
    error::{Error, Result},
    input::Settings,
    render::Renderer,
    scene::views::Orbit,
    suite,
};

/// The page loads nothing from outside, no other page may frame it or embed its pictures, and no cache keeps them.
const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];
/// A ticket takes about this many times the memory of its decoded images, in frames, pictures and prepared captures.
const COPIES: usize = 8;
/// The sides of the 3D view, in pixels.
const CORE_PX: std::ops::RangeInclusive<f64> = 16.0..=2048.0;

type Response = hyper::Response<Full<Bytes>>;

/// A ticket, and its answers once they have been asked for.
pub struct Held {
    ticket: Ticket,
    saved: OnceLock<Result<Answer>>,
    corrected: OnceLock<Result<Option<Answer>>>,
}

pub struct Server {
    token: Option<Token>,
    adapter: Option<String>,
    pub(super) store: Store<Held>,
    /// Explaining, bundling and calibrating take seconds. Sorting files and turning a core must not wait behind them.
    slow: Lane,
    quick: Lane,
}

/// Runs so many jobs at once, off the thread that serves. The rest wait in order.
struct Lane(Arc<Semaphore>);

impl Lane {
    fn new() -> Self {
        // One more than the cores, since a job spends part of its time waiting for the GPU.
        Self(Arc::new(Semaphore::new(std::thread::available_parallelism().map_or(1, usize::from) + 1)))
    }

    async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let turn = Arc::clone(&self.0).acquire_owned().await;
        // The job keeps its turn even if whoever asked for it has gone.
        let done = tokio::task::spawn_blocking(move || (job(), turn).0).await;
        let advice = "This met a fault in Boresight itself. Please report it, with the ticket's files.";
        done.unwrap_or_else(|_| Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, advice)))
    }
}

/// Those that a record in the working folder would get. They are read for each ticket, so an edit needs no restart.
fn folder_settings() -> Result<Settings> {
    let here = Path::new(".");
    let case = suite::Case {
        name: String::new(),
        root: here.into(),
        record_path: here.join("record.json"),
        row: Ok(String::new()),
        row_id: None,
        row_number: 0,
        capture: None,
        selection: Arc::default(),
    };
    case.settings()
}

impl Server {
    /// Fails at once on bad settings or no adapter, which nobody at the page could put right.
    pub fn new(token: Option<Token>, adapter: Option<&str>) -> Result<Self> {
        folder_settings()?;
        Renderer::warmed_up(adapter)?;
        Ok(Self {
            token,
            adapter: adapter.map(str::to_owned),
            store: Store::new(),
            slow: Lane::new(),
            quick: Lane::new(),
        })
    }

    /// A lost device costs only the ticket that met it.
    fn renderer(&self) -> Result<&'static Renderer> {
        Renderer::forget_failures();
        Renderer::shared(self.adapter.as_deref())
    }

    /// Gives back the renderer's memory if no ticket is held.
    pub(super) fn rest_if_idle(self: &Arc<Self>) {
        let server = Arc::clone(self);
        if server.store.is_empty() {
            tokio::task::spawn_blocking(move || server.renderer().map(Renderer::rest));
        }
    }

    pub(super) async fn respond(self: &Arc<Self>, request: Request<Incoming>) -> Response {
        let mut response = self.route(request).await.unwrap_or_else(|Refusal { status, message }| {
            let mut response = file("refusal.txt", message);
            *response.status_mut() = status;
            response
        });
        for (name, value) in HEADERS {
            response.headers_mut().insert(name, HeaderValue::from_static(value));
        }
        response
    }

    async fn route(self: &Arc<Self>, request: Request<Incoming>) -> Result<Response, Refusal> {
        guard::admit(&request, self.token.as_ref())?;
        let path = request.uri().path().to_owned();
        let server = Arc::clone(self);
        match (request.method(), &path.split('/').skip(1).collect::<Vec<_>>()[..]) {
            (&Method::GET, [""]) => {
                let mut response = file("index.html", page::index());
                let cookie = self.token.as_ref().and_then(|token| token.cookie().parse().ok());
                response.headers_mut().extend(cookie.map(|cookie| (header::SET_COOKIE, cookie)));
                Ok(response)
            }
            (&Method::POST, ["tickets"]) => {
                let upload = Upload::read(request).await?;
                self.quick.run(move || server.sort(upload)).await.map(json)
            }
            (&Method::DELETE, ["tickets", id]) => {
                self.store.remove(id);
                self.rest_if_idle();
                Ok(Response::default())
            }
            (&Method::POST, ["tickets", id, "learn"]) => {
                let upload = Upload::read(request).await?;
                let held = self.store.get(id)?;
                let learn = move || {
                    let files = dropped::files(upload.files)?;
                    Ok(learn::from(server.renderer()?, &files, &held.case()?.model.settings)?)
                };
                self.slow.run(learn).await.map(json)
            }
            (&Method::GET, ["tickets", id, version @ ("saved" | "corrected"), name]) => {
                self.of_answer(&request, id, *version == "corrected", name).await
            }
            (&Method::GET, [folder, name]) => {
                page::asset(folder, name).map(|bytes| file(name, bytes)).ok_or_else(Refusal::not_found)
            }
            _ => Err(Refusal::not_found()),
        }
    }

    /// Makes a ticket from files, or from the ticket `after` and one change to it: more files, a `row`, or a `role`
    /// for a `file`. The new ticket has a new id, so a late answer can never be taken for its own.
    fn sort(&self, mut upload: Upload) -> Result<Value, Refusal> {
        let before = upload.text("after").map(|id| self.store.get(id)).transpose()?;
        let before = before.as_ref().map(|held| &held.ticket);
        let mut files: Vec<File> = upload.text("learned").map(File::learned).into_iter().collect();
        files.extend(upload.text("is_sample").map(|_| File::defaults()));
        files.extend(dropped::files(std::mem::take(&mut upload.files))?);
        let role = upload.text("role").map(|role| serde_json::from_value(role.into())).transpose();
        let draft = match (before, upload.number("row")?, upload.number("file")?.zip(role.map_err(Refusal::malformed)?))
        {
            (None, ..) => Draft { files, ..Draft::default() },
            (Some(before), Some(row), _) => before.with_row(row),
            (Some(before), _, Some((file, role))) => before.with_role(file, role),
            (Some(before), ..) => before.with_files(files),
        };
        dropped::require_room(&draft.files)?;
        let ticket = Ticket::new(draft, folder_settings()?);
        let file_bytes: usize = ticket.draft.files.iter().map(|file| file.bytes.len()).sum();
        let bytes = file_bytes + COPIES * ticket.case.as_ref().map_or(0, Case::pixel_bytes);
        let held = Arc::new(Held { ticket, saved: OnceLock::new(), corrected: OnceLock::new() });
        upload.text("after").inspect(|id| self.store.remove(id));
        Ok(held.ticket.json(&self.store.insert(Arc::clone(&held), bytes)?))
    }

    async fn of_answer(
        self: &Arc<Self>,
        request: &Request<Incoming>,
        id: &str,
        is_corrected: bool,
        name: &str,
    ) -> Result<Response, Refusal> {
        let (server, held) = (Arc::clone(self), self.store.get(id)?);
        let is_ready = if is_corrected { held.corrected.get().is_some() } else { held.saved.get().is_some() };
        let lane = if is_ready && name != "bundle.zip" { &self.quick } else { &self.slow };
        let view = core_view(request);
        let (id, name) = (id.to_owned(), name.to_owned());
        lane.run(move || {
            let answer = held.answer(&server, &id, is_corrected)?;
            let bytes = match name.as_str() {
                "answer.json" => answer.json().to_string().into(),
                "core.png" => view.map(|(orbit, size)| answer.core(orbit, size))??,
                "bundle.zip" if !is_corrected => answer.bundle(held.case()?)?,
                _ => answer.pictures.get(&name).ok_or_else(Refusal::not_found)?.clone(),
            };
            Ok(file(&name, bytes))
        })
        .await
    }
}

impl Held {
    fn case(&self) -> Result<&Case> {
        self.ticket.case.as_ref().map_err(|lack| match lack {
            Lack::Needs(advice) => Error::Usage((*advice).into()),
            Lack::Error(error) => error.clone(),
        })
    }

    fn answer(&self, server: &Server, id: &str, is_corrected: bool) -> Result<&Answer, Refusal> {
        let case = self.case()?;
        let url = |version: &str| format!("tickets/{id}/{version}/");
        let saved = self.saved.get_or_init(|| Answer::as_saved(server.renderer()?, case, &url("saved")));
        let saved = saved.as_ref().map_err(Error::clone)?;
        if !is_corrected {
            return Ok(saved);
        }
        let corrected = self.corrected.get_or_init(|| saved.as_corrected(case, &url("corrected")));
        corrected.as_ref().map_err(Error::clone)?.as_ref().ok_or_else(Refusal::not_found)
    }
}

/// The camera and the size that a request for the 3D view gives.
fn core_view(request: &Request<Incoming>) -> Result<(Orbit, (u32, u32)), Refusal> {
    let number = |key, range: std::ops::RangeInclusive<f64>| {
        let value = parameter(request, key).and_then(|text| text.parse().ok()).filter(|value| range.contains(value));
        value.ok_or_else(|| Refusal::malformed(format!("{key} must be from {} to {}", range.start(), range.end())))
    };
    let orbit = Orbit {
        yaw_deg: number("yaw", Orbit::YAWS_DEG)?,
        pitch_deg: number("pitch", Orbit::PITCHES_DEG)?,
        zoom: number("zoom", Orbit::ZOOMS)?,
    };
    Ok((orbit, (number("width", CORE_PX)? as u32, number("height", CORE_PX)? as u32)))
}

fn json(value: Value) -> Response {
    file("answer.json", value.to_string())
}

/// With the media type that its name stands for.
fn file(name: &str, bytes: impl Into<Bytes>) -> Response {
    let media_type = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("json") => "application/json",
        Some("png") => "image/png",
        Some("zip") => "application/zip",
        _ => "text/plain; charset=utf-8",
    };
    let mut response = Response::new(Full::new(bytes.into()));
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
    response
}
