//! TSPLIB: the nodes' coordinates, or else those given for display.

use super::{AXES, count, lines, words};
use crate::base::Error;
use crate::input::sheet::Sheet;

const SECTIONS: [&str; 2] = ["NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"];

/// The keyword that a line begins with, and what follows its colon.
fn entry(line: &str) -> (String, &str) {
    let (keyword, value) = line.split_once([':', ' ', '\t']).unwrap_or((line, ""));
    (keyword.to_ascii_uppercase(), value.trim_start_matches([':', ' ', '\t']))
}

fn is_geographic(line: &str) -> bool {
    let (keyword, value) = entry(line);
    keyword == "EDGE_WEIGHT_TYPE" && value.eq_ignore_ascii_case("GEO")
}

pub fn recognises(text: &str) -> bool {
    let is_section = |keyword: &str| SECTIONS.contains(&keyword) || keyword == "EDGE_WEIGHT_SECTION";
    lines(text).take(200).any(|(_, line)| is_section(&entry(line).0))
}

pub fn read(text: &str) -> Result<Sheet, Error> {
    let find = |keyword: &str| lines(text).find(|(_, line)| entry(line).0 == keyword);
    let section = SECTIONS.into_iter().find_map(find);
    let (start, _) = section.ok_or_else(|| Error::input("this TSPLIB file has distances, but no coordinates"))?;
    let mut sheet = Sheet::default();
    for (number, line) in lines(text).skip_while(|(number, _)| *number <= start) {
        let keyword = entry(line).0;
        if keyword == "EOF" || keyword.ends_with("_SECTION") {
            break;
        }
        let point = &words(line)[1..];
        if sheet.is_empty() {
            sheet = Sheet::of_points(&AXES[..point.len().clamp(2, 3)]);
        }
        if point.len() != sheet.names.len() {
            let cause = format!("a node needs its number and {} coordinates", sheet.names.len());
            return Err(Error::input(cause).at_line(number));
        }
        sheet.push(number, point)?;
    }
    if let Some((number, line)) = find("DIMENSION") {
        sheet.count = Some((number, count(number, entry(line).1)?));
    }
    let mut specification = lines(text).take_while(|(number, _)| *number < start);
    if let Some((number, _)) = specification.find(|(_, line)| is_geographic(line)) {
        sheet.warnings.push(format!(
            "line {number}: with GEO, x is the latitude and y the longitude, and 38.30 means 38 degrees and \
             30 minutes; the numbers were read as they are written, so lengths, areas and hulls are distorted"
        ));
    }
    Ok(sheet)
}
