//! A series that was measured elsewhere: a table with a header, or the output of `lockstep run --json`.

use std::collections::BTreeSet;

use serde_json::Value;

use super::columns::{Choice, find};
use super::decimal::Decimal;
use super::format;
use super::numbers::Numbers;
use super::rows::Rows;
use crate::base::wording::printable;

/// One row or run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Measured {
    pub line: u32,
    pub family: Option<String>,
    /// One for each name that was asked for.
    pub values: Vec<Decimal>,
}

/// The rows of a file, and any warnings.
pub fn read_measures(text: &str, names: &[&str]) -> Result<(Vec<Measured>, Vec<String>), String> {
    match text.trim_start().chars().next() {
        None => Err("the file is empty".to_owned()),
        Some('{') => Ok((runs(text, names)?, Vec::new())),
        Some(_) => table(text, names),
    }
}

fn table(text: &str, names: &[&str]) -> Result<(Vec<Measured>, Vec<String>), String> {
    let sheet = format::read(text, "")?;
    if sheet.is_empty() {
        return Err("the file has no rows of numbers".to_owned());
    }
    if sheet.names.is_empty() {
        return Err(format!("the file needs a header that names its columns, such as `{}`", names.join(",")));
    }
    let columns = names.iter().map(|name| find(&sheet, name)).collect::<Result<_, _>>()?;
    let labels = find(&sheet, "family").ok();
    let label = |row| labels.map(|column| printable(sheet.cell(row, column))).filter(|label| !label.is_empty());
    let families: Vec<_> = (0..sheet.len()).map(label).collect();
    let numbers = Numbers::gather(sheet, &Choice { columns, sized: false }, Rows::Points(names.len()))?;
    let kept = families.into_iter().enumerate().filter(|(row, _)| numbers.skipped.binary_search(row).is_err());
    let rows = kept.zip(&numbers.lines).zip(numbers.values.chunks(names.len()));
    let rows = rows.map(|(((_, family), &line), values)| Measured { line, family, values: values.to_vec() });
    Ok((rows.collect(), numbers.warnings))
}

fn runs(text: &str, names: &[&str]) -> Result<Vec<Measured>, String> {
    let mut objects = serde_json::Deserializer::from_str(text).into_iter::<Value>();
    let (mut rows, mut programs, mut line, mut counted) = (Vec::new(), BTreeSet::new(), 1, 0);
    loop {
        let start = text.len() - text[objects.byte_offset()..].trim_start().len();
        line += text[counted..start].matches('\n').count() as u32;
        counted = start;
        let Some(object) = objects.next() else { return Ok(rows) };
        let object = object.map_err(|error| format!("this is not JSON: {error}"))?;
        let values = values(&object, names).map_err(|cause| format!("line {line}: {cause}"))?;
        programs.extend(object["program"].as_str().map(printable));
        if let Some((first, second)) = programs.first().zip(programs.last()).filter(|_| programs.len() > 1) {
            return Err(format!("line {line}: the file mixes runs of `{first}` and of `{second}`"));
        }
        rows.push(Measured { line, family: object["family"].as_str().map(printable), values });
    }
}

fn values(run: &Value, names: &[&str]) -> Result<Vec<Decimal>, String> {
    if !run["fault"].is_null() || !run["error"].is_null() || run["reference"]["verdict"] == "wrong" {
        return Err("this run failed or gave a wrong answer, so its counts mean nothing".to_owned());
    }
    let value = |name: &&str| {
        let places = [run, &run["sizes"], &run["params"], &run["counters"]];
        match places.into_iter().find_map(|place| place.get(name)) {
            Some(Value::Number(number)) => number.to_string().parse(),
            Some(Value::String(text)) => text.parse(),
            Some(_) => Err(format!("`{name}` is not a number")),
            None => Err(format!("there is no key `{name}`")),
        }
    };
    names.iter().map(value).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<String>, String> {
        let show = |row: &Measured| format!("{} {:?} {} {}", row.line, row.family, row.values[0], row.values[1]);
        Ok(read_measures(text, &["n", "h"])?.0.iter().map(show).collect())
    }

    #[test]
    fn columns_are_found_by_name_and_a_skipped_row_takes_its_family_along() {
        let rows = read("H;family;n\n1,5;a;2\n;b;4\n7;c;8\n").unwrap();
        assert_eq!(rows, ["2 Some(\"a\") 2 1.5", "4 Some(\"c\") 8 7"]);
        assert!(read("2,3\n4,5\n").unwrap_err().contains("`n,h`"));
    }

    #[test]
    fn runs_may_span_lines() {
        let rows = read("{\"n\": 2,\n \"sizes\": {\"h\": 3}}\n\n{\"n\": 4, \"h\": 5, \"family\": \"x\"}").unwrap();
        assert_eq!(rows, ["1 None 2 3", "4 Some(\"x\") 4 5"]);
    }

    #[test]
    fn runs_that_do_not_belong_are_refused() {
        let first = "{\"program\": \"a\", \"n\": 1, \"h\": 1}\n";
        for (second, cause) in [
            ("{\"fault\": {}}", "line 2: this run failed"),
            ("{\"n\": 2}", "line 2: there is no key `h`"),
            ("{\"program\": \"b\", \"n\": 1, \"h\": 1}", "mixes"),
            ("{\"n\": 2, \"h", "line 2"),
        ] {
            assert!(read(&format!("{first}{second}")).unwrap_err().contains(cause), "{second}");
        }
    }
}
