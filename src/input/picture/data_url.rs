//! Images written as `data:` URLs, as a browser's `canvas.toDataURL` gives them.

use data_url::DataUrl;
use serde_json::Value;

use super::damaged;
use crate::input::{
    fields::{Field, parse_json},
    limits,
    postgres::EXPORT_WHOLE,
    text::{self, fold},
};

/// Enough of a file to hold a byte-order mark, a quote and `data:`, even in UTF-16.
const HEAD_BYTES: usize = 32;
/// An image under a key with one of these words is not the capture.
const OTHER_IMAGES: [&str; 8] = ["thumb", "miniatura", "preview", "texture", "textura", "avatar", "signature", "firma"];
/// How far below the top of a record an image is looked for.
const DEEPEST: usize = 4;

fn is_url(text: &str) -> bool {
    ["data:image/", "data:image\\/", "data:application/octet-stream", "data:;base64"]
        .iter()
        .any(|start| text.trim_start().get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start)))
}

/// The image's bytes, if this file is a `data:` URL, bare or in quotes.
pub(super) fn in_file(file: &[u8]) -> Option<Result<Vec<u8>, String>> {
    let letters = file.iter().take(HEAD_BYTES).filter(|byte| byte.is_ascii_graphic() && !b"\"'".contains(byte));
    letters
        .take(5)
        .map(u8::to_ascii_lowercase)
        .eq(*b"data:")
        .then(|| body(text::decode(file)?.trim().trim_matches(['"', '\''])))
}

fn body(url: &str) -> Result<Vec<u8>, String> {
    if url.ends_with("...") || url.ends_with('…') {
        return Err(format!("is a data: URL that was cut short; {EXPORT_WHOLE}"));
    }
    // Some JSON writers escape every slash.
    let url = url.replace("\\/", "/");
    let url = DataUrl::process(&url).map_err(|_| damaged("it is a data: URL with no data"))?;
    let (bytes, _) = url.decode_to_vec().map_err(|_| damaged("it is a data: URL whose base64 is cut or altered"))?;
    Ok(bytes)
}

/// Whether a record is over its limit. An image in it does not count, since it parses to one plain string.
pub fn is_record_too_large(json: &str) -> bool {
    let is_base64 = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/=\\".contains(byte);
    let image_bytes = || json.split(";base64,").skip(1).map(|rest| rest.bytes().take_while(is_base64).count());
    json.len() > limits::RECORD_BYTES && json.len() - image_bytes().sum::<usize>() > limits::RECORD_BYTES
}

/// The key and the bytes of the capture that a record's JSON holds, if it holds one.
pub fn in_record(json: &str) -> Result<Option<(String, Vec<u8>)>, String> {
    if !json.contains("data:") || is_record_too_large(json) {
        return Ok(None);
    }
    let mut found = Vec::new();
    collect(&parse_json(json)?, "", DEEPEST, &mut found);
    found.dedup_by(|a, b| a.1 == b.1);
    match &found[..] {
        [] => Ok(None),
        [(key, url)] => Ok(Some((key.clone(), body(url).map_err(|cause| format!("{key} {cause}"))?))),
        [(first, _), (second, _), ..] => {
            Err(format!("holds more than one image ({first} and {second}); keep one, or pass --capture IMAGE"))
        }
    }
}

fn collect(value: &Value, key: &str, levels_left: usize, found: &mut Vec<(String, String)>) {
    match value {
        _ if OTHER_IMAGES.iter().any(|word| fold(key).contains(word)) => {}
        Value::String(text) if is_url(text) => found.push((key.to_owned(), text.clone())),
        _ if levels_left == 0 => {}
        Value::String(text) if text.contains("data:") => {
            if let Ok(inner) = Field::new(value, key).nested() {
                collect(inner.value(), key, levels_left - 1, found);
            }
        }
        Value::Object(fields) => fields.iter().for_each(|(key, value)| collect(value, key, levels_left - 1, found)),
        Value::Array(items) => items.iter().for_each(|item| collect(item, key, levels_left - 1, found)),
        _ => {}
    }
}
