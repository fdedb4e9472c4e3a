//! A temporary folder to run the program in.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use image::RgbaImage;
use serde_json::Value;

pub const PLAIN: &str = "goldens/plain";
pub const MISALIGNED: &str = "tests/cases/faults/boh-angle";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// Every file below `folder`, by its path from there.
fn files(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (name, kind) = (entry.file_name().to_string_lossy().into_owned(), entry.file_type().unwrap());
        if kind.is_dir() {
            found.extend(files(&entry.path()).into_iter().map(|(below, bytes)| (format!("{name}/{below}"), bytes)));
        } else if kind.is_file() {
            found.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    found
}

pub struct Sandbox(tempfile::TempDir);

/// How a run ended.
#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
    /// The files that were made, altered or removed.
    pub changed: Vec<String>,
}

impl Sandbox {
    /// A folder with copies of some of the repository's, each `(to, from)`.
    pub fn with(copies: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        copies.iter().for_each(|(to, from)| sandbox.copy(to, from));
        sandbox
    }

    pub fn copy(&self, to: &str, from: &str) {
        files(&repository(from)).iter().for_each(|(name, bytes)| self.write(&format!("{to}/{name}"), bytes));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn files(&self) -> BTreeMap<String, Vec<u8>> {
        files(self.0.path())
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub fn image(&self, name: &str) -> RgbaImage {
        image::load_from_memory(&self.read(name)).unwrap().into_rgba8()
    }

    pub fn edit_image(&self, name: &str, edit: impl FnOnce(&mut RgbaImage)) {
        let mut image = self.image(name);
        edit(&mut image);
        image.save(self.path(name)).unwrap();
    }

    pub fn edit_json(&self, name: &str, edit: impl FnOnce(&mut Value)) {
        let mut value = read_json(&self.path(name));
        edit(&mut value);
        self.write(name, value.to_string());
    }

    fn prepared(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        for name in ["CI", "GITHUB_ACTIONS", "GITHUB_STEP_SUMMARY", "CLICOLOR_FORCE", "NO_COLOR"] {
            command.env_remove(name);
        }
        command
    }

    /// The program with these arguments, split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.prepared(env!("CARGO_BIN_EXE_boresight"));
        command.args(arguments.split(' '));
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        self.watch(&mut self.command(arguments))
    }

    /// Runs a Bash script in which `boresight` is the program under test.
    pub fn shell(&self, script: &str) -> Ran {
        let script = format!("boresight() {{ \"$BORESIGHT\" \"$@\"; }}\n{script}");
        self.watch(self.prepared("bash").args(["-c", &script]).env("BORESIGHT", env!("CARGO_BIN_EXE_boresight")))
    }

    pub fn watch(&self, command: &mut Command) -> Ran {
        let before = self.files();
        let output = command.output().unwrap();
        let after = self.files();
        let names = before.keys().chain(after.keys().filter(|name| !before.contains_key(*name)));
        let mut changed: Vec<String> = names.filter(|name| before.get(*name) != after.get(*name)).cloned().collect();
        changed.sort();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!stderr.contains("panicked"), "{stderr}");
        Ran { code: output.status.code().unwrap_or(-1), stdout, stderr, changed }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(
            self.stdout.contains(words) || self.stderr.contains(words),
            "no `{words}` in:\n{}{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// Exactly these files changed, apart from the pictures in `boresight-out`.
    #[track_caller]
    pub fn changes(self, names: &[&str]) -> Self {
        assert_eq!(self.changed.iter().filter(|name| !name.starts_with("boresight-out/")).collect::<Vec<_>>(), names);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}:\n{}{}", self.stdout, self.stderr))
    }

    /// The first case of a `--json -` report.
    #[track_caller]
    pub fn case(&self) -> Value {
        self.json()["cases"][0].take()
    }
}

/// The item of a JSON array whose `key` is `value`.
#[track_caller]
pub fn find<'a>(array: &'a Value, key: &str, value: &str) -> &'a Value {
    array.as_array().unwrap().iter().find(|item| item[key] == value).unwrap_or_else(|| panic!("no {value} in {array}"))
}

#[track_caller]
pub fn assert_near(actual: &Value, expected: f64, within: f64) {
    assert!(
        actual.as_f64().is_some_and(|actual| (actual - expected).abs() <= within),
        "{actual} is not {expected} ± {within}"
    );
}
