//! Adds Hub's side to a case's outcome.

use super::Sheet;
use crate::{
    check::{HubCheck, HubModel, Shown, Spoilt, Verdict},
    compare::Sighting,
    numbers::rounded,
    outcome::{
        CameraReport, CaseReport, HubReport,
        findings::{App, Finding, Gap},
    },
    report::notes,
    scene::signed_rad,
};

/// Rock that is this many levels lighter or darker in Hub earns a note. A wrong colour space makes about 60.
const MUCH_LIGHTER: f64 = 35.0;

pub fn add(report: &mut CaseReport, check: &HubCheck) {
    let HubCheck { model, marks, rock, tolerance_px, screenshot, .. } = check;
    let hub = Sheet {
        scene: &model.scene,
        camera: check.camera(),
        marks,
        rock: Some(rock),
        tolerance_px: *tolerance_px,
        app: App::Hub,
    };
    let is_found = screenshot.sighted().is_some();
    let hub_report = HubReport {
        verdict: check.verdict(),
        size: screenshot.picture.framing.size,
        tolerance_px: *tolerance_px,
        bound_px: hub.bound_px().filter(|_| check.verdict() == Verdict::Agree),
        marks: hub.marks(),
        extra_marks: hub.extras(),
        rock: hub.rock(),
        view: model.view,
        camera: is_found.then(|| camera_report(model)),
        lighter_levels: is_found.then(|| rounded(check.lighter_levels, 1)),
    };
    report.findings.extend((check.spoilt == Some(Spoilt::Copy)).then_some(Finding::HubIsCopy));
    match check.shown {
        Shown::Nothing => report.findings.push(Finding::HubBlank { is_partly_drawn: false }),
        Shown::Half => report.findings.push(Finding::HubBlank { is_partly_drawn: true }),
        Shown::Unknown => report.findings.push(Finding::HubNotFound),
        Shown::Core => {
            report.findings.extend(hub.findings(&hub_report.marks));
            let (inside, others): (Vec<usize>, Vec<usize>) =
                check.undecided().into_iter().partition(|mark| check.inside_fields.contains(mark));
            let is_unproven = hub_report.verdict == Verdict::Unproven;
            report.findings.extend((check.is_faithful() && !inside.is_empty()).then_some(Finding::HubMarksInside));
            report.findings.extend(hub.doubts(others));
            report
                .findings
                .extend((is_unproven && check.is_camera_free).then_some(Finding::HubOtherView { view: model.view }));
            report.not_proved.extend(hub.not_proved());
            if is_unproven && !check.unseen_discs.is_empty() {
                report.findings.push(Finding::Unmeasured { app: App::Hub, marks: check.unseen_discs.clone() });
            }
        }
    }
    report.findings.extend((check.spoilt == Some(Spoilt::Scribbled)).then_some(Finding::HubScribbled));
    let is_guessed = check.is_camera_free;
    report
        .notes
        .extend(hub_report.camera.as_ref().filter(|_| is_guessed).map(|camera| notes::hub_view(model.view, camera)));
    if is_found && !check.rock_fails() && check.lighter_levels.abs() > MUCH_LIGHTER {
        report.notes.push(notes::hub_lighter(check.lighter_levels));
    }
    let is_on_burned_in =
        marks.readings.iter().any(|reading| reading.sighting == Sighting::Hidden && reading.judged > 0.0);
    report.not_proved.extend((is_on_burned_in && screenshot.chart.is_none()).then_some(Gap::HubOwnMarks));
    report.hub = Some(hub_report);
}

fn camera_report(model: &HubModel) -> CameraReport {
    let pose = model.layout.pose;
    let degrees = |angle_rad: f64| rounded(signed_rad(angle_rad).to_degrees(), 2);
    CameraReport {
        yaw_deg: degrees(pose.azimuth_rad - model.scene.facing_rad.value),
        pitch_deg: degrees(pose.pitch_rad),
        roll_deg: degrees(pose.roll_rad),
        distance_m: rounded(pose.distance_m(), 4),
        focal_px: rounded(pose.focal_px(), 1),
        core_centre_px: pose.centre_px.to_array().map(|px| rounded(px, 2)),
    }
}
