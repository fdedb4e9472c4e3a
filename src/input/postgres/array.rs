//! An array column as PostgreSQL writes it, such as `{70.8,91.3}` or `{"{\"id\": 1}",NULL}`.

use std::{iter::Peekable, str::Chars};

use serde_json::Value;

/// PostgreSQL's own limit.
const MOST_DIMENSIONS: usize = 6;

/// Why some text is not an array.
#[derive(Debug, PartialEq)]
pub enum Failure {
    /// It is one as far as it goes.
    EndsEarly,
    Malformed,
}

/// The array, with each element as a string or null.
pub fn parse(text: &str) -> Result<Value, Failure> {
    let mut rest = text.trim().strip_prefix('{').ok_or(Failure::Malformed)?.chars().peekable();
    let array = elements(&mut rest, MOST_DIMENSIONS)?;
    if rest.next().is_some() { Err(Failure::Malformed) } else { Ok(array) }
}

/// An array, or an element of one, as PostgreSQL reads it.
pub fn written(value: &Value) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
    match value {
        Value::Array(items) => format!("{{{}}}", items.iter().map(written).collect::<Vec<_>>().join(",")),
        Value::Null => "NULL".into(),
        Value::String(text) => quoted(text),
        other => quoted(&other.to_string()),
    }
}

/// Reads from after an opening brace to after its closing one.
fn elements(rest: &mut Peekable<Chars>, dimensions_left: usize) -> Result<Value, Failure> {
    let mut items = Vec::new();
    loop {
        items.push(match rest.next().ok_or(Failure::EndsEarly)? {
            '}' if items.is_empty() => return Ok(Value::Array(items)),
            '{' if dimensions_left > 1 => elements(rest, dimensions_left - 1)?,
            '"' => quoted(rest).ok_or(Failure::EndsEarly)?.into(),
            first if is_bare(first) => {
                let word: String =
                    [first].into_iter().chain(std::iter::from_fn(|| rest.next_if(|&c| is_bare(c)))).collect();
                if word == "NULL" { Value::Null } else { word.into() }
            }
            _ => return Err(Failure::Malformed),
        });
        match rest.next().ok_or(Failure::EndsEarly)? {
            ',' => {}
            '}' => return Ok(Value::Array(items)),
            _ => return Err(Failure::Malformed),
        }
    }
}

/// A colon is left out, so that an object whose keys have no quotes is reported as bad JSON.
fn is_bare(character: char) -> bool {
    !"{},\":".contains(character)
}

fn quoted(rest: &mut Peekable<Chars>) -> Option<String> {
    let mut text = String::new();
    loop {
        match rest.next()? {
            '"' => return Some(text),
            '\\' => text.push(rest.next()?),
            other => text.push(other),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn elements_are_bare_quoted_null_or_nested() {
        assert_eq!(
            parse(r#"{1.5,"a \"b\", \\",NULL,{2,3},{}}"#),
            Ok(json!(["1.5", "a \"b\", \\", null, ["2", "3"], []]))
        );
        assert_eq!(parse(r#"{"a","b"#), Err(Failure::EndsEarly));
        for text in ["{a:1}", r#"{"a": 1}"#, "{1,}", "{1}2", "{{{{{{{1}}}}}}}"] {
            assert_eq!(parse(text), Err(Failure::Malformed), "{text}");
        }
    }
}
