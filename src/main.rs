//! The `lockstep` command.

#[global_allocator]
static ALLOCATOR: lockstep::CommandLineAllocator = lockstep::CommandLineAllocator;

fn main() -> std::process::ExitCode {
    lockstep::command_line()
}
