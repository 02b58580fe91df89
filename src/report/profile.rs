//! Steps and work by source line, as a table and as JSON.

use serde_json::{Value, json};

use crate::base::Source;
use crate::engine::LineCount;

pub fn profile_json(files: &[Source], lines: &[LineCount]) -> Value {
    let entry = |count: &LineCount| json!({ "file": files[count.file as usize].name, "line": count.line, "steps": count.steps, "work": count.work });
    lines.iter().map(entry).collect()
}

/// For each file, the lines that cost anything, beside their text.
pub fn profile_text(files: &[Source], lines: &[LineCount]) -> String {
    let (steps, work) = lines.iter().fold((0, 0), |(steps, work), line| (steps + line.steps, work + line.work));
    let width = work.max(steps).to_string().len().max("steps".len());
    let listing = |counts: &[LineCount]| {
        let file = &files[counts[0].file as usize];
        let text: Vec<&str> = file.text.lines().collect();
        let mut rows = vec![format!("{:>width$}  share  {:>width$}  line  {}", "steps", "work", file.name)];
        for &LineCount { line, steps: own, work, .. } in counts {
            let share = 100.0 * own as f64 / steps.max(1) as f64;
            let source = text.get((line as usize).wrapping_sub(1)).map_or("", |source| source.trim_end());
            rows.push(format!("{own:>width$}  {share:>4.0}%  {work:>width$}  {line:>4}  {source}"));
        }
        rows.join("\n")
    };
    lines.chunk_by(|a, b| a.file == b.file).map(listing).collect::<Vec<_>>().join("\n\n")
}
