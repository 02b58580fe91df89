//! `lockstep completions`: a script that completes commands, flags and built-in programs in a shell.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};
use clap_complete::Shell;

use super::console::say;
use super::status::Status;
use crate::base::Error;
use crate::lang::catalog::{Embedded, Loader};

const EXAMPLES: &str = "\
Examples:
  lockstep completions bash > ~/.local/share/bash-completion/completions/lockstep
  lockstep completions fish > ~/.config/fish/completions/lockstep.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    shell: Shell,
}

pub fn execute(args: &Args, command: Command) -> Result<Status, Error> {
    let names = || PossibleValuesParser::new(Embedded.programs().into_iter().map(|(name, _)| name));
    let offer_programs =
        |arg: Arg| if arg.get_id().as_str().starts_with("program") { arg.value_parser(names()) } else { arg };
    let mut command = command.mut_subcommands(|command| command.mut_args(offer_programs));
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "lockstep", &mut script);
    say(String::from_utf8_lossy(&script).trim_end());
    Ok(Status::Fine)
}
