//! The files that a run writes: `--output` and `--picture`.

use std::path::Path;

use super::args::{Args, Results};
use crate::base::Error;
use crate::cli::console::warn;
use crate::cli::save::{self, save, unwritable};
use crate::driver::Data;
use crate::problem::Solution;
use crate::report::answer::AnswerTable;
use crate::report::picture;

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Finds before the run what would stop the files from being written, or make that a loss.
pub fn check(args: &Args) -> Result<(), Error> {
    let Results { output, picture, .. } = &args.results;
    for (flag, path, endings) in [("--output", output, &["csv", "tsv"][..]), ("--picture", picture, &["svg"])] {
        let Some(path) = path else { continue };
        if !["", "txt"].iter().chain(endings).any(|known| *known == ending(path)) {
            return Err(Error::usage(format!(
                "{flag} writes .{}, so it cannot write {}",
                endings.join(" or ."),
                path.display()
            )));
        }
    }
    [output, picture, &args.watch.trace].into_iter().flatten().try_for_each(|path| save::check(path))
}

pub fn write(results: &Results, problem: &str, data: &Data, solution: Option<&Solution>) -> Result<(), Error> {
    if let Some(path) = &results.picture {
        let svg = picture::draw(problem, &data.instance, solution, &data.units);
        save(path, |out| out.write_all(svg.as_bytes()).map_err(|error| unwritable(path, error)))?;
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
