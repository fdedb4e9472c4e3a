//! Splits cases among CI jobs by a hash of their names, so that adding a case moves no other.

use std::str::FromStr;

use rayon::prelude::*;
use twox_hash::XxHash3_64;

use super::{Case, case::ROLES};
use crate::{
    files::stable_hash,
    input::{View, limits, text},
    outcome::{Job, ShardReport},
};

/// Shard `index` of `count`, from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub index: u32,
    pub count: u32,
}

impl Shard {
    pub fn holds(self, name: &str) -> bool {
        stable_hash(name) % u64::from(self.count) == u64::from(self.index - 1)
    }

    /// What this shard says of the whole run, so that `merge` can tell whether another is of the same one.
    pub(super) fn report(self, all: &[Case], job: Job) -> ShardReport {
        let hash = |lines: Vec<String>| format!("{:016x}", stable_hash(&lines.join("\n")));
        ShardReport {
            index: self.index,
            count: self.count,
            cases: all.len(),
            suite: hash(all.iter().map(|case| case.name.clone()).collect()),
            inputs: Some(hash(all.par_iter().map(|case| fingerprint(case, job)).collect())),
        }
    }
}

/// Changes when anything does that a case's outcome rests on. It holds no path or time, which differ between machines.
fn fingerprint(case: &Case, job: Job) -> String {
    let settings = case.settings().unwrap_or_default();
    let given = [case.selection.hub.clone(), case.selection.hub_texture.clone(), case.capture_path().ok().flatten()];
    let own = ROLES.iter().filter(|&&role| role != "field").map(|role| case.image_path(role).ok().flatten());
    let views: Vec<View> = [View::Field].into_iter().chain(settings.views.clone()).filter(|_| job == Job::Test).collect();
    let images = given.into_iter().chain(own).chain(views.iter().map(|&view| Some(case.golden_path(view))));
    let images: Vec<_> = images.map(|path| Some(XxHash3_64::oneshot(&std::fs::read(path?).ok()?))).collect();
    let trajectory = views.contains(&View::Trajectory).then(|| case.trajectory_path().ok()?).flatten();
    let trajectory = trajectory.and_then(|path| text::read(&path, limits::TABLE_BYTES).ok());
    // Git may give each machine its own line endings.
    let texts = [case.row.as_deref().ok(), trajectory.as_deref()].map(|text| text.map(|it| stable_hash(&it.replace('\r', ""))));
    format!("{texts:?} {images:?} {:?}", settings.lines())
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts =
            text.split_once('/').and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let valid = parts.filter(|&(index, count)| (1..=count).contains(&index) && count <= 10_000);
        valid.map(|(index, count)| Self { index, count }).ok_or("expected i/n, with i from 1 to n, such as 2/4")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_case_is_in_one_shard_and_shards_are_even() {
        let mut sizes = [0; 4];
        for name in (0..2000).map(|number| format!("hole/box-{number}")) {
            let holders: Vec<u32> = (1..=4).filter(|&index| Shard { index, count: 4 }.holds(&name)).collect();
            assert_eq!(holders.len(), 1);
            sizes[holders[0] as usize - 1] += 1;
        }
        assert!(sizes.iter().all(|size| (440..560).contains(size)), "{sizes:?}");
    }
}
