//! Expands `*` and `?` in paths, since the shells of Windows leave that to the program.

use std::path::{Path, PathBuf};

/// A path that exists, or a pattern that matches nothing, is kept as it is.
pub fn expand(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    paths.into_iter().flat_map(|path| matches(&path).unwrap_or_else(|| vec![path])).collect()
}

fn matches(path: &Path) -> Option<Vec<PathBuf>> {
    let pattern = path.to_str().filter(|text| text.contains(['*', '?']) && !path.exists())?;
    let options = glob::MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    // A bracket is an ordinary letter of a name on Windows.
    let found: Vec<PathBuf> = glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?.flatten().collect();
    (!found.is_empty()).then_some(found)
}
