//! Mistakes and warnings that point into source text, drawn as rustc draws them.

use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::source::{Source, Span};
use super::wording::closest;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

/// What is wrong, where, and what to do about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Option<Span>,
    pub help: Option<String>,
    /// Other places that matter, such as the calls that led here.
    pub notes: Vec<(Span, String)>,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { span: Some(span), ..Diagnostic::unplaced(message) }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::new(span, message) }
    }

    pub fn unplaced(message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Error, message: message.into(), span: None, help: None, notes: Vec::new() }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// General advice, unless it has advice already.
    pub fn or_help(self, help: impl Into<String>) -> Self {
        if self.help.is_some() { self } else { self.help(help) }
    }

    pub fn note(mut self, span: Span, note: impl Into<String>) -> Self {
        self.notes.push((span, note.into()));
        self
    }

    /// Suggests the name among `known` that is closest to `wrong`, if one is close.
    pub fn suggest<'a>(self, wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        match closest(wrong, known) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// The whole message, from `error:` or `warning:` on, with the source underlined.
    pub fn render(&self, files: &[Source]) -> String {
        self.draw(self.level(), files)
    }

    fn level(&self) -> Level<'static> {
        match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        }
    }

    fn draw(&self, level: Level<'static>, files: &[Source]) -> String {
        let snippet = |span: Span| {
            let file = &files[span.file as usize];
            let line = file.text[span.start as usize..span.end as usize].lines().next().unwrap_or_default();
            let range = span.start as usize..span.start as usize + line.len();
            Snippet::source(&file.text).path(&file.name).annotation(AnnotationKind::Primary.span(range))
        };
        let mut main = Group::with_title(level.primary_title(&self.message));
        if let Some(span) = self.span {
            main = main.element(snippet(span));
        }
        if let Some(help) = &self.help {
            main = main.element(Level::HELP.message(help));
        }
        let notes = self.notes.iter().map(|(span, note)| Level::NOTE.secondary_title(note).element(snippet(*span)));
        Renderer::plain().render(&std::iter::once(main).chain(notes).collect::<Vec<_>>())
    }
}

/// Diagnostics, with the files that their spans point into.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagnostics {
    pub files: Arc<[Source]>,
    /// In source order, file by file.
    pub list: Vec<Diagnostic>,
    /// How many more there were than [`Diagnostics::MOST`].
    pub omitted: usize,
}

impl Diagnostics {
    /// More help nobody. Errors are kept before warnings.
    pub const MOST: usize = 50;

    pub fn new(files: &Arc<[Source]>, mut list: Vec<Diagnostic>) -> Self {
        let place = |diagnostic: &Diagnostic| diagnostic.span.map(|span| (span.file, span.start, span.end));
        list.sort_by(|a, b| (a.severity, place(a), &a.message).cmp(&(b.severity, place(b), &b.message)));
        list.dedup_by(|a, b| a.span == b.span && a.message == b.message);
        let omitted = list.len().saturating_sub(Self::MOST);
        list.truncate(Self::MOST);
        list.sort_by_key(place);
        Diagnostics { files: files.clone(), list, omitted }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.list.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.list.iter().find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The same for a command that goes on in spite of them.
    pub fn into_warnings(mut self) -> Self {
        self.list.iter_mut().for_each(|diagnostic| diagnostic.severity = Severity::Warning);
        self
    }

    /// All of them, with an empty line between two.
    pub fn render(&self) -> String {
        self.join(self.list.iter().map(|diagnostic| diagnostic.render(&self.files)))
    }

    /// The errors alone, without the first one's `error: `, which is the edge's to print.
    pub(super) fn render_after_label(&self) -> String {
        let draw = |(nth, diagnostic): (usize, &Diagnostic)| match nth {
            0 => diagnostic.draw(diagnostic.level().no_name(), &self.files),
            _ => diagnostic.render(&self.files),
        };
        self.join(self.list.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).enumerate().map(draw))
    }

    fn join(&self, rendered: impl Iterator<Item = String>) -> String {
        let note = (self.omitted > 0).then(|| format!("note: {} more are not shown; mend these first", self.omitted));
        rendered.chain(note).collect::<Vec<_>>().join("\n\n")
    }
}
