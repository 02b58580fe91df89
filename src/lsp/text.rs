//! An editor's positions and the compiler's offsets.
//!
//! A position is a line and a count of UTF-16 units. In `é😀x`, the `x` is at byte 6 and at character 3.

use std::ops::Range;

use lsp_types::Position;

use crate::base::Span;

/// A buffer as the compiler would read it from a file, with every position where it was: each line ends in `\n`, and a
/// byte order mark is a space.
pub fn normalized(text: &str) -> String {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    text.strip_prefix('\u{feff}').map(|rest| format!(" {rest}")).unwrap_or(text)
}

/// A position past the end of its line, or of the text, means that end. One inside a character means its start.
pub fn offset(text: &str, position: Position) -> usize {
    let start: usize = text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
    let mut units = 0;
    let ends_here = |c: char| {
        units += c.len_utf16();
        c == '\n' || units > position.character as usize
    };
    text[start..].find(ends_here).map_or(text.len(), |length| start + length)
}

fn position(text: &str, offset: usize) -> Position {
    let before = &text[..text.floor_char_boundary(offset)];
    let line = before.rsplit('\n').next().unwrap_or_default();
    Position::new(before.matches('\n').count() as u32, line.encode_utf16().count() as u32)
}

pub fn range(text: &str, bytes: Range<usize>) -> lsp_types::Range {
    lsp_types::Range::new(position(text, bytes.start), position(text, bytes.end))
}

pub fn range_of(text: &str, span: Span) -> lsp_types::Range {
    range(text, span.start as usize..span.end as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_stop_at_the_ends() {
        let text = normalized("\u{feff}a\r\né😀x\rlast");
        assert_eq!(text, " a\né😀x\nlast");
        let cases = [(0, 1, 1), (0, 9, 2), (1, 1, 5), (1, 2, 5), (1, 3, 9), (1, u32::MAX, 10), (2, 4, 15), (7, 0, 15)];
        for (line, character, byte) in cases {
            assert_eq!(offset(&text, Position::new(line, character)), byte, "{line}:{character}");
        }
        for (byte, _) in text.char_indices() {
            assert_eq!(offset(&text, position(&text, byte)), byte);
        }
    }
}
