//! The files that a run writes: `--output` and `--picture`.

use std::path::Path;

use super::args::{Args, Results};
use super::outcome::Printout;
use crate::cli::console::warn;
use crate::cli::failure::Failure;
use crate::cli::save::{self, save, unwritable};
use crate::cli::watch::Job;
use crate::report::answer::AnswerTable;
use crate::report::picture;

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Finds before the run what would stop the files from being written, or make that a loss.
pub fn check(args: &Args) -> Result<(), Failure> {
    let kinds =
        [("--output", &args.results.output, &["csv", "tsv"][..]), ("--picture", &args.results.picture, &["svg"])];
    for (flag, path, endings) in kinds {
        let Some(path) = path else { continue };
        let (shown, ending) = (path.display(), ending(path));
        if !["", "txt"].iter().chain(endings).any(|known| *known == ending) {
            return Err(format!("{flag} writes .{}, so it cannot write {shown}", endings.join(" or .")).into());
        }
        check_place(args, flag, path)?;
    }
    args.watch.trace.iter().try_for_each(|path| check_place(args, "--trace", path))
}

fn check_place(args: &Args, flag: &str, path: &Path) -> Result<(), Failure> {
    if args.data_files().any(|input| save::is_same_file(input, path)) {
        return Err(format!("{flag} would overwrite the input {}; choose another name", path.display()).into());
    }
    save::check(path)
}

pub fn write(results: &Results, job: &Job<'_>, printout: &Printout) -> Result<(), Failure> {
    let solution = printout.solution.as_ref();
    if let Some(path) = &results.picture {
        let svg = picture::draw(job.problem.name(), job.instance, solution, job.units);
        save(path, |out| out.write_all(svg.as_bytes()).map_err(|error| unwritable(path, error)))?;
    }
    match (&results.output, solution) {
        (None, _) => {}
        (Some(path), None) => warn(format_args!("there is no answer, so {} was not written", path.display())),
        (Some(path), Some(solution)) => {
            let table = AnswerTable::new(solution, job.units);
            let separator = if ending(path) == "tsv" { b'\t' } else { b',' };
            save(path, |out| table.write(out, separator).map_err(|error| unwritable(path, error)))?;
            for name in table.left_out {
                warn(format_args!("`{name}` has other rows than {}, and is left out; --json gives it", path.display()));
            }
        }
    }
    Ok(())
}
