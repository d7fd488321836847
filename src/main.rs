//! The `smallstep` program.

/// Stepping mostly makes and frees small nodes, which this does faster than the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    smallstep::main()
}
