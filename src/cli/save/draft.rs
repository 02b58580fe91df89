//! A temporary file that takes its target's place once it is whole.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::cli::ending;

pub struct Draft {
    file: NamedTempFile,
    target: PathBuf,
}

impl Draft {
    /// An empty file beside `target`, with its permissions. Fails if the user may not write `target`.
    pub fn of(target: PathBuf) -> io::Result<Draft> {
        let old = fs::metadata(&target).ok();
        if let Some(old) = &old {
            // A rename asks only for the right to change the folder.
            if old.permissions().readonly() {
                return Err(io::Error::other("it is read-only"));
            }
            File::options().write(true).open(&target)?;
        }
        // `File::create_new` gives the usual permissions, where a temporary file would be private.
        let create = |name: &Path| ending::create_temporary(name, || File::create_new(name));
        let file = tempfile::Builder::new().prefix(".lockstep-").make_in(folder_of(&target), create)?;
        if let Some(old) = old {
            keep_owner(file.as_file(), &old);
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Draft { file, target })
    }

    pub fn file(&self) -> &File {
        self.file.as_file()
    }

    /// The contents reach the disk before the name does, so a power cut leaves the old file or the new one.
    pub fn replace_target(self) -> io::Result<()> {
        match self.file().sync_all() {
            // Some file systems cannot be asked.
            Err(error) if matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) => {}
            outcome => outcome?,
        }
        self.file.persist(&self.target).map_err(|failed| failed.error)?;
        // Not every system can sync a folder, and the file is whole either way.
        let _ = File::open(folder_of(&self.target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// As far as the system lets this user give a file away.
#[cfg(unix)]
fn keep_owner(new: &File, old: &Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) {}
