//! The loader of a submission, which reads only what that may use.
//!
//! A refusal shows nothing of the file. Outside the submission's folder it does not even tell whether the file exists.

use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use super::submissions::{holds_program, sources_below};
use crate::base::wording::printable;
use crate::base::{Error, Source};
use crate::cli::disk::{Disk, read_source};
use crate::lang::catalog::Loader;
use crate::verify::grade::Libraries;

pub struct Confined<'a> {
    pub disk: &'a Disk,
    pub libraries: Libraries,
    /// The student's folder, or the one in which a single file lies. It is empty for the current folder.
    pub folder: &'a Path,
    /// Whether `folder` may hold other people's work too.
    pub is_shared: bool,
    /// The real paths of the lecturer's files and of the other submissions.
    pub forbidden: Vec<PathBuf>,
    /// Whether it has refused something, which no other command would.
    pub has_refused: AtomicBool,
}

impl Confined<'_> {
    fn refusal(&self, why: Error) -> Error {
        self.has_refused.store(true, Ordering::Relaxed);
        why
    }

    /// The way from the folder to what `path` names in the file `from`, unless it leaves the folder.
    fn way_to(&self, from: &str, path: &str) -> Option<PathBuf> {
        let start = Path::new(from).strip_prefix(&*self.folder.to_string_lossy()).ok()?.parent()?;
        let mut way = PathBuf::new();
        for part in start.components().chain(Path::new(path).components()) {
            match part {
                Component::Normal(name) => way.push(name),
                Component::CurDir => {}
                Component::ParentDir => way.pop().then_some(())?,
                Component::RootDir | Component::Prefix(_) => return None,
            }
        }
        Some(way)
    }

    /// In a shared folder a program is somebody's own, and so is all of a folder that holds one.
    fn is_anothers(&self, way: &Path, real: &Path) -> bool {
        let first = self.folder.join(way.iter().next().unwrap_or_default());
        let is_with_program = || holds_program(real) || is_folder_with_program(&first);
        self.forbidden.iter().any(|place| real.starts_with(place)) || self.is_shared && is_with_program()
    }
}

fn is_folder_with_program(path: &Path) -> bool {
    path.is_dir() && sources_below(path).iter().any(|file| holds_program(file))
}

impl Loader for Confined<'_> {
    fn built_in(&self) -> &[Source] {
        self.disk.built_in()
    }

    fn permit(&self, path: &str) -> Result<(), Error> {
        self.libraries.permit(path).map_err(|why| self.refusal(why))
    }

    fn beside(&self, from: &str, path: &str) -> Result<Source, Error> {
        let refuse = |why: &str| self.refusal(Error::io(format!("cannot use `{}`: {why}", printable(path))));
        let way = self.way_to(from, path).ok_or_else(|| refuse("it is outside the submission's folder"))?;
        if way.ancestors().any(|part| part != Path::new("") && self.folder.join(part).is_symlink()) {
            return Err(refuse("a submission may follow no symbolic link"));
        }
        let file = self.folder.join(&way);
        let real = file.canonicalize().ok().filter(|real| real.is_file());
        let real = real.ok_or_else(|| refuse("no such file was handed in"))?;
        if self.is_anothers(&way, &real) {
            return Err(refuse("it is not a part of this submission; hand in a folder with your own files"));
        }
        read_source(&file)
    }
}
