//! Adapters, `doctor`, `init` and help.

use crate::support::*;

#[test]
fn doctor_draws_a_frame_without_chatter() {
    let ran =
        Sandbox::with(&[]).shell("unset XDG_RUNTIME_DIR; boresight doctor").exits(0).says("chosen").says("test frame");
    assert_eq!(ran.stderr, "");
}

#[test]
fn no_adapter_is_exit_3_with_advice() {
    let sandbox = Sandbox::with(&[("goldens/a", PLAIN)]);
    for command in ["doctor", "check", "test", "bless", "render goldens/a -o x.png"] {
        let ran = sandbox
            .shell(&format!("WGPU_BACKEND=noop boresight {command}"))
            .exits(3)
            .says("no graphics adapter")
            .changes(&[]);
        assert!(ran.stderr.contains("apt-get install") || !cfg!(target_os = "linux"));
    }
    sandbox.run("check --adapter none-such").exits(3).says("no adapter matches `none-such`; this machine has");
    sandbox.shell("WGPU_ADAPTER_NAME=none-such boresight check").exits(3);
}

#[test]
fn init_gives_something_that_runs_and_overwrites_nothing() {
    let sandbox = Sandbox::with(&[]);
    let written =
        ["boresight.toml", "goldens/sample/field.png", "goldens/sample/golden.png", "goldens/sample/record.json"];
    sandbox.run("init .").exits(0).changes(&written);
    sandbox.run("check .").exits(0);
    sandbox.run("test").exits(0);
    sandbox.run("init .").exits(2).changes(&[]);
}

#[test]
fn the_commented_settings_and_the_docs_give_every_default() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("init .").exits(0);
    let defaults = sandbox.run("inspect . --json").json()["settings"].take();
    let is_setting = |line: &&str| line.split_once(" = ").is_some_and(|(key, _)| !key.contains(' '));
    let toml = sandbox.text("boresight.toml");
    sandbox.write(
        "boresight.toml",
        toml.lines().filter_map(|line| line.strip_prefix("# ")).filter(is_setting).collect::<Vec<_>>().join("\n"),
    );
    let docs = std::fs::read_to_string(repository("docs/model.md")).unwrap();
    for (key, setting) in sandbox.run("inspect . --json").exits(0).json()["settings"].as_object().unwrap() {
        assert!(setting["value"] == defaults[key]["value"] && setting["source"] == "boresight.toml", "{key}");
        assert!(docs.contains(&format!("`{key}`")), "{key} is not in the docs");
    }
}

#[test]
fn help_version_and_completions_print() {
    let sandbox = Sandbox::with(&[]);
    sandbox.run("--version").exits(0).says(env!("CARGO_PKG_VERSION"));
    sandbox.run("explain --help").exits(0).says("Examples:");
    sandbox.shell("source <(boresight completions bash) && complete -p boresight").exits(0);
    sandbox.run("chekc").exits(2);
}
