//! What the name of an output stands for: one of our own streams, a device or pipe, or a file to replace.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::cli::files::Identity;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Target {
    /// Opening either of these again would write over what is printed.
    StandardOutput,
    StandardError,
    /// A device, a pipe or an open descriptor such as `/dev/fd/3`. A rename would destroy it, or the log behind it.
    Stream,
    /// The file behind any symbolic links. It need not exist yet.
    File(PathBuf),
}

impl Target {
    pub fn of(path: &Path) -> io::Result<Target> {
        if let Some(file) = Identity::of(path) {
            if Identity::of_stream(io::stdout()).as_ref() == Some(&file) {
                return Ok(Target::StandardOutput);
            }
            if Identity::of_stream(io::stderr()).as_ref() == Some(&file) {
                return Ok(Target::StandardError);
            }
        }
        if path.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::other("it is a folder"));
        }
        if path.exists() && !path.is_file() {
            return Ok(Target::Stream);
        }
        // `canonicalize` would fail at a link to a file that is yet to be made, and pass through a descriptor.
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
                return Err(io::ErrorKind::NotFound.into());
            };
            let folder = fs::canonicalize(folder)?;
            if folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd") {
                return Ok(Target::Stream);
            }
            let Ok(next) = fs::read_link(folder.join(name)) else { return Ok(Target::File(folder.join(name))) };
            path = folder.join(next);
        }
        Err(io::Error::other("its symbolic links lead in a circle"))
    }
}
