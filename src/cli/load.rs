//! Reading a text file, or standard input for `-`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::base::Error;
use crate::input::decode;

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call the file.
pub fn name(path: &Path) -> String {
    if is_standard_input(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// The text of a file of at most `limit` bytes, in any encoding, with `\n` for every line end.
pub fn text(path: &Path, limit: u64) -> Result<String, Error> {
    let name = name(path);
    match bytes(path, limit) {
        Ok(Some(bytes)) => decode(bytes).map_err(|cause| cause.in_file(name)),
        Ok(None) => Err(Error::io(format!("{name} is larger than {} MiB, the limit", limit >> 20))),
        Err(error) => Err(Error::io(format!("cannot read {name}: {error}"))),
    }
}

/// `None` if there are more than `limit`. A pipe has no length, so the reading itself stops there.
fn bytes(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    if is_standard_input(path) {
        io::stdin().take(limit + 1).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        if file.metadata()?.len() > limit {
            return Ok(None);
        }
        file.take(limit + 1).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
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
