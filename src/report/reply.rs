//! A reply that a customer can read. Its sentences are in `assets/replies/`, in one file for each language.

use std::{collections::BTreeMap, sync::LazyLock};

use include_dir::{Dir, include_dir};

use super::text::printable;
use crate::{
    check::{Fault, Verdict},
    explain::{
        Cost, Diagnosis, Explanation,
        flaw::{Flaw, HubFlaw, MovedPoint, UnrecordedTrio, WrongAngle},
    },
    input::{Half, Record},
    outcome::{CaseReport, findings::Finding},
};

type Messages = BTreeMap<String, String>;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/assets/replies");
/// By each file's name, which is its language's code.
static LANGUAGES: LazyLock<BTreeMap<&str, Messages>> = LazyLock::new(|| {
    let read = |file: &'static include_dir::File| {
        Some((file.path().file_stem()?.to_str()?, toml::from_str(file.contents_utf8()?).ok()?))
    };
    FILES.files().filter_map(read).collect()
});

#[derive(PartialEq)]
enum Filling {
    Text(String),
    /// With how many decimals to show.
    Number(f64, usize),
}
use Filling::{Number, Text};

/// A message's key, and what goes in its gaps.
#[derive(PartialEq)]
struct Sentence(&'static str, Vec<(&'static str, Filling)>);

fn plain(key: &'static str) -> Sentence {
    Sentence(key, Vec::new())
}

pub fn languages() -> impl Iterator<Item = &'static str> {
    LANGUAGES.keys().copied()
}

pub fn in_each_language(case: &CaseReport, record: &Record, explanation: &Explanation) -> BTreeMap<String, String> {
    let best: Vec<&Diagnosis> = explanation.diagnoses.iter().filter(|diagnosis| diagnosis.rank == 1).collect();
    let mut found: Vec<Sentence> = best.iter().flat_map(|diagnosis| of_flaw(diagnosis, record)).collect();
    found.extend(best.iter().flat_map(|diagnosis| &diagnosis.cost).flat_map(|cost| of_cost(cost, record)));
    found.extend((best.len() < explanation.diagnoses.len()).then(|| plain("other_cause")));
    found.dedup();
    let mut asked: Vec<Sentence> = best.iter().filter_map(|diagnosis| request(diagnosis)).map(plain).collect();
    asked.extend(case.findings.iter().find_map(request_for).filter(|_| best.is_empty()).map(plain));
    asked.dedup();
    let opening = vec![Sentence(opening(case, &best), vec![("name", Text(printable(&case.name)))])];
    let paragraphs = [opening, found, asked];
    let reply = |messages: &Messages| {
        let paragraph = |all: &Vec<Sentence>| all.iter().map(|it| it.written(messages)).collect::<Vec<_>>().join(" ");
        paragraphs.iter().filter(|all| !all.is_empty()).map(paragraph).collect::<Vec<_>>().join("\n\n") + "\n"
    };
    LANGUAGES.iter().map(|(&code, messages)| (code.into(), reply(messages))).collect()
}

impl Sentence {
    fn written(&self, messages: &Messages) -> String {
        let message = |key: &str| messages.get(key).cloned().unwrap_or_default();
        self.1.iter().fold(message(self.0), |sentence, (name, filling)| {
            let words = match filling {
                Text(text) => text.clone(),
                Number(number, decimals) => format!("{number:.decimals$}").replace('.', &message("decimal_mark")),
            };
            sentence.replace(&format!("{{{name}}}"), &words)
        })
    }
}

fn opening(case: &CaseReport, best: &[&Diagnosis]) -> &'static str {
    let hides_all = |it: &&Diagnosis| {
        matches!(it.flaw, Flaw::Conventions { .. } | Flaw::Unrelated | Flaw::NotTheCapture)
            || it.fault == Fault::Screenshot
    };
    let is_unjudged = |it: &Finding| matches!(it, Finding::OtherPhone | Finding::NoMarks);
    match case.verdict {
        _ if best.first().is_some_and(hides_all) || case.findings.iter().any(is_unjudged) => "cannot_judge",
        Verdict::Agree if case.hub.is_some() => "agree_with_hub",
        Verdict::Agree => "agree",
        Verdict::Disagree => "disagree",
        _ => "unproven",
    }
}

/// A trio's place in its record, counted from 1. `id` is its own, or that of one of its marks.
fn fracture(record: &Record, id: &str) -> (&'static str, Filling) {
    let owner = id.rsplit_once('/').map_or(id, |(trio, _)| trio);
    let index = [id, owner].iter().find_map(|&id| record.trios.iter().position(|trio| trio.id == id));
    ("fracture", Text(index.map_or_else(|| printable(id), |index| (index + 1).to_string())))
}

fn of_flaw(diagnosis: &Diagnosis, record: &Record) -> Vec<Sentence> {
    let span = |[from, to]: [f64; 2], decimals| vec![("from", Number(from, decimals)), ("to", Number(to, decimals))];
    let pair = |saved, seen| vec![("saved", saved), ("seen", seen)];
    let boh1_half = diagnosis.corrected.as_ref().map(|model| model.settings.boh1_half);
    let line = |&WrongAngle { boh, recorded_deg, seen_deg, .. }: &WrongAngle| {
        let half = span(if (boh == 0) == (boh1_half != Some(Half::Upper)) { [0.0, 15.0] } else { [15.0, 30.0] }, 0);
        Sentence("line_angle", half.into_iter().chain(pair(Number(recorded_deg, 1), Number(seen_deg, 1))).collect())
    };
    let point = |MovedPoint { id, recorded_m, seen_m, .. }: &MovedPoint| {
        Sentence(
            "point_moved",
            vec![fracture(record, id), ("distance", Number(recorded_m.distance(*seen_m) * 100.0, 2))],
        )
    };
    let unsaved = |trio: &UnrecordedTrio| Sentence("fracture_not_saved", vec![("at", Number(trio.z_m * 100.0, 1))]);
    let unseen = |id: &String| Sentence("fracture_not_in_photo", vec![fracture(record, id)]);
    vec![match &diagnosis.flaw {
        Flaw::BohAngles(angles) => return angles.iter().map(line).collect(),
        Flaw::PointsMoved(points) => return points.iter().map(point).collect(),
        Flaw::TriosNotInRecord(trios) => return trios.iter().map(unsaved).collect(),
        Flaw::TriosNotInCapture(ids) => return ids.iter().map(unseen).collect(),
        Flaw::BohsSwapped { .. } => plain("lines_swapped"),
        Flaw::Diameter { recorded, seen, .. } => {
            Sentence("diameter", pair(Text(format!("{recorded:?}")), Text(format!("{seen:?}"))))
        }
        Flaw::Fov { .. }
        | Flaw::Projection(_)
        | Flaw::ArcCentre { .. }
        | Flaw::ArcWidth { .. }
        | Flaw::BlackBands { .. } => plain("framing"),
        Flaw::AxialCrop { seen_cm, .. } => Sentence("cropped", span(*seen_cm, 1)),
        Flaw::Orientation { .. } => plain("turned"),
        Flaw::LoggedValue(misfit) => Sentence("value", pair(Number(misfit.logged, 3), Number(misfit.should_be, 3))),
        Flaw::TextureMisplaced { .. } | Flaw::TextureDifferent | Flaw::LinearUv | Flaw::Photo(_) => plain("texture"),
        Flaw::Conventions { .. } => plain("unknown_app"),
        Flaw::Unrelated => plain("unrelated"),
        Flaw::NotTheCapture => plain("screenshot"),
        Flaw::Unknown => plain("unknown"),
        Flaw::Hub(flaw) if flaw.is_of_screenshot() => plain("hub_screenshot"),
        Flaw::Hub(HubFlaw::BohAngles { .. } | HubFlaw::BohsSwapped { .. }) => plain("hub_line"),
        Flaw::Hub(HubFlaw::TrioMoved { offset_mm, .. }) => {
            Sentence("hub_fracture", vec![("distance", Number(offset_mm / 10.0, 2))])
        }
        Flaw::Hub(HubFlaw::MarksMissing(_)) => plain("hub_missing"),
        Flaw::Hub(HubFlaw::Other) => plain("hub_other"),
        Flaw::Hub(_) => plain("hub_rock"),
    }]
}

/// Only errors that the record already holds are told.
fn of_cost(cost: &Cost, record: &Record) -> Vec<Sentence> {
    let errors = [("depth_error", cost.depth_cm), ("alpha_error", cost.alpha_deg), ("beta_error", cost.beta_deg)];
    let sentence = |(key, error): (_, Option<f64>)| {
        Some(Sentence(key, vec![fracture(record, &cost.trio), ("error", Number(error?, 1))]))
    };
    errors.into_iter().filter(|_| cost.is_in_record).filter_map(sentence).collect()
}

fn request(diagnosis: &Diagnosis) -> Option<&'static str> {
    Some(match (&diagnosis.flaw, diagnosis.fault) {
        (Flaw::Conventions { .. }, _) => "ask_for_more_photos",
        (Flaw::LoggedValue(_), _) | (_, Fault::Settings | Fault::Texture) => return None,
        (_, Fault::Record | Fault::RecordOrField) => "ask_which_is_right",
        (_, Fault::Field) => "ask_to_save_again",
        (_, Fault::Hub) => "hub_is_at_fault",
        (_, Fault::Screenshot) => "ask_for_screenshot",
        (_, Fault::Unknown) => "ask_for_photo",
    })
}

/// What would settle a doubt that has no cause.
fn request_for(finding: &Finding) -> Option<&'static str> {
    match finding {
        Finding::OtherPhone => Some("ask_for_more_photos"),
        Finding::NoMarks | Finding::TooPoor { .. } => Some("ask_for_photo"),
        Finding::HubNotFound | Finding::HubIsCopy | Finding::HubScribbled => Some("ask_for_screenshot"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_language_has_every_sentence_with_the_same_gaps() {
        let gaps = |messages: &'static Messages| -> BTreeMap<&String, BTreeSet<&str>> {
            messages.iter().map(|(key, text)| (key, text.split(['{', '}']).skip(1).step_by(2).collect())).collect()
        };
        assert_eq!(LANGUAGES.len(), FILES.files().count());
        LANGUAGES.values().for_each(|messages| assert_eq!(gaps(messages), gaps(&LANGUAGES["en"])));
        let code = include_str!("reply.rs");
        LANGUAGES["en"].keys().for_each(|key| assert!(code.contains(&format!("\"{key}\"")), "{key} is not used"));
    }
}
