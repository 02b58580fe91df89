//! A run for people. A long answer is cut short, since JSON and tables give all of it.

use comfy_table::{CellAlignment, Table, presets};

use super::items::{Item, Items};
use super::{coordinates, is_users_text, phase_rows, scalar};
use crate::base::wording::counted;
use crate::engine::{Counts, Run};
use crate::input::Units;
use crate::lang::Signature;
use crate::machine::Control;
use crate::problem::{Answer, Solution};

const LINE_WIDTH: usize = 100;
/// The most lines of one output.
const LINES: usize = 20;
/// The most items of a list inside a list.
const INNER_ITEMS: usize = 16;
/// The most cores that get a row each.
const CORES: usize = 64;

/// The answer, and the counts by phase.
pub fn run_text(program: &Signature, n: u64, run: &Run, solution: &Solution, units: &Units) -> String {
    let outputs: Vec<_> = solution.outputs.iter().map(|(name, answer)| output(name, answer, units)).collect();
    let counters =
        program.counters.iter().zip(&run.counters).map(|(name, total)| vec![name.clone(), total.to_string()]);
    let paragraphs = [
        outputs.join("\n"),
        machine(program, n, run.counts.processors, run.rows),
        phases(program, run),
        utilisation(program, run.counts),
        table(&["counter", "total"], counters.collect()),
        cores(run),
    ];
    paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty()).collect::<Vec<_>>().join("\n\n")
}

/// The steps on other numbers of processors, given as (processors, steps), against the same program on one.
pub fn schedules_text(work: u64, schedules: &[(u64, u64)]) -> String {
    let row = |&(processors, steps): &(u64, u64)| {
        let speed_up = work as f64 / steps.max(1) as f64;
        let efficiency = share(speed_up, processors as f64);
        vec![counted(processors, "processor"), steps.to_string(), format!("{speed_up:.2}"), efficiency]
    };
    table(&["scheduled on", "steps", "self speed-up", "efficiency"], schedules.iter().map(row).collect())
}

pub(super) fn machine(program: &Signature, n: u64, processors: u64, rows: u64) -> String {
    let model = program.model();
    let size = match model.control {
        Control::Sequential => String::new(),
        _ if model.arrangement.has_rows() => format!(" with {rows} x {} {}s", processors / rows, model.processor),
        // Not "on cores with 4 cores".
        _ if model.name.starts_with(model.processor) => {
            format!(" with {}", counted(processors, "processor"))
        }
        _ => format!(" with {}", counted(processors, model.processor)),
    };
    let params: String = program.params.iter().map(|(name, value)| format!(", {name} = {value}")).collect();
    format!("On {}{size}, n = {n}{params}:", program.machine)
}

fn phases(program: &Signature, run: &Run) -> String {
    let model = program.model();
    let mut header = vec!["phase", "steps", "share", "work", "space", "registers", "reads", "writes"];
    header.extend((!model.links.is_empty()).then_some("transfers"));
    header.extend((model.control != Control::Sequential).then_some("cost"));
    let row = |name: String, counts: Counts| {
        let Counts { steps, work, space, registers, reads, writes, transfers, .. } = counts;
        let mut row = vec![name, steps.to_string(), share(steps as f64, run.counts.steps as f64)];
        row.extend([work, space, registers, reads, writes].map(|count| count.to_string()));
        row.extend(header.contains(&"transfers").then(|| transfers.to_string()));
        row.extend(header.contains(&"cost").then(|| counts.cost().to_string()));
        row
    };
    let rows = phase_rows(program, |phase| run.phases[phase].steps > 0).into_iter();
    let rows = rows.map(|(phase, name)| row(name, if phase == 0 { run.counts } else { run.phases[phase] })).collect();
    table(&header, rows)
}

fn utilisation(program: &Signature, counts: Counts) -> String {
    if counts.processors == 1 || counts.steps == 0 {
        return String::new();
    }
    let percent = 100.0 * counts.work as f64 / counts.cost() as f64;
    // Two significant digits, since a large machine may be all but idle.
    let decimals = (1.0 - percent.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("On average {percent:.decimals$}% of the {}s were busy: that is work over cost.", program.model().processor)
}

fn cores(run: &Run) -> String {
    let rows = run.cores.iter().take(CORES).enumerate().map(|(id, core)| {
        let used = share(core.busy as f64, run.counts.steps as f64);
        vec![id.to_string(), core.busy.to_string(), core.waiting.to_string(), used]
    });
    let listed = table(&["core", "busy", "waiting", "used"], rows.collect());
    match run.cores.len().saturating_sub(CORES) {
        0 => listed,
        more => format!("{listed}\n... and {more} more; --json gives all"),
    }
}

pub(super) fn share(part: f64, whole: f64) -> String {
    format!("{:.0}%", 100.0 * part / whole.max(1.0))
}

/// Names on the left and numbers on the right. Empty if there are no rows.
pub(super) fn table(header: &[&str], rows: Vec<Vec<String>>) -> String {
    if rows.is_empty() {
        return String::new();
    }
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        column.set_cell_alignment(if index == 0 { CellAlignment::Left } else { CellAlignment::Right });
    }
    table.trim_fmt()
}

/// `name = value` on one line if it fits, or else a list's items on the lines below.
fn output(name: &str, answer: &Answer, units: &Units) -> String {
    if let Some(range) = vertex_range(answer, units) {
        return format!("{name} = {range}");
    }
    let line = format!("{name} = {}", inline(answer, units, LINE_WIDTH));
    let is_long = |items: &Items<'_>| line.len() > LINE_WIDTH && items.count() > 1 && coordinates(answer).is_none();
    let Some(items) = Items::of(answer, units).filter(is_long) else { return line };
    let mut lines: Vec<String> = Vec::new();
    for (shown, item) in items.each().enumerate() {
        let text = item_text(item, units);
        let fits = |last: &&mut String| last.len() + text.len() + 2 <= LINE_WIDTH && !text.starts_with(['{', '[']);
        if let Some(last) = lines.last_mut().filter(fits) {
            *last += &format!(" {text},");
        } else if lines.len() < LINES {
            lines.push(format!("  {text},"));
        } else {
            lines.push(format!("  ... and {} more; --json gives all {}", items.count() - shown, items.count()));
            break;
        }
    }
    format!("{name} = [\n{}\n]", lines.join("\n"))
}

/// A long list of the first vertices, if their names are consecutive numbers.
fn vertex_range(answer: &Answer, units: &Units) -> Option<String> {
    let items =
        Items::of(answer, units).filter(|items| items.count() > INNER_ITEMS && units.vertices.are_consecutive())?;
    let is_range = items.each().enumerate().all(|(at, item)| item.as_deref() == Some(&Answer::Vertex(at)));
    let [first, second, last] = [0, 1, items.count() - 1].map(|vertex| units.vertices.of(vertex));
    is_range.then(|| format!("[{first}, {second}, ..., {last}]"))
}

fn item_text(item: Item<'_>, units: &Units) -> String {
    item.map_or_else(|| "null".to_owned(), |item| inline(&item, units, INNER_ITEMS))
}

/// An answer on one line, with at most `most` of a list's items.
fn inline(answer: &Answer, units: &Units, most: usize) -> String {
    if let Answer::Object(fields) = answer {
        let fields = fields.iter().map(|(name, field)| format!("{name}: {}", inline(field, units, INNER_ITEMS)));
        return format!("{{{}}}", fields.collect::<Vec<_>>().join(", "));
    }
    if let Some(name) = scalar(answer, units).filter(|_| is_users_text(answer, units)) {
        let is_bare = name.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
        return if is_bare { name } else { format!("{name:?}") };
    }
    let Some(items) = Items::of(answer, units) else { return scalar(answer, units).unwrap_or_default() };
    let more = (items.count() > most).then(|| format!("... {} more", items.count() - most));
    let listed = items.each().take(most).map(|item| item_text(item, units)).chain(more).collect::<Vec<_>>().join(", ");
    if coordinates(answer).is_some() { format!("({listed})") } else { format!("[{listed}]") }
}
