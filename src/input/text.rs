//! Reads a file within a size limit, and decodes text in the encodings that people save.

use std::{borrow::Cow, fs, io::Read, path::Path};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, InFile, Result};

/// How much the detector reads after the first byte that is not ASCII. It takes about a second for 10 MB.
const SAMPLE_BYTES: usize = 1 << 15;
/// The top-level domain that tells the detector to expect Western European text.
const WESTERN: &[u8] = b"es";

/// Opens a regular file, refusing one over `limit_bytes` without reading it.
pub fn open(path: &Path, limit_bytes: u64) -> Result<fs::File> {
    let metadata = fs::metadata(path).in_file(path)?;
    if !metadata.is_file() {
        // Opening a named pipe would wait for ever.
        return Err(Error::file(path, "is not a regular file"));
    }
    if metadata.len() > limit_bytes {
        let size = metadata.len() as f64 / 1_048_576.0;
        let limit = limit_bytes >> 20;
        return Err(Error::file(path, format!("is {size:.1} MiB; the limit is {limit} MiB")));
    }
    fs::File::open(path).in_file(path)
}

/// Reads a text file of at most `limit_bytes`.
pub fn read(path: &Path, limit_bytes: u64) -> Result<String> {
    let mut bytes = Vec::new();
    open(path, limit_bytes)?.take(limit_bytes).read_to_end(&mut bytes).in_file(path)?;
    decode(&bytes).in_file(path)
}

/// Decodes text in whichever encoding it has, and turns every line ending into `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if let Some(cause) = placeholder(bytes) {
        return Err(cause.into());
    }
    let sample = &bytes[..bytes.len().min(Encoding::ascii_valid_up_to(bytes) + SAMPLE_BYTES)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    let (text, encoding, is_malformed) = detector.guess(Some(WESTERN), Utf8Detection::Allow).decode(bytes);
    // Some Windows tools repeat the byte-order mark, or close the file with Ctrl-Z or padding.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err("is a binary file, not text, or else UTF-16 with no byte-order mark; save it as UTF-8".into());
    }
    if is_malformed {
        return Err(format!("is not valid {} text", encoding.name()));
    }
    // Chat apps leave the fence of a code block.
    let fenced = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```")?.split_once('\n'));
    let text = fenced.map_or(text, |(_, inside)| inside);
    let replaced = |text: String, (from, to)| if text.contains(from) { text.replace(from, to) } else { text };
    Ok([("\r\n", "\n"), ("\r", "\n")].into_iter().fold(text.to_owned(), replaced))
}

/// The text without the no-break spaces that chat apps leave.
pub fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    if text.contains('\u{a0}') { text.replace('\u{a0}', " ").into() } else { text.into() }
}

/// Recognises what a failed download or checkout leaves in place of a file.
pub fn placeholder(bytes: &[u8]) -> Option<&'static str> {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    let head = bytes[..bytes.len().min(32)].to_ascii_lowercase();
    let opens_with = |prefixes: &[&str]| prefixes.iter().any(|p| head.starts_with(p.as_bytes()));
    if opens_with(&["version https://git-lfs"]) {
        Some("is a Git LFS pointer, not the file itself; run `git lfs pull`")
    } else if opens_with(&["<!doctype", "<html", "<head", "<body", "<?xml", "<error"]) {
        Some("is an HTML or XML page, probably a server's error saved under this name; download it again")
    } else {
        None
    }
}

/// Folds a key or header for matching: case, separators and Spanish accents do not count.
pub fn fold(key: &str) -> String {
    let plain = |letter: char| match letter {
        'á' => 'a',
        'é' => 'e',
        'í' => 'i',
        'ó' => 'o',
        'ú' => 'u',
        other => other,
    };
    key.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).map(plain).collect()
}

/// The text with each accent joined to its letter. A Mac writes the `ñ` of a file's name as two characters.
pub fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// Quotes a value for a message, cut short if it is long.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("`{}…`", &text[..end]),
        None => format!("`{text}`"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "{\"tipo\": \"Vetilla ñ 45°\"}\r\n";
        let le: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let be: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [
            text.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &le[..]].concat(),
            [b"\xfe\xff", &be[..]].concat(),
            encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), "{\"tipo\": \"Vetilla ñ 45°\"}\n");
        }
        assert!(decode(&le).unwrap_err().contains("UTF-16 with no byte-order mark"));
    }

    #[test]
    fn an_accent_is_read_however_late_it_comes() {
        let text = "depth\n".repeat(SAMPLE_BYTES) + &"Peñón,45°\n".repeat(SAMPLE_BYTES);
        for bytes in [text.as_bytes(), &encoding_rs::WINDOWS_1252.encode(&text).0] {
            assert!(decode(bytes).unwrap() == text);
        }
    }
}
