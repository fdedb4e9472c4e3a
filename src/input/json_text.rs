//! Splits JSON text into its values without building any of them, so that size limits can be applied first.

use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use super::{fields::json_cause, limits, postgres::bare::unescape};

/// Whether the text is one JSON value, or several in a row.
pub fn is_sound(text: &str) -> bool {
    serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>().all(|value| value.is_ok())
}

/// Calls `visit` with each key of an object and its value's text, as far as the object can be read.
pub fn each_field<'a>(text: &'a str, visit: impl FnMut(String, &'a str)) {
    struct Fields<F>(F);
    impl<'de, F: FnMut(String, &'de str)> serde::de::Visitor<'de> for Fields<F> {
        type Value = ();

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("an object")
        }

        fn visit_map<A: serde::de::MapAccess<'de>>(mut self, mut object: A) -> Result<(), A::Error> {
            while let Some((key, value)) = object.next_entry::<String, &RawValue>()? {
                self.0(key, value.get());
            }
            Ok(())
        }
    }
    // Whoever goes on to parse the text reports what is wrong with it.
    let _ = serde::Deserializer::deserialize_map(&mut serde_json::Deserializer::from_str(text), Fields(visit));
}

/// The text of each item of a JSON array, without building any of them.
pub fn items(text: &str) -> Result<Vec<&str>, String> {
    struct Bounded;
    impl<'de> serde::de::Visitor<'de> for Bounded {
        type Value = Vec<&'de str>;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("an array")
        }

        fn visit_seq<A: serde::de::SeqAccess<'de>>(self, mut array: A) -> Result<Self::Value, A::Error> {
            let mut items = Vec::new();
            while let Some(item) = array.next_element::<&RawValue>()? {
                items.push(item.get());
                limits::check_rows(items.len()).map_err(serde::de::Error::custom)?;
            }
            Ok(items)
        }
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    let items =
        serde::Deserializer::deserialize_seq(&mut reader, Bounded).and_then(|items| reader.end().map(|()| items));
    items.map_err(|error| if error.is_data() { error.to_string() } else { json_cause(&error) })
}

/// The text of each of a run of JSON values, which need not be one to a line.
pub fn lines(text: &str) -> Result<Vec<String>, String> {
    let mut rows = Vec::new();
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    while let Some(value) = values.next() {
        match value {
            Ok(value) => rows.push(value.get().to_owned()),
            // Past a broken line of JSON Lines, each line is still a row with its own fate.
            Err(_) if is_one_per_line(text) => {
                let rest = text[values.byte_offset()..].lines().filter(|line| !line.trim().is_empty());
                let mended = |line: &str| unescape(line).filter(|plain| !is_sound(line) && is_sound(plain));
                rows.extend(rest.take(limits::TABLE_ROWS + 1).map(|line| mended(line).unwrap_or_else(|| line.into())));
                break;
            }
            Err(error) => return Err(json_cause(&error)),
        }
        limits::check_rows(rows.len())?;
    }
    limits::check_rows(rows.len())?;
    Ok(rows)
}

fn is_one_per_line(text: &str) -> bool {
    text.lines().take(2).any(|line| line.starts_with('{') && serde_json::from_str::<&RawValue>(line).is_ok())
}
