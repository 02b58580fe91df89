//! Grades for a spreadsheet.

use super::{Class, plain, shortcomings};
use crate::base::spreadsheet::as_text;

/// A row for each submission, with 1 or 0 for each check, so that the columns can be weighted.
pub fn grades_csv(class: &Class<'_>) -> String {
    let names = class.assignment.check_names();
    let header = ["file", "passed", "score", "out of"].into_iter().chain(names).chain(["remarks"]);
    let mut rows: Vec<Vec<String>> = vec![header.map(str::to_owned).collect()];
    for grade in class.grades {
        let mut numbers = vec![usize::from(grade.is_passed()), grade.score(), grade.checks.len()];
        numbers.extend(grade.checks.iter().map(|check| usize::from(check.is_passed())));
        let remarks = shortcomings(class.assignment, grade).into_iter();
        let remarks: Vec<_> = remarks.map(|(heading, check)| format!("{heading}: {}.", plain(&check.reason))).collect();
        let mut row = vec![as_text(&plain(&grade.file)).into_owned()];
        row.extend(numbers.iter().map(usize::to_string));
        row.push(as_text(&remarks.join(" ")).into_owned());
        rows.push(row);
    }
    let mut csv = csv::Writer::from_writer(Vec::new());
    rows.iter().try_for_each(|row| csv.write_record(row)).expect("memory takes any bytes");
    String::from_utf8_lossy(&csv.into_inner().unwrap_or_default()).into_owned()
}
