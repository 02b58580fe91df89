//! The built-in libraries that submissions may use.

use std::collections::BTreeSet;

use crate::base::wording::{closest, listed, printable};
use crate::base::{Error, Source};
use crate::lang::Unit;
use crate::lang::catalog::Loader;

/// What a lecturer has allowed.
pub struct Libraries {
    /// As they were asked for, such as `lib::sort` or `lib::mesh`.
    pub names: Vec<String>,
    /// The files that those names cover, and all that they use.
    files: BTreeSet<String>,
}

impl Libraries {
    /// Each name is a library, or a folder of them. `lib` is all of them.
    pub fn allowing(names: &[String], loader: &dyn Loader) -> Result<Libraries, Error> {
        let all: Vec<&Source> = loader.built_in().iter().filter(|file| file.name.starts_with("lib/")).collect();
        let mut files = BTreeSet::new();
        for name in names {
            let folder = format!("{name}::");
            let covered: Vec<_> = all.iter().filter(|file| (file.use_path() + "::").starts_with(&folder)).collect();
            if covered.is_empty() {
                return Err(unknown(name, &all));
            }
            for &library in covered {
                files.extend(Unit::parse(library.clone(), loader).files.iter().map(|file| file.name.clone()));
            }
        }
        Ok(Libraries { names: names.to_vec(), files })
    }

    /// Fails unless the built-in file at `path` is allowed.
    pub fn permit(&self, path: &str) -> Result<(), Error> {
        if self.files.contains(path) {
            return Ok(());
        }
        Err(Error::compile(match self.names.as_slice() {
            [] => "this assignment allows no built-in library; write the functions yourself".to_owned(),
            names => {
                format!("this assignment allows only the libraries in {}", listed(names.iter().map(|name| &**name)))
            }
        }))
    }
}

fn unknown(name: &str, all: &[&Source]) -> Error {
    let known: Vec<String> = all.iter().map(|file| file.use_path()).collect();
    let hint = match closest(name, known.iter().map(String::as_str)) {
        Some(near) => format!("did you mean `{near}`?"),
        None => "`lockstep list --libraries` shows them, and `lib` allows all".to_owned(),
    };
    Error::usage(format!("--allow: there is no library `{}`; {hint}", printable(name)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::catalog::Embedded;

    #[test]
    fn a_name_covers_a_file_or_a_folder_and_what_they_use() {
        let allows =
            |name: &str, path| Libraries::allowing(&[name.to_owned()], &Embedded).unwrap().permit(path).is_ok();
        assert!(allows("lib", "lib/sort.lks") && !allows("lib", "problems/sum.lks"));
        assert!(allows("lib::hull", "lib/hull/wrap.lks") && !allows("lib::hull", "lib/hull3/vector.lks"));
        assert!(allows("lib::hull::turn", "lib/geometry.lks") && !allows("lib::hull::turn", "lib/hull/wrap.lks"));
        assert!(Libraries::allowing(&["lib::so".to_owned()], &Embedded).is_err());
    }
}
