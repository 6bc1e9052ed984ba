//! The `stemlink` command.

fn main() -> std::process::ExitCode {
    stemlink::cli::main()
}
