//! Commands for a person to paste.

/// One word of this system's shells that stands for `text`.
pub fn shell_word(text: &str) -> String {
    if cfg!(windows) { windows_word(text) } else { posix_word(text) }
}

/// Double quotes are the only ones that cmd.exe, PowerShell and Git Bash all remove.
fn windows_word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_./=:+".contains(c)) {
        return text.to_owned();
    }
    // Backslashes are doubled only before a quote. A quote is doubled too, which keeps cmd.exe inside the string.
    let pieces = text.split('"').map(|piece| piece.to_owned() + &piece[piece.trim_end_matches('\\').len()..]);
    format!("\"{}\"", pieces.collect::<Vec<_>>().join("\"\"").replace(char::is_control, "?"))
}

fn posix_word(text: &str) -> String {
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
    let text = crate::files::slashed(path);
    shell_word(&if text.starts_with('-') { format!("./{text}") } else { text })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_gets_double_quotes() {
        for (text, word) in [
            ("C:/cases/box-1", "C:/cases/box-1"),
            ("--case=it's box 1 & 2", r#""--case=it's box 1 & 2""#),
            (r#"2" vein\"#, r#""2"" vein\\""#),
            ("", r#""""#),
        ] {
            assert_eq!(windows_word(text), word);
        }
    }

    #[test]
    #[cfg(unix)]
    fn a_shell_reads_back_the_same_text() {
        for text in ["plain", "two words", "it's", "$(touch x)`y`;*", "line\nbreak\u{1b}[0m", "ñ", ""] {
            let script = format!("printf %s {}", shell_word(text));
            let output = std::process::Command::new("bash").args(["-c", &script]).output().unwrap();
            assert_eq!(String::from_utf8(output.stdout).unwrap(), text);
        }
    }
}
