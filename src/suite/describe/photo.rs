//! Adds what the taps proved of the photo to a case's outcome.

use crate::{
    check::{Fault, Verdict, photo::Photo},
    numbers::rounded,
    outcome::{
        CaseReport, RockReport, RockStatus,
        findings::{App, Finding, Gap},
    },
    report::text,
};

/// `photo` is `None` where the capture is too unclear for the record's points to be placed in it.
pub fn add(report: &mut CaseReport, photo: Option<&Photo>) {
    let Some(photo) = photo else { return };
    let (finding, status, worst_px) = match *photo {
        Photo::InPlace(worst_px) => (None, RockStatus::Agrees, Some(worst_px)),
        Photo::Untapped { tapped, recorded } => {
            (Some(Finding::Untapped { tapped, recorded }), RockStatus::Itself, None)
        }
        Photo::Unclear => (Some(Finding::RockTooPlain { app: App::Field }), RockStatus::Itself, None),
        Photo::Other | Photo::Mirrored | Photo::Stretched(_) => {
            (Some(Finding::OtherPhoto), RockStatus::Different, None)
        }
        Photo::Moved(ref miss) | Photo::TapsMissed(ref miss, _) => {
            let offset_px = miss.shift_px.length();
            let finding = Finding::OffTarget { mark: miss.mark.clone(), offset_px, offset_mm: miss.offset_mm };
            (Some(finding), RockStatus::Displaced, Some(offset_px))
        }
    };
    report.findings.splice(0..0, finding);
    if status != RockStatus::Itself {
        report.not_proved.retain(|gap| *gap != Gap::Photograph);
        report.rock = Some(RockReport { status, worst_px: worst_px.map(|px| rounded(px, 3)), ..RockReport::default() });
    }
    match photo.verdict() {
        Verdict::Disagree => {
            report.verdict = Verdict::Disagree;
            report.faults.insert(0, Fault::Field);
            report.fault = Some(Fault::Field);
        }
        Verdict::Unproven if report.verdict == Verdict::Agree => report.verdict = Verdict::Unproven,
        _ => {}
    }
    report.summary = text::summary(report);
}
