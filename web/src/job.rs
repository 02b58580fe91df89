//! What the page's editor and fields hold, and the driver's view of it.

use std::collections::BTreeMap;

use lockstep::internals::{
    Compiled, Data, DecimalMark, Diagnostics, Embedded, Error, Generation, Options, Overrides, ProblemName, Reading,
    RectangleForm, Settings, Source, TextFile, Unit, spelling,
};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Job {
    pub name: String,
    pub source: String,
    /// What is typed in each field, by the name of the command line's flag with the same meaning.
    flags: BTreeMap<String, String>,
    /// The text for each of the program's inputs, or `None` to generate them.
    files: Option<Vec<File>>,
}

#[derive(Deserialize)]
struct File {
    name: String,
    text: String,
}

impl Job {
    /// `None` for an empty field.
    pub fn flag(&self, name: &str) -> Option<&str> {
        self.flags.get(name).map(|text| text.trim()).filter(|text| !text.is_empty())
    }

    fn size(&self, name: &str) -> Result<Option<u64>, Error> {
        self.flag(name).map(spelling::size).transpose().map_err(|why| why.because_of(name))
    }

    pub fn n(&self) -> Result<u64, Error> {
        self.size("n")?.ok_or_else(|| Error::usage("give the input's size n, such as 16 or 2^20"))
    }

    pub fn seed(&self) -> Result<u64, Error> {
        let bad = |_| Error::usage("the seed is a whole number from 0 to 2^64 - 1");
        self.flag("seed").map_or(Ok(0), |seed| seed.parse().map_err(bad))
    }

    fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>, Error> {
        let Some(chosen) = self.flag(name) else { return Ok(None) };
        let found = choices.iter().find(|(own, _)| *own == chosen);
        found.map(|(_, value)| Some(*value)).ok_or_else(|| Error::usage(format!("--{name} cannot be `{chosen}`")))
    }

    pub fn file(&self) -> Source {
        Source { name: self.name.clone(), text: self.source.clone() }
    }

    pub fn unit(&self) -> Unit {
        Unit::parse(self.file(), &Embedded)
    }

    /// `has_claims` says that the caller brings claims in place of the program's.
    pub fn compile(&self, has_claims: bool) -> Result<(Compiled, Diagnostics), Error> {
        let machine = self.flag("machine").map(str::parse).transpose().map_err(Error::usage)?;
        let assignments = self.flag("set").unwrap_or_default().split_whitespace().map(spelling::assignment);
        let overrides = Overrides {
            settings: Settings { machine, ..Settings::default() },
            problem: self.flag("solves").map(|name| ProblemName::BuiltIn(name.to_owned())),
            values: assignments.collect::<Result<_, _>>().map_err(|why| why.because_of("--set"))?,
            claims: has_claims,
        };
        Compiled::checked(self.unit(), &overrides, &Embedded)
    }

    /// The program, compiled again if its input asks for that, and the input.
    pub fn bind(&self, options: &Options, warn: &mut dyn FnMut(String)) -> Result<(Compiled, Data), Error> {
        let (mut compiled, _) = self.compile(false)?;
        let inputs: Vec<String> = compiled.format.tables.iter().map(|(input, _)| input.clone()).collect();
        let data = match self.files.as_deref().filter(|_| !inputs.is_empty()) {
            Some(files) => compiled.read_files(&mut |at| load(files.get(at), &inputs[at]), &self.reading()?, warn)?,
            None => {
                let (sizes, target) = (&compiled.asked_sizes(self.n()?)?, self.size("target")?);
                let generation = Generation { family: self.flag("family"), sizes, target, exact: false };
                compiled.generate(generation, options, warn)?
            }
        };
        Ok((compiled, data))
    }

    fn reading(&self) -> Result<Reading, Error> {
        let forms =
            [RectangleForm::Corners, RectangleForm::Size, RectangleForm::Center].map(|form| (form.name(), form));
        Ok(Reading {
            columns: self.flag("columns").map(str::to_owned).into_iter().collect(),
            header: self.choice("header", &[("yes", true), ("no", false)])?,
            rectangles: self.choice("rectangles", &forms)?,
            decimal: self.choice("decimal", &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)])?,
            bounds: self.flag("box").map(str::to_owned),
            minimize: self.flag("minimize").iter().flat_map(|list| list.split(',')).map(str::to_owned).collect(),
            exact: false,
        })
    }
}

fn load(file: Option<&File>, input: &str) -> Result<TextFile, Error> {
    let missing = || Error::usage(format!("the input `{input}` is empty; paste its numbers, or drop a file on it"));
    let File { name, text } = file.filter(|file| !file.text.trim().is_empty()).ok_or_else(missing)?;
    let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending).to_owned();
    let name = if name.is_empty() { "the pasted text" } else { name };
    Ok(TextFile { name: name.to_owned(), ending, text: text.clone() })
}
