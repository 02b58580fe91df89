//! Google Benchmark's reports, in JSON, in CSV or as it prints them.
//!
//! A run's arguments are part of its name: `BM_Join/n:64/8/threads:2` gives the columns `benchmark` (`BM_Join`), `arg1`
//! and `n` (64), `arg2` (8) and `arg_threads` (2).

use std::collections::BTreeSet;

use super::scale;
use crate::base::Error;
use crate::input::format::table;
use crate::input::numeral::is_number;
use crate::input::request::Request;
use crate::input::sheet::Sheet;

/// The endings of the rows that sum up other rows.
const AGGREGATES: [&str; 6] = ["_mean", "_median", "_stddev", "_cv", "_BigO", "_RMS"];
/// Parts of a name that say how it was timed.
const SETTINGS: [&str; 7] =
    ["real_time", "manual_time", "process_time", "min_time", "min_warmup_time", "iterations", "repeats"];
/// Columns that name or number a run, and so must not be taken to tell series apart.
const REPLACED: [&str; 7] = ["name", "run_name", "run_type", "aggregate_name", "aggregate_unit", "threads", "label"];
/// The most arguments and their names in one file.
const MAX_ARGUMENTS: usize = 100;

/// The table under the description of the host. `None` if the text is no such report.
pub fn read_text(text: &str, request: &Request<'_>) -> Option<Result<Sheet, Error>> {
    let opening = || text.lines().take(100);
    if let Some(above) = opening().position(|line| line.starts_with("name,iterations,real_time,cpu_time")) {
        let blanked: Vec<_> =
            text.lines().enumerate().map(|(index, line)| if index < above { "" } else { line }).collect();
        return Some(table::read(&blanked.join("\n"), request));
    }
    let is_header = |line: &str| line.split_whitespace().take(4).eq(["Benchmark", "Time", "CPU", "Iterations"]);
    opening().any(is_header).then(|| read_console(text))
}

fn read_console(text: &str) -> Result<Sheet, Error> {
    let mut sheet =
        Sheet::named(&["name", "real_time", "cpu_time", "time_unit", "iterations", "skipped", "skip_message"]);
    for (number, line) in (1..).zip(text.lines()) {
        if let Some((name, message)) = line.split_once(" ERROR OCCURRED:").or(line.split_once(" SKIPPED:")) {
            sheet.push(number, &[name.trim(), "", "", "", "", "true", message])?;
            continue;
        }
        let words: Vec<_> = line.split_whitespace().take(1000).collect();
        let are_times = |run: &[&str]| is_number(run[0]) && scale::is_unit(run[1]) && is_number(run[2]);
        if let Some(at) = words.windows(5).position(are_times) {
            sheet.push(number, &[&words[..at].join(" "), words[at], words[at + 2], words[at + 1], words[at + 4]])?;
        }
    }
    Ok(sheet)
}

/// The benchmark's own name, and its arguments by their columns.
fn split_name(name: &str) -> (String, Vec<(String, &str)>) {
    let (mut benchmark, mut arguments, mut count) = (Vec::new(), Vec::new(), 0);
    for part in name.split('/').take(MAX_ARGUMENTS) {
        let (key, value) = part.rsplit_once(':').unwrap_or(("", part));
        if SETTINGS.contains(&key) || SETTINGS.contains(&part) {
            continue;
        }
        if !is_number(value) {
            benchmark.push(part);
        } else if key == "threads" {
            arguments.push(("arg_threads".to_owned(), value));
        } else {
            count += 1;
            arguments.push((format!("arg{count}"), value));
            arguments.extend((!key.is_empty()).then(|| (key.to_owned(), value)));
        }
    }
    (benchmark.join("/"), arguments)
}

/// The rows that measure something, with their names: each run, or the mean where a report has only aggregates.
fn measured_rows(sheet: &Sheet, name: usize) -> Vec<(usize, &str)> {
    let run_type = sheet.names.iter().position(|own| own == "run_type");
    let is_aggregate = |row: usize| match run_type {
        Some(column) => sheet.cell(row, column) == "aggregate",
        None => AGGREGATES.iter().any(|ending| sheet.cell(row, name).ends_with(ending)),
    };
    let runs: BTreeSet<_> =
        (0..sheet.len()).filter(|&row| !is_aggregate(row)).map(|row| sheet.cell(row, name)).collect();
    let measured = |row: usize| {
        let own = sheet.cell(row, name);
        let run = if is_aggregate(row) { own.strip_suffix("_mean").filter(|run| !runs.contains(run))? } else { own };
        Some((row, run))
    };
    (0..sheet.len()).filter_map(measured).collect()
}

/// Gives the arguments their columns, and leaves out the aggregates. A sheet from another tool stays as it is.
pub fn with_arguments(sheet: Sheet) -> Result<Sheet, Error> {
    let column = |name: &str| sheet.names.iter().position(|own| own == name);
    let (Some(name), Some(_)) = (column("name"), column("cpu_time").or(column("real_time"))) else { return Ok(sheet) };
    let rows: Vec<_> = measured_rows(&sheet, name).into_iter().map(|(row, name)| (row, split_name(name))).collect();
    let keys: BTreeSet<_> =
        rows.iter().flat_map(|(_, (_, arguments))| arguments).map(|(key, _)| key.as_str()).collect();
    if keys.is_empty() {
        return Ok(sheet);
    }
    if keys.len() > MAX_ARGUMENTS {
        return Err(Error::input(format!("the benchmarks have more than {MAX_ARGUMENTS} arguments, the limit")));
    }
    let is_kept = |own: &str| !REPLACED.contains(&own) && !keys.contains(own);
    let kept: Vec<_> = (0..sheet.names.len()).filter(|&column| is_kept(&sheet.names[column])).collect();
    let own_names = kept.iter().map(|&column| sheet.names[column].as_str());
    let mut tidy =
        Sheet::named(&["benchmark"].into_iter().chain(keys.iter().copied()).chain(own_names).collect::<Vec<_>>());
    tidy.warnings.clone_from(&sheet.warnings);
    for (row, (benchmark, arguments)) in &rows {
        let value = |key: &str| arguments.iter().find(|(own, _)| own == key).map(|(_, value)| *value);
        // Where another benchmark calls its size n, this one's is still its first argument.
        let argument = |key: &&str| value(key).or(value("arg1").filter(|_| *key == "n")).unwrap_or_default();
        let own_cells = kept.iter().map(|&column| sheet.cell(*row, column));
        let cells = [benchmark.as_str()].into_iter().chain(keys.iter().map(argument)).chain(own_cells);
        tidy.push(sheet.line(*row), &cells.collect::<Vec<_>>())?;
    }
    Ok(tidy)
}
