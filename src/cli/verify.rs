//! `lockstep verify`.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};

use super::console::{tell, warn_of};
use super::disk::Disk;
use super::overrides::Overrides;
use super::status::Status;
use super::verdicts::Output;
use crate::base::{Diagnostics, Error, parallel};
use crate::driver::{self, Compiled};
use crate::lang::catalog::Loader;
use crate::report::claims::Entry;
use crate::verify::{Budget, Claim, Request, verify};

const EXAMPLES: &str = "\
Examples:
  lockstep verify
  lockstep verify maxima-mesh --explain
  lockstep verify hull-chan hull-graham --report hulls.html
  lockstep verify mine.lks --machine erew --solves depth --claim 'steps = O(log(n)^2)'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Built-in names or .lks files
    #[arg(value_name = "PROGRAM")]
    programs: Vec<String>,
    /// Judge this in place of the program's own claims; repeat the flag for more
    #[arg(long, requires = "programs")]
    claim: Vec<String>,
    #[command(flatten)]
    overrides: Overrides,
    /// Picks the random inputs and the coins
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Spend 16 times the steps, and so reach larger sizes
    #[arg(long)]
    thorough: bool,
    /// Show each proof loop by loop, or why there is none
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    output: Output,
}

pub fn execute(args: Args, json: bool) -> Result<Status, Error> {
    let Overrides { machine, solves, set } = &args.overrides;
    if args.programs.is_empty() && (machine.is_some() || solves.is_some() || !set.is_empty()) {
        return Err(Error::usage("--machine, --solves and --set need the name of a program"));
    }
    args.output.check()?;
    let disk = Disk::new()?;
    let claims = args.claim.iter().map(|text| Claim::parse(text)).collect::<Result<Vec<_>, _>>()?;
    let (seed, budget, scaling) = (args.seed, Budget::new(args.thorough), args.output.has_plots());
    let request = Request { claims: &claims, seed, budget, scaling, progress: &|_| () };
    let names: Vec<&str> = match args.programs.as_slice() {
        [] => disk.programs().into_iter().map(|(name, _)| name).collect(),
        named => named.iter().map(String::as_str).collect(),
    };

    let progress = Progress::new(names.len());
    let judge = |&name| {
        let entry = entry(name, &args, &disk, Request { progress: &|n| progress.running(name, n), ..request });
        progress.finished(name);
        entry
    };
    let outcomes = parallel::map(&names, judge);
    progress.bar.finish_and_clear();

    // One program that does not compile must not cost a whole class its verdicts.
    let (mut entries, mut refused) = (Vec::new(), Vec::new());
    for (name, outcome) in names.iter().zip(outcomes) {
        match outcome {
            Ok(None) => {}
            Ok(Some((entry, diagnostics))) => {
                warn_of(diagnostics);
                entries.push(entry);
            }
            Err(failure) if names.len() == 1 => return Err(failure),
            Err(failure) => refused.push((*name, failure)),
        }
    }
    for (entry, broken) in entries.iter().filter_map(|entry| Some((entry, entry.breakdown.as_ref()?))) {
        tell(format!("error: {}: {}\n{}", entry.name, broken.summary(), broken.detail()).trim_end());
    }
    args.output.present(&entries, refused, json, args.explain)
}

/// `None` for a built-in program that was not asked for and makes no claim.
fn entry(name: &str, args: &Args, disk: &Disk, request: Request<'_>) -> Result<Option<(Entry, Diagnostics)>, Error> {
    let unit = disk.unit(name)?;
    if unit.claims().is_empty() && request.claims.is_empty() && unit.is_well_formed() {
        let missing = format!("{name} makes no claim; add one to it, or give one as in --claim 'steps = O(n)'");
        return if args.programs.is_empty() { Ok(None) } else { Err(Error::usage(missing)) };
    }
    let overrides = driver::Overrides { claims: !request.claims.is_empty(), ..args.overrides.for_driver() };
    let (compiled, diagnostics) = Compiled::checked(unit, &overrides, disk)?;
    let compiled = Arc::new(compiled);
    Ok(Some((Entry::new(name, &compiled, verify(&compiled, request)?), diagnostics)))
}

/// The programs done, and how far those under way have come. It shows only on a terminal.
struct Progress<'a> {
    bar: ProgressBar,
    largest: Mutex<BTreeMap<&'a str, u64>>,
}

impl<'a> Progress<'a> {
    fn new(programs: usize) -> Self {
        let style = ProgressStyle::with_template("{bar:20} {pos}/{len} programs, {elapsed}  {wide_msg}");
        let bar = ProgressBar::new(programs as u64).with_style(style.expect("the template is constant"));
        Progress { bar, largest: Mutex::default() }
    }

    fn running(&self, name: &'a str, n: u64) {
        let mut largest = self.largest.lock().unwrap_or_else(PoisonError::into_inner);
        largest.entry(name).and_modify(|largest| *largest = n.max(*largest)).or_insert(n);
        self.bar
            .set_message(largest.iter().map(|(name, n)| format!("{name} at n = {n}")).collect::<Vec<_>>().join(", "));
    }

    fn finished(&self, name: &str) {
        self.largest.lock().unwrap_or_else(PoisonError::into_inner).remove(name);
        self.bar.inc(1);
    }
}
