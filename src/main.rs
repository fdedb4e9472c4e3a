//! The `boresight` command.

#[cfg(target_os = "linux")]
mod startup;

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    startup::prepare();
    boresight::cli::main()
}
