//! `chart`: writes the image that Hub is given in place of the capture.

use super::{args::ChartArgs, output};
use crate::{
    check::{Staged, chart},
    error::Result,
    files,
    outcome::Job,
    report::text::printable,
    suite::{self, case::is_image_named},
};

pub fn run(args: ChartArgs) -> Result<u8> {
    output::require_png(&args.output)?;
    let case = suite::discover(&args.cases.selection(vec![args.path]), Job::Check)?.single("chart")?;
    // The case's own chart is the one input that this command is there to write.
    if !is_image_named(&args.output, "hub-texture") {
        case.protect(&args.output)?;
    }
    let evidence = case.images()?;
    let chart = chart::draw(&Staged::new(case.model()?, &evidence)?, evidence.file.dimensions());
    files::write_png(&args.output, &chart)?;
    let message = format!("Wrote {} ({}×{})", args.output.display(), chart.width(), chart.height());
    output::aside(&(printable(&message) + "\n"));
    Ok(0)
}
