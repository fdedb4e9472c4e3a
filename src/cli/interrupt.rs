//! Lets the files being written reach their names when the run is interrupted, and then ends it as usual.

use crate::files;

#[cfg(unix)]
pub fn finish_writes_first() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    let hangup = (is_ignored(SIGHUP) == Some(false)).then_some(SIGHUP);
    // A file over the process's size limit is then a write error, as a full disk is.
    let caught = hangup.into_iter().chain([SIGINT, SIGTERM, SIGXFSZ]);
    let Ok(mut signals) = signal_hook::iterator::Signals::new(caught) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            files::when_idle(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
        }
    });
}

/// Whether the run was started with a signal ignored, as by `nohup`, which catching it would undo. Only Linux says.
#[cfg(unix)]
fn is_ignored(signal: i32) -> Option<bool> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}

#[cfg(windows)]
pub fn finish_writes_first() {
    /// `STATUS_CONTROL_C_EXIT`, with which Windows itself ends a process on Ctrl-C.
    const INTERRUPTED: i32 = 0xc000_013a_u32.cast_signed();
    // If no handler can be set, Ctrl-C still ends the run.
    ctrlc::set_handler(|| files::when_idle(|| std::process::exit(INTERRUPTED))).ok();
}
