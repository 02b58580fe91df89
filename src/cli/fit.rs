//! `lockstep fit`.

use std::path::PathBuf;

use super::console::warn;
use super::load;
use super::status::Status;
use super::verdicts::Output;
use crate::base::Error;
use crate::input::MAX_FILE_BYTES;
use crate::report::claims::Entry;
use crate::verify::{Claim, fit};

const EXAMPLES: &str = "\
Examples:
  lockstep fit times.csv --claim 'seconds = O(n * log(n))'
  parallel lockstep run depth-sweep --json --n 2^{} ::: {4..20} | lockstep fit - --claim 'steps = O(n * log(n))'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A table whose header names n, the claim's quantity and its variables; or the output of several
    /// `lockstep run --json`. `-` is standard input
    file: PathBuf,
    /// The claim to judge; repeat the flag for more
    #[arg(long, required = true)]
    claim: Vec<String>,
    #[command(flatten)]
    output: Output,
}

pub fn execute(args: Args, json: bool) -> Result<Status, Error> {
    args.output.check()?;
    let claims = args.claim.iter().map(|text| Claim::parse(text)).collect::<Result<Vec<_>, _>>()?;
    let text = load::text(&args.file, MAX_FILE_BYTES)?;
    let mut entry = Entry { name: load::name(&args.file), ..Entry::default() };
    for claim in &claims {
        let (judged, warnings) = fit(claim, &text).map_err(|cause| Error::input(cause).in_file(&entry.name))?;
        warnings.iter().for_each(|warning| warn(format_args!("{}: {warning}", entry.name)));
        entry.claims.push(judged);
    }
    args.output.present(&[entry], Vec::new(), json)
}
