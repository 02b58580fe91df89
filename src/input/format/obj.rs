//! Wavefront OBJ: the `v` lines.

use super::{AXES, lines, push_point, words};
use crate::input::sheet::Sheet;

const KEYWORDS: [&str; 10] = ["v", "vn", "vt", "f", "l", "g", "o", "s", "mtllib", "usemtl"];

pub fn recognises(text: &str, ending: &str) -> bool {
    let mut opening = lines(text).take(20).map(|(_, line)| words(line));
    let is_vertex = |words: Vec<&str>| words[0] == "v" && words.len() > 3;
    ending == "obj" || (opening.clone().all(|words| KEYWORDS.contains(&words[0])) && opening.any(is_vertex))
}

pub fn read(text: &str) -> Result<Sheet, String> {
    let mut sheet = Sheet::named(&AXES);
    for (number, line) in lines(text) {
        if let ["v" | "V", point @ ..] = &words(line)[..] {
            push_point(&mut sheet, number, point)?;
        }
    }
    Ok(sheet)
}
