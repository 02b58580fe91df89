//! Hover, definition and completion, in the protocol's terms. A document that is not open has no answers.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, Documentation, Hover, HoverContents, Location, MarkupContent,
    MarkupKind, TextDocumentPositionParams, TextEdit, Uri,
};
use serde_json::Value;

use super::text;
use super::workspace::{Document, Workspace};
use crate::base::Error;
use crate::driver::editing::{complete, problem_file_at};
use crate::lang::Unit;
use crate::lang::analysis::{Analysis, Completion, CompletionKind};

#[derive(Default)]
pub struct Answers {
    /// The editor draws Markdown in a hover.
    markdown: bool,
    /// Of the document that was last asked about.
    latest: Option<(Uri, Analysis)>,
}

impl Answers {
    pub fn for_client(capabilities: &Value) -> Self {
        let formats = capabilities["textDocument"]["hover"]["contentFormat"].as_array();
        Answers { markdown: formats.is_some_and(|formats| formats.contains(&"markdown".into())), latest: None }
    }

    /// A document or a file has changed.
    pub fn forget(&mut self) {
        self.latest = None;
    }

    fn analysis(&mut self, workspace: &Workspace, document: &Document) -> &Analysis {
        self.latest.take_if(|(uri, _)| *uri != document.uri);
        let analyse = || Analysis::new(Unit::parse(document.source.clone(), &workspace.files()));
        &self.latest.get_or_insert_with(|| (document.uri.clone(), analyse())).1
    }

    pub fn hover(&mut self, workspace: &Workspace, at: &TextDocumentPositionParams) -> Option<Hover> {
        let (document, offset) = place(workspace, at)?;
        let found = self.analysis(workspace, document).hover(offset)?;
        let (kind, mut parts) = match self.markdown {
            true => (MarkupKind::Markdown, vec![fenced(&found.code)]),
            false => (MarkupKind::PlainText, vec![found.code]),
        };
        parts.extend(found.paragraphs.into_iter().map(|it| if self.markdown { escaped(&it) } else { it }));
        let contents = HoverContents::Markup(MarkupContent { kind, value: parts.join("\n\n") });
        Some(Hover { contents, range: Some(text::range_of(&document.source.text, found.span)) })
    }

    /// Fails if the declaration is in a built-in file, and no copy of that can be made.
    pub fn definition(
        &mut self,
        workspace: &Workspace,
        at: &TextDocumentPositionParams,
    ) -> Result<Option<Location>, Error> {
        let Some((document, offset)) = place(workspace, at) else { return Ok(None) };
        let analysis = self.analysis(workspace, document);
        if let Some(file) = problem_file_at(&analysis.unit, offset, &workspace.files()) {
            return Ok(Some(Location::new(workspace.uri_of(&file)?, Default::default())));
        }
        analysis.definition(offset).map(|span| workspace.location(document, &analysis.unit.files, span)).transpose()
    }

    pub fn completion(&self, workspace: &Workspace, params: &CompletionParams) -> Option<Vec<CompletionItem>> {
        let (document, offset) = place(workspace, &params.text_document_position)?;
        // The editor asks after every `.` and `:`, but a range or a type's colon is no call for a menu.
        let before = &document.source.text[..offset];
        let is_by_sign = params.context.as_ref().is_some_and(|context| context.trigger_character.is_some());
        if is_by_sign && (before.ends_with("..") || before.ends_with(':') && !before.ends_with("::")) {
            return Some(Vec::new());
        }
        let found = complete(&document.source, offset, &workspace.files());
        let range = text::range(&document.source.text, found.replaces);
        let item = |(rank, Completion { text, kind, code, about })| CompletionItem {
            kind: Some(item_kind(kind)),
            detail: Some(code).filter(|code| !code.is_empty()),
            documentation: (!about.is_empty()).then_some(Documentation::String(about)),
            sort_text: Some(format!("{rank:06}")),
            text_edit: Some(TextEdit::new(range, text.clone()).into()),
            label: text,
            ..Default::default()
        };
        Some(found.list.into_iter().enumerate().map(item).collect())
    }
}

fn place<'w>(workspace: &'w Workspace, at: &TextDocumentPositionParams) -> Option<(&'w Document, usize)> {
    let document = workspace.document(&at.text_document.uri)?;
    Some((document, text::offset(&document.source.text, at.position)))
}

fn item_kind(kind: CompletionKind) -> CompletionItemKind {
    match kind {
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Constant => CompletionItemKind::CONSTANT,
        CompletionKind::Function => CompletionItemKind::FUNCTION,
        CompletionKind::Type => CompletionItemKind::STRUCT,
        CompletionKind::Field => CompletionItemKind::FIELD,
        CompletionKind::Library => CompletionItemKind::MODULE,
        CompletionKind::Choice => CompletionItemKind::ENUM_MEMBER,
    }
}

/// A comment in the code may hold backticks, so the fence is longer than any run of them.
fn fenced(code: &str) -> String {
    let fence = "`".repeat(code.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}lockstep\n{code}\n{fence}")
}

/// Markdown that shows a comment as it is written, with code between single backticks.
fn escaped(paragraph: &str) -> String {
    let mut markdown = String::new();
    let mut rest = paragraph;
    while let Some(c) = rest.chars().next() {
        let code = rest.strip_prefix('`').and_then(|after| after.split_once('`'));
        if let Some((code, after)) = code.filter(|(code, after)| !code.is_empty() && !after.starts_with('`')) {
            markdown += &format!("`{code}`");
            rest = after;
            continue;
        }
        if "\\`*_[]<>&~|".contains(c) || markdown.is_empty() && "#-+".contains(c) {
            markdown.push('\\');
        }
        markdown.push(c);
        rest = &rest[c.len_utf8()..];
    }
    markdown
}
