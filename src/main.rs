//! The `smallstep` program.

fn main() -> std::process::ExitCode {
    smallstep::main()
}
