//! The environment in which Linux's graphics drivers start.

use std::{env, ffi::OsStr, path::PathBuf};

const RUNTIME_FOLDER: &str = "XDG_RUNTIME_DIR";

/// Sets what Mesa and Vulkan's loader read from the environment. What the user has set is left alone, if it works.
pub fn prepare() {
    // Mesa complains on standard error when it finds no desktop, which a headless run does not need.
    let quiet = [("EGL_LOG_LEVEL", "fatal"), ("NODEVICE_SELECT", "1")];
    // Loading the hardware drivers as well is an eighth of a single case's time.
    let lavapipe = format!("/usr/share/vulkan/icd.d/lvp_icd.{}.json", env::consts::ARCH);
    let only_lavapipe = will_choose(&lavapipe).then_some(("VK_ICD_FILENAMES", &*lavapipe));
    for (name, value) in quiet.into_iter().chain(only_lavapipe).filter(|(name, _)| env::var_os(name).is_none()) {
        set(name, value);
    }
    // Some builds of lavapipe keep their memory in a nameless file there, and crash if they cannot make it.
    let is_writable = |folder: &PathBuf| folder.is_absolute() && tempfile::tempfile_in(folder).is_ok();
    if !env::var_os(RUNTIME_FOLDER).is_some_and(|folder| is_writable(&folder.into())) {
        let folders = [env::temp_dir(), "/tmp".into(), "/dev/shm".into()];
        set(RUNTIME_FOLDER, folders.into_iter().find(is_writable).unwrap_or_else(env::temp_dir));
        // Other users can write there too, so no desktop's socket must be looked for in it.
        set("WAYLAND_DISPLAY", "/nonexistent");
    }
}

fn set(name: &str, value: impl AsRef<OsStr>) {
    // SAFETY: `main` calls `prepare` before it starts any other thread.
    unsafe { env::set_var(name, value) };
}

/// Whether the driver that a file describes is installed, and nothing asks about any other.
fn will_choose(driver: &str) -> bool {
    let starts = |text: &OsStr, prefixes: &[&str]| {
        prefixes.iter().any(|prefix| text.as_encoded_bytes().starts_with(prefix.as_bytes()))
    };
    std::path::Path::new(driver).exists()
        && !env::args_os().any(|argument| starts(&argument, &["--adapter", "doctor"]))
        && !env::vars_os().any(|(name, _)| starts(&name, &["VK_", "WGPU_"]))
}
