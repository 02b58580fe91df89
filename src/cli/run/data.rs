//! From the flags that say what to run on, to the driver's bound input.

use std::path::Path;

use super::args::Args;
use crate::base::Error;
use crate::base::wording::{counted, printable};
use crate::cli::console::warn;
use crate::cli::load;
use crate::driver::{Compiled, Data, Generation, Reading, TextFile};
use crate::engine::Options;
use crate::input::MAX_FILE_BYTES;

/// A power of four, so that it suits every machine.
const DEFAULT_SIZE: u64 = 64;

pub fn bind(args: &Args, compiled: &mut Compiled, options: &Options) -> Result<Data, Error> {
    let flags = &args.reading;
    let reading = Reading {
        columns: flags.columns.clone(),
        header: flags.header,
        rectangles: flags.rectangles,
        decimal: flags.decimal,
        bounds: flags.bounds.clone(),
        minimize: flags.minimize.clone(),
        exact: flags.exact,
    };
    compiled.check_reading(&reading)?;
    match args.data_files().next() {
        Some(_) => read(args, compiled, &reading),
        None => generate(args, compiled, &reading, options),
    }
}

/// The first flag that is given.
fn given<const N: usize>(flags: [(&str, bool); N]) -> Option<&str> {
    flags.into_iter().find(|(_, given)| *given).map(|(flag, _)| flag)
}

fn generate(args: &Args, compiled: &mut Compiled, reading: &Reading, options: &Options) -> Result<Data, Error> {
    let Reading { columns, header, rectangles, decimal, bounds, minimize, exact } = reading;
    let flags = [
        ("--columns", !columns.is_empty()),
        ("--header", header.is_some()),
        ("--rectangles", rectangles.is_some()),
        ("--decimal", decimal.is_some()),
        ("--box", bounds.is_some()),
        ("--minimize", !minimize.is_empty()),
    ];
    if let Some(flag) = given(flags) {
        return Err(Error::usage(format!("{flag} applies to a file, but none is given")));
    }
    let asked = &args.generating;
    let sizes = &compiled.asked_sizes(asked.n.unwrap_or(DEFAULT_SIZE))?;
    let generation = Generation { family: asked.family.as_deref(), sizes, target: asked.target, exact: *exact };
    compiled.generate(generation, options, &mut warn)
}

fn read(args: &Args, compiled: &mut Compiled, reading: &Reading) -> Result<Data, Error> {
    let asked = &args.generating;
    let flags =
        [("--n", asked.n.is_some()), ("--family", asked.family.is_some()), ("--target", asked.target.is_some())];
    if let Some(flag) = given(flags) {
        let message = format!("{flag} describes an input to generate, but a file is given; leave out one of them");
        return Err(Error::usage(message));
    }
    let inputs: Vec<&str> = compiled.format.tables.iter().map(|(input, _)| input.as_str()).collect();
    let paths = assign(args, &inputs)?;
    let mut load = |index: usize| {
        let path = paths[index];
        let ending = path.extension().unwrap_or_default().to_string_lossy().into_owned();
        Ok(TextFile { name: load::name(path), ending, text: load::text(path, MAX_FILE_BYTES)? })
    };
    compiled.read_files(&mut load, reading, &mut warn)
}

/// The file of each input: that which `--input` gives it, or else the next one without a name.
fn assign<'a>(args: &'a Args, inputs: &[&str]) -> Result<Vec<&'a Path>, Error> {
    if inputs.is_empty() {
        return Err(Error::usage("the program has no input, so it reads no file; give its size with --n"));
    }
    let expected = format!("the program reads {} ({})", counted(inputs.len(), "file"), inputs.join(", "));
    let mut paths = vec![None; inputs.len()];
    for (name, path) in &args.reading.inputs {
        let unknown = || Error::usage(format!("--input: there is no input `{}`; {expected}", printable(name)));
        if paths[inputs.iter().position(|input| input == name).ok_or_else(unknown)?].replace(path).is_some() {
            return Err(Error::usage(format!("--input gives `{name}` two files")));
        }
    }
    if args.data_files().count() > inputs.len() {
        return Err(Error::usage(format!("{expected}, but {} are given", args.data_files().count())));
    }
    if args.data_files().filter(|path| load::is_standard_input(path)).count() > 1 {
        return Err(Error::usage("standard input can be read only once"));
    }
    let mut unnamed = args.files.iter();
    let missing = |input| Error::usage(format!("{expected}, and `{input}` has none; add `--input {input}=FILE`"));
    let filled = paths.into_iter().map(|path| path.or_else(|| unnamed.next()));
    filled.zip(inputs).map(|(path, input)| path.map(AsRef::as_ref).ok_or_else(|| missing(input))).collect()
}
