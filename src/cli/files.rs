//! The files that this process reads and writes, so that no output can replace an input or another output.
//!
//! All reading goes through `load::open` and all writing through `save`, and both report here. So the rule holds for
//! every command, in whichever order it meets its files, and under any name that a file has.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::base::Error;

/// The same for all names of one file.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Identity {
    #[cfg(unix)]
    Node { device: u64, inode: u64 },
    /// With no link in it. It serves for a file that is yet to be made, and where files have no numbers.
    Path(PathBuf),
}

#[cfg(unix)]
impl Identity {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Identity> {
        fs::metadata(path).ok().map(Identity::node)
    }

    /// The file behind a standard stream.
    pub fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Identity> {
        fs::File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok().map(Identity::node)
    }

    fn node(file: fs::Metadata) -> Identity {
        use std::os::unix::fs::MetadataExt;
        Identity::Node { device: file.dev(), inode: file.ino() }
    }
}

#[cfg(not(unix))]
impl Identity {
    pub fn of(path: &Path) -> Option<Identity> {
        fs::canonicalize(path).ok().map(Identity::Path)
    }

    pub fn of_stream<S>(_: S) -> Option<Identity> {
        None
    }
}

/// Each file, with the name that the user gave it.
struct Files {
    inputs: BTreeMap<Identity, String>,
    outputs: BTreeMap<Identity, String>,
}

fn files() -> MutexGuard<'static, Files> {
    static FILES: Mutex<Files> = Mutex::new(Files { inputs: BTreeMap::new(), outputs: BTreeMap::new() });
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn overwrites(output: &str, input: &str) -> Error {
    Error::usage(format!("writing {output} would overwrite the input {input}; choose another name"))
}

/// Notes that a file is read. Fails if it is also to be written.
pub fn add_input(file: Identity, name: &str) -> Result<(), Error> {
    let mut files = files();
    files.inputs.insert(file.clone(), name.to_owned());
    files.outputs.get(&file).map_or(Ok(()), |output| Err(overwrites(output, name)))
}

/// Fails if the file has been read.
pub fn require_no_input(file: &Identity, path: &Path) -> Result<(), Error> {
    files().inputs.get(file).map_or(Ok(()), |input| Err(overwrites(&path.display().to_string(), input)))
}

/// Notes that a file is to be written. Fails if another output goes there too.
pub fn add_output(file: Identity, path: &Path) -> Result<(), Error> {
    let name = path.display();
    let clash = |other| Error::usage(format!("writing {name} would overwrite the output {other}; choose another name"));
    files().outputs.insert(file, name.to_string()).map_or(Ok(()), |other| Err(clash(other)))
}
