//! Command scripts: `insert X Y`, `delete X Y` and `report`, one to a line.

use super::lines;
use crate::base::Error;
use crate::base::wording::{closest, printable};
use crate::input::decimal::Decimal;
use crate::input::numbers::Numbers;
use crate::input::request::{REPORT, Rows};
use crate::input::sheet::check_cells;

/// A command's place here is its kind.
const COMMANDS: [&str; 3] = ["insert", "delete", "report"];

pub fn read(text: &str) -> Result<Numbers, Error> {
    let mut numbers = Numbers::new(Rows::Commands, 3);
    for (number, line) in lines(text).filter(|(_, line)| !line.starts_with("//")) {
        numbers.values.extend(command(line).map_err(|error| error.at_line(number))?);
        numbers.lines.push(number);
        check_cells(number, numbers.values.len())?;
    }
    if numbers.lines.is_empty() { Err(Error::input("the file has no commands")) } else { Ok(numbers) }
}

fn command(line: &str) -> Result<[Decimal; 3], Error> {
    let is_separator = |c: char| c.is_whitespace() || c == ',' || c == ';';
    let mut words = line.split(is_separator).filter(|word| !word.is_empty());
    let name = words.next().unwrap_or(line);
    let Some(kind) = COMMANDS.iter().position(|known| known.eq_ignore_ascii_case(name)) else {
        let hint =
            closest(&printable(name), COMMANDS).map(|known| format!(" (did you mean `{known}`?)")).unwrap_or_default();
        let cause = format!("`{}` is no command{hint}; write `insert X Y`, `delete X Y` or `report`", printable(name));
        return Err(Error::input(cause));
    };
    match (kind as i64, &words.take(100).collect::<Vec<_>>()[..]) {
        (REPORT, []) => Ok([REPORT, 0, 0].map(Decimal::from)),
        (REPORT, _) => Err(Error::input("`report` takes no numbers")),
        (kind, [x, y]) => Ok([kind.into(), x.parse()?, y.parse()?]),
        (_, other) => Err(Error::input(format!(
            "`{name}` takes two numbers, with decimal points if any, but has {}",
            other.len()
        ))),
    }
}
