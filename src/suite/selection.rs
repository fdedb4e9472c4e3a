//! The cases that a command line asks for.

use std::path::PathBuf;

use super::{
    shard::Shard,
    words::{path_word, shell_word},
};
use crate::{
    error::{Error, Result},
    input::{Settings, text::composed},
};

/// Which cases a command is about, and what it overrides in them.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub paths: Vec<PathBuf>,
    /// `key=value` settings.
    pub assignments: Vec<String>,
    pub capture: Option<PathBuf>,
    pub hub: Option<PathBuf>,
    /// The chart that Hub was given.
    pub hub_texture: Option<PathBuf>,
    /// The folder of an export's captures.
    pub images: Option<PathBuf>,
    pub id: Option<String>,
    /// Text that a case's name must hold.
    pub filter: Option<String>,
    /// Whole names.
    pub names: Vec<String>,
    pub shard: Option<Shard>,
}

impl Selection {
    /// Applies the `--set` overrides.
    pub fn assign(&self, settings: &mut Settings) -> Result<()> {
        let apply = |assignment: &String| {
            settings.apply_assignment(assignment).map_err(|cause| Error::Usage(format!("--set {assignment}: {cause}")))
        };
        self.assignments.iter().try_for_each(apply)
    }

    /// The command that runs `verb` on the same paths with the same overrides.
    pub fn command(&self, verb: &str) -> String {
        let files = [
            ("--capture", &self.capture),
            ("--hub", &self.hub),
            ("--hub-texture", &self.hub_texture),
            ("--images", &self.images),
        ];
        let words = (self.paths.iter().map(|path| path_word(path)))
            .chain(files.into_iter().filter_map(|(flag, path)| Some(format!("{flag} {}", path_word(path.as_ref()?)))))
            .chain(self.id.iter().map(|id| shell_word(&format!("--id={id}"))))
            .chain(self.assignments.iter().map(|assignment| format!("--set {}", shell_word(assignment))));
        format!("boresight {verb} {}", words.collect::<Vec<_>>().join(" "))
    }

    pub(super) fn accepts(&self, name: &str) -> bool {
        let name = composed(name);
        self.filter.as_ref().is_none_or(|text| name.contains(&composed(text)))
            && (self.names.is_empty() || self.names.iter().any(|wanted| composed(wanted) == name))
    }

    pub(super) fn accepts_id(&self, id: Option<&str>) -> bool {
        self.id.as_deref().is_none_or(|wanted| id.is_some_and(|id| composed(id) == composed(wanted)))
    }
}
