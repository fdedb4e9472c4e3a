//! Puts measurements into a case's outcome: numbers on the core, and sentences for people.

use glam::DVec2;

use super::outcome::{
    CameraReport, CaseReport, CauseReport, ExtraReport, HubReport, MarkReport, MarkStatus, OWN_TEXTURE, RockReport,
    RockStatus,
};
use crate::{
    check::{HubCheck, HubModel, Judgement, Shown, Trial, Verdict},
    compare::{Marks, Sighting, rock::Rock},
    explain::{Explanation, Finding, rounded},
    input::{Choice, HubView},
    scene::{self, Camera, Scene, signed_rad},
};

/// A list in a sentence names no more than this many.
const NAMED: usize = 6;
/// Rock that is this many levels lighter or darker in Hub earns a note. A wrong colour space makes about 60.
const MUCH_LIGHTER: f64 = 35.0;

/// One image's measurements, and what to call it.
struct Sheet<'a> {
    scene: &'a Scene,
    camera: Camera,
    marks: &'a Marks,
    rock: Option<&'a Rock>,
    tolerance_px: f64,
    app: &'static str,
    image: &'static str,
}

/// Fills in everything that the check found.
pub fn measurements(report: &mut CaseReport, trial: &Trial, hub: Option<&HubCheck>) {
    let (staged, tolerance_px) = (&trial.staged, trial.staged.tolerance_px());
    let field = Sheet {
        scene: &staged.scene,
        camera: staged.camera(),
        marks: &trial.marks,
        rock: trial.rock.as_ref(),
        tolerance_px,
        app: "Field",
        image: "the capture",
    };
    let Judgement { verdict, fault } = Judgement::new(trial, hub);
    report.verdict = verdict;
    report.fault = fault;
    report.faults = fault.into_iter().collect();
    report.size = Some(staged.capture.framing.size);
    report.tolerance_px = Some(tolerance_px);
    report.worst_px = trial.worst_px().map(|px| rounded(px, 3));
    report.bare_px = Some(rounded(trial.bare_px, 2));
    report.notes = scene::notes(&staged.model.record, &staged.scene);
    if staged.model.record.mapping.has_black_bands && staged.capture.bands_px == (0, 0) {
        report.notes.push("hasBlackBands is true, but there were no bands to crop".into());
    }
    (report.marks, report.extra_marks, report.rock) = (field.marks(), field.extras(), Some(field.rock()));
    let unmeasured: Vec<&str> = trial.marks.unmeasured.iter().map(|&mark| &*staged.scene.marks[mark].id).collect();
    let unmeasured = (!unmeasured.is_empty()).then(|| {
        format!("Could not be measured, being covered, out of the frame or too unclear: {}.", listed(&unmeasured))
    });
    if trial.marks.any_seen {
        report.findings = field.findings(&report.marks);
        if trial.is_bare() {
            report.findings.push(format!(
                "The recorded arc leaves a strip of visible core {:.1} px wide without texture.",
                trial.bare_px
            ));
        }
        report.findings.extend(unmeasured);
        report.not_proved = field.not_proved();
    } else {
        let no_marks = "The capture shows no marks, so nothing is proved. Was it saved before they were drawn?";
        report.findings.push(unmeasured.filter(|_| !staged.capture.ignore.is_empty()).unwrap_or(no_marks.into()));
    }
    if !staged.capture.ignore.is_empty() {
        report.not_proved.push("whatever is under the `ignore` rectangles".into());
    }
    if let Some(check) = hub {
        with_hub(report, trial, check);
    }
    let found = report.marks.iter().filter(|mark| mark.offset_px.is_some()).count();
    report.summary = report
        .findings
        .first()
        .cloned()
        .unwrap_or_else(|| format!("{found} marks, worst {:.2} px", report.worst_px.unwrap_or(0.0)));
}

fn with_hub(report: &mut CaseReport, trial: &Trial, check: &HubCheck) {
    let HubCheck { model, camera, marks, rock, tolerance_px, screenshot, .. } = check;
    let hub = Sheet {
        scene: &model.scene,
        camera: *camera,
        marks,
        rock: Some(rock),
        tolerance_px: *tolerance_px,
        app: "Hub",
        image: "Hub's screenshot",
    };
    let is_found = screenshot.sighted().is_some();
    let hub_report = HubReport {
        verdict: check.verdict(),
        size: screenshot.picture.framing.size,
        tolerance_px: *tolerance_px,
        marks: hub.marks(),
        extra_marks: hub.extras(),
        rock: hub.rock(),
        view: model.view,
        camera: is_found.then(|| camera_report(model)),
        lighter_levels: is_found.then(|| rounded(check.lighter_levels, 1)),
    };
    let is_view_set = trial.staged.model.settings.is_set("hub_view");
    match check.shown {
        Shown::Nothing => report.findings.push("Hub's screenshot is blank. Take it again.".into()),
        Shown::Half => report.findings.push("Hub's screenshot shows only part of the core. Take it again.".into()),
        Shown::Unknown => report.findings.push("This capture's core was not found in Hub's screenshot.".into()),
        Shown::Core => {
            let guess = (!is_view_set && check.rock_fails()).then(|| screenshot.guess_view().view);
            report.findings.extend(
                guess.filter(|&view| view != model.view).map(|view| {
                    format!("Hub's screenshot is not of the canvas alone. Try --hub-view {}.", view.name())
                }),
            );
            report.findings.extend(hub.findings(&hub_report.marks));
            if check.verdict() == Verdict::Unproven {
                report
                    .findings
                    .push("Too much of the core in Hub's screenshot is under `hub_ignore` or out of view.".into());
            }
            report.not_proved.extend(hub.not_proved());
        }
    }
    if let Some(camera) = hub_report.camera.as_ref().filter(|_| model.view != HubView::Canvas && !is_view_set) {
        report.notes.push(view_note(model.view, camera));
    }
    if is_found && !check.rock_fails() && check.lighter_levels.abs() > MUCH_LIGHTER {
        let way = if check.lighter_levels > 0.0 { "lighter" } else { "darker" };
        report.notes.push(format!(
            "Hub's rock is about {:.0} levels {way} than the capture's. If that is not Hub's lighting, check that the \
             texture's colorSpace and the renderer's outputColorSpace are both sRGB",
            (check.lighter_levels.abs() / 5.0).round() * 5.0
        ));
    }
    if marks.readings.iter().any(|reading| reading.sighting == Sighting::Hidden && reading.judged > 0.0) {
        report.not_proved.push(
            "that Hub drew each mark itself: one that lies wholly on the mark burned into its texture adds nothing to \
             measure, and only `boresight chart` proves it"
                .into(),
        );
    }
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
        focal_px: rounded(pose.camera().focal_px, 1),
        core_centre_px: pose.centre_px.to_array().map(|px| rounded(px, 2)),
    }
}

fn view_note(view: HubView, camera: &CameraReport) -> String {
    let CameraReport { yaw_deg, pitch_deg, roll_deg, core_centre_px: [x, y], .. } = camera;
    let place = if view == HubView::Editor {
        format!("the editor, at yaw {yaw_deg:.0}°, pitch {pitch_deg:.0}° and roll {roll_deg:.0}°")
    } else {
        format!("a window, with the core's centre at ({x:.0}, {y:.0})")
    };
    format!("Hub's screenshot is of {place}. To `check` it, pass --hub-view {}", view.name())
}

/// Adds what `explain` found. Its best cause says more about the side at fault than the check can.
pub fn causes(report: &mut CaseReport, explanation: &Explanation) {
    let faults = explanation.faults();
    if !faults.is_empty() {
        report.fault = faults.first().copied();
        report.faults = faults;
    }
    if explanation.has_other_conventions {
        report.summary =
            "The capture was drawn by other rules than the settings give, so its offsets mean nothing.".into();
        report.findings = vec![report.summary.clone()];
    }
    let cause = |finding: Finding| CauseReport {
        code: finding.code.into(),
        rank: finding.rank,
        side: finding.fault,
        message: finding.statement.message,
        fix: finding.statement.fix,
        before_px: finding.before_px.map(|px| rounded(px, 3)),
        after_px: finding.after_px.map(|px| rounded(px, 3)),
        values: finding.statement.values,
        cost: finding.cost,
    };
    report.causes = explanation.findings.iter().cloned().map(cause).collect();
}

fn listed(names: &[&str]) -> String {
    let more = names
        .len()
        .checked_sub(NAMED)
        .filter(|&more| more > 0)
        .map_or_else(String::new, |more| format!(" and {more} more"));
    names[..names.len().min(NAMED)].join(", ") + &more
}

fn direction(offset: DVec2) -> &'static str {
    match (offset.x.abs() >= offset.y.abs(), offset.x > 0.0, offset.y > 0.0) {
        (true, true, _) => "right of",
        (true, false, _) => "left of",
        (false, _, true) => "below",
        (false, _, false) => "above",
    }
}

impl Sheet<'_> {
    fn marks(&self) -> Vec<MarkReport> {
        let pixel = |point: DVec2| Some(point.to_array().map(|value| rounded(value, 2)));
        let reports = self.scene.marks.iter().zip(&self.marks.readings).map(|(mark, reading)| {
            let named = MarkReport { id: mark.id.clone(), color: mark.color.to_string(), ..MarkReport::default() };
            let Sighting::Found { at, seen_at } = reading.sighting else {
                let paths = mark.paths(&self.camera, self.scene.radius_m.value, scene::Side::Near);
                let at = paths.first().and_then(|path| pixel(scene::path::middle(path)));
                let status =
                    if reading.sighting == Sighting::Missing { MarkStatus::Missing } else { MarkStatus::Hidden };
                return MarkReport { status, at, ..named };
            };
            let (millimetres, degrees) = self.scene.apart(&self.camera, at, seen_at);
            MarkReport {
                status: if reading.fails(self.tolerance_px) { MarkStatus::Off } else { MarkStatus::Agrees },
                offset_px: Some(rounded(at.distance(seen_at), 3)),
                offset_mm: Some(rounded(millimetres, 3)),
                offset_deg: Some(rounded(degrees, 3)),
                uncertainty_px: Some(rounded(reading.uncertainty_px, 3)),
                at: pixel(at),
                seen_at: pixel(seen_at),
                ..named
            }
        });
        reports.collect()
    }

    fn extras(&self) -> Vec<ExtraReport> {
        self.marks
            .extras
            .iter()
            .take(100)
            .map(|extra| ExtraReport { color: extra.color.to_string(), bounds: extra.bounds.to_array() })
            .collect()
    }

    fn rock(&self) -> RockReport {
        let Some(rock) = self.rock else { return RockReport::default() };
        let status = match rock.worst_px() {
            Some(px) if px > self.tolerance_px && rock.matches.len() * 2 >= rock.unmatched.len() => {
                RockStatus::Displaced
            }
            _ if rock.fails(self.tolerance_px) => RockStatus::Different,
            _ if rock.is_self => RockStatus::Itself,
            Some(_) => RockStatus::Agrees,
            None => RockStatus::TooPlain,
        };
        let worst_px = rock.worst_px().map(|px| rounded(px, 3));
        RockReport {
            status,
            worst_px,
            matched_blocks: rock.matches.len(),
            unmatched_blocks: rock.unmatched.len(),
            plain_blocks: rock.plain,
            compared_px: rock.compared_px,
            failed_px: rock.failed_px,
        }
    }

    /// What fails, most telling first. A tick only repeats its BOH, so ticks come last.
    fn findings(&self, marks: &[MarkReport]) -> Vec<String> {
        let Self { app, image, .. } = self;
        let mut off: Vec<&MarkReport> = marks.iter().filter(|mark| mark.status == MarkStatus::Off).collect();
        let is_tick = |mark: &MarkReport| mark.id.starts_with("tick") && !mark.id.contains('/');
        off.sort_by(|a, b| {
            is_tick(a).cmp(&is_tick(b)).then(b.offset_px.unwrap_or(0.0).total_cmp(&a.offset_px.unwrap_or(0.0)))
        });
        let sentence = |mark: &&MarkReport| {
            let name =
                if ["boh1", "boh2"].contains(&mark.id.as_str()) { mark.id.to_uppercase() } else { mark.id.clone() };
            let way = direction(DVec2::from(mark.at?) - DVec2::from(mark.seen_at?));
            Some(format!(
                "{name} is {:.1} px ({:.1}°, {:.1} mm) {way} where {app} drew it.",
                mark.offset_px?, mark.offset_deg?, mark.offset_mm?
            ))
        };
        let spelled_out = off.iter().filter(|mark| !is_tick(mark)).count().clamp(1, 3).min(off.len());
        let mut findings: Vec<String> = off[..spelled_out].iter().filter_map(sentence).collect();
        let rest: Vec<&str> = off[spelled_out..].iter().map(|mark| mark.id.as_str()).collect();
        if !rest.is_empty() {
            findings.push(format!("Also out of place: {}.", listed(&rest)));
        }
        let missing: Vec<&str> =
            marks.iter().filter(|mark| mark.status == MarkStatus::Missing).map(|mark| mark.id.as_str()).collect();
        if !missing.is_empty() {
            findings.push(format!("Not found in {image}: {}.", listed(&missing)));
        }
        if let Some(extra) = self.marks.extras.first() {
            let [x, y, width, height] = extra.bounds.to_array();
            let pieces = if self.marks.extras.len() > 1 {
                format!(" ({} pieces in all)", self.marks.extras.len())
            } else {
                String::new()
            };
            findings.push(format!(
                "A mark in {image} is not in the record: {} at [{x}, {y}, {width}, {height}]{pieces}.",
                extra.color
            ));
        }
        match (self.rock().status, self.rock.and_then(|rock| rock.worst)) {
            (RockStatus::Displaced, Some(worst)) => {
                let (millimetres, _) = self.scene.apart(&self.camera, worst.at, worst.at + worst.shift_px);
                let (px, way) = (worst.shift_px.length(), direction(-worst.shift_px));
                findings.push(format!(
                    "The rendered rock is up to {px:.1} px ({millimetres:.1} mm) {way} the rock in {image}."
                ));
            }
            (RockStatus::Different, _) if self.rock.is_some_and(|rock| rock.is_self) => {
                let RockReport { compared_px, failed_px, .. } = self.rock();
                findings.push(format!(
                    "The textured frame differs from {image} in {failed_px} of {compared_px} pixels of rock."
                ));
            }
            (RockStatus::Different, _) => {
                findings.push(format!("Some or all of the rendered rock is nowhere in {image}."))
            }
            _ => {}
        }
        findings
    }

    fn not_proved(&self) -> Vec<String> {
        let image = self.image;
        let mut gaps = Vec::new();
        match self.rock.filter(|rock| !rock.is_self) {
            None => gaps.push(OWN_TEXTURE.into()),
            Some(_) if self.rock().status == RockStatus::TooPlain => {
                gaps.push(format!("the rock in {image}: it is too plain to measure"))
            }
            Some(rock) if rock.plain_share() > 0.1 => {
                gaps.push(format!(
                    "{:.0}% of the rock in {image}: it is too plain to measure",
                    rock.plain_share() * 100.0
                ));
            }
            Some(_) => {}
        }
        let named = |keep: &dyn Fn(f64) -> bool| -> Vec<&str> {
            self.scene
                .marks
                .iter()
                .zip(&self.marks.readings)
                .filter(|(_, reading)| keep(reading.judged))
                .map(|(mark, _)| mark.id.as_str())
                .collect()
        };
        for (lead, names) in
            [("", named(&|judged| judged == 0.0)), ("most of ", named(&|judged| judged > 0.0 && judged < 0.5))]
        {
            if !names.is_empty() {
                gaps.push(format!(
                    "{lead}{} in {image}: out of view, covered, or too unclear to measure",
                    listed(&names)
                ));
            }
        }
        gaps
    }
}
