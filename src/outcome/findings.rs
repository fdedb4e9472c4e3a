//! What a check found wrong, and what it could not prove. `report` puts each into words, and JSON holds those.

use crate::input::{Color, HubView, Rect};

/// Whose picture something was seen in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum App {
    /// The capture.
    Field,
    /// The screenshot.
    Hub,
}

/// One reason why a case does not agree. It displays as a sentence. Its fields hold the marks' ids.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's own line says what its fields are")]
pub enum Finding {
    /// One of the marks that are furthest out of place. `shift_px` leads from the render's to the app's.
    #[non_exhaustive]
    Misplaced { app: App, mark: String, shift_px: [f64; 2], offset_mm: f64, offset_deg: f64 },
    /// The rest of the marks that are out of place.
    #[non_exhaustive]
    AlsoMisplaced { app: App, marks: Vec<String> },
    /// Marks of the record that the app did not draw.
    #[non_exhaustive]
    Missing { app: App, marks: Vec<String> },
    /// The first of `count` marks that the app drew and the record lacks.
    #[non_exhaustive]
    Extra { app: App, color: Color, bounds: Rect, count: usize },
    /// The rock is out of place. `shift_px` leads from the render's to the app's, where that is longest.
    #[non_exhaustive]
    RockMisplaced { app: App, shift_px: [f64; 2], offset_mm: f64 },
    /// Some or all of the rock is other rock.
    #[non_exhaustive]
    RockDiffers { app: App },
    /// The frame does not give back the capture that is its texture.
    #[non_exhaustive]
    FrameDiffers { compared_px: u64, failed_px: u64 },
    /// The recorded arc leaves a strip of visible core without texture.
    #[non_exhaustive]
    Bare { width_px: f64 },
    /// A logged value does not follow from the record's own marks, by the convention that the settings state.
    #[non_exhaustive]
    WrongValue { field: String, logged: f64, should_be: f64 },
    /// BOHs or ellipses that a verdict needs, and that could not be measured.
    #[non_exhaustive]
    Unmeasured { app: App, marks: Vec<String> },
    /// Marks that seem to be out of place, by too little or too unclearly to be sure.
    #[non_exhaustive]
    MayBeMisplaced { app: App, marks: Vec<String> },
    /// Something that may be a mark that the record lacks.
    #[non_exhaustive]
    MayBeExtra { app: App, color: Color, bounds: Rect },
    /// The picture is too small or blurred to have shown a mark that the record lacks.
    #[non_exhaustive]
    TooPoor { app: App },
    /// The rock has too little detail to show where it lies.
    #[non_exhaustive]
    RockTooPlain { app: App },
    /// Hub's rock is in place and nothing shows out of place, but its own marks lie inside Field's, if it drew them.
    HubMarksInside,
    /// A point that was tapped on a target is not on it in the saved photo.
    #[non_exhaustive]
    OffTarget { mark: String, offset_px: f64, offset_mm: f64 },
    /// The saved photo is stretched or mirrored, or is not of the scene that the camera showed.
    OtherPhoto,
    /// The record has another number of points than were tapped, or none could be.
    #[non_exhaustive]
    Untapped { tapped: usize, recorded: usize },
    /// The capture has no marks at all.
    NoMarks,
    /// The capture was drawn by other rules than the settings give.
    OtherConventions,
    /// The capture does not fit the app's rule, which was learned on no phone like this one.
    OtherPhone,
    /// The image is a phone's screenshot of the capture, so its framing is not proved.
    Screenshot,
    /// The image is a screenshot of a computer's page, such as Hub's, and not the capture.
    Page,
    /// Hub's screenshot is the capture's own file.
    HubIsCopy,
    /// Someone has drawn on Hub's screenshot, and what that covers is not proved.
    HubScribbled,
    /// Hub's screenshot is blank, or has only part of the core.
    #[non_exhaustive]
    HubBlank { is_partly_drawn: bool },
    /// No camera shows the capture as Hub's screenshot does.
    HubNotFound,
    /// Hub's screenshot is no true canvas, and no setting says which kind of view it is. So its camera is not proved.
    #[non_exhaustive]
    HubOtherView { view: HubView },
    /// One that was read from a JSON report, which holds only its sentence.
    #[non_exhaustive]
    Stored { sentence: String },
}

/// Something that a check did not prove, though it may have passed. It displays as a phrase.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's own line says what its fields are")]
pub enum Gap {
    /// The photograph, since the capture was its own texture.
    Photograph,
    /// A share of the rock, from 0 to 1, that is too plain to measure.
    #[non_exhaustive]
    PlainRock { app: App, share: f64 },
    /// Marks that are out of view, covered or unclear: wholly, or else for most of their length.
    #[non_exhaustive]
    Marks { app: App, marks: Vec<String>, is_wholly: bool },
    /// Whatever is under the `ignore` rectangles.
    Ignored,
    /// That Hub drew each mark itself. Only a chart proves that.
    HubOwnMarks,
    /// One that was read from a JSON report, which holds only its phrase.
    #[non_exhaustive]
    Stored { phrase: String },
}

/// The kind of a [`Gap`]. A JSON report holds it beside the phrase, whose wording may change.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum GapCode {
    Photograph,
    PlainRock,
    Marks,
    Ignored,
    HubOwnMarks,
    #[serde(other)]
    Other,
}

impl Gap {
    pub(crate) fn code(&self) -> GapCode {
        match self {
            Self::Photograph => GapCode::Photograph,
            Self::PlainRock { .. } => GapCode::PlainRock,
            Self::Marks { .. } => GapCode::Marks,
            Self::Ignored => GapCode::Ignored,
            Self::HubOwnMarks => GapCode::HubOwnMarks,
            Self::Stored { .. } => GapCode::Other,
        }
    }
}
