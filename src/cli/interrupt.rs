//! Lets the files being written reach their names when the run is interrupted, and then ends it as usual.

use crate::suite::files;

#[cfg(unix)]
pub fn finish_writes_first() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    // A file over the process's size limit is then a write error, as a full disk is.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            files::when_idle(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
        }
    });
}

#[cfg(windows)]
pub fn finish_writes_first() {
    /// `STATUS_CONTROL_C_EXIT`, with which Windows itself ends a process on Ctrl-C.
    const INTERRUPTED: i32 = 0xc000_013a_u32.cast_signed();
    // If no handler can be set, Ctrl-C still ends the run.
    ctrlc::set_handler(|| files::when_idle(|| std::process::exit(INTERRUPTED))).ok();
}
