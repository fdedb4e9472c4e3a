//! An audit as a static page. As in [`html`](crate::report::html), the data is only ever set as text.

use std::{
    collections::BTreeMap,
    path::{Component, Path},
};

use serde::Serialize;

use super::summary;
use crate::{
    audit::outcome::{Audit, Cause, Correction, Pattern, RowReport, Status, StructureReport, Totals},
    error::{InFile, Result},
    files,
    report::html::{Assets, assets, png_bytes, url_within},
};

/// The page itself is last, so that it is not there before what it loads.
const ASSETS: Assets =
    assets!("assets/audit": "audit.css", "stereonet.js", "table.js", "row.js", "audit.js", "index.html");

#[derive(Serialize)]
struct Data<'a> {
    totals: Totals,
    learned: Vec<String>,
    notes: Vec<&'a String>,
    /// Whether the poles are in the world, and not in the core's own frame.
    has_holes: bool,
    patterns: &'a [Pattern],
    structures: &'a [StructureReport],
    rows: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    case: &'a str,
    status: Status,
    hole: Option<&'a str>,
    causes: &'a [Cause],
    corrections: &'a [Correction],
    /// URLs, from the page.
    files: BTreeMap<&'a str, String>,
}

/// The pictures that Boresight drew are brought into `folder`. The captures themselves are only linked to.
pub fn write(audit: &Audit, folder: &Path) -> Result<()> {
    let data = Data {
        totals: audit.totals,
        learned: summary::learned(audit, true),
        notes: audit.errors.iter().chain(&audit.method.notes).collect(),
        has_holes: audit.method.has_trajectory,
        patterns: &audit.patterns,
        structures: &audit.structures,
        rows: audit.rows.iter().map(|report| row(report, folder)).collect::<Result<_>>()?,
    };
    // A browser reads a string of JSON several times as fast as the same in JavaScript.
    let json = serde_json::to_string(&data).and_then(|json| serde_json::to_string(&json)).in_file(folder)?;
    files::write(&folder.join("audit-data.js"), format!("window.BORESIGHT_AUDIT = JSON.parse({json});\n").as_bytes())?;
    ASSETS.iter().try_for_each(|(name, content)| files::write(&folder.join(name), content))
}

fn row<'a>(report: &'a RowReport, folder: &Path) -> Result<Row<'a>> {
    let mut urls = BTreeMap::new();
    for (role, path) in &report.files {
        let path = Path::new(path);
        let url = match url_within(folder, path) {
            Some(url) => Some(url),
            None if role == "original" => url_from(folder, path),
            None => {
                let url = format!("pictures/{}/{}.png", files::safe_name(&report.case), files::safe_name(role));
                png_bytes(path).map(|bytes| files::write(&folder.join(&url), &bytes)).transpose()?.map(|()| url)
            }
        };
        urls.extend(url.map(|url| (role.as_str(), url)));
    }
    let RowReport { case, status, hole, causes, corrections, .. } = report;
    Ok(Row { case, status: *status, hole: hole.as_deref(), causes, corrections, files: urls })
}

/// The relative URL that leads from `folder` to a file. There is none across Windows's drives.
fn url_from(folder: &Path, file: &Path) -> Option<String> {
    let (folder, file) = (folder.canonicalize().ok()?, file.canonicalize().ok()?);
    let shared = folder.components().zip(file.components()).take_while(|(a, b)| a == b).count();
    let escape = |byte: &u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-_.".contains(byte) => char::from(*byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let name = |part: Component| part.as_os_str().as_encoded_bytes().iter().map(escape).collect::<String>();
    let up = folder.components().skip(shared).map(|_| "..".to_owned());
    (shared > 0).then(|| up.chain(file.components().skip(shared).map(name)).collect::<Vec<_>>().join("/"))
}
