//! What a shard says of its whole run, so that `merge` can tell whether another is of the same one.

use rayon::prelude::*;
use twox_hash::XxHash3_64;

use super::{Case, case::ROLES, shard::Shard};
use crate::{
    files::stable_hash,
    input::{View, limits, text},
    outcome::{Job, ShardReport},
};

pub fn of_run(Shard { index, count }: Shard, all: &[Case], job: Job) -> ShardReport {
    let hash = |lines: Vec<String>| format!("{:016x}", stable_hash(&lines.join("\n")));
    ShardReport {
        index,
        count,
        cases: all.len(),
        suite: hash(all.iter().map(|case| case.name.clone()).collect()),
        inputs: Some(hash(all.par_iter().map(|case| of_case(case, job)).collect())),
    }
}

/// Changes when anything does that a case's outcome rests on. It holds no path or time, which differ between machines.
fn of_case(case: &Case, job: Job) -> String {
    let settings = case.settings().unwrap_or_default();
    let given = [case.selection.hub.clone(), case.selection.hub_texture.clone(), case.capture_path().ok().flatten()];
    let own = ROLES.iter().filter(|&&role| role != "field").map(|role| case.image_path(role).ok().flatten());
    let views: Vec<View> =
        [View::Field].into_iter().chain(settings.views.clone()).filter(|_| job == Job::Test).collect();
    let images = given.into_iter().chain(own).chain(views.iter().map(|&view| Some(case.golden_path(view))));
    let images: Vec<_> = images.map(|path| Some(XxHash3_64::oneshot(&std::fs::read(path?).ok()?))).collect();
    let trajectory = views.contains(&View::Trajectory).then(|| case.trajectory_path().ok()?).flatten();
    let trajectory = trajectory.and_then(|path| text::read(&path, limits::TABLE_BYTES).ok());
    // Git may give each machine its own line endings.
    let texts =
        [case.row.as_deref().ok(), trajectory.as_deref()].map(|text| text.map(|it| stable_hash(&it.replace('\r', ""))));
    format!("{texts:?} {images:?} {:?}", settings.lines())
}
