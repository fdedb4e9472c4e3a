//! Each case in `goldens/` as a test of its own.

fn main() -> std::process::ExitCode {
    boresight::Suite::new("goldens").out("boresight-out").harness()
}
