//! Which images belong to which record, where there are several records.

use std::{collections::HashMap, hash::Hash};

use super::{
    dropped::{File, Kind},
    limits,
};
use crate::input::{Record, text};

/// One row of a record file. Files are known by their place in the ticket's list.
pub struct Row {
    pub name: String,
    pub file: usize,
    /// Or why it has none.
    pub json: Result<String, String>,
    pub images: Vec<usize>,
}

impl Row {
    /// Its hole and its depth, as far as it has them.
    pub fn place(&self) -> String {
        let Some(record) = self.json.as_ref().ok().and_then(|json| Record::parse(json).ok()) else {
            return String::new();
        };
        let depth = record.base_depth_m.or(record.center_depth_m).map(|depth| format!("{:.2} m", depth.value));
        record.hole_id.into_iter().chain(depth).collect::<Vec<_>>().join(", ")
    }
}

pub struct Paired {
    pub rows: Vec<Row>,
    /// The images that no row has a claim to.
    pub loose: Vec<usize>,
}

/// The row that has each key, or `None` where several have it.
fn owners<K: Hash + Eq>(keys: impl Iterator<Item = Option<K>>) -> HashMap<K, Option<usize>> {
    let mut owners = HashMap::new();
    for (row, key) in keys.enumerate().filter_map(|(row, key)| Some((row, key?))) {
        owners.entry(key).and_modify(|owner| *owner = None).or_insert(Some(row));
    }
    owners
}

/// An image goes to the only row, or to the one whose file has its name, whose folder it is in, or whose id it or its
/// folder is named after. Only the files that pass `is_used` count.
pub fn pair(files: &[File], is_used: impl Fn(usize) -> bool) -> Paired {
    let used = || files.iter().enumerate().filter(|&(index, _)| is_used(index));
    let (mut rows, mut ids) = (Vec::new(), Vec::new());
    for (index, file) in used() {
        let Kind::Records(export) = &file.kind else { continue };
        for (number, row) in (1..).zip(export.iter()) {
            let unnamed = || if export.len() == 1 { file.name.clone() } else { format!("{}, row {number}", file.name) };
            let name = row.id.clone().unwrap_or_else(unnamed);
            rows.push(Row { name, file: index, json: row.json.clone(), images: Vec::new() });
            ids.push(row.id.as_deref().map(|id| text::composed(id).to_lowercase()));
        }
    }
    let by_name = owners(rows.iter().map(|row| Some((files[row.file].folder(), files[row.file].stem()))));
    let by_folder = owners(rows.iter().map(|row| Some(files[row.file].folder())));
    let by_id = owners(ids.into_iter());
    let mut loose = Vec::new();
    for (index, image) in used().filter(|(_, file)| matches!(file.kind, Kind::Image)) {
        let parent = image.folder().rsplit('/').nth(1).unwrap_or_default().to_lowercase();
        let claims = [
            by_name.get(&(image.folder(), image.stem())),
            by_folder.get(image.folder()),
            by_id.get(&image.stem()),
            by_id.get(&parent),
        ];
        match claims.into_iter().find_map(|claim| *claim?).or((rows.len() == 1).then_some(0)) {
            Some(row) => rows[row].images.push(index),
            None => loose.push(index),
        }
    }
    if rows.len() > limits::LISTED_ROWS {
        rows.retain(|row| !row.images.is_empty());
    }
    Paired { rows, loose }
}
