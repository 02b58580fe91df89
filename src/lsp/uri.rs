//! URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

/// What stays as it is in a path.
const PATH: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
/// What no URI may hold, though some editors leave it in a file's name.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b']')
    .add(b'\\')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Encodes what is forbidden in each `uri` of a message, which `lsp-types` would refuse whole.
pub fn encode_all(json: &mut Value) {
    if let Some(Value::String(uri)) = json.get_mut("uri") {
        *uri = utf8_percent_encode(uri, FORBIDDEN).to_string();
    }
    match json {
        Value::Object(members) => members.values_mut().for_each(encode_all),
        Value::Array(elements) => elements.iter_mut().for_each(encode_all),
        _ => {}
    }
}

/// `None` unless it names a file on this computer.
pub fn path(uri: &Uri) -> Option<PathBuf> {
    let is_local = uri.authority().is_none_or(|host| matches!(host.as_str(), "" | "localhost"));
    if !is_local || !uri.scheme()?.as_str().eq_ignore_ascii_case("file") {
        return None;
    }
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    // On Windows the drive comes after the slash.
    Some(PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
        .filter(|path| path.is_absolute())
}

pub fn of(path: &Path) -> Option<Uri> {
    let path = path.to_str()?;
    let path = if cfg!(windows) {
        format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"))
    } else {
        path.to_owned()
    };
    format!("file://{}", utf8_percent_encode(&path, PATH)).parse().ok()
}
