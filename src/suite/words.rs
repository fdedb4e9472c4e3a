//! Commands for a person to paste.

/// One word of a POSIX shell that stands for exactly `text`.
pub fn shell_word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_./=:,+@".contains(c)) {
        text.to_owned()
    } else if text.chars().any(char::is_control) {
        let escape = |byte: u8| {
            if byte.is_ascii_alphanumeric() { char::from(byte).to_string() } else { format!("\\x{byte:02x}") }
        };
        format!("$'{}'", text.bytes().map(escape).collect::<String>())
    } else {
        format!("'{}'", text.replace('\'', "'\\''"))
    }
}

/// A path as an argument: quoted, and never mistaken for a flag.
pub fn path_word(path: &std::path::Path) -> String {
    let text = path.to_string_lossy();
    shell_word(&if text.starts_with('-') { format!("./{text}") } else { text.into_owned() })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_back_the_same_text() {
        for text in ["plain", "two words", "it's", "$(touch x)`y`;*", "line\nbreak\u{1b}[0m", "ñ", ""] {
            let script = format!("printf %s {}", shell_word(text));
            let output = std::process::Command::new("bash").args(["-c", &script]).output().unwrap();
            assert_eq!(String::from_utf8(output.stdout).unwrap(), text);
        }
    }
}
