//! The files that a run writes: `--output`, `--picture` and `--activity`.

use std::io::Write;
use std::path::Path;

use super::args::{Args, Results};
use crate::base::Error;
use crate::cli::console::warn;
use crate::cli::save::{self, save, unwritable};
use crate::driver::{Compiled, Data};
use crate::engine::Activity;
use crate::problem::Solution;
use crate::report::answer::AnswerTable;
use crate::report::{activity, picture};

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Finds before the run what would stop the files from being written, or make that a loss.
pub fn check(args: &Args) -> Result<(), Error> {
    let Results { output, picture, activity, .. } = &args.results;
    let files = [
        ("--output", output, &["csv", "tsv"][..]),
        ("--picture", picture, &["svg"]),
        ("--activity", activity, &["csv", "svg"]),
    ];
    for (flag, path, endings) in files {
        let Some(path) = path else { continue };
        if !["", "txt"].iter().chain(endings).any(|known| *known == ending(path)) {
            return Err(Error::usage(format!(
                "{flag} writes .{}, so it cannot write {}",
                endings.join(" or ."),
                path.display()
            )));
        }
    }
    [output, picture, activity, &args.watch.trace].into_iter().flatten().try_for_each(|path| save::check(path))
}

pub fn write(results: &Results, problem: &str, data: &Data, solution: Option<&Solution>) -> Result<(), Error> {
    if let Some(path) = &results.picture {
        save::text(path, &picture::draw(problem, &data.instance, solution, &data.units))?;
    }
    match (&results.output, solution) {
        (None, _) => {}
        (Some(path), None) => warn(format_args!("there is no answer, so {} was not written", path.display())),
        (Some(path), Some(solution)) => {
            let table = AnswerTable::new(solution, &data.units);
            let separator = if ending(path) == "tsv" { b'\t' } else { b',' };
            save(path, |out| table.write(out, separator).map_err(|error| unwritable(path, error)))?;
            for name in table.left_out {
                warn(format_args!("`{name}` has other rows than {}, and is left out; --json gives it", path.display()));
            }
        }
    }
    Ok(())
}

/// `processors` is empty after a fault.
pub fn write_activity(
    path: &Path,
    name: &str,
    compiled: &Compiled,
    data: &Data,
    processors: &[Activity],
) -> Result<(), Error> {
    if processors.is_empty() {
        warn(format_args!("the run did not end well, so {} was not written", path.display()));
        return Ok(());
    }
    let (program, grid) = (compiled.program(), compiled.program().layout(&data.input.sizes)?.grid);
    let write = |out: &mut dyn Write| match ending(path).as_str() {
        "svg" => out.write_all(activity::heat_map(name, program.model(), grid, processors).as_bytes()),
        _ => activity::write_csv(out, processors),
    };
    save(path, |out| write(out).map_err(|error| unwritable(path, error)))
}
