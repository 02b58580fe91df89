//! Source files, and places in them.

/// One file's name and text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// What messages call the file: its path, or `lib/sort.lks` for a built-in one.
    pub name: String,
    /// The program text.
    pub text: String,
}

impl Source {
    /// How `use` names a built-in file, such as `lib::sort`.
    pub(crate) fn use_path(&self) -> String {
        self.name.trim_end_matches(".lks").replace('/', "::")
    }
}

/// A range of bytes in one of a program's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    /// Index into the program's files; 0 is the top file.
    pub file: u32,
    pub start: u32,
    pub end: u32,
    /// The line of `start`, from 1.
    pub line: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end.max(self.end), ..self }
    }

    /// The column of `start`, in characters, from 1.
    pub fn column(self, files: &[Source]) -> usize {
        let before = &files[self.file as usize].text[..self.start as usize];
        before.chars().rev().take_while(|c| *c != '\n').count() + 1
    }

    /// The text that the span covers.
    pub fn text(self, files: &[Source]) -> &str {
        &files[self.file as usize].text[self.start as usize..self.end as usize]
    }
}
