//! Finding the submissions in the files and folders that were named.
//!
//! A folder with one program in it is a student's. A folder with more is a class's, in which each `.lks` file and each
//! folder is a submission. Hidden files are passed over, and no symbolic link is followed.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use crate::base::Error;
use crate::base::wording::{listed, printable};
use crate::cli::console::warn;
use crate::cli::disk::read_source;
use crate::lang::{ProblemName, names_machine};
use crate::verify::grade::Assignment;

/// One student's work.
pub struct Submission {
    /// The file or the folder that was handed in.
    pub place: PathBuf,
    /// The file to compile, or why there is none.
    pub program: Result<PathBuf, Error>,
}

pub struct Finder<'a> {
    /// The files of the model and of its problem, which may lie among the submissions.
    lecturers: Vec<PathBuf>,
    /// The name of the problem's file. Students need such a file to try their work, and may hand it in too.
    problem: Option<&'a OsStr>,
    main: Option<&'a OsStr>,
}

impl<'a> Finder<'a> {
    /// `main` is the name of the program in a folder with several.
    pub fn new(assignment: &'a Assignment, main: Option<&'a str>) -> Self {
        let problem = match &assignment.problem {
            ProblemName::File(path) => Path::new(path).file_name(),
            ProblemName::BuiltIn(_) => None,
        };
        Finder { lecturers: lecturers_files(assignment), problem, main: main.map(OsStr::new) }
    }

    /// In the order given, and within a class's folder in order of name.
    pub fn find(&self, paths: &[PathBuf]) -> Vec<Submission> {
        let within = |path: &PathBuf| if is_folder(path) { self.in_folder(path) } else { vec![self.one(path)] };
        paths.iter().flat_map(within).collect()
    }

    fn in_folder(&self, folder: &Path) -> Vec<Submission> {
        let files = self.files_below(folder);
        let has_main = self.main.is_some_and(|main| files.contains(&folder.join(main)));
        if has_main || files.iter().filter(|file| self.could_be_main(file)).count() < 2 {
            let submission = self.one(folder);
            warn_of_unused(&files, &submission);
            return vec![submission];
        }
        let is_handed_in = |path: &PathBuf| is_folder(path) || is_source(path);
        let (handed_in, others): (Vec<_>, Vec<_>) =
            entries(folder).into_iter().filter(|path| !self.is_lecturers(path)).partition(is_handed_in);
        for path in others {
            warn(format!("{} is not graded: it is neither a .lks file nor a folder", shown(&path)));
        }
        match handed_in.as_slice() {
            // Unpacking an archive often adds a folder around the class.
            [only] if is_folder(only) => self.in_folder(only),
            _ => handed_in.iter().map(|path| self.one(path)).collect(),
        }
    }

    fn one(&self, place: &Path) -> Submission {
        let program = if is_folder(place) { self.program_in(place) } else { Ok(place.to_owned()) };
        Submission { place: place.to_owned(), program: program.and_then(plain_file) }
    }

    fn program_in(&self, folder: &Path) -> Result<PathBuf, Error> {
        let mut files = self.files_below(folder);
        let narrowings: [&dyn Fn(&PathBuf) -> bool; 2] =
            [&|file| file.file_name() == self.main, &|file| self.could_be_main(file)];
        for is_wanted in narrowings {
            if files.iter().any(is_wanted) {
                files.retain(is_wanted);
            }
        }
        if files.len() < 2 {
            return files
                .pop()
                .ok_or_else(|| Error::io("the folder holds no program; hand in a file that ends in .lks"));
        }
        let names: Vec<String> =
            files.iter().take(5).map(|file| shown(file.strip_prefix(folder).unwrap_or(file))).collect();
        let advice = self.main.map_or("hand in only one".to_owned(), |main| format!("call one {}", main.display()));
        Err(Error::io(format!("any of {} could be the program; {advice}", listed(names.iter().map(String::as_str)))))
    }

    fn could_be_main(&self, file: &Path) -> bool {
        file.file_name() != self.problem && holds_program(file)
    }

    fn files_below(&self, folder: &Path) -> Vec<PathBuf> {
        sources_below(folder).into_iter().filter(|file| !self.is_lecturers(file)).collect()
    }

    /// A link to one of the lecturer's files is still a student's, and fails as such.
    fn is_lecturers(&self, path: &Path) -> bool {
        !path.is_symlink() && path.canonicalize().is_ok_and(|real| self.lecturers.contains(&real))
    }
}

/// The real paths of the files of the model and of its problem.
pub fn lecturers_files(assignment: &Assignment) -> Vec<PathBuf> {
    assignment.files.iter().filter_map(|name| fs::canonicalize(name).ok()).collect()
}

/// Whether a file names a machine or has a `main`, so that one which lacks either still counts.
pub fn holds_program(file: &Path) -> bool {
    let has_main = |text: &str| text.lines().any(|line| line.trim_start().starts_with("fn main("));
    text_of(file).is_some_and(|text| names_machine(&text) || has_main(&text))
}

/// Every `.lks` file in `folder` and in the folders within it, in order of name.
pub fn sources_below(folder: &Path) -> Vec<PathBuf> {
    let (mut folders, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        let (inner, others): (Vec<_>, Vec<_>) = entries(&folder).into_iter().partition(|path| is_folder(path));
        folders.extend(inner);
        files.extend(others.into_iter().filter(|path| is_source(path)));
    }
    files.sort();
    files
}

/// A file that passes for a helper, and that nothing names, may be another student's broken program.
fn warn_of_unused(files: &[PathBuf], submission: &Submission) {
    let Ok(program) = &submission.program else { return };
    let texts: Vec<String> = files.iter().filter_map(|file| text_of(file)).collect();
    for file in files.iter().filter(|file| *file != program) {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if !texts.iter().any(|text| text.contains(&*name)) {
            warn(format!("{} is not graded: the program in its folder is {}", shown(file), shown(program)));
        }
    }
}

fn plain_file(path: PathBuf) -> Result<PathBuf, Error> {
    match fs::symlink_metadata(&path) {
        Ok(found) if found.is_file() => Ok(path),
        Ok(found) if found.is_symlink() => Err(Error::io("it is a symbolic link, which could lead to another's work")),
        Ok(_) => Err(Error::io("it is not a plain file")),
        Err(error) => Err(Error::io(format!("it cannot be read: {error}"))),
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let found = fs::read_dir(folder).inspect_err(|error| warn(format!("cannot read {}: {error}", shown(folder))));
    // An archive that was made on a Mac has a shadow of every file in `__MACOSX`.
    let is_hidden = |name: &OsStr| name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX";
    let visible = found.into_iter().flatten().flatten().filter(|entry| !is_hidden(&entry.file_name()));
    let mut paths: Vec<PathBuf> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn is_folder(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| found.is_dir())
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("lks"))
}

/// Opening a pipe would wait for ever.
fn text_of(file: &Path) -> Option<String> {
    Some(read_source(&plain_file(file.to_owned()).ok()?).ok()?.text)
}

fn shown(path: &Path) -> String {
    path.iter().map(|part| printable(&part.to_string_lossy())).collect::<PathBuf>().display().to_string()
}
