//! Logged values that do not follow from their record, in words.

use serde_json::json;

use super::statement::Statement;
use crate::{
    conventions::Misfit,
    input::{Record, logged::Logs},
    numbers::rounded,
};

/// Such as `point_trios[0].alpha is 10, but the points of trio-1 give 40.2°`.
pub fn phrase(Misfit { of, field, logged, should_be, .. }: &Misfit) -> String {
    let Some((trio, logs)) = of else {
        return format!("{field} is {logged}, but the row's depth gives {should_be:.3}");
    };
    let follows = match logs {
        Logs::Depth => format!("{should_be:.3} m"),
        Logs::DepthCm => format!("{should_be:.1} cm"),
        _ => format!("{should_be:.1}°"),
    };
    format!("{field} is {logged}, but the points of {trio} give {follows}")
}

/// The cause of one whose convention is stated.
pub fn statement(misfit: &Misfit) -> Statement {
    let code = match misfit.of {
        Some((_, Logs::Alpha)) => "logged-alpha",
        Some((_, Logs::Beta)) => "logged-beta",
        Some(_) => "logged-depth",
        None => "logged-prof-man",
    };
    let (field, should_be) = (&misfit.field, rounded(misfit.should_be, 3));
    let values = json!({"field": field, "logged": misfit.logged, "should_be": should_be});
    Statement::new(code, phrase(misfit) + ".", format!("Set {field} to {should_be}."), values)
}

/// A note for each of `misfits`, and for each value that is no number.
pub fn notes(record: &Record, misfits: &[Misfit]) -> Vec<String> {
    let values = record.logged.trios.iter().flat_map(|(_, values)| values).map(|value| &value.value);
    let unreadable = values.chain(&record.logged.prof_man).filter_map(|value| value.clone().err());
    misfits.iter().map(phrase).chain(unreadable).collect()
}
