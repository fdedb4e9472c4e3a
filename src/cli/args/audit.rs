//! The arguments of `audit`. The doc comments here are the `--help` text.

use std::path::PathBuf;

use clap::{ArgGroup, Args, builder::PossibleValuesParser};

use super::DEFAULT_OUT;
use crate::{
    audit::corrected::{ALL, FIXABLE},
    suite::shard::Shard,
};

#[derive(Args)]
#[command(group = ArgGroup::new("mending").multiple(true))]
#[command(after_help = "Examples:
  boresight audit export.csv --images photos --trajectory surveys.csv
  boresight audit export.csv --images photos --fetch-from storage.example.com
  boresight audit export.csv --images photos --sql fix.sql --table measurements --fix boh-angle
  boresight audit export.csv --images photos --shard 2/4 --json shard-2.json")]
pub struct AuditArgs {
    /// The database's rows, as CSV or JSON
    #[arg(value_name = "EXPORT")]
    pub export: PathBuf,
    /// The folder of their captures, each named after its row's id
    #[arg(long, value_name = "DIR")]
    pub images: Option<PathBuf>,
    /// The holes' surveys or points; without them, dips are not checked
    #[arg(long, value_name = "FILE")]
    pub trajectory: Option<PathBuf>,
    /// How far a logged depth may be from the right one, in place of the setting logged_tolerance_mm (5)
    #[arg(long, value_name = "MM", value_parser = positive)]
    pub tolerance_mm: Option<f64>,
    /// How far a logged angle may be from the right one, in place of the setting logged_tolerance_deg (1)
    #[arg(long, value_name = "DEG", value_parser = positive)]
    pub tolerance_deg: Option<f64>,
    /// Override a setting, such as tolerance_px=0.5; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub assignments: Vec<String>,
    /// Audit only this share of the rows, counted from 1, for `merge` to join
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,

    /// Download missing captures into --images, from this host alone; BORESIGHT_FETCH_AUTHORIZATION is sent as the
    /// Authorization header
    #[arg(long, value_name = "HOST", requires = "images", help_heading = "Fetching")]
    pub fetch_from: Option<String>,
    /// The longest that one request may take
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = positive, help_heading = "Fetching")]
    pub fetch_timeout: f64,
    /// The largest image to download
    #[arg(long, value_name = "MB", default_value = "50", value_parser = positive, help_heading = "Fetching")]
    pub fetch_limit: f64,

    /// Write every row as JSON, with the corrections made
    #[arg(long, value_name = "FILE", group = "mending", conflicts_with = "shard", help_heading = "Correcting")]
    pub corrected: Option<PathBuf>,
    /// Write a PostgreSQL transaction that makes them to this new file, and one that undoes it beside it
    #[arg(long, value_name = "FILE", group = "mending", conflicts_with = "shard", requires = "table")]
    #[arg(help_heading = "Correcting")]
    pub sql: Option<PathBuf>,
    /// The table that --sql updates, such as measurements or public.measurements
    #[arg(long, value_name = "NAME", requires = "sql", help_heading = "Correcting")]
    pub table: Option<String>,
    /// Also change a record's marks or mapping to its capture's, for these causes
    #[arg(long, value_name = "CAUSE", value_delimiter = ',', requires = "mending", help_heading = "Correcting")]
    #[arg(value_parser = PossibleValuesParser::new(FIXABLE.into_iter().chain([ALL])))]
    pub fix: Vec<String>,

    /// Where the page, corrections.csv, the pictures and the progress go
    #[arg(long, visible_alias = "html", value_name = "DIR", default_value = DEFAULT_OUT, help_heading = "Reports")]
    pub out: PathBuf,
    /// Write the JSON report; with `-`, to standard output and alone there
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    pub json: Option<PathBuf>,
    /// Write the corrections here, in place of corrections.csv in --out
    #[arg(long, value_name = "FILE", conflicts_with = "shard", help_heading = "Reports")]
    pub csv: Option<PathBuf>,
    /// Write the CSV with semicolons and decimal commas, for an Excel that is set to Spanish, German and the like
    #[arg(long, help_heading = "Reports")]
    pub decimal_comma: bool,
    /// Save what was learned of the app and of the conventions to this new file, as a boresight.toml
    #[arg(long, value_name = "FILE", help_heading = "Reports")]
    pub save_settings: Option<PathBuf>,
    /// The JSON report of an earlier audit; list what is new since then, and fail only on that
    #[arg(long, value_name = "REPORT", help_heading = "Reports")]
    pub baseline: Option<PathBuf>,
    /// List every structure that is not right, and every convention
    #[arg(short, long, help_heading = "Reports")]
    pub verbose: bool,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|value| (0.001..=1e6).contains(value))
        .ok_or("expected a number from 0.001 to 1000000")
}
