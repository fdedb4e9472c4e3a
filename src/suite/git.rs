//! A folder of cases as a commit had it.

use std::{
    io::Write,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use tempfile::TempDir;

use crate::error::{Error, InFile, Result};

/// Checks `folder` out of `revision` into a temporary folder, with each `boresight.toml` above it. Gives that, and where
/// `folder` is in it. The repository's own index and files are not touched.
pub fn checked_out(revision: &str, folder: &Path) -> Result<(TempDir, PathBuf)> {
    let copy = tempfile::tempdir().in_file(std::env::temp_dir())?;
    // Settings are read from a repository's root down.
    let own = copy.path().join(".git");
    std::fs::create_dir(&own).in_file(&own)?;
    let git = |within: &Path, arguments: &[&str], input: &[u8]| {
        let mut command = Command::new("git");
        command
            .arg("-C")
            .arg(within)
            .arg("--literal-pathspecs")
            .args(arguments)
            .env("GIT_INDEX_FILE", own.join("index"));
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
        let mut child =
            child.map_err(|error| Error::Usage(format!("--base needs git, which cannot be run: {error}")))?;
        let stdin = child.stdin.take();
        let output = std::thread::scope(|scope| {
            scope.spawn(|| stdin.map(|mut stdin| stdin.write_all(input)));
            child.wait_with_output().in_file(folder)
        })?;
        let cause = String::from_utf8_lossy(&output.stderr);
        let failed = Error::file(folder, format!("cannot be read from Git at {revision}: {}", cause.trim()));
        if output.status.success() { Ok(output.stdout) } else { Err(failed) }
    };
    let line = |arguments: &[&str]| -> Result<String> {
        Ok(String::from_utf8_lossy(&git(folder, arguments, &[])?).trim_end_matches(['\r', '\n']).to_owned())
    };
    let tree = line(&["rev-parse", "--verify", "--end-of-options", &format!("{revision}^{{tree}}")])?;
    let (root, prefix) =
        (PathBuf::from(line(&["rev-parse", "--show-toplevel"])?), line(&["rev-parse", "--show-prefix"])?);
    git(&root, &["read-tree", &tree], &[])?;

    let above = Path::new(&prefix).ancestors().map(|above| crate::files::slashed(&above.join("boresight.toml")));
    let wanted: Vec<String> = above.chain([format!("./{prefix}")]).collect();
    let listing: Vec<&str> = ["ls-files", "-z", "--"].into_iter().chain(wanted.iter().map(String::as_str)).collect();
    let into = format!("--prefix={}/", crate::files::slashed(copy.path()));
    git(&root, &["checkout-index", "-z", "--stdin", &into], &git(&root, &listing, &[])?)?;
    let inside = copy.path().join(prefix);
    Ok((copy, inside))
}
