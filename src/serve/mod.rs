//! The page for support: a ticket's files in, `explain`'s answer out.
//!
//! ```text
//! guard    who may ask                       upload   a request's files, within the limits
//! dropped  what each file is                 pairing  which images belong to which record
//! roles    what a file may be used as        cast     which image has which role
//! ticket   all that, ready to measure
//! answer   the explanation and its pictures  learn    an app's settings, from more captures
//! ```
//!
//! Nothing here writes to the disk, so nothing is left however the process ends. A temporary folder would let `suite`
//! read tickets as it reads cases, but a kill would leave a customer's files in it.
//!
//! One thread moves all the bytes, and never waits for any one request. The measuring is done on others.

mod answer;
mod cast;
mod dropped;
mod guard;
mod learn;
mod limits;
mod page;
mod pairing;
mod refusal;
mod roles;
mod routes;
mod store;
mod ticket;
mod upload;

use std::{convert::Infallible, io, sync::Arc, time::Duration};

pub use guard::Token;
use hyper::{server::conn::http1, service::service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
pub use routes::Server;
use tokio::time::{sleep, timeout};

/// Accepting fails while the process is out of descriptors, which the time limits soon give back.
const ACCEPT_AGAIN: Duration = Duration::from_millis(50);
/// How often idle tickets are looked for.
const SWEEP: Duration = Duration::from_secs(60);

/// Serves until the process ends.
pub fn run(server: Server, listener: std::net::TcpListener) -> io::Result<Infallible> {
    let server = Arc::new(server);
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        let swept = Arc::clone(&server);
        tokio::spawn(async move {
            loop {
                sleep(SWEEP).await;
                swept.store.sweep(std::time::Instant::now());
                swept.rest_if_idle();
            }
        });
        loop {
            match listener.accept().await {
                Ok((stream, _)) => {
                    drop(tokio::spawn(timeout(limits::CONNECTION, converse(Arc::clone(&server), stream))))
                }
                Err(_) => sleep(ACCEPT_AGAIN).await,
            }
        }
    })
}

async fn converse(server: Arc<Server>, stream: tokio::net::TcpStream) {
    let respond = service_fn(|request| async { Ok::<_, Infallible>(server.respond(request).await) });
    // A connection that fails concerns only whoever made it.
    stream.set_nodelay(true).ok();
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new()).header_read_timeout(limits::SILENCE);
    http.serve_connection(TokioIo::new(stream), respond).await.ok();
}
