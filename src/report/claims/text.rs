//! Verdicts for a terminal: the table, then the reasons.

use comfy_table::{ContentArrangement, Table, presets};

use super::{Entry, HEADER, cells, summary, unchecked_text};

/// The table wraps to the terminal's width, and not at all in a file or a pipe.
pub fn claims_text(entries: &[Entry]) -> String {
    // Measurements from elsewhere have no machine, and were neither simulated nor counted.
    let shown =
        if entries.iter().all(|entry| entry.machine.is_none()) { &[2, 3, 6][..] } else { &[0, 1, 2, 3, 4, 5, 6] };
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_content_arrangement(ContentArrangement::Dynamic);
    table.set_header(shown.iter().map(|&column| HEADER[column]));
    let mut notes = Vec::new();
    for entry in entries {
        for judged in &entry.claims {
            let cells = cells(entry, judged);
            table.add_row(shown.iter().map(|&column| &cells[column]));
            if let Some(reason) = judged.reason.as_ref().filter(|_| entry.breakdown.is_none()) {
                let note = judged.claim.note.as_ref().map(|note| format!("\n  {note}")).unwrap_or_default();
                notes.push(format!("{}, {}:\n  {reason}.{note}", entry.name, judged.claim.text));
            }
        }
        notes.extend(entry.breakdown.iter().map(|broken| format!("{} failed:\n  {}", entry.name, broken.summary())));
        notes.extend(unchecked_text(entry).map(|text| format!("{}:\n  {text}.", entry.name)));
    }
    table.column_iter_mut().for_each(|column| _ = column.set_padding((0, 2)));
    let parts = [table.trim_fmt(), notes.join("\n"), summary(entries)];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}
