//! Errors that point into source text, drawn as rustc draws them.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::source::{Source, Span};

/// What is wrong, where, and what to do about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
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

    pub fn unplaced(message: impl Into<String>) -> Self {
        Diagnostic { message: message.into(), span: None, help: None, notes: Vec::new() }
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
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

    /// The whole message, from `error:` on, with the source underlined.
    pub fn render(&self, files: &[Source]) -> String {
        let snippet = |span: Span| {
            let file = &files[span.file as usize];
            let line = file.text[span.start as usize..span.end as usize].lines().next().unwrap_or_default();
            let range = span.start as usize..span.start as usize + line.len();
            Snippet::source(&file.text).path(&file.name).annotation(AnnotationKind::Primary.span(range))
        };
        let mut main = Group::with_title(Level::ERROR.primary_title(&self.message));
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

/// The name among `known` that `wrong` is most likely a misspelling of.
pub fn closest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = wrong.to_lowercase();
    let scored = known.into_iter().map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name));
    scored.filter(|(distance, _)| *distance <= (wrong.len() + 1) / 3).min().map(|(_, name)| name)
}

/// A program that does not compile. It prints as the whole message, from `error:` on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompileError {
    pub(crate) rendered: String,
    pub(crate) message: String,
    /// The file and the line.
    pub(crate) place: Option<(String, u32)>,
}

impl CompileError {
    pub(crate) fn new(diagnostic: &Diagnostic, files: &[Source]) -> Self {
        CompileError {
            rendered: diagnostic.render(files),
            message: diagnostic.message.clone(),
            place: diagnostic.span.map(|span| (files[span.file as usize].name.clone(), span.line)),
        }
    }
}

impl fmt::Display for CompileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

impl std::error::Error for CompileError {}

impl From<CompileError> for String {
    fn from(error: CompileError) -> Self {
        error.rendered
    }
}
