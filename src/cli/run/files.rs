//! Matching files to a program's inputs, and reading them.

use std::path::Path;

use super::args::Args;
use crate::base::wording::{counted, printable};
use crate::cli::compiled::Compiled;
use crate::cli::console::warn;
use crate::cli::failure::Failure;
use crate::cli::load;
use crate::input::{self, MAX_FILE_BYTES, Numbers, Rows};

/// The parameter that holds the number of coordinates, in a program that takes any.
const DIMENSION: &str = "d";

/// A file that was read.
pub struct DataFile {
    /// The input that it fills.
    pub input: String,
    pub name: String,
    pub numbers: Numbers,
}

/// Reads one file for each input. The program is compiled again if their columns set its dimension.
pub fn read(args: &Args, compiled: &mut Compiled) -> Result<Vec<DataFile>, Failure> {
    let tables = compiled.format.tables.clone();
    let paths = assign(args, &tables.iter().map(|(input, _)| input.as_str()).collect::<Vec<_>>())?;
    let choices = &args.reading.columns;
    if choices.len() > 1 && choices.len() != paths.len() {
        let (times, files) = (choices.len(), counted(paths.len(), "file"));
        return Err(format!("--columns is given {times} times for {files}; list a file's columns with commas").into());
    }
    let mut files = Vec::new();
    for (index, ((input, rows), path)) in tables.into_iter().zip(paths).enumerate() {
        let choice = choices.get(index).or(choices.first());
        let columns: Vec<_> = choice.iter().flat_map(|choice| choice.split(',')).collect();
        let rows = match (rows, compiled.settings.params.get(DIMENSION)) {
            (Rows::AnyPoints { .. }, Some(&dimension)) if dimension > 0 => Rows::Points(dimension as usize),
            _ => rows,
        };
        let file = read_one(input, path, rows, &columns)?;
        if matches!(rows, Rows::AnyPoints { .. }) {
            compiled.set(DIMENSION, file.numbers.width() as i64)?;
        }
        files.push(file);
    }
    Ok(files)
}

fn read_one(input: String, path: &Path, rows: Rows, columns: &[&str]) -> Result<DataFile, String> {
    let (name, text) = (load::name(path), load::text(path, MAX_FILE_BYTES)?);
    let ending = path.extension().unwrap_or_default().to_string_lossy();
    let numbers = input::read(&text, &ending, rows, columns).map_err(|cause| format!("{name}: {cause}"))?;
    for warning in &numbers.warnings {
        warn(format_args!("{name}: {warning}"));
    }
    Ok(DataFile { input, name, numbers })
}

/// The file of each input: that which `--input` gives it, or else the next one without a name.
fn assign<'a>(args: &'a Args, inputs: &[&str]) -> Result<Vec<&'a Path>, String> {
    if inputs.is_empty() {
        return Err("the program has no input, so it reads no file; give its size with --n".to_owned());
    }
    let expected = format!("the program reads {} ({})", counted(inputs.len(), "file"), inputs.join(", "));
    let mut paths = vec![None; inputs.len()];
    for (name, path) in &args.reading.inputs {
        let unknown = || format!("--input: there is no input `{}`; {expected}", printable(name));
        if paths[inputs.iter().position(|input| input == name).ok_or_else(unknown)?].replace(path).is_some() {
            return Err(format!("--input gives `{name}` two files"));
        }
    }
    if args.data_files().count() > inputs.len() {
        return Err(format!("{expected}, but {} are given", args.data_files().count()));
    }
    if args.data_files().filter(|path| load::is_standard_input(path)).count() > 1 {
        return Err("standard input can be read only once".to_owned());
    }
    let mut unnamed = args.files.iter();
    let missing = |input| format!("{expected}, and `{input}` has none; add `--input {input}=FILE`");
    let filled = paths.into_iter().map(|path| path.or_else(|| unnamed.next()));
    filled.zip(inputs).map(|(path, input)| path.map(AsRef::as_ref).ok_or_else(|| missing(input))).collect()
}
