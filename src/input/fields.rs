//! Forgiving access to JSON: any key spelling, JSON inside strings, quoted numbers, blanks as absent.

use std::borrow::Cow;

use serde_json::Value;

use super::{
    Sourced,
    number::{self, Notation},
    postgres::{EXPORT_WHOLE, array},
    text::{excerpt, fold},
};

/// How many times over a value may have been encoded as a string.
pub const STRING_LAYERS: usize = 4;
/// How databases and their tools show a null, in any letter case.
const NULLS: [&str; 11] = ["", "null", "\\N", "[null]", "(null)", "<null>", "«null»", "*null*", "∅", "␀", "¤"];
/// What a dashboard leaves at the end of a cell that it has cut.
const CUT_MARKS: [&str; 3] = ["...", "…", "trunc"];
/// Such a mark is within this many characters of the end, as in `... (52 more characters)`.
const CUT_MARK_REACH: usize = 32;

/// A value that is present, and the path that names it in messages.
#[derive(Debug, Clone)]
pub struct Field<'a> {
    value: Cow<'a, Value>,
    pub path: String,
}

/// Parses JSON, in words that say what to mend.
pub fn parse_json(text: &str) -> Result<Value, String> {
    serde_json::from_str(text).map_err(|error| json_cause(&error))
}

pub fn json_cause(error: &serde_json::Error) -> String {
    if error.is_eof() {
        format!("is truncated JSON: {error}")
    } else if error.to_string().starts_with("recursion limit") {
        "is nested deeper than the limit of 127 levels".into()
    } else {
        format!("is not valid JSON: {error}")
    }
}

/// Parses a cell or a string that holds JSON or one of PostgreSQL's arrays.
fn parse_cell(text: &str) -> Result<Value, String> {
    let error = match serde_json::from_str(text) {
        Ok(value) => return Ok(value),
        Err(error) => error,
    };
    let ends_early = match array::parse(text) {
        Ok(array) => return Ok(array),
        Err(failure) => error.is_eof() || failure == array::Failure::EndsEarly,
    };
    let tail = text[text.floor_char_boundary(text.len().saturating_sub(CUT_MARK_REACH))..].to_lowercase();
    if ends_early || CUT_MARKS.iter().any(|mark| tail.contains(mark)) {
        let kept = text.trim_end_matches(['.', '…']).chars().count();
        return Err(format!(
            "is truncated: the export cut the cell short after {kept} characters, as dashboards and spreadsheets do; \
             {EXPORT_WHOLE}"
        ));
    }
    Err(json_cause(&error))
}

pub(super) fn is_absent(value: &Value) -> bool {
    match value {
        Value::String(text) => NULLS.iter().any(|blank| text.trim().eq_ignore_ascii_case(blank)),
        other => other.is_null(),
    }
}

impl<'a> Field<'a> {
    pub fn new(value: &'a Value, path: impl Into<String>) -> Self {
        Self { value: Cow::Borrowed(value), path: path.into() }
    }

    pub fn value(&self) -> &Value {
        &self.value
    }

    pub fn error(&self, cause: impl AsRef<str>) -> String {
        format!("{} {}", self.path, cause.as_ref()).trim_start().to_owned()
    }

    fn expected(&self, what: &str) -> String {
        self.error(format!("should be {what}, not {}", excerpt(&self.value.to_string())))
    }

    /// This field as an object or array, unwrapped from any strings around it.
    pub fn nested(mut self) -> Result<Self, String> {
        for _ in 0..STRING_LAYERS {
            let Value::String(text) = &*self.value else { break };
            self.value = Cow::Owned(parse_cell(text).map_err(|cause| self.error(cause))?);
        }
        match *self.value {
            Value::Object(_) | Value::Array(_) => Ok(self),
            _ => Err(self.expected("an object or an array")),
        }
    }

    pub fn is_array(&self) -> bool {
        self.value.is_array()
    }

    /// The keys of an object, blank ones included.
    pub fn keys(&self) -> impl Iterator<Item = &String> {
        self.value.as_object().into_iter().flat_map(|object| object.keys())
    }

    /// The value under `key` in any spelling. Two spellings that differ in value are an error.
    pub fn get(&self, key: &str) -> Result<Option<Field<'_>>, String> {
        let object = self.value.as_object().ok_or_else(|| self.expected("an object"))?;
        let wanted = fold(key);
        let mut matches = object.iter().filter(|(name, value)| !is_absent(value) && fold(name) == wanted);
        let Some((name, value)) = matches.next() else { return Ok(None) };
        if let Some((other, _)) = matches.find(|(_, other)| *other != value) {
            return Err(self.error(format!("has both {name} and {other}, which differ; keep one")));
        }
        let dot = if self.path.is_empty() { "" } else { "." };
        Ok(Some(Field::new(value, format!("{}{dot}{}", self.path, name.trim()))))
    }

    /// The first of `keys` that is present.
    pub fn first(&self, keys: &[&str]) -> Result<Option<Field<'_>>, String> {
        keys.iter().find_map(|key| self.get(key).transpose()).transpose()
    }

    /// The object or array under `key`.
    pub fn child(&self, key: &str) -> Result<Option<Field<'_>>, String> {
        self.get(key)?.map(Field::nested).transpose()
    }

    /// The items of an array, with `None` for a blank one.
    pub fn items(&self) -> Result<impl ExactSizeIterator<Item = Option<Field<'_>>>, String> {
        let items = match &*self.value {
            Value::Array(items) => &items[..],
            // PostgreSQL writes an empty array as `{}`.
            Value::Object(fields) if fields.is_empty() => &[],
            _ => return Err(self.expected("an array")),
        };
        Ok(items
            .iter()
            .enumerate()
            .map(|(index, value)| (!is_absent(value)).then(|| Field::new(value, format!("{}[{index}]", self.path)))))
    }

    pub fn number_read_as(&self, reading: Notation) -> Result<f64, String> {
        match &*self.value {
            Value::String(text) => number::parse(text, reading).map_err(|cause| format!("{}: {cause}", self.path)),
            other => other.as_f64().ok_or_else(|| self.expected("a number")),
        }
    }

    /// A quantity that never runs to thousands, so that a comma in it is the decimal mark.
    pub fn number(&self) -> Result<f64, String> {
        self.number_read_as(Notation::Decimal)
    }

    pub fn number_in(&self, range: std::ops::RangeInclusive<f64>, reading: Notation) -> Result<f64, String> {
        let value = self.number_read_as(reading)?;
        if !range.contains(&value) {
            return Err(self.expected(&format!("from {} to {}", range.start(), range.end())));
        }
        Ok(value)
    }

    /// A string, or a number as its digits.
    pub fn text(&self) -> Result<String, String> {
        match &*self.value {
            Value::String(text) => Ok(text.trim().to_owned()),
            Value::Number(number) => Ok(number.to_string()),
            _ => Err(self.expected("text")),
        }
    }

    pub fn boolean(&self) -> Result<bool, String> {
        match fold(&self.value.to_string()).as_str() {
            "true" | "t" | "1" | "yes" | "si" | "verdadero" => Ok(true),
            "false" | "f" | "0" | "no" | "falso" => Ok(false),
            _ => Err(self.expected("true or false")),
        }
    }

    pub fn sourced<T>(&self, value: T) -> Sourced<T> {
        Sourced::new(value, &self.path)
    }
}
