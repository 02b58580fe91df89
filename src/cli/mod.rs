//! The command line. Only this layer prints or opens files.

mod console;
mod export;
mod failure;
mod fit;
mod load;
mod overrides;
mod replay;
mod run;
mod save;
mod subject;
mod traces;
mod verdicts;
mod verify;
mod watch;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use failure::{Failure, Status};

/// Runs algorithms step by step on abstract parallel machines, counts the steps and judges their bounds.
#[derive(Parser)]
#[command(name = "lockstep", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// List the built-in programs
    List,
    /// Run a program on a file or on a generated input
    Run(Box<run::Args>),
    /// Judge the claims of programs; with none named, of all the built-in ones
    Verify(verify::Args),
    /// Judge a claim against a series measured elsewhere
    Fit(fit::Args),
    /// Rebuild a run from its trace, and check the machine's rules again
    Replay(replay::Args),
    /// Turn a trace into another format
    Export(export::Args),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let outcome: Result<Status, Failure> = match cli.command {
        Command::List => Ok(Status::Fine),
        Command::Run(args) => run::execute(*args, cli.json),
        Command::Verify(args) => verify::execute(args, cli.json),
        Command::Fit(args) => fit::execute(args, cli.json),
        Command::Replay(args) => replay::execute(args, cli.json),
        Command::Export(args) => export::execute(args, cli.json),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| failure.report(cli.json)) as u8)
}
