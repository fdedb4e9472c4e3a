//! What a row says about itself beyond its geometry: its app's version, its phone, its hole, its dates and its URLs.

use std::collections::BTreeMap;

use serde_json::Value;

use super::{
    fields::{Field, parse_json},
    text::fold,
};

/// Keys that are the row's own or hold its marks, folded.
const NOT_FACTS: [&str; 4] = ["id", "pointtrios", "bohlines", "bohangles"];
/// Longer text is a remark or an image, which rows do not share.
const LONGEST_BYTES: usize = 80;
/// These bound the memory that a row's facts take.
const MOST_FACTS: usize = 60;
const DEEPEST: usize = 3;

/// Each value under its dotted path, such as `device_info.app_version`.
#[derive(Debug, Default)]
pub struct Facts {
    /// A timestamp is cut to its date.
    pub values: BTreeMap<String, String>,
    /// They may be signed, so they are never reported.
    pub urls: Vec<(String, String)>,
}

impl Facts {
    /// A row that cannot be read has none.
    pub fn of(json: &str) -> Self {
        let mut facts = Self::default();
        if let Ok(value) = parse_json(json) {
            facts.add("", &value, 0);
        }
        facts
    }

    fn add(&mut self, path: &str, value: &Value, depth: usize) {
        let text = match value {
            Value::Object(fields) if depth < DEEPEST => {
                for (key, value) in fields.iter().filter(|(key, _)| !NOT_FACTS.contains(&fold(key).as_str())) {
                    let dot = if path.is_empty() { "" } else { "." };
                    self.add(&format!("{path}{dot}{}", key.trim()), value, depth + 1);
                }
                return;
            }
            Value::String(text) if text.trim_start().starts_with(['{', '"']) => {
                let nested = Field::new(value, "").nested();
                return nested.iter().for_each(|nested| self.add(path, nested.value(), depth));
            }
            Value::String(text) => text.trim().to_owned(),
            Value::Number(_) | Value::Bool(_) => value.to_string(),
            _ => return,
        };
        let is_measured = text.contains('.') && text.parse::<f64>().is_ok() && !is_version(path);
        let is_blank = ["", "null", "\\N"].contains(&text.as_str());
        if text.starts_with("http://") || text.starts_with("https://") {
            self.urls.push((path.to_owned(), text));
        } else if !is_measured
            && !is_blank
            && !is_private(path, &text)
            && text.len() <= LONGEST_BYTES
            && self.values.len() < MOST_FACTS
        {
            let kept = text.get(..10).filter(|day| is_date(day)).unwrap_or(&text);
            self.values.insert(path.to_owned(), kept.to_owned());
        }
    }

    /// The app's version, if the row gives it.
    pub fn app_version(&self) -> Option<&str> {
        let versions = self.values.iter().filter(|(key, _)| is_version(key));
        versions.min_by_key(|(key, _)| !fold(key).contains("app")).map(|(_, version)| version.as_str())
    }
}

/// Whether a value is an address or a secret. Facts go into reports, which are passed on.
fn is_private(key: &str, text: &str) -> bool {
    const WORDS: [&str; 8] = ["mail", "correo", "token", "secret", "password", "apikey", "phonenumber", "telefono"];
    text.contains('@') || WORDS.iter().any(|word| fold(key).contains(word))
}

/// Whether a key holds a version of the app, and not of the phone's system, the row or a format.
pub fn is_version(key: &str) -> bool {
    /// What may stand beside `version` in such a key. A word comes before any that it contains.
    const WORDS: [&str; 14] = [
        "version",
        "application",
        "app",
        "field",
        "client",
        "software",
        "build",
        "release",
        "native",
        "mobile",
        "name",
        "code",
        "number",
        "string",
    ];
    let name = fold(key.rsplit('.').next().unwrap_or(key));
    let rest = WORDS.iter().fold(name.clone(), |rest, word| rest.replace(word, ""));
    name.contains("version") && (rest.is_empty() || name.contains("app"))
}

/// Whether it is like `2026-03-01`.
pub fn is_date(text: &str) -> bool {
    text.len() == 10
        && text
            .bytes()
            .enumerate()
            .all(|(at, byte)| if at == 4 || at == 7 { byte == b'-' } else { byte.is_ascii_digit() })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_the_apps_own_version_is_taken_for_it() {
        for key in ["app_version", "device_info.version", "fieldVersionName", "version_de_la_app"] {
            assert!(is_version(key), "{key}");
        }
        for key in ["row_version", "lock_version", "schemaVersion", "device_info.osVersion", "conversion"] {
            assert!(!is_version(key), "{key}");
        }
    }

    #[test]
    fn cells_are_opened_and_urls_are_kept_apart() {
        let device = json!({"osVersion": "14", "app_version": "2.4", "composite_image_depth": 40.5}).to_string();
        let row =
            json!({"id": "7", "at": "2026-03-01 14:05:00+00", "url": "https://a.test/7?key=s", "device_info": device});
        assert!(Facts::of(r#"{"by": "ana@mine.test", "access_token": "x1"}"#).values.is_empty());
        let facts = Facts::of(&row.to_string());
        assert_eq!(facts.app_version(), Some("2.4"));
        assert_eq!(facts.urls.len(), 1);
        assert_eq!(
            json!(facts.values),
            json!({"at": "2026-03-01", "device_info.app_version": "2.4", "device_info.osVersion": "14"})
        );
    }
}
