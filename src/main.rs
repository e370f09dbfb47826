//! The `giveway` program.

fn main() -> std::process::ExitCode {
    giveway::run_command_line()
}
