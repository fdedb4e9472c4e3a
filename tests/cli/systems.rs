//! Links, Windows's paths and shells, and the limits of CI services.

use serde_json::json;

use crate::support::*;

#[test]
#[cfg(unix)]
fn a_link_is_written_through() {
    use std::os::unix::fs::symlink;

    let sandbox = Sandbox::with(&[("a", PLAIN)]);
    sandbox.write("store/old.json", "old");
    for (link, target) in [("old.json", "store/old.json"), ("new.json", "store/new.json")] {
        symlink(target, sandbox.path(link)).unwrap();
        sandbox.run(&format!("inspect a --json {link}")).exits(0).changes(&[target]);
        assert!(sandbox.path(link).is_symlink() && read_json(&sandbox.path(target))["name"] == "a");
    }
    symlink("loop.json", sandbox.path("loop.json")).unwrap();
    sandbox.run("inspect a --json loop.json").exits(2).says("loop.json: cannot be written");

    sandbox.shell("{ echo first >&2; boresight inspect a --json /dev/stderr; } 2>>log").exits(0);
    assert!(sandbox.text("log").starts_with("first\n{"));
    sandbox.shell("mkfifo pipe; cat pipe >got & boresight inspect a --json pipe; wait; test -p pipe").exits(0);
    assert_eq!(read_json(&sandbox.path("got"))["name"], "a");
}

#[test]
fn a_shard_from_windows_is_found_by_a_wildcard_and_keeps_its_pictures() {
    let sandbox = Sandbox::with(&[("cases/off", MISALIGNED)]);
    sandbox.run("check cases/o?f --json results/1.json").exits(1);
    std::fs::rename(sandbox.path("boresight-out"), sandbox.path("results/boresight-out")).unwrap();
    sandbox.edit_json("results/1.json", |report| {
        for path in report["cases"][0]["files"].as_object_mut().unwrap().values_mut() {
            *path = json!(path.as_str().unwrap().replace('/', "\\"));
        }
    });
    sandbox.run("merge results/*.json --html page").exits(1);
    assert!(sandbox.path("page/images/1.png").is_file());
    sandbox.run("merge results/*.xml").exits(2).says("results/*.xml");
}

#[test]
fn ci_services_are_shown_the_runs_own_errors() {
    let sandbox = Sandbox::with(&[]);
    (0..40).for_each(|number| sandbox.write(&format!("cases/{number}/record.json"), "{}"));
    sandbox.run("check cases --shard 1/3 --json 1.json").exits(2);
    sandbox.edit_json("1.json", |report| report["cases"] = json!(vec![report["cases"][0].clone(); 12]));
    let ran = sandbox.watch(sandbox.command("merge 1.json --junit j.xml").env("GITHUB_ACTIONS", "true")).exits(2);

    let errors: Vec<&str> = ran.stdout.lines().filter(|line| line.starts_with("::error")).collect();
    assert_eq!(errors[..2], ["::error::shard 2/3 is missing", "::error::shard 3/3 is missing"]);
    assert!(errors.len() == 10 && ran.stdout.contains("::notice::The log lists 4 more"));

    let xml = sandbox.text("j.xml");
    let names = xml.split("<testcase name=\"").skip(1).map(|rest| rest.split('"').next());
    assert_eq!(names.collect::<std::collections::HashSet<_>>().len(), 14);
}

#[test]
#[cfg(unix)]
fn a_link_to_a_case_that_is_gone_is_an_error() {
    use std::os::unix::fs::symlink;

    let sandbox = Sandbox::with(&[("cases/a", PLAIN)]);
    for (link, target) in [("latest.log", "gone.log"), (".cache", "gone")] {
        symlink(target, sandbox.path(&format!("cases/{link}"))).unwrap();
    }
    sandbox.run("check cases").exits(0);
    for (link, target) in [("b", "../store/b"), ("box-271.13", "gone"), ("loop", "loop")] {
        symlink(target, sandbox.path(&format!("cases/{link}"))).unwrap();
        sandbox
            .run(&format!("test cases --case {link}"))
            .exits(2)
            .says(&format!("cases/{link}: is a link to {target}"));
    }
    sandbox.run("check cases").exits(2);
}

/// Sends SIGHUP to a run that is waiting to write to a pipe, and then reads the pipe. It prints the exit code, and
/// whether the run had a handler for that signal.
#[cfg(target_os = "linux")]
fn hang_up(start: &str) -> String {
    let script = format!(
        r#"mkfifo pipe
        {start} "$BORESIGHT" inspect a --json pipe >/dev/null 2>&1 &
        mask() {{ echo "0x$(sed -n 's/^SigCgt:\s*//p' /proc/$!/status)"; }}
        until [ /proc/$!/exe -ef "$BORESIGHT" ] && (($(mask) & 1 << 14)); do sleep 0.02; done
        caught=$(($(mask) & 1))
        kill -HUP $!
        ((caught)) || timeout 60 cat pipe >/dev/null
        wait $!
        echo "exit $?, caught $caught""#
    );
    Sandbox::with(&[("a", PLAIN)]).shell(&script).stdout
}

#[test]
#[cfg(target_os = "linux")]
fn a_hangup_waits_for_writes_as_an_interrupt_does_and_nohup_still_works() {
    assert_eq!(hang_up("env --default-signal=HUP"), "exit 129, caught 1\n");
    assert_eq!(hang_up("nohup"), "exit 0, caught 0\n");
}

#[cfg(target_os = "linux")]
#[test]
fn too_little_memory_is_an_error_and_no_hang_or_abort() {
    let sandbox = Sandbox::with(&[("a", "goldens/plain")]);
    let limited = |megabytes: u32, arguments| {
        format!("ulimit -v {megabytes}000; {} {arguments}", env!("CARGO_BIN_EXE_boresight"))
    };
    sandbox.shell(&limited(300, "check a")).exits(3).says("which this process is not allowed");
    image::GrayImage::new(6000, 8000).save(sandbox.path("large.png")).unwrap();
    sandbox.shell(&limited(1000, "check a --capture large.png")).exits(2).says("large.png: 6000×8000 takes about");
}
