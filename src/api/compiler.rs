//! From text or a built-in name to a [`Program`].

use std::path::Path;
use std::{fmt, io};

use super::{Error, ErrorKind, Program};
use crate::base::wording::closest;
use crate::base::{self, Source};
use crate::driver::{Compiled, Overrides};
use crate::input::decode;
use crate::lang::catalog::{Embedded, Loader, is_path};
use crate::lang::{ProblemName, Unit};
use crate::machine::Kind;

type Read = dyn Fn(&Path) -> io::Result<String> + Send + Sync;

/// Compiles programs. Its settings replace what a program says of itself, so that a grader need not trust it.
///
/// ```
/// use lockstep::{Compiler, Job, Machine};
///
/// let program = Compiler::new().machine(Machine::Erew).built_in("or-crcw")?;
/// let error = program.run(&Job::new().input("bits", [1, 0, 1])).unwrap_err();
/// assert_eq!(error.fault().unwrap().processors(), [0, 2]);
/// # Ok::<(), lockstep::Error>(())
/// ```
#[derive(Debug, Default)]
#[must_use]
pub struct Compiler {
    overrides: Overrides,
    files: Files,
}

impl Compiler {
    /// A compiler that takes each program at its word, and knows only the built-in files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this machine, with the program's number of processors.
    pub fn machine(mut self, machine: Kind) -> Self {
        self.overrides.settings.machine = Some(machine);
        self
    }

    /// Gives a `param` a value. A program without that parameter does not compile.
    pub fn param(mut self, name: &str, value: i64) -> Self {
        self.overrides.settings.params.insert(name.to_owned(), value);
        self
    }

    /// Holds the program to a problem: a built-in one such as `sum`, or a `.lks` file for the [loader](Self::loader).
    pub fn solves(mut self, problem: &str) -> Self {
        let name = if is_path(problem) { ProblemName::File } else { ProblemName::BuiltIn };
        self.overrides.problem = Some(name(problem.to_owned()));
        self
    }

    /// Lets programs name files of their own, as in `use "tools.lks";`. `read` is given that path joined to the folder
    /// of the file that names it. A program chooses the path, so `read` should refuse any that it must not see.
    ///
    /// ```no_run
    /// let compiler = lockstep::Compiler::new().loader(|path| std::fs::read_to_string(path));
    /// let path = "course/sum.lks";
    /// let program = compiler.compile(path, &std::fs::read_to_string(path)?)?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn loader(mut self, read: impl Fn(&Path) -> io::Result<String> + Send + Sync + 'static) -> Self {
        self.files = Files(Some(Box::new(read)));
        self
    }

    /// Compiles a program's text. `path` is what messages call it, and where the files that it uses are sought.
    pub fn compile(&self, path: &str, text: &str) -> Result<Program, Error> {
        let program = source(path, text).and_then(|top| self.build(top));
        program.map_err(|why| Error::new(ErrorKind::Compile, why))
    }

    /// Compiles one of the programs that `lockstep list` shows.
    pub fn built_in(&self, name: &str) -> Result<Program, Error> {
        let programs = Embedded.programs();
        if let Some((_, top)) = programs.iter().find(|(known, _)| *known == name) {
            return self.compile(&top.name, &top.text);
        }
        let near = closest(name, programs.iter().map(|(known, _)| *known));
        let hint = near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default();
        Err(Error::new(ErrorKind::Compile, format!("there is no built-in program `{name}`{hint}")))
    }

    fn build(&self, top: Source) -> Result<Program, base::Error> {
        let compiled = Compiled::new(Unit::parse(top, &self.files), &self.overrides, &self.files)?;
        Ok(Program { compiled: compiled.into() })
    }
}

/// Drops a byte-order mark, and takes any line end.
fn source(name: &str, text: &str) -> Result<Source, base::Error> {
    Ok(Source { name: name.to_owned(), text: decode(text).map_err(|why| why.in_file(name))? })
}

/// The built-in files, and those that the caller's loader gives.
#[derive(Default)]
struct Files(Option<Box<Read>>);

impl Loader for Files {
    fn beside(&self, from: &str, path: &str) -> Result<Source, base::Error> {
        let no_loader = || base::Error::io(format!("cannot read {path}: the compiler was given no loader"));
        let read = self.0.as_ref().ok_or_else(no_loader)?;
        let path = Path::new(from).with_file_name(path);
        let name = path.display().to_string();
        source(&name, &read(&path).map_err(|error| base::Error::io(format!("cannot read {name}: {error}")))?)
    }
}

impl fmt::Debug for Files {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "a loader" } else { "no loader" })
    }
}
