//! A language server: the protocol's edge over `lang::analysis` and the driver's diagnostics.
//!
//! The caller's thread reads the messages and answers the requests, in order. Diagnostics take a whole compilation, so
//! a second thread makes them, and no request waits for it. Streams and files come from the command line, through [`Host`].

mod answers;
mod diagnostics;
mod text;
mod uri;
mod wire;
mod workspace;

use std::io::{BufRead, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, InitializeResult, ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::base::{Error, Source};
use answers::Answers;
use diagnostics::Checker;
use wire::{Incoming, Outgoing};
use workspace::Workspace;

/// The built-in files and the file system.
pub trait Host: Send + Sync {
    fn built_in(&self) -> &[Source];

    fn read(&self, path: &Path) -> Result<Source, Error>;

    /// The same for all paths of one file, which need not exist yet.
    fn real_path(&self, path: &Path) -> PathBuf;

    /// A file with the text of a built-in one, for an editor to open.
    fn path_of_built_in(&self, file: &Source) -> Result<PathBuf, Error>;
}

/// How far the conversation has come.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

/// Why a request has no result.
struct Refusal(ErrorCode, String);

struct Server {
    stage: Stage,
    workspace: Workspace,
    answers: Answers,
    checker: Checker,
}

/// Serves until `exit` or the end of `input`, and says whether `shutdown` came before. Fails if `input` is not cut into messages.
pub fn serve(host: Arc<dyn Host>, input: &mut dyn BufRead, output: Box<dyn Write + Send>) -> Result<bool, Error> {
    let output = Outgoing::new(output);
    let checker = Checker::start(output.clone())?;
    let mut server =
        Server { stage: Stage::Starting, workspace: Workspace::new(host), answers: Answers::default(), checker };
    loop {
        match wire::read(input)? {
            Incoming::End => break,
            Incoming::Unreadable(id, code, why) => output.refuse(id, code, &why),
            Incoming::Message(Message::Notification(note)) if note.method == notification::Exit::METHOD => break,
            Incoming::Message(Message::Notification(note)) => {
                // A notification cannot be answered, so its mistake goes to the editor's log.
                if let Err(Refusal(_, why)) = server.note(note) {
                    output.log(why);
                }
            }
            Incoming::Message(Message::Request(Request { id, method, params })) => {
                let failed = |_| Err(Refusal(ErrorCode::InternalError, format!("`{method}` failed in the server")));
                output.send(
                    match catch_unwind(AssertUnwindSafe(|| server.answer(&method, params))).unwrap_or_else(failed) {
                        Ok(result) => Response::new_ok(id, result),
                        Err(Refusal(code, why)) => Response::new_err(id, code as i32, why),
                    },
                );
            }
            // The server asks nothing.
            Incoming::Message(Message::Response(_)) => {}
        }
    }
    server.checker.finish();
    Ok(server.stage == Stage::ShutDown)
}

impl Server {
    fn answer(&mut self, method: &str, params: Value) -> Result<Value, Refusal> {
        let (workspace, answers) = (&self.workspace, &mut self.answers);
        Ok(match (self.stage, method) {
            (Stage::Starting, request::Initialize::METHOD) => {
                (self.stage, self.answers) = (Stage::Serving, Answers::for_client(&params["capabilities"]));
                json!(introduction())
            }
            (Stage::Starting, _) => {
                return Err(Refusal(ErrorCode::ServerNotInitialized, "`initialize` comes first".to_owned()));
            }
            (Stage::ShutDown, _) | (_, request::Initialize::METHOD) => {
                return Err(Refusal(ErrorCode::InvalidRequest, format!("it is too late for `{method}`")));
            }
            (_, request::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                self.checker.finish();
                Value::Null
            }
            (_, request::HoverRequest::METHOD) => json!(answers.hover(workspace, &parse(method, params)?)),
            (_, request::Completion::METHOD) => json!(answers.completion(workspace, &parse(method, params)?)),
            (_, request::GotoDefinition::METHOD) => {
                let found = answers.definition(workspace, &parse(method, params)?);
                json!(found.map_err(|error| Refusal(ErrorCode::RequestFailed, error.to_string()))?)
            }
            _ => return Err(Refusal(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        })
    }

    fn note(&mut self, Notification { method, params }: Notification) -> Result<(), Refusal> {
        let changed = match method.as_str() {
            _ if self.stage != Stage::Serving => return Ok(()),
            notification::DidOpenTextDocument::METHOD => vec![self.workspace.open(parse(&method, params)?)],
            notification::DidChangeTextDocument::METHOD => vec![self.workspace.change(parse(&method, params)?)],
            notification::DidCloseTextDocument::METHOD => vec![self.workspace.close(parse(&method, params)?)],
            // The text is known already. But a save is a good time to look at the used files on the disk again.
            notification::DidSaveTextDocument::METHOD => {
                vec![parse::<lsp_types::DidSaveTextDocumentParams>(&method, params)?.text_document.uri]
            }
            notification::DidChangeWatchedFiles::METHOD => {
                let changes = parse::<lsp_types::DidChangeWatchedFilesParams>(&method, params)?.changes;
                changes.into_iter().map(|change| change.uri).collect()
            }
            _ => return Ok(()),
        };
        self.answers.forget();
        self.checker.renew(&self.workspace, changed);
        Ok(())
    }
}

fn parse<T: DeserializeOwned>(method: &str, mut params: Value) -> Result<T, Refusal> {
    uri::encode_all(&mut params);
    serde_json::from_value(params).map_err(|why| Refusal(ErrorCode::InvalidParams, format!("`{method}`: {why}")))
}

fn introduction() -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    let capabilities = ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(lsp_types::OneOf::Left(true)),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec![".".to_owned(), ":".to_owned()]),
            ..Default::default()
        }),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    InitializeResult { capabilities, server_info: Some(ServerInfo { name: "lockstep".to_owned(), version }) }
}
