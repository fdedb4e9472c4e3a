//! What the command sets for its whole process before it starts. The library leaves these to the program that uses it.

#![allow(unsafe_code)]

mod drivers;
#[cfg(target_env = "gnu")]
mod heap;

/// Must be called while there is only one thread.
pub fn prepare() {
    #[cfg(target_env = "gnu")]
    heap::prepare();
    drivers::prepare();
    #[cfg(target_env = "gnu")]
    if std::env::args_os().any(|argument| argument == "serve") {
        heap::keep_trimming();
    }
}
