//! The script of a page that is one file.

/// JavaScript modules as one, since a page in a file cannot import. Each must come after those that it imports,
/// and no two may declare the same name.
pub fn joined(modules: &[&str]) -> String {
    let (mut script, mut in_import) = (String::new(), false);
    for line in modules.iter().flat_map(|module| module.lines()) {
        if in_import || line.starts_with("import ") {
            in_import = !line.ends_with(';');
        } else {
            script.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
        }
    }
    script
}
