//! Reading the values of settings, and the tables that `calibrate` writes.

use std::ops::RangeInclusive;

use serde_json::{Map, Value};

use super::Choice;
use crate::input::{
    fields::Field,
    number::Notation,
    text::{excerpt, fold},
};

/// A table whose keys are all known, and whose version we can read.
pub struct Table<'a>(&'a Field<'a>);

impl<'a> Table<'a> {
    pub fn open(field: &'a Field<'a>, version: u64, keys: &[&str]) -> Result<Self, String> {
        let is_read = |given: &Field| (1..=version).any(|known| given.number() == Ok(known as f64));
        if let Some(given) = field.get("version")?.filter(|given| !is_read(given)) {
            return Err(given.error(format!("is {}, which needs a newer Boresight", given.value())));
        }
        let is_known = |key: &&String| keys.iter().chain(&["version"]).any(|known| fold(known) == fold(key));
        match field.keys().find(|key| !is_known(key)) {
            Some(key) => {
                Err(field.error(format!("has the unknown key {}; its keys are {}", excerpt(key), keys.join(", "))))
            }
            None => Ok(Self(field)),
        }
    }

    /// The value of a key, or `otherwise` if the table lacks it.
    pub fn get<T>(
        &self,
        key: &str,
        parse: impl FnOnce(&Field) -> Result<T, String>,
        otherwise: T,
    ) -> Result<T, String> {
        self.0.get(key)?.map_or(Ok(otherwise), |field| parse(&field))
    }
}

pub fn number(field: &Field, range: RangeInclusive<f64>) -> Result<f64, String> {
    field.number_in(range, Notation::Decimal)
}

pub fn numbers(field: &Field, range: RangeInclusive<f64>) -> Result<Vec<f64>, String> {
    field.items()?.flatten().map(|item| number(&item, range.clone())).collect()
}

/// So many numbers, which `shape` names in an error.
pub fn array<const N: usize>(field: &Field, range: RangeInclusive<f64>, shape: &str) -> Result<[f64; N], String> {
    numbers(field, range)?.try_into().map_err(|_| field.error(format!("should be {shape}")))
}

/// `None` for the one `word`, and otherwise what `parse` reads.
pub fn unless<T>(
    word: &str,
    field: &Field,
    parse: impl FnOnce(&Field) -> Result<T, String>,
) -> Result<Option<T>, String> {
    if field.text().is_ok_and(|text| fold(&text) == word) { Ok(None) } else { parse(field).map(Some) }
}

pub fn choice<T: Choice>(field: &Field) -> Result<T, String> {
    let text = field.text()?;
    T::named(&text).ok_or_else(|| field.error(format!("is {}; expected {}", excerpt(&text), T::names())))
}

/// A table of the entries that are marked to be shown.
pub fn shown<'a>(entries: impl IntoIterator<Item = (&'a str, Value, bool)>) -> Value {
    let shown = entries.into_iter().filter(|(.., is_shown)| *is_shown);
    shown.map(|(key, value, _)| (key.to_owned(), value)).collect::<Map<_, _>>().into()
}
