//! Reading a file, or standard input for `-`. Every file that a command reads is opened here.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::files::{self, Identity};
use crate::base::Error;
use crate::input::decode;

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// Keeps the outputs off a file. [`open`] does so; call it yourself for a file that another process reads for this one.
pub fn protect(path: &Path) -> Result<(), Error> {
    let file = if is_standard_input(path) { Identity::of_stream(io::stdin()) } else { Identity::of(path) };
    let name = if is_standard_input(path) { "behind standard input".to_owned() } else { name(path) };
    file.map_or(Ok(()), |file| files::add_input(file, &name))
}

/// Opens a file, which no output may then replace.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Error> {
    protect(path)?;
    if is_standard_input(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| unreadable(path, error))?))
}

/// The text of a file of at most `limit` bytes, in any encoding, with `\n` for every line end.
pub fn text(path: &Path, limit: u64) -> Result<String, Error> {
    let too_large = || Error::io(format!("{} is larger than {} MiB, the limit", name(path), limit >> 20));
    let (file, mut bytes) = (open(path)?, Vec::new());
    if !is_standard_input(path) && path.metadata().is_ok_and(|found| found.len() > limit) {
        return Err(too_large());
    }
    // A pipe has no length, so the reading itself stops at the limit.
    file.take(limit + 1).read_to_end(&mut bytes).map_err(|error| unreadable(path, error))?;
    if bytes.len() as u64 > limit {
        return Err(too_large());
    }
    decode(bytes).map_err(|cause| cause.in_file(name(path)))
}

fn unreadable(path: &Path, error: io::Error) -> Error {
    Error::io(format!("cannot read {}: {error}", name(path)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_sides_of_the_limit() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), "1".repeat(1 << 20)).unwrap();
        assert_eq!(text(file.path(), 1 << 20).unwrap().len(), 1 << 20);
        std::fs::write(file.path(), "1".repeat((1 << 20) + 1)).unwrap();
        assert!(text(file.path(), 1 << 20).unwrap_err().message().ends_with("is larger than 1 MiB, the limit"));
    }
}
