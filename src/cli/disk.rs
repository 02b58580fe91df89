//! Finding the program that a command names, and the files that it uses.

use std::path::Path;

use super::console::warn_of;
use super::overrides::Overrides;
use crate::base::Error;
use crate::base::Source;
use crate::base::wording::closest;
use crate::driver::Compiled;
use crate::lang::Unit;
use crate::lang::catalog::{Loader, embedded, is_path};

/// Names a folder that stands in for the embedded `programs/`, to try a change without a rebuild.
pub const FOLDER_VARIABLE: &str = "LOCKSTEP_PROGRAMS";

/// Enough for the largest source that the compiler takes, in any encoding.
const MAX_READ_BYTES: u64 = 4 << 20;

/// The built-in files and the file system.
pub struct Disk {
    replacement: Option<Vec<Source>>,
}

impl Disk {
    pub fn new() -> Result<Self, Error> {
        let Some(root) = std::env::var_os(FOLDER_VARIABLE) else { return Ok(Disk { replacement: None }) };
        let mut files = Vec::new();
        gather(Path::new(&root), "", &mut files)?;
        files.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(Disk { replacement: Some(files) })
    }

    /// The top file of a built-in program or of a path.
    pub fn source(&self, name: &str) -> Result<Source, Error> {
        let programs = self.programs();
        if let Some((_, source)) = programs.iter().find(|(known, _)| *known == name) {
            return Ok((*source).clone());
        }
        if is_path(name) || Path::new(name).exists() {
            return read_source(Path::new(name));
        }
        let libraries: Vec<String> =
            self.built_in().iter().map(Source::use_path).filter(|_| name.contains("::")).collect();
        let known = programs.iter().map(|(known, _)| *known).chain(libraries.iter().map(String::as_str));
        let hint = match closest(name, known) {
            Some(known) => format!("did you mean `{known}`?"),
            None => "`lockstep list` shows the built-in ones".to_owned(),
        };
        Err(Error::usage(format!("there is no built-in program and no file `{name}`; {hint}")))
    }

    /// The same, or a built-in file that is no program, such as `lib::sort`.
    pub fn library_or_source(&self, name: &str) -> Result<Source, Error> {
        let library = self.built_in().iter().find(|file| file.use_path() == name || file.name == name);
        library.cloned().map_or_else(|| self.source(name), Ok)
    }

    pub fn unit(&self, name: &str) -> Result<Unit, Error> {
        Ok(Unit::parse(self.source(name)?, self))
    }

    /// The program of this name, as the flags ask for it. What is wrong with it and does not stop it is printed.
    pub fn compile(&self, name: &str, flags: &Overrides) -> Result<Compiled, Error> {
        let (compiled, diagnostics) = Compiled::checked(self.unit(name)?, &flags.for_driver(), self)?;
        warn_of(diagnostics);
        Ok(compiled)
    }
}

impl Loader for Disk {
    fn built_in(&self) -> &[Source] {
        self.replacement.as_deref().unwrap_or_else(|| embedded())
    }

    fn beside(&self, from: &str, path: &str) -> Result<Source, Error> {
        read_source(&Path::new(from).parent().unwrap_or(Path::new("")).join(path))
    }
}

pub fn read_source(path: &Path) -> Result<Source, Error> {
    Ok(Source { name: path.display().to_string(), text: super::load::text(path, MAX_READ_BYTES)? })
}

fn gather(folder: &Path, prefix: &str, files: &mut Vec<Source>) -> Result<(), Error> {
    let unreadable = |error| Error::io(format!("{FOLDER_VARIABLE}: cannot read {}: {error}", folder.display()));
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            gather(&entry.path(), &format!("{name}/"), files)?;
        } else if name.ends_with(".lks") {
            files.push(Source { name, ..read_source(&entry.path())? });
        }
    }
    Ok(())
}
