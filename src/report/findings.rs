//! Findings and gaps in words. The words are also what a JSON report holds of them.

use std::fmt::{self, Display, Formatter};

use glam::DVec2;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{
    input::Choice,
    outcome::{
        Fix,
        findings::{App, Finding, Gap},
    },
};

/// A list in a sentence names no more than this many.
const NAMED: usize = 6;
/// What comparing a capture with its own texture does.
pub const SELF_PROVES: &str = "proves the mapping, the arc and the renderer, but not the photograph";

/// A mark as people write it, such as `BOH1` for the id `boh1`. Any other mark goes by its id.
pub fn mark_name(id: &str) -> &str {
    match id {
        "boh1" => "BOH1",
        "boh2" => "BOH2",
        other => other,
    }
}

pub fn listed_marks(ids: &[String]) -> String {
    listed(&ids.iter().map(|id| mark_name(id).to_owned()).collect::<Vec<_>>())
}

pub fn listed(names: &[String]) -> String {
    let (named, rest) = names.split_at(names.len().min(NAMED));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    named.join(", ") + &more
}

fn picture(app: App) -> &'static str {
    match app {
        App::Field => "the capture",
        App::Hub => "Hub's screenshot",
    }
}

/// Where the render has something, given the shift from there to where the app has it.
fn direction(shift_px: [f64; 2]) -> &'static str {
    match shift_px {
        [x, y] if x.abs() >= y.abs() => {
            if x < 0.0 {
                "right of"
            } else {
                "left of"
            }
        }
        [_, y] => {
            if y < 0.0 {
                "below"
            } else {
                "above"
            }
        }
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Misplaced { app, mark, shift_px, offset_mm, offset_deg } => {
                let name = mark_name(mark);
                let px = DVec2::from(*shift_px).length();
                let way = direction(*shift_px);
                write!(f, "{name} is {px:.1} px ({offset_deg:.1}°, {offset_mm:.1} mm) {way} where {app:?} drew it.")
            }
            Self::AlsoMisplaced { marks, .. } => write!(f, "Also out of place: {}.", listed_marks(marks)),
            Self::Missing { app, marks } => write!(f, "Not found in {}: {}.", picture(*app), listed_marks(marks)),
            Self::Extra { app, color, bounds, count } => {
                let [x, y, width, height] = bounds.to_array();
                let pieces = if *count > 1 { format!(" ({count} pieces in all)") } else { String::new() };
                write!(
                    f,
                    "A mark in {} is not in the record: {color} at [{x}, {y}, {width}, {height}]{pieces}.",
                    picture(*app)
                )
            }
            Self::RockMisplaced { app, shift_px, offset_mm } => {
                let px = DVec2::from(*shift_px).length();
                let way = direction(*shift_px);
                write!(
                    f,
                    "The rendered rock is up to {px:.1} px ({offset_mm:.1} mm) {way} the rock in {}.",
                    picture(*app)
                )
            }
            Self::RockDiffers { app } => write!(f, "Some or all of the rendered rock is nowhere in {}.", picture(*app)),
            Self::FrameDiffers { compared_px, failed_px } => {
                write!(f, "The textured frame differs from the capture in {failed_px} of {compared_px} pixels of rock.")
            }
            Self::Bare { width_px } => {
                write!(f, "The recorded arc leaves a strip of visible core {width_px:.1} px wide without texture.")
            }
            Self::WrongValue { field, logged, should_be } => {
                write!(f, "{field} is {logged}, and should be {should_be}.")
            }
            Self::Unmeasured { app, marks } => {
                let place = if *app == App::Hub { " in Hub's screenshot" } else { "" };
                write!(
                    f,
                    "Could not be measured{place}, being covered, out of the frame or too unclear: {}.",
                    listed_marks(marks)
                )
            }
            Self::MayBeMisplaced { app, marks } => {
                write!(
                    f,
                    "May be out of place in {}, which is too unclear there to be sure: {}.",
                    picture(*app),
                    listed_marks(marks)
                )
            }
            Self::MayBeExtra { app, color, bounds } => {
                let [x, y, width, height] = bounds.to_array();
                write!(
                    f,
                    "Something in {} may be a mark that the record lacks: {color} at [{x}, {y}, {width}, {height}].",
                    picture(*app)
                )
            }
            Self::TooPoor { app } => {
                write!(
                    f,
                    "A mark that the record lacks might not show, since {} is too small or blurred. Use the original file.",
                    picture(*app)
                )
            }
            Self::RockTooPlain { app } => {
                write!(f, "The rock in {} is too plain to show where it lies.", picture(*app))
            }
            Self::HubMarksInside => f.write_str(
                "Hub's rock is in place, and nothing shows out of place. Its own marks lie inside Field's, if it drew \
                 them, and the chart settles that: see `boresight chart --help`.",
            ),
            Self::OffTarget { mark, offset_px, offset_mm } => {
                write!(f, "{mark} is {offset_px:.1} px ({offset_mm:.1} mm) from the rock that was tapped.")
            }
            Self::OtherPhoto => f.write_str("The saved photo is not a true picture of what the camera showed."),
            Self::Untapped { tapped: 0, .. } => {
                f.write_str("Nothing could be tapped: the preview must show the camera's picture, with both BOHs over it.")
            }
            Self::Untapped { tapped, recorded } => {
                write!(f, "{tapped} targets were tapped, and the record has {recorded} points, so the photo is not proved.")
            }
            Self::NoMarks => {
                f.write_str("The capture shows no marks, so nothing is proved. Was it saved before they were drawn?")
            }
            Self::OtherConventions => {
                f.write_str("The capture was drawn by other rules than the settings give, so its offsets mean nothing.")
            }
            Self::OtherPhone => f.write_str(
                "The app's rule does not fit this capture, and was learned on no phone of its size and FOV. Run `boresight \
                 calibrate` again with more phones, this one among them.",
            ),
            Self::Screenshot => f.write_str("The image is a screenshot of the capture, so its framing is not proved."),
            Self::Page => f.write_str("The image looks like a screenshot of Hub or another page, and not like the capture."),
            Self::HubIsCopy => f.write_str("Hub's screenshot is only a copy of the capture, so it proves nothing of Hub."),
            Self::HubScribbled => f.write_str("Someone has drawn on Hub's screenshot, and what that covers is not proved."),
            Self::HubBlank { is_partly_drawn: false } => f.write_str("Hub's screenshot is blank. Take it again."),
            Self::HubBlank { .. } => f.write_str("Hub's screenshot shows only part of the core. Take it again."),
            Self::HubNotFound => f.write_str("This capture's core was not found in Hub's screenshot."),
            Self::HubOtherView { view } => {
                write!(
                    f,
                    "Hub's camera is not proved: the screenshot is not of the canvas alone, or Hub's zoom is wrong. If it is of the {0}, pass --hub-view {0}.",
                    view.name()
                )
            }
            Self::Stored { sentence } => f.write_str(sentence),
        }
    }
}

impl Display for Gap {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Photograph => write!(f, "the rock: the capture is its own texture, which {SELF_PROVES}"),
            Self::PlainRock { app, share } => {
                let part = if *share < 1.0 { format!("{:.0}% of ", share * 100.0) } else { String::new() };
                write!(f, "{part}the rock in {}: it is too plain to measure", picture(*app))
            }
            Self::Marks { app, marks, is_wholly } => {
                let part = if *is_wholly { "" } else { "most of " };
                let marks = listed_marks(marks);
                write!(f, "{part}{marks} in {}: out of view, covered, or too unclear to measure", picture(*app))
            }
            Self::Ignored => f.write_str("whatever is under the `ignore` rectangles"),
            Self::HubOwnMarks => f.write_str(
                "that Hub drew each mark itself: one that lies wholly on the mark burned into its texture cannot be seen, \
                 and only `boresight chart` proves it",
            ),
            Self::Stored { phrase } => f.write_str(phrase),
        }
    }
}

impl Display for Fix {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.advice)
    }
}

/// Writes a type as its words, and reads it back with `$stored`.
macro_rules! as_words {
    ($type:ty, $stored:expr) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer).map($stored)
            }
        }
    };
}

as_words!(Finding, |sentence| Finding::Stored { sentence });
as_words!(Gap, |phrase| Gap::Stored { phrase });
as_words!(Fix, |advice| Fix { advice, ..Fix::default() });
