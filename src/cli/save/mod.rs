//! Writing a file whole or not at all, also when Ctrl-C or `kill` ends the process.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::NamedTempFile;

use crate::base::Error;

/// What a shell reports for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;
const STANDARD_OUTPUT: &str = "/dev/stdout";

/// Lets `fill` write a temporary file beside `path`, and renames it only if all went well.
pub fn save<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> Result<T, Error> {
    // Opening it again would write over what is printed.
    if path == Path::new(STANDARD_OUTPUT) {
        return write(path, io::stdout(), fill);
    }
    if is_stream(path) {
        let stream = File::options().append(true).open(path).map_err(|error| unwritable(path, error))?;
        return write(path, &stream, fill);
    }
    let (draft, target) = draft(path).map_err(|error| unwritable(path, error))?;
    let result = write(path, draft.as_file(), fill)?;
    draft.persist(target).map_err(|error| unwritable(path, error.error))?;
    Ok(result)
}

/// Fails if `path` cannot be saved, so that long work is not done in vain.
pub fn check(path: &Path) -> Result<(), Error> {
    if path.as_os_str() == "-" {
        return Err(Error::usage("`-` only stands for standard input; give the name of a file to write"));
    }
    if is_stream(path) { Ok(()) } else { draft(path).map(drop).map_err(|error| unwritable(path, error)) }
}

/// Whether saving `path` would replace the file `input`.
pub fn is_same_file(input: &Path, path: &Path) -> bool {
    path.is_file() && input.canonicalize().is_ok_and(|input| path.canonicalize().is_ok_and(|path| path == input))
}

pub fn unwritable(path: &Path, error: io::Error) -> Error {
    // The error's own text would name the temporary file.
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => error.kind().to_string(),
        _ => error.to_string(),
    };
    Error::io(format!("cannot write {}: {cause}", path.display()))
}

/// A device or a pipe, which a rename would destroy.
pub fn is_stream(path: &Path) -> bool {
    path == Path::new(STANDARD_OUTPUT) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn write<T>(path: &Path, file: impl Write, fill: impl FnOnce(&mut dyn Write) -> Result<T, Error>) -> Result<T, Error> {
    let mut out = BufWriter::new(file);
    let result = fill(&mut out)?;
    out.flush().map_err(|error| unwritable(path, error))?;
    Ok(result)
}

/// An empty temporary file, and the file that it is to replace, behind any symbolic link.
fn draft(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&target).ok();
    match &old {
        Some(old) if old.is_dir() => return Err(io::Error::other("it is a folder")),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        _ => {}
    }
    remove_drafts_on_interrupt();
    let mut drafts = drafts();
    // `File::create_new` gives the usual permissions, where a temporary file would be private.
    let folder = target.parent().unwrap_or(&target);
    let draft = tempfile::Builder::new().prefix(".lockstep-").make_in(folder, |name| File::create_new(name))?;
    drafts.push(draft.path().to_owned());
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok((draft, target))
}

/// Every temporary file so far. Most are gone already.
fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove_drafts_on_interrupt() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // This fails where Ctrl-C is ignored, as in a background job, and then nothing is needed.
        let _ = ctrlc::try_set_handler(|| {
            // The lock is held to the end, so that no new draft appears.
            let drafts = drafts();
            for draft in drafts.iter() {
                let _ = fs::remove_file(draft);
            }
            std::process::exit(INTERRUPTED);
        });
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn put(path: &Path, text: &str, outcome: Result<(), Error>) -> Result<(), Error> {
        save(path, |out| {
            out.write_all(text.as_bytes()).unwrap();
            out.flush().unwrap();
            outcome
        })
    }

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        put(&path, "old", Ok(())).unwrap();
        put(&path, "half", Err(Error::usage("no more"))).unwrap_err();
        check(&path).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn links_and_permissions_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let [plain, saved, link] = ["plain", "saved", "link"].map(|name| folder.path().join(name));
        let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
        fs::write(&plain, "").unwrap();
        put(&saved, "first", Ok(())).unwrap();
        assert_eq!(mode(&saved), mode(&plain));

        fs::set_permissions(&saved, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&saved, &link).unwrap();
        put(&link, "second", Ok(())).unwrap();
        assert_eq!((fs::read_to_string(&saved).unwrap().as_str(), mode(&saved)), ("second", 0o640));
    }
}
