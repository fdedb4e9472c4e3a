//! Numbers as people type them: decimal commas, grouped thousands, a degree sign.

use super::text::excerpt;

/// How to read a lone separator before three digits, as in `1,234`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Notation {
    /// It is the decimal mark: the quantity never runs to thousands, or the file says so.
    Decimal,
    /// The file's decimal mark is this character, so the other one groups thousands.
    Mark(char),
    /// Nothing settles it. A point is the decimal mark, and a comma is refused.
    Unknown,
}

/// Parses a finite number.
pub fn parse(text: &str, reading: Notation) -> Result<f64, String> {
    let not_a_number = || format!("{} is not a number", excerpt(text));
    let digits = text.trim().trim_end_matches(['°', 'º']).trim_end().replace('\u{2212}', "-");
    let mark = match (decimal_mark(&digits), reading) {
        (Some(mark), _) | (None, Notation::Mark(mark)) => mark,
        (None, _) if !digits.contains(',') => '.',
        (None, Notation::Decimal) => ',',
        (None, Notation::Unknown) => {
            let fraction = digits.replace(',', ".");
            let whole = digits.replace(',', "");
            return Err(format!("{} could be {fraction} or {whole}; write one of those", excerpt(text)));
        }
    };
    let (whole, fraction) = digits.split_once(mark).unwrap_or((&digits, ""));
    let groups: Vec<&str> = whole.split([',', '.', ' ', '\'', '’', '\u{202f}']).collect();
    if groups.len() > 1 && !(leads_thousands(groups[0]) && groups[1..].iter().all(|g| is_triple(g))) {
        return Err(not_a_number());
    }
    let point = if fraction.is_empty() { "" } else { "." };
    let value = format!("{}{point}{fraction}", groups.concat()).parse::<f64>();
    value.ok().filter(|value| value.is_finite()).ok_or_else(not_a_number)
}

/// A number's digits, and whatever follows the last of them, such as `ft`.
pub fn split_unit(text: &str) -> (&str, &str) {
    text.split_at(text.rfind(|character: char| character.is_ascii_digit()).map_or(text.len(), |last| last + 1))
}

/// The decimal mark, where the number alone settles it.
pub fn decimal_mark(text: &str) -> Option<char> {
    let text = text.trim();
    let last = text.rfind([',', '.'])?;
    let before = &text[..last];
    let after = &text[last + 1..];
    let (mark, other) = if text[last..].starts_with(',') { (',', '.') } else { ('.', ',') };
    if before.contains(mark) {
        Some(other)
    } else if leads_thousands(before) && is_triple(after) {
        None
    } else {
        Some(mark)
    }
}

fn leads_thousands(group: &str) -> bool {
    let group = group.trim_start_matches(['-', '+']);
    (1..=3).contains(&group.len()) && !group.starts_with('0') && group.bytes().all(|b| b.is_ascii_digit())
}

fn is_triple(group: &str) -> bool {
    group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_unambiguous_spelling() {
        for (text, value) in [
            (" 85,9 ", 85.9),
            ("85.9°", 85.9),
            ("−0,250", -0.25),
            ("7.500.000,25", 7_500_000.25),
            ("7,500,000", 7_500_000.0),
            ("7 500 000.5", 7_500_000.5),
            ("1,5E-2", 0.015),
            ("1.234", 1.234),
        ] {
            assert_eq!(parse(text, Notation::Unknown), Ok(value), "{text}");
        }
    }

    #[test]
    fn a_comma_before_three_digits_needs_context() {
        assert!(parse("1,234", Notation::Unknown).unwrap_err().contains("1.234 or 1234"));
        assert_eq!(parse("1,234", Notation::Decimal), Ok(1.234));
        assert_eq!(parse("1,234", Notation::Mark('.')), Ok(1234.0));
        assert_eq!(parse("1.234", Notation::Mark(',')), Ok(1234.0));
    }

    #[test]
    fn refuses_the_rest() {
        for text in ["", "NaN", "inf", "1e999", "1,2,3", "12 5", "ten", "1.2.3"] {
            assert!(parse(text, Notation::Decimal).is_err(), "{text}");
        }
    }
}
