//! Writing a file whole or not at all.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::failure::Failure;

/// Lets `fill` write a temporary file beside `path`, and renames it only if all went well.
pub fn save<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T, Failure>) -> Result<T, Failure> {
    let unwritable = |error: std::io::Error| format!("cannot write {}: {error}", path.display());
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::NamedTempFile::new_in(folder).map_err(unwritable)?;
    let mut out = BufWriter::new(file.as_file_mut());
    let result = fill(&mut out)?;
    out.flush().map_err(unwritable)?;
    drop(out);
    file.persist(path).map_err(|error| unwritable(error.error))?;
    Ok(result)
}
