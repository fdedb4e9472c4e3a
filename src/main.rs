//! The `boresight` command.

fn main() -> std::process::ExitCode {
    quiet_drivers();
    boresight::cli::main()
}

/// Mesa complains on standard error when it finds no desktop, which a headless run does not need.
/// What the user has set is left alone.
#[allow(unsafe_code)]
fn quiet_drivers() {
    let defaults = [("XDG_RUNTIME_DIR", "/nonexistent"), ("EGL_LOG_LEVEL", "fatal"), ("NODEVICE_SELECT", "1")];
    for (name, value) in
        defaults.into_iter().filter(|(name, _)| cfg!(target_os = "linux") && std::env::var_os(name).is_none())
    {
        // SAFETY: this is the first thing that `main` does, so there is no other thread.
        unsafe { std::env::set_var(name, value) };
    }
}
