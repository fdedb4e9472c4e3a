//! The command line. The doc comments here are the `--help` text.

mod audit;

use std::path::PathBuf;

pub use audit::AuditArgs;
use clap::{Args, Parser, Subcommand};
use glam::DVec3;

use crate::{
    input::{Choice, HubView, Uv, View, limits},
    scene::views::Orbit,
    suite::{DEFAULT_PATH, Selection, shard::Shard},
};

/// Where pictures and pages go when no `--out` is given.
pub const DEFAULT_OUT: &str = "boresight-out";

const EXAMPLES: &str = "\
Examples:
  boresight init demo && boresight check demo
  boresight explain record.json --capture photo.jpg
  boresight test --html report
  boresight render goldens/plain -o orbit.png --view orbit

Exit codes (the highest wins):
  0  all is well
  1  something disagrees, is unproven or differs from its golden
  2  bad input or usage
  3  no adapter, or the GPU failed";

/// Proves that a drill-core capture and its record agree to the pixel
#[derive(Parser)]
#[command(name = "boresight", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Draw with the adapter whose name or backend has these words; `doctor` lists them
    #[arg(long, global = true, value_name = "NAME", help_heading = "Machine")]
    pub adapter: Option<String>,
    /// Print the milliseconds spent in each stage on standard error
    #[arg(long, global = true, help_heading = "Machine")]
    pub timings: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Measure Field's capture against the render
    #[command(
        after_help = "Examples:\n  boresight check goldens\n  boresight check export.csv --images photos --json -"
    )]
    Check(RunArgs),
    /// Check, and say why a case disagrees, which side is at fault and how to mend it
    #[command(
        after_help = "Examples:\n  boresight explain record.json --capture photo.jpg\n  boresight explain ticket --hub screenshot.png --bundle repro"
    )]
    Explain {
        #[command(flatten)]
        run: RunArgs,
        /// Write a case that reproduces the problem on its own, without names, depths or EXIF
        #[arg(long, value_name = "DIR")]
        bundle: Option<PathBuf>,
        /// Also print a reply for the customer, in this language
        #[arg(long, value_name = "LANGUAGE", value_parser = clap::builder::PossibleValuesParser::new(crate::report::reply::languages()))]
        reply: Option<String>,
    },
    /// Open a page for support: drop a ticket's files on it, and read the answer
    #[cfg(feature = "serve")]
    Serve(super::serve::ServeArgs),
    /// Check, and compare each render with its golden.png
    #[command(
        after_help = "Examples:\n  boresight test --html report\n  boresight test --shard 2/4 --json shard-2.json"
    )]
    Test(RunArgs),
    /// Write the goldens that are missing or failing
    #[command(after_help = "Examples:\n  boresight bless --dry-run\n  boresight bless --filter n-core --prune")]
    Bless(BlessArgs),
    /// Write cases that try each rule of Hub's, with no capture; `check` then judges your screenshots of them
    #[command(after_help = "Examples:\n  boresight sweep sweep\n  boresight sweep sweep --like goldens/plain --seed 7")]
    Sweep(super::sweep::SweepArgs),
    /// Write the scene that stands in for Field's camera
    #[command(hide = true)]
    Board { output: PathBuf },
    /// Say where to tap a trio, in a screenshot of Field's preview of that scene
    #[command(hide = true)]
    Taps {
        preview: PathBuf,
        #[arg(value_parser = |text: &str| within(text, 0.1..=10.0))]
        pixel_ratio: f64,
        trio: usize,
    },
    /// Draw a case to a PNG
    #[command(
        after_help = "Examples:\n  boresight render goldens/plain -o frame.png\n  boresight render goldens/plain -o orbit.png --view orbit --yaw -60 --size 800x800"
    )]
    Render(RenderArgs),
    /// Write a stand-in for the capture that has no marks, so that every mark on it in Hub must be Hub's own
    #[command(
        after_help = "Example:\n  boresight chart goldens/plain -o chart.png\n  boresight check goldens/plain --hub screenshot.png --hub-texture chart.png"
    )]
    Chart(ChartArgs),
    /// Print every resolved value and where it came from; needs no image and no adapter
    #[command(
        after_help = "Example:\n  boresight inspect record.json --trajectory survey.csv --collar 412000,7500000,2300"
    )]
    Inspect(InspectArgs),
    /// Say what changed between two folders of cases, or compare two images as `test` does
    #[command(
        after_help = "Examples:\n  boresight diff --base main goldens\n  boresight diff old.png new.png --set max_level_difference=0"
    )]
    Diff(DiffArgs),
    /// Learn how an app frames and draws from its captures, and print that as a boresight.toml
    #[command(after_help = "Example:\n  boresight calibrate captures -o captures/boresight.toml")]
    Calibrate(CalibrateArgs),
    /// Find the structures of a database export that are logged wrong, and what they should be
    Audit(AuditArgs),
    /// Join the JSON reports of shards; fails if one is missing
    #[command(after_help = "Example:\n  boresight merge shard-*.json --html report")]
    Merge {
        /// The shards' --json files
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        reports: ReportArgs,
        /// For an audit: write the corrections here, in place of corrections.csv beside the page
        #[arg(long, value_name = "FILE", help_heading = "Reports")]
        csv: Option<PathBuf>,
        /// For an audit: write the CSV with semicolons and decimal commas
        #[arg(long, help_heading = "Reports")]
        decimal_comma: bool,
        /// For an audit: list what is new since this earlier report, and fail only on that
        #[arg(long, value_name = "REPORT", help_heading = "Reports")]
        baseline: Option<PathBuf>,
    },
    /// List the adapters, name the one chosen and draw a test frame
    Doctor,
    /// Write a commented boresight.toml and one sample case
    Init {
        /// Where to write them
        #[arg(value_name = "DIR", default_value = ".")]
        folder: PathBuf,
    },
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(boresight completions bash)")]
    Completions { shell: clap_complete::Shell },
}

/// Which cases to take from the paths, and what to override in them.
#[derive(Args)]
#[command(next_help_heading = "Cases")]
pub struct CaseArgs {
    /// Override a setting, such as tolerance_px=0.5; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    assignments: Vec<String>,
    /// The capture, in place of the case's field.*
    #[arg(long, value_name = "IMAGE")]
    capture: Option<PathBuf>,
    /// A screenshot of Hub, in place of the case's hub.*
    #[arg(long, value_name = "IMAGE")]
    hub: Option<PathBuf>,
    /// What that screenshot is of [default: canvas; `explain` works it out]
    #[arg(long, value_name = "VIEW")]
    hub_view: Option<HubView>,
    /// The chart that Hub was given for that screenshot, in place of the case's hub-texture.*
    #[arg(long, value_name = "IMAGE")]
    hub_texture: Option<PathBuf>,
    /// The folder of a database export's captures, each named after its row's id
    #[arg(long, value_name = "DIR")]
    images: Option<PathBuf>,
    /// Only the record with this id
    #[arg(long)]
    id: Option<String>,
    /// Only the cases whose name holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Only the case with exactly this name; may be repeated
    #[arg(long = "case", value_name = "NAME")]
    names: Vec<String>,
    /// How the capture is put on the cylinder when it is the texture
    #[arg(long)]
    uv: Option<Uv>,
}

impl CaseArgs {
    pub fn selection(self, paths: Vec<PathBuf>) -> Selection {
        let Self { mut assignments, capture, hub, hub_view, hub_texture, images, id, filter, names, uv } = self;
        assignments.extend(uv.map(|uv| format!("uv={}", uv.name())));
        assignments.extend(hub_view.map(|view| format!("hub_view={}", view.name())));
        let paths = super::wildcards::expand(paths);
        Selection { paths, assignments, capture, hub, hub_texture, images, id, filter, names, shard: None }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Reports")]
pub struct ReportArgs {
    /// Write the JSON report; with `-`, to standard output and alone there
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Write a page that opens from disk, with every picture
    #[arg(long, value_name = "DIR")]
    pub html: Option<PathBuf>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// List every case, and every mark's offset
    #[arg(short, long)]
    pub verbose: bool,
}

#[derive(Args)]
pub struct RunArgs {
    /// A case, a folder of cases at any depth, or a record file
    #[arg(value_name = "PATH", default_value = DEFAULT_PATH)]
    pub paths: Vec<PathBuf>,
    /// Run only this share of the cases, counted from 1
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Where the pictures of failing cases go
    #[arg(long, value_name = "DIR", default_value = DEFAULT_OUT)]
    pub out: PathBuf,
    /// Write no pictures there, which is far quicker when many cases fail
    #[arg(long, conflicts_with = "out")]
    pub no_pictures: bool,
    /// Write a picture of each stage of the measuring, in a folder for each case
    #[arg(long, value_name = "DIR")]
    pub debug: Option<PathBuf>,
    #[command(flatten)]
    pub cases: CaseArgs,
    #[command(flatten)]
    pub reports: ReportArgs,
}

#[derive(Args)]
pub struct BlessArgs {
    /// A case, a folder of cases at any depth, or a record file
    #[arg(value_name = "PATH", default_value = DEFAULT_PATH)]
    pub paths: Vec<PathBuf>,
    /// Say what would change, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Also remove the goldens that belong to no case
    #[arg(long)]
    pub prune: bool,
    /// Write even in CI, and even for a case that does not meet its expected verdict
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub cases: CaseArgs,
}

#[derive(Args)]
#[command(next_help_heading = "Drillhole")]
pub struct HoleArgs {
    /// Points or a survey, as CSV or JSON [default: trajectory.csv or .json in the case or above it]
    #[arg(long, value_name = "FILE")]
    pub trajectory: Option<PathBuf>,
    /// Which hole to read, if the trajectory holds several [default: the record's sondaje_id]
    #[arg(long = "hole", value_name = "ID")]
    pub hole_id: Option<String>,
    /// Where a survey's depth 0 is, in metres
    #[arg(long, value_name = "E,N,Z", default_value = "0,0,0", value_parser = vector, allow_hyphen_values = true)]
    pub collar: DVec3,
    /// Taken from every world position, in metres
    #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", value_parser = vector, allow_hyphen_values = true)]
    pub offset: DVec3,
}

#[derive(Args)]
pub struct RenderArgs {
    /// A case or a record file; for the trajectory view, also a folder of cases
    pub path: PathBuf,
    /// The PNG to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// The frame's size in pixels [default: the capture's, in the field view]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<(u32, u32)>,
    /// How to look at the core
    #[arg(long, default_value = "field")]
    pub view: View,
    /// Degrees round the core from the capture's side [default: 35 in orbit, 0 in trajectory]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = |text: &str| within(text, Orbit::YAWS_DEG))]
    pub yaw: Option<f64>,
    /// Degrees above the level, from -90 to 90 [default: 25 in orbit, 0 in trajectory]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = |text: &str| within(text, Orbit::PITCHES_DEG))]
    pub pitch: Option<f64>,
    /// Magnification, from 0.001 to 1000 [default: 1]
    #[arg(long, value_parser = |text: &str| within(text, Orbit::ZOOMS))]
    pub zoom: Option<f64>,
    #[command(flatten)]
    pub cases: CaseArgs,
    #[command(flatten)]
    pub hole: HoleArgs,
}

#[derive(Args)]
pub struct ChartArgs {
    /// A case or a record file
    pub path: PathBuf,
    /// The PNG to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub cases: CaseArgs,
}

#[derive(Args)]
pub struct InspectArgs {
    /// A case or a record file
    pub path: PathBuf,
    /// Write JSON; with `-` or no FILE, to standard output and alone there
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    pub json: Option<PathBuf>,
    /// The image's size in pixels, for the matrix that takes a point of the core to it [default: the capture's]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<(u32, u32)>,
    #[command(flatten)]
    pub cases: CaseArgs,
    #[command(flatten)]
    pub hole: HoleArgs,
}

#[derive(Args)]
pub struct DiffArgs {
    /// The old folder or image; with --base, the folder as it is now [default: goldens]
    #[arg(value_name = "OLD", required_unless_present = "base")]
    pub a: Option<PathBuf>,
    /// The new folder or image
    #[arg(value_name = "NEW", required_unless_present = "base", conflicts_with = "base")]
    pub b: Option<PathBuf>,
    /// Take the old folder from this Git revision
    #[arg(long, value_name = "REV")]
    pub base: Option<String>,
    /// For folders, where the page goes [default: the folder `diff` in --out]
    #[arg(long, value_name = "DIR")]
    pub html: Option<PathBuf>,
    /// Set max_level_difference or max_failed_pixels
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub assignments: Vec<String>,
    /// Where the heat map goes, as diff.png, if they differ
    #[arg(long, value_name = "DIR", default_value = DEFAULT_OUT)]
    pub out: PathBuf,
    /// Work out the similarity scores too, and write JSON; with `-`, to standard output and alone there
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
}

#[derive(Args)]
pub struct CalibrateArgs {
    /// Cases from one app; about six with trios, from several phones
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// Also write the settings to this new file, if the captures agree under them
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write JSON; with `-`, to standard output and alone there
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    #[command(flatten)]
    pub cases: CaseArgs,
}

fn within(text: &str, range: std::ops::RangeInclusive<f64>) -> Result<f64, String> {
    let (least, most) = range.into_inner();
    text.trim()
        .parse()
        .ok()
        .filter(|value| (least..=most).contains(value))
        .ok_or(format!("expected a number from {least} to {most}"))
}

fn vector(text: &str) -> Result<DVec3, String> {
    let parts = text.split(',').map(|part| within(part, -limits::DISTANCE_M..=limits::DISTANCE_M));
    match parts.collect::<Result<Vec<_>, _>>()?[..] {
        [x, y, z] => Ok(DVec3::new(x, y, z)),
        _ => Err("expected three numbers with commas between, and points as decimal marks".into()),
    }
}

fn size(text: &str) -> Result<(u32, u32), String> {
    let parts = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| width.trim().parse().ok().zip(height.trim().parse().ok()));
    let (width, height) =
        parts.ok_or("expected WIDTHxHEIGHT in pixels, such as 360x1920, within the limit of 100 MP")?;
    limits::check_image_size(width, height).map(|()| (width, height))
}
