//! The words for a bug that several cases of a sweep share.

use super::text::counted;

/// `among` is the trait that picks out the cases, if they are not all of them, with how many of those fail and how many there are.
pub fn summary(failing: usize, among: Option<(Option<&str>, usize, usize)>, message: &str) -> String {
    let which = match among {
        None => counted(failing, "case"),
        Some((None, failing, count)) if failing == count => format!("All {count} cases"),
        Some((None, failing, count)) => format!("{failing} of the {count} cases"),
        Some((Some(what), 1, 1)) => format!("The case with {what}"),
        Some((Some(what), failing, count)) if failing == count => format!("The {count} cases with {what}"),
        Some((Some(what), failing, count)) => format!("{failing} of the {count} cases with {what}"),
    };
    let is_one = among.map_or(failing, |(_, failing, _)| failing) == 1;
    format!("{which} {}: {message}", if is_one { "fails" } else { "fail" })
}

/// The cause of a case that a bug answers for, though its own screenshot did not show that bug clearly.
pub fn like(example: &str) -> String {
    format!("It is taken to have the bug that {example} shows, since its record is alike.")
}
