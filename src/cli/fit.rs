//! `lockstep fit`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::console::warn;
use super::load;
use super::run::{DECIMAL_MARKS, one_of};
use super::status::Status;
use super::verdicts::Output;
use crate::base::Error;
use crate::input::{DecimalMark, MAX_FILE_BYTES};
use crate::report::claims::Entry;
use crate::verify::{Claim, FitOptions, fit};

const EXAMPLES: &str = "\
Examples:
  lockstep fit times.csv --claim 'seconds = O(n * log(n))'
  lockstep fit hyperfine.csv --size items --by algorithm --claim 'mean = O(n^2)'
  parallel lockstep run depth-sweep --json --n 2^{} ::: {4..20} | lockstep fit - --claim 'steps = O(n * log(n))'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A table with a header, a benchmark tool's report, or the output of several `lockstep run --json`.
    /// `-` is standard input
    file: PathBuf,
    /// The claim to judge; repeat the flag for more
    #[arg(long, required = true)]
    claim: Vec<String>,
    /// The column that holds n [default: n, or a benchmark's one parameter]
    #[arg(long, value_name = "COLUMN")]
    size: Option<String>,
    /// The columns that tell series apart, or `none`; the claim must hold on each [default: any that seem to]
    #[arg(long, value_name = "COLUMN", value_delimiter = ',')]
    by: Option<Vec<String>>,
    /// The decimal mark; the other one separates thousands [default: as the numbers show]
    #[arg(long, value_name = "MARK", value_parser = one_of(DECIMAL_MARKS))]
    decimal: Option<DecimalMark>,
    #[command(flatten)]
    output: Output,
}

pub fn execute(args: Args, json: bool) -> Result<Status, Error> {
    args.output.check()?;
    let claims = args.claim.iter().map(|text| Claim::parse(text)).collect::<Result<Vec<_>, _>>()?;
    let text = load::text(&args.file, MAX_FILE_BYTES)?;
    let mut entry = Entry { name: load::name(&args.file), ..Entry::default() };
    let by: Option<Vec<_>> =
        args.by.as_ref().map(|by| by.iter().map(String::as_str).filter(|name| *name != "none").collect());
    let options = FitOptions { size: args.size.as_deref(), by: by.as_deref(), decimal: args.decimal };
    let mut said = BTreeSet::new();
    for claim in &claims {
        let (judged, warnings) = fit(claim, &text, options).map_err(|error| error.in_file(&entry.name))?;
        for warning in warnings.into_iter().filter(|warning| said.insert(warning.clone())) {
            warn(format_args!("{}: {warning}", entry.name));
        }
        entry.claims.push(judged);
    }
    args.output.present(&[entry], Vec::new(), json, false)
}
