//! The page's own files, which are all in the binary. The viewer, its markup included, is the HTML report's.

use std::sync::LazyLock;

use hyper::body::Bytes;

use super::{limits, refusal::Refusal};
use crate::report::html::{self, Assets, assets};

const OWN: Assets = assets!("assets/serve": "serve.css", "page.js", "server.js", "intake.js", "files.js", "core.js",
    "learn.js", "reply.js", "saving.js");
/// A simulated capture from the three.js stand-in.
const SAMPLE: Assets = assets!("goldens/plain": "record.json", "field.png");

/// Ours, with the report's one `<article>` and one `<dialog>` in their places.
static INDEX: LazyLock<String> = LazyLock::new(|| {
    let of_report = |tag: &str| {
        let page = include_str!("../../assets/report/index.html");
        let end = format!("</{tag}>");
        page.find(&format!("<{tag}")).zip(page.find(&end)).map_or("", |(from, to)| &page[from..to + end.len()])
    };
    include_str!("../../assets/serve/index.html")
        .replace("<!-- the report's article -->", of_report("article"))
        .replace("<!-- the report's dialog -->", of_report("dialog"))
        .replace("{bytes}", &limits::TICKET_BYTES.to_string())
        .replace("{files}", &limits::FILES.to_string())
        .replace("{too large}", &Refusal::too_large().message)
});

pub fn index() -> Bytes {
    INDEX.as_str().into()
}

pub fn asset(folder: &str, name: &str) -> Option<Bytes> {
    let (_, assets) = [("report", html::ASSETS), ("serve", OWN), ("sample", SAMPLE)]
        .into_iter()
        .find(|(known, _)| *known == folder)?;
    assets.iter().find(|(known, _)| *known == name).map(|&(_, bytes)| bytes.into())
}
