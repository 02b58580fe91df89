//! Verdicts for a terminal: the table, then the reasons.

use comfy_table::{ContentArrangement, Table, presets};

use super::{Entry, HEADER, cells, summary, unchecked_text};

/// In a narrower terminal the table's columns would break words.
const LEAST_TABLE_WIDTH: u16 = 110;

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
    let is_narrow = shown.len() == HEADER.len() && table.width().is_some_and(|width| width < LEAST_TABLE_WIDTH);
    let parts = [if is_narrow { list(entries) } else { table.trim_fmt() }, notes.join("\n"), summary(entries)];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

/// The table's cells, with a few short lines for each claim.
fn list(entries: &[Entry]) -> String {
    let mut lines = Vec::new();
    for entry in entries {
        for (nth, judged) in entry.claims.iter().enumerate() {
            let [program, machine, claim, formula, simulated, counted, verdict] = cells(entry, judged);
            lines.extend((nth == 0).then(|| format!("{program} on {machine}")));
            lines.push(format!("  {claim}"));
            let reach = [(HEADER[4], simulated), (HEADER[5], counted)].into_iter().filter(|(_, size)| size != "-");
            let reach: String = reach.map(|(how, size)| format!(", {how} {size}")).collect();
            lines.push(format!("      {verdict}{reach}"));
            lines.extend(judged.formula.is_some().then(|| format!("      {} = {formula}", judged.claim.quantity)));
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::{Claim, fit};

    #[test]
    fn the_narrow_list_has_what_the_table_has() {
        let series: String = (2..12).map(|k| format!("{},{}\n", 1 << k, 3 * k + 1)).collect();
        let (judged, _) =
            fit(&Claim::parse("steps = O(log(n))").unwrap(), &format!("n,steps\n{series}"), Default::default())
                .unwrap();
        let text = list(&[Entry { claims: vec![judged], ..Entry::default() }]);
        assert!(text.contains("\n  steps = O(log(n))\n      holds (exact)\n      steps = 3*log(n) + 1"), "{text}");
    }
}
