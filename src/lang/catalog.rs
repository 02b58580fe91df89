//! The files of `programs/`, embedded in the binary.

use include_dir::{Dir, include_dir};

use super::syntax::names_machine;
use crate::base::{Error, Source};

static PROGRAMS: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/programs");

/// Where `use` and `solves` find their files. The core opens none itself.
pub trait Loader: Sync {
    /// Every built-in file, named by its path under `programs/`, in order of name.
    fn built_in(&self) -> &[Source] {
        embedded()
    }

    /// The file that `path` names when it is written in the file called `from`.
    fn beside(&self, _from: &str, path: &str) -> Result<Source, Error> {
        Err(Error::io(format!("cannot read `{path}`: only built-in files can be used here")))
    }

    /// The built-in file at `path`, such as `lib/sort.lks`.
    fn file(&self, path: &str) -> Option<&Source> {
        self.built_in().iter().find(|file| file.name == path)
    }

    /// Fails if a program may not `use` the built-in file at `path`.
    fn permit(&self, _path: &str) -> Result<(), Error> {
        Ok(())
    }

    /// The built-in programs with their names. Libraries and problems are not programs.
    fn programs(&self) -> Vec<(&str, &Source)> {
        let is_program = |file: &&Source| !file.name.starts_with("problems/") && names_machine(&file.text);
        let programs = self.built_in().iter().filter(is_program);
        programs.map(|file| (stem(&file.name), file)).collect()
    }
}

/// A loader of the embedded files alone.
pub struct Embedded;

impl Loader for Embedded {}

/// Whether a name that a user gives means a file, and not something built in.
pub fn is_path(name: &str) -> bool {
    name.contains(['/', '\\', '.'])
}

/// A file's name without its folder and `.lks`.
pub fn stem(path: &str) -> &str {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    name.strip_suffix(".lks").unwrap_or(name)
}

pub fn embedded() -> &'static [Source] {
    static FILES: std::sync::OnceLock<Vec<Source>> = std::sync::OnceLock::new();
    FILES.get_or_init(|| {
        let mut files = Vec::new();
        let mut folders = vec![&PROGRAMS];
        while let Some(folder) = folders.pop() {
            folders.extend(folder.dirs());
            for file in folder.files().filter(|file| file.path().extension().is_some_and(|ending| ending == "lks")) {
                let name = file.path().to_string_lossy().replace('\\', "/");
                files.push(Source { name, text: String::from_utf8_lossy(file.contents()).into_owned() });
            }
        }
        files.sort_by(|a, b| a.name.cmp(&b.name));
        files
    })
}
