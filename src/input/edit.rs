//! Changes one value of a row's JSON, and leaves every other byte as it was.
//!
//! It follows a path as [`Field`](super::fields::Field) reads one: in any spelling of a key, and into JSON that is held in a
//! string or in one of PostgreSQL's arrays.

use serde_json::Value;

use super::{fields::is_absent, json_text, postgres::array, text::fold};

/// Sets the value at a path such as `point_trios[0].alpha`, adding any key that is missing. An index that is left empty
/// appends to its array.
pub fn set(json: &str, path: &str, value: &Value) -> Result<String, String> {
    let held = json.trim();
    if held.starts_with('"') {
        let inner: String = serde_json::from_str(held).map_err(|error| error.to_string())?;
        let inner = match value {
            _ if !path.is_empty() => set_in_cell(&inner, path, value)?,
            // A cell of a table stays text.
            Value::Number(_) | Value::Bool(_) => value.to_string(),
            _ => return Ok(value.to_string()),
        };
        return Ok(Value::from(inner).to_string());
    }
    match path.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        _ if path.is_empty() => Ok(value.to_string()),
        Some((index, rest)) => set_item(if held.starts_with('[') { held } else { "[]" }, index, rest, value),
        None => set_field(if held.starts_with('{') { held } else { "{}" }, path.trim_start_matches('.'), value),
    }
}

fn set_in_cell(cell: &str, path: &str, value: &Value) -> Result<String, String> {
    let Some(items) = array::parse(cell).ok().filter(|_| path.starts_with('[')) else {
        return set(cell, path, value);
    };
    let edited = serde_json::from_str(&set(&items.to_string(), path, value)?);
    Ok(array::written(&edited.map_err(|error| error.to_string())?))
}

fn set_item(array: &str, index: &str, rest: &str, value: &Value) -> Result<String, String> {
    let items = json_text::items(array)?;
    if index.is_empty() {
        return Ok(appended(array, items.is_empty(), &set("null", rest, value)?));
    }
    let item = index.parse().ok().and_then(|index: usize| items.get(index));
    let item = item.ok_or_else(|| format!("has no item {index}"))?;
    Ok(spliced(array, item, &set(item, rest, value)?))
}

fn set_field(object: &str, path: &str, value: &Value) -> Result<String, String> {
    let (key, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
    let mut fields = columns(object);
    let is_empty = fields.is_empty();
    fields.retain(|(name, _)| fold(name) == fold(key));
    // Of two spellings, the blank one is not read.
    if fields.iter().any(|(_, held)| !is_blank(held)) {
        fields.retain(|(_, held)| !is_blank(held));
    }
    if fields.is_empty() {
        return Ok(appended(object, is_empty, &format!("{}:{}", Value::from(key), set("null", rest, value)?)));
    }
    let mut edited = object.to_owned();
    for (_, held) in fields.into_iter().rev() {
        let start = offset(object, held);
        edited.replace_range(start..start + held.len(), &set(held, rest, value)?);
    }
    Ok(edited)
}

/// Each key of an object, with its value's text.
pub fn columns(object: &str) -> Vec<(String, &str)> {
    let mut fields = Vec::new();
    json_text::each_field(object, |key, value| fields.push((key, value)));
    fields
}

/// Whether a value's text is one of the ways in which a null is shown.
pub fn is_blank(json: &str) -> bool {
    !json.starts_with(['{', '[']) && serde_json::from_str(json).is_ok_and(|value| is_absent(&value))
}

/// Where `part`, which is a slice of `whole`, starts.
fn offset(whole: &str, part: &str) -> usize {
    part.as_ptr() as usize - whole.as_ptr() as usize
}

fn spliced(whole: &str, part: &str, new: &str) -> String {
    let start = offset(whole, part);
    [&whole[..start], new, &whole[start + part.len()..]].concat()
}

fn appended(holder: &str, is_empty: bool, entry: &str) -> String {
    let (open, close) = holder.split_at(holder.len() - 1);
    [open, if is_empty { "" } else { "," }, entry, close].concat()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_the_value_changes() {
        for (before, path, after) in [
            (
                r#"{"n": 1.10000000000000000001, "A_b": [1,  2]}"#,
                "ab[1]",
                r#"{"n": 1.10000000000000000001, "A_b": [1,  7]}"#,
            ),
            (r#"{"a": "{\"b\": \"49,8\", \"c\": \"\u00f1\"}"}"#, "a.b", r#"{"a": "{\"b\": \"7\", \"c\": \"ñ\"}"}"#),
            (r#""{\"a\": 1}""#, "a", r#""{\"a\": 7}""#),
            (r#"{"a": "{80,91.5}"}"#, "a[0]", r#"{"a": "{\"7\",\"91.5\"}"}"#),
            (r#"{"a": "{\"{\\\"b\\\": 1}\",NULL}"}"#, "a[0].b", r#"{"a": "{\"{\\\"b\\\": 7}\",NULL}"}"#),
            (r#"{"a_b": null, "aB": 1, "AB": 1}"#, "ab", r#"{"a_b": null, "aB": 7, "AB": 7}"#),
            (r#"{"a": ""}"#, "a.b", r#"{"a": "{\"b\":7}"}"#),
            (r#"{"a": 1}"#, "b.c[]", r#"{"a": 1,"b":{"c":[7]}}"#),
        ] {
            assert_eq!(set(before, path, &json!(7)).as_deref(), Ok(after));
        }
    }
}
