//! When the machine lets us down, nothing is half-written and nothing panics.
#![cfg(unix)]

use std::process::Stdio;

use crate::support::*;

/// Cases whose goldens are all out of date, with the old golden's bytes and the new one's.
fn stale_cases(count: usize) -> (Sandbox, Vec<u8>, Vec<u8>) {
    let sandbox = Sandbox::with(&[("fresh", PLAIN)]);
    let old = sandbox.read("fresh/field.png");
    sandbox.remove("fresh/golden.png");
    sandbox.run("bless fresh").exits(0);
    for number in 0..count {
        sandbox.copy(&format!("goldens/{number:02}"), PLAIN);
        sandbox.write(&format!("goldens/{number:02}/golden.png"), &old);
    }
    let new = sandbox.read("fresh/golden.png");
    (sandbox, old, new)
}

fn goldens(sandbox: &Sandbox) -> Vec<Vec<u8>> {
    sandbox
        .files()
        .into_iter()
        .filter(|(name, _)| name.starts_with("goldens/") && name.ends_with("/golden.png"))
        .map(|(_, bytes)| bytes)
        .collect()
}

#[test]
fn a_bless_that_is_stopped_leaves_every_golden_whole() {
    for signal in ["KILL", "INT"] {
        let (sandbox, old, new) = stale_cases(60);
        let mut child = sandbox.command("bless").stdout(Stdio::null()).spawn().unwrap();
        while sandbox.read("goldens/01/golden.png") == old {
            assert!(child.try_wait().unwrap().is_none(), "it ended without writing");
        }
        std::process::Command::new("bash").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().code(), None, "it was stopped part-way");
        let found = goldens(&sandbox);
        assert!(found.len() == 60 && found.iter().all(|bytes| *bytes == old || *bytes == new));
        assert!(signal == "KILL" || sandbox.files().keys().all(|name| !name.ends_with(".tmp")));
    }
}

#[test]
fn two_runs_at_once_do_not_spoil_each_others_goldens() {
    let (sandbox, _, new) = stale_cases(8);
    let ran = sandbox.shell("boresight bless & first=$!; boresight bless && wait $first").exits(0);
    assert!(ran.changed.len() == 8 && goldens(&sandbox).iter().all(|bytes| *bytes == new));
}

#[test]
fn a_write_that_fails_part_way_keeps_the_old_file() {
    let (sandbox, ..) = stale_cases(1);
    // `diff` needs no adapter, whose own shared memory would count against the limit.
    let ran = sandbox.shell("ulimit -f 20; boresight diff fresh/field.png fresh/golden.png --out goldens/00");
    ran.exits(2).says("diff.png: cannot be written").changes(&[]);
}

#[test]
fn an_output_that_cannot_be_written_is_named() {
    let sandbox = Sandbox::with(&[("a", MISALIGNED)]);
    sandbox.write("taken", "a file where a folder is wanted");
    sandbox.run("render a -o taken/x.png").exits(2).says("taken/x.png: cannot be written");
    let ran = sandbox.run("check a --out taken --json -").exits(2).says("cannot be written");
    assert!(ran.case()["marks"][0]["offset_px"].is_f64(), "the measurements are kept");
    sandbox.run("check a --html taken --junit j.xml").exits(2).changes(&["j.xml"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.run("check a --json /dev/full").exits(2).says("No space left");
    sandbox.shell("boresight check a > /dev/full").exits(2).says("standard output");
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    for command in ["render a -o a/field.png", "check a --json a/record.json", "inspect a --json ./a/../a/record.json"]
    {
        sandbox.run(command).exits(2).says("is an input").changes(&[]);
    }
}

#[test]
fn a_closed_pipe_does_not_change_the_verdict() {
    let sandbox = Sandbox::with(&[("a", MISALIGNED)]);
    for command in ["check a", "check a --json -"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        sandbox.watch(sandbox.command(command).stdout(writer)).exits(1);
    }
}

#[test]
fn links_and_pipes_do_not_trap_the_search() {
    let sandbox = Sandbox::with(&[("goldens/z", PLAIN), ("elsewhere", PLAIN)]);
    sandbox
        .shell(
            "ln -s .. goldens/z/up; ln -s z goldens/alias; ln -s loop goldens/loop; ln -s ../elsewhere goldens/linked",
        )
        .exits(0);
    let report = sandbox.run("check --json -").exits(2).json();
    let cases = report["cases"].as_array().unwrap();
    assert_eq!(cases.iter().map(|case| &case["name"]).collect::<Vec<_>>(), ["linked", "loop", "z"]);
    // A link that leads nowhere may have been a case.
    assert_eq!(cases.iter().map(|case| &case["verdict"]).collect::<Vec<_>>(), ["agree", "error", "agree"]);
    sandbox
        .shell("rm elsewhere/field.png; mkfifo elsewhere/field.png; boresight check elsewhere")
        .exits(2)
        .says("not a regular file");
}
