//! The thread that checks documents and publishes their diagnostics.
//!
//! A change renews its document and the open ones that use its file. Changes that come during a check are taken
//! together, so a slow program is checked once more, and not once for each key.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, PublishDiagnosticsParams, Uri};

use super::text;
use super::wire::Outgoing;
use super::workspace::{Document, Workspace};
use crate::base::{Diagnostics, Error, Severity, Span};
use crate::driver::editing::diagnose;

/// How long the server's end waits for the checks that are under way.
const LAST_WAIT: Duration = Duration::from_secs(1);

/// The documents after a change, and what has changed.
type Change = (Workspace, Vec<Uri>);

pub struct Checker {
    changes: Option<Sender<Change>>,
    /// Nothing is sent. It is disconnected when the thread ends.
    ended: Receiver<()>,
}

impl Checker {
    pub fn start(output: Outgoing) -> Result<Self, Error> {
        let ((changes, received), (running, ended)) = (channel(), channel());
        let started = std::thread::Builder::new().spawn(move || {
            check_all(&received, &output);
            drop(running);
        });
        started.map_err(|error| Error::io(format!("cannot start a thread: {error}")))?;
        Ok(Checker { changes: Some(changes), ended })
    }

    pub fn renew(&self, workspace: &Workspace, changed: Vec<Uri>) {
        if let Some(changes) = &self.changes {
            let _ = changes.send((workspace.clone(), changed));
        }
    }

    pub fn finish(&mut self) {
        if self.changes.take().is_some() {
            let _ = self.ended.recv_timeout(LAST_WAIT);
        }
    }
}

fn check_all(changes: &Receiver<Change>, output: &Outgoing) {
    // Each document that has been checked, with the files that it sought.
    let mut checked: Vec<(Uri, Vec<PathBuf>)> = Vec::new();
    let (mut due, mut latest) = (VecDeque::new(), None);
    loop {
        let change = if due.is_empty() { changes.recv().ok() } else { changes.try_recv().ok() };
        if let Some((workspace, changed)) = change {
            for uri in changed {
                let path = workspace.real_path(&uri);
                let users =
                    checked.iter().filter(|(_, sought)| path.as_ref().is_some_and(|path| sought.contains(path)));
                for uri in std::iter::once(&uri).chain(users.map(|(user, _)| user)) {
                    // To the back, so that a slow document which is being edited keeps no other waiting for ever.
                    due.retain(|waiting| waiting != uri);
                    due.push_back(uri.clone());
                }
            }
            latest = Some(workspace);
            continue;
        }
        let (Some(uri), Some(workspace)) = (due.pop_front(), &latest) else { return };
        let was_checked = checked.extract_if(.., |(own, _)| *own == uri).count() > 0;
        let params = match workspace.document(&uri) {
            Some(document) => {
                let files = workspace.files();
                let found = catch_unwind(AssertUnwindSafe(|| diagnose(document.source.clone(), &files)));
                checked.push((uri.clone(), files.into_sought()));
                let Ok(found) = found else {
                    output.log(format!("the check of {} failed in the server", uri.as_str()));
                    continue;
                };
                PublishDiagnosticsParams::new(uri, converted(&found, document, workspace), Some(document.version))
            }
            None if was_checked => PublishDiagnosticsParams::new(uri, Vec::new(), None),
            None => continue,
        };
        output.send(Notification::new(PublishDiagnostics::METHOD.to_owned(), params));
    }
}

fn converted(found: &Diagnostics, document: &Document, workspace: &Workspace) -> Vec<lsp_types::Diagnostic> {
    let related = |(span, note): &(Span, String)| {
        let location = workspace.location(document, &found.files, *span).ok()?;
        Some(DiagnosticRelatedInformation { location, message: note.clone() })
    };
    let mut list = Vec::new();
    for diagnostic in &found.list {
        let help = diagnostic.help.as_ref().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        list.push(lsp_types::Diagnostic {
            range: text::range_of(&document.source.text, diagnostic.span.unwrap_or_default()),
            severity: Some(match diagnostic.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
            }),
            source: Some("lockstep".to_owned()),
            message: format!("{}{help}", diagnostic.message),
            related_information: Some(diagnostic.notes.iter().filter_map(related).collect()),
            ..Default::default()
        });
    }
    if let Some(last) = list.last_mut().filter(|_| found.omitted > 0) {
        last.message += &format!("\nnote: {} more are not shown; mend these first", found.omitted);
    }
    list
}
