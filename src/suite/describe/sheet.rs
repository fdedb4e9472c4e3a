//! One picture's measurements as parts of an outcome. Field's capture and Hub's screenshot are treated alike.

use glam::DVec2;

use crate::{
    compare::{Marks, Sighting, Standing, rock::RockReading},
    numbers::rounded,
    outcome::{
        ExtraReport, MarkReport, MarkStatus, RockReport, RockStatus,
        findings::{App, Finding, Gap},
    },
    scene::{self, Camera, Scene},
};

/// This many of the worst marks get a finding each.
const SPELLED_OUT: usize = 3;

/// One picture's measurements.
pub struct Sheet<'a> {
    pub scene: &'a Scene,
    pub camera: Camera,
    pub marks: &'a Marks,
    pub rock: Option<&'a RockReading>,
    pub tolerance_px: f64,
    pub app: App,
}

impl Sheet<'_> {
    pub fn marks(&self) -> Vec<MarkReport> {
        let pixel = |point: DVec2| Some(point.to_array().map(|value| rounded(value, 2)));
        let reports = self.scene.marks.iter().zip(&self.marks.readings).map(|(mark, reading)| {
            let status = match reading.standing(self.tolerance_px) {
                Standing::InPlace => MarkStatus::Agrees,
                Standing::Off => MarkStatus::Off,
                Standing::Absent => MarkStatus::Missing,
                Standing::Undecided => MarkStatus::Hidden,
            };
            let named =
                MarkReport { id: mark.id.clone(), color: mark.color.to_string(), status, ..MarkReport::default() };
            let Sighting::Found { at, seen_at } = reading.sighting else {
                let paths = mark.paths(&self.camera, self.scene.radius_m.value, scene::Side::Near);
                return MarkReport { at: paths.first().and_then(|path| pixel(scene::path::middle(path))), ..named };
            };
            let (millimetres, degrees) = self.scene.apart(&self.camera, at, seen_at);
            MarkReport {
                bound_px: reading.bound_px().map(|px| rounded(px, 3)),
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

    pub fn extras(&self) -> Vec<ExtraReport> {
        self.marks
            .extras
            .iter()
            .take(100)
            .map(|extra| ExtraReport { color: extra.color.to_string(), bounds: extra.bounds.to_array() })
            .collect()
    }

    pub fn rock(&self) -> RockReport {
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

    fn ids(&self, marks: impl IntoIterator<Item = usize>) -> Vec<String> {
        marks.into_iter().map(|mark| self.scene.marks[mark].id.clone()).collect()
    }

    /// What fails, most telling first. A tick only repeats its BOH, so ticks come last.
    pub fn findings(&self, reports: &[MarkReport]) -> Vec<Finding> {
        let app = self.app;
        let with_status = |status| (0..reports.len()).filter(move |&mark| reports[mark].status == status);
        let is_tick = |mark: usize| self.scene.marks[mark].kind.is_tick();
        let offset_px = |mark: usize| reports[mark].offset_px.unwrap_or(0.0);
        let mut off: Vec<usize> = with_status(MarkStatus::Off).collect();
        off.sort_by(|&a, &b| is_tick(a).cmp(&is_tick(b)).then(offset_px(b).total_cmp(&offset_px(a))));
        let spelled_out = off.iter().filter(|&&mark| !is_tick(mark)).count().clamp(1, SPELLED_OUT).min(off.len());
        let misplaced = |&mark: &usize| {
            let Sighting::Found { at, seen_at } = self.marks.readings[mark].sighting else { return None };
            let (offset_mm, offset_deg) = self.scene.apart(&self.camera, at, seen_at);
            let shift_px = (seen_at - at).to_array();
            Some(Finding::Misplaced { app, mark: reports[mark].id.clone(), shift_px, offset_mm, offset_deg })
        };
        let mut findings: Vec<Finding> = off[..spelled_out].iter().filter_map(misplaced).collect();
        findings.extend(any(self.ids(off.split_off(spelled_out))).map(|marks| Finding::AlsoMisplaced { app, marks }));
        findings.extend(any(self.ids(with_status(MarkStatus::Missing))).map(|marks| Finding::Missing { app, marks }));
        let extras = &self.marks.extras;
        findings.extend(extras.first().map(|extra| Finding::Extra {
            app,
            color: extra.color,
            bounds: extra.bounds,
            count: extras.len(),
        }));
        findings.extend(self.rock_finding());
        findings
    }

    fn rock_finding(&self) -> Option<Finding> {
        let rock = self.rock?;
        let app = self.app;
        match self.rock().status {
            RockStatus::Displaced => rock.worst.map(|worst| {
                let (offset_mm, _) = self.scene.apart(&self.camera, worst.at, worst.at + worst.shift_px);
                Finding::RockMisplaced { app, shift_px: worst.shift_px.to_array(), offset_mm }
            }),
            RockStatus::Different if rock.is_self => {
                Some(Finding::FrameDiffers { compared_px: rock.compared_px, failed_px: rock.failed_px })
            }
            RockStatus::Different => Some(Finding::RockDiffers { app }),
            RockStatus::Agrees | RockStatus::TooPlain | RockStatus::Itself => None,
        }
    }

    /// How far out any mark that is in place, or the rock, can be.
    pub fn bound_px(&self) -> Option<f64> {
        let of_rock = self.rock.and_then(RockReading::worst_px);
        self.marks.bound_px(self.tolerance_px).into_iter().chain(of_rock).reduce(f64::max).map(|px| rounded(px, 3))
    }

    pub fn unmeasured(&self, undecided: Vec<usize>) -> Option<Finding> {
        any(self.ids(undecided)).map(|marks| Finding::Unmeasured { app: self.app, marks })
    }

    /// What keeps the picture from agreeing, though it is no fault.
    pub fn doubts(&self, undecided: Vec<usize>) -> Vec<Finding> {
        let app = self.app;
        let leans_off = |&mark: &usize| self.marks.readings[mark].leans_off(self.tolerance_px);
        let (leaning, unseen): (Vec<usize>, Vec<usize>) = undecided.into_iter().partition(leans_off);
        let suspect = self.marks.suspects.first().filter(|_| self.marks.extras.is_empty());
        let doubts = [
            any(self.ids(leaning)).map(|marks| Finding::MayBeMisplaced { app, marks }),
            self.unmeasured(unseen),
            suspect.map(|suspect| Finding::MayBeExtra { app, color: suspect.color, bounds: suspect.bounds }),
            self.marks.is_too_poor.then_some(Finding::TooPoor { app }),
            self.rock.filter(|rock| rock.is_too_plain()).map(|_| Finding::RockTooPlain { app }),
        ];
        doubts.into_iter().flatten().collect()
    }

    pub fn not_proved(&self) -> Vec<Gap> {
        let app = self.app;
        let of_rock = match self.rock.filter(|rock| !rock.is_self) {
            None => Some(Gap::Photograph),
            Some(_) => self.rock().notably_plain_share().map(|share| Gap::PlainRock { app, share }),
        };
        let of_marks = [true, false].into_iter().filter_map(|is_wholly| {
            let readings = self.marks.readings.iter().enumerate();
            let hidden = readings.filter(|(_, reading)| match reading.standing(self.tolerance_px) {
                // One of Hub's that was judged and not found lies inside Field's, which has a gap of its own.
                Standing::Undecided => is_wholly && (reading.judged == 0.0 || reading.offset_px().is_some()),
                _ => !is_wholly && reading.judged < 0.5,
            });
            any(self.ids(hidden.map(|(mark, _)| mark))).map(|marks| Gap::Marks { app, marks, is_wholly })
        });
        of_rock.into_iter().chain(of_marks).collect()
    }
}

fn any(ids: Vec<String>) -> Option<Vec<String>> {
    (!ids.is_empty()).then_some(ids)
}
