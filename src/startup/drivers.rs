//! The environment in which Linux's graphics drivers start.

/// Sets what Mesa and Vulkan's loader read from the environment. What the user has set is left alone.
pub fn prepare() {
    // Mesa complains on standard error when it finds no desktop, which a headless run does not need.
    let quiet = [("XDG_RUNTIME_DIR", "/nonexistent"), ("EGL_LOG_LEVEL", "fatal"), ("NODEVICE_SELECT", "1")];
    // Loading the hardware drivers as well is an eighth of a single case's time.
    let only_lavapipe = will_choose_lavapipe().then_some(("VK_LOADER_DRIVERS_SELECT", "*lvp*"));
    for (name, value) in quiet.into_iter().chain(only_lavapipe).filter(|(name, _)| std::env::var_os(name).is_none()) {
        // SAFETY: `main` calls this before it starts any other thread.
        unsafe { std::env::set_var(name, value) };
    }
}

/// Whether Mesa's software driver is installed for this processor, and nothing asks about any other.
fn will_choose_lavapipe() -> bool {
    let starts = |text: &std::ffi::OsStr, prefixes: &[&str]| {
        prefixes.iter().any(|prefix| text.as_encoded_bytes().starts_with(prefix.as_bytes()))
    };
    std::path::Path::new(&format!("/usr/share/vulkan/icd.d/lvp_icd.{}.json", std::env::consts::ARCH)).exists()
        && !std::env::args_os().any(|argument| starts(&argument, &["--adapter", "doctor"]))
        && !std::env::vars_os().any(|(name, _)| starts(&name, &["VK_", "WGPU_"]))
}
