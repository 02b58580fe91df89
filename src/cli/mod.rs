//! The command line. Only this layer prints or opens files.

mod allocator;
mod check;
mod compare;
mod completions;
mod console;
mod count;
mod disk;
mod ending;
mod export;
mod files;
mod fit;
mod grade;
mod list;
mod load;
mod lsp;
mod overrides;
mod plots;
mod replay;
mod run;
mod save;
mod show;
mod status;
mod traces;
mod verdicts;
mod verify;

use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use crate::base::Error;
pub use allocator::Allocator;
use status::{Status, fail};

const EXAMPLES: &str = "\
Examples:
  lockstep verify
  lockstep run depth-pram boxes.csv
  lockstep count maxima-mesh --n 2^40
  lockstep show shearsort > mine.lks

Exit status: 0 fine; 1 a fault, a wrong answer or a refuted claim; 2 a bad call, file or program,
or a size that is refused; 3 inconclusive.";

/// Runs algorithms step by step on abstract parallel machines, counts the steps and judges their bounds.
#[derive(Parser)]
#[command(name = "lockstep", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
    /// Log what is being done on standard error; twice for more. RUST_LOG does the same
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
}

#[derive(Subcommand)]
enum Command {
    /// List the built-in programs
    List(list::Args),
    /// Print a built-in program's source, to copy and change
    Show(show::Args),
    /// Report every mistake in a program, and run nothing
    Check(check::Args),
    /// Run a program on a file or on a generated input
    Run(Box<run::Args>),
    /// Count the steps of an oblivious program at any size, without data
    Count(count::Args),
    /// Judge the claims of programs; with none named, of all the built-in ones
    Verify(verify::Args),
    /// Compare programs with a baseline on the same inputs: speed-ups and crossovers
    Compare(compare::Args),
    /// Hold students' programs to the machine, problem and bounds of a model solution
    Grade(grade::Args),
    /// Judge a claim against a series measured elsewhere
    Fit(fit::Args),
    /// Rebuild a run from its trace, and check the machine's rules again
    Replay(replay::Args),
    /// Turn a trace into another format
    Export(export::Args),
    /// Serve an editor: mistakes as you type, hover, definitions and completion
    Lsp(lsp::Args),
    /// Print a script that completes commands in a shell
    Completions(completions::Args),
}

fn start_log(verbosity: u8) {
    let filter = match verbosity {
        0 if std::env::var_os(EnvFilter::DEFAULT_ENV).is_none() => return,
        0 => EnvFilter::from_default_env(),
        1 => EnvFilter::new("lockstep=info"),
        _ => EnvFilter::new("lockstep=debug"),
    };
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_timer(tracing_subscriber::fmt::time::uptime());
    log.with_writer(std::io::stderr).log_internal_errors(false).init();
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let mut status = execute();
    if let Some(loss) = console::loss() {
        console::complain(loss);
        status = Status::Bad;
    }
    ExitCode::from(status as u8)
}

fn execute() -> Status {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() && std::env::args_os().any(|argument| argument == "--json") => {
            // The JSON needs the message without the label that clap has put before it.
            let message = error.to_string();
            return fail(&Error::usage(message.trim_start_matches("error: ").trim_end()), true);
        }
        Err(error) if error.use_stderr() => error.exit(),
        Err(help) => {
            console::note(help.print());
            return Status::Fine;
        }
    };
    allocator::prepare(cli.json);
    start_log(cli.verbose);
    let outcome: Result<Status, Error> = match cli.command {
        Command::List(args) => list::execute(&args, cli.json),
        Command::Show(args) => show::execute(&args, cli.json),
        Command::Check(args) => Ok(check::execute(&args, cli.json)),
        Command::Count(args) => count::execute(&args, cli.json),
        Command::Completions(args) => completions::execute(&args, Cli::command()),
        Command::Lsp(_) => lsp::execute(),
        Command::Run(args) => run::execute(*args, cli.json),
        Command::Verify(args) => verify::execute(args, cli.json),
        Command::Compare(args) => compare::execute(&args, cli.json),
        Command::Grade(args) => grade::execute(&args, cli.json),
        Command::Fit(args) => fit::execute(args, cli.json),
        Command::Replay(args) => replay::execute(args, cli.json),
        Command::Export(args) => export::execute(args, cli.json),
    };
    outcome.unwrap_or_else(|error| fail(&error, cli.json))
}
