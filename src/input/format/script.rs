//! Command scripts: `insert X Y`, `delete X Y` and `report`, one to a line.

use super::lines;
use crate::base::wording::{closest, printable};
use crate::input::decimal::Decimal;
use crate::input::numbers::Numbers;
use crate::input::rows::{REPORT, Rows};
use crate::input::sheet::check_cells;

/// A command's place here is its kind.
const COMMANDS: [&str; 3] = ["insert", "delete", "report"];

pub fn read(text: &str) -> Result<Numbers, String> {
    let mut numbers = Numbers::new(Rows::Commands, 3);
    for (number, line) in lines(text).filter(|(_, line)| !line.starts_with("//")) {
        numbers.values.extend(command(line).map_err(|cause| format!("line {number}: {cause}"))?);
        numbers.lines.push(number);
        check_cells(number, numbers.values.len())?;
    }
    if numbers.lines.is_empty() { Err("the file has no commands".to_owned()) } else { Ok(numbers) }
}

fn command(line: &str) -> Result<[Decimal; 3], String> {
    let is_separator = |c: char| c.is_whitespace() || c == ',' || c == ';';
    let mut words = line.split(is_separator).filter(|word| !word.is_empty());
    let name = words.next().unwrap_or(line);
    let Some(kind) = COMMANDS.iter().position(|known| known.eq_ignore_ascii_case(name)) else {
        let hint =
            closest(&printable(name), COMMANDS).map(|known| format!(" (did you mean `{known}`?)")).unwrap_or_default();
        return Err(format!("`{}` is no command{hint}; write `insert X Y`, `delete X Y` or `report`", printable(name)));
    };
    match (kind as i64, &words.take(100).collect::<Vec<_>>()[..]) {
        (REPORT, []) => Ok([REPORT, 0, 0].map(Decimal::from)),
        (REPORT, _) => Err("`report` takes no numbers".to_owned()),
        (kind, [x, y]) => Ok([kind.into(), x.parse()?, y.parse()?]),
        (_, other) => Err(format!("`{name}` takes two numbers, with decimal points if any, but has {}", other.len())),
    }
}
