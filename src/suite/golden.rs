//! A case's goldens: each view's render, held against the stored one.

use std::path::{Path, PathBuf};

use image::RgbaImage;

use super::{Case, load_hole, seal};
use crate::{
    check::{Staged, Trial, change, pictures},
    compare::pixels::{self, Comparison, Levels},
    error::{Error, InFile, Result},
    files,
    input::{Choice, Settings, View, picture},
    outcome::{GoldenReport, GoldenStatus, TOOL},
    render::Renderer,
    report::goldens,
};

/// Recorded in each golden. It changes when the way in which a view is drawn does.
const FORMAT: &str = "1";

const ADAPTER_KEY: &str = "boresight:adapter";

/// What a golden's file holds.
enum Stored {
    /// The render itself, as its seal says.
    Sealed,
    Decoded(RgbaImage),
}

impl Stored {
    fn read(path: &Path, render: &RgbaImage) -> Result<Self> {
        let file = picture::bytes(path)?;
        if seal::holds(&file, render) {
            Ok(Self::Sealed)
        } else {
            picture::decode(&file).map(Self::Decoded).in_file(path)
        }
    }
}

/// One view's render and its golden.
pub struct Golden {
    pub path: PathBuf,
    view: View,
    pub render: RgbaImage,
    stored: Option<Stored>,
    pub report: GoldenReport,
}

/// Draws the field view and each view that the settings list, and compares each with its golden.
pub fn compare_all(renderer: &Renderer, case: &Case, trial: &Trial) -> Result<Vec<Golden>> {
    let staged = &trial.staged;
    let settings = &staged.model.settings;
    let compare = |view: View| {
        let missing = || {
            Error::file(
                case.folder(),
                "lists the trajectory view, but has no trajectory.csv or .json in it or above it",
            )
        };
        let hole = (view == View::Trajectory).then(|| {
            load_hole(&case.trajectory_path()?.ok_or_else(missing)?, glam::DVec3::ZERO, None, &staged.model.record)
        });
        let render = match view {
            View::Field => trial.picture(renderer)?,
            _ => {
                pictures::draw(renderer, &[staged.into()], hole.transpose()?.as_ref(), pictures::Request::plain(view))?
            }
        };
        Ok(Golden::new(case.golden_path(view), view, render, settings).naming_adapters(renderer.label()))
    };
    let mut goldens = [View::Field].iter().chain(&settings.views).copied().map(compare).collect::<Result<Vec<_>>>()?;
    describe(&mut goldens, staged);
    Ok(goldens)
}

/// Says what changed in each golden that differs. Marks are measured in the field view, which speaks for the other views too.
pub(super) fn describe(goldens: &mut [Golden], staged: &Staged) {
    let mut of_field = None;
    for golden in goldens.iter_mut().filter(|golden| !golden.matches()) {
        let Some(stored) = golden.stored() else { continue };
        let words = if golden.view == View::Field {
            of_field = goldens::changes(&change::between(staged, stored, &golden.render));
            of_field.clone()
        } else {
            goldens::changes(change::of_any_view(stored, &golden.render).as_slice()).or_else(|| of_field.clone())
        };
        golden.report.change = words;
    }
}

/// The adapter that a golden says it was drawn on.
fn adapter_of(path: &Path) -> Option<String> {
    let reader = png::Decoder::new(std::io::BufReader::new(std::fs::File::open(path).ok()?)).read_info().ok()?;
    reader
        .info()
        .uncompressed_latin1_text
        .iter()
        .find(|chunk| chunk.keyword == ADAPTER_KEY)
        .map(|chunk| chunk.text.clone())
}

impl Golden {
    pub(super) fn new(path: PathBuf, view: View, render: RgbaImage, settings: &Settings) -> Self {
        let mut report =
            GoldenReport { view: view.name().into(), path: files::slashed(&path), ..GoldenReport::default() };
        let stored = match Stored::read(&path, &render) {
            Ok(stored) => Some(stored),
            Err(Error::File { cause, .. }) if path.symlink_metadata().is_ok() => {
                report.status = GoldenStatus::Corrupt;
                report.message = cause;
                None
            }
            Err(_) => {
                report.message = goldens::MISSING.into();
                None
            }
        };
        let compare = |stored: &Stored| match stored {
            Stored::Sealed => Comparison::Matches(Levels::none()),
            Stored::Decoded(stored) => pixels::compare(stored, &render, settings),
        };
        if let Some(comparison) = stored.as_ref().map(compare) {
            report.message = goldens::comparison(&comparison, settings);
            report.status = match comparison {
                Comparison::WrongSize { .. } => GoldenStatus::WrongSize,
                Comparison::Matches(_) => GoldenStatus::Matches,
                Comparison::Differs(_) => GoldenStatus::Differs,
            };
            if let Comparison::Matches(levels) | Comparison::Differs(levels) = comparison {
                report.failed_pixels = Some(levels.over(settings.max_level_difference));
                report.max_difference = Some(levels.largest());
            }
        }
        Self { path, view, render, stored, report }
    }

    /// Says so if the golden differs and was drawn by another adapter than `ours`.
    fn naming_adapters(mut self, ours: &str) -> Self {
        let theirs = (self.report.status == GoldenStatus::Differs).then(|| adapter_of(&self.path)).flatten();
        if let Some(theirs) = theirs.filter(|theirs| *theirs != ours.replace(|c: char| !c.is_ascii(), "?")) {
            self.report.message += &goldens::other_adapter(&theirs, ours);
        }
        self
    }

    /// The golden's pixels, if it could be read.
    pub fn stored(&self) -> Option<&RgbaImage> {
        self.stored.as_ref().map(|stored| match stored {
            Stored::Sealed => &self.render,
            Stored::Decoded(stored) => stored,
        })
    }

    pub fn matches(&self) -> bool {
        self.report.status == GoldenStatus::Matches
    }

    /// Makes the render the golden.
    pub fn write(&self, adapter: &str) -> Result<()> {
        files::write_durably(&self.path, &encoded(&self.render, adapter).in_file(&self.path)?)
    }
}

/// The golden's file for a render. There is no clock time in it, so the same render is the same file.
pub fn encoded(render: &RgbaImage, adapter: &str) -> Result<Vec<u8>, png::EncodingError> {
    let text = [("Software", TOOL), ("boresight:format", FORMAT), (ADAPTER_KEY, adapter)];
    let mut file = files::encode_png(render, png::Compression::Fast, &text)?;
    seal::add(&mut file, render);
    Ok(file)
}
