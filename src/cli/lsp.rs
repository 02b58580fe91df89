//! `lockstep lsp`: give the language server its streams and its files.

use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{env, fs};

use super::disk::{Disk, FOLDER_VARIABLE, read_source};
use super::status::Status;
use super::{load, save};
use crate::base::digest::digest;
use crate::base::{Error, Source};
use crate::lang::catalog::Loader;
use crate::lsp::{Host, serve};

const EXAMPLES: &str = "\
Examples:
  lockstep lsp

An editor starts it, and speaks the Language Server Protocol on its standard input and output.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Some editors pass this, and it is the only way
    #[arg(long, hide = true)]
    stdio: bool,
}

/// The protocol asks for the status 1 if the editor leaves without `shutdown`.
pub fn execute() -> Result<Status, Error> {
    let mut input = BufReader::new(load::open(Path::new("-"))?);
    let was_shut_down = serve(Arc::new(Disk::new()?), &mut input, Box::new(io::stdout()))?;
    Ok(if was_shut_down { Status::Fine } else { Status::Wrong })
}

impl Host for Disk {
    fn built_in(&self) -> &[Source] {
        Loader::built_in(self)
    }

    fn read(&self, path: &Path) -> Result<Source, Error> {
        // Opening a pipe would wait for ever.
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(Error::io(format!("cannot read {}: it is no plain file", path.display())));
        }
        read_source(path)
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
        path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
    }

    /// A read-only copy in the user's cache. Its folder is named after its text, so versions never meet.
    fn path_of_built_in(&self, file: &Source) -> Result<PathBuf, Error> {
        if let Some(folder) = env::var_os(FOLDER_VARIABLE) {
            return Ok(Path::new(&folder).join(&file.name));
        }
        let path = cache()?.join("lockstep").join(digest(file.text.bytes().map(u64::from))).join(&file.name);
        let is_untouched = |copy: fs::Metadata| copy.permissions().readonly() && copy.len() == file.text.len() as u64;
        if path.metadata().is_ok_and(is_untouched) {
            return Ok(path);
        }
        let failed = |error| Error::io(format!("cannot copy {} to {}: {error}", file.name, path.display()));
        fs::create_dir_all(path.parent().unwrap_or(&path)).map_err(failed)?;
        // Most often there is none, and if one stays, saving says so.
        let _ = fs::remove_file(&path);
        save::text(&path, &file.text)?;
        let mut permissions = path.metadata().map_err(failed)?.permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).map_err(failed)?;
        Ok(path)
    }
}

fn cache() -> Result<PathBuf, Error> {
    let named = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().filter_map(env::var_os).map(PathBuf::from);
    let found = named.chain(env::home_dir().map(|home| home.join(".cache"))).find(|folder| folder.is_absolute());
    found.ok_or_else(|| Error::io("there is no folder for a copy of a built-in file; set XDG_CACHE_HOME"))
}
