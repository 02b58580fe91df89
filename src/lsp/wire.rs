//! Messages on a stream: a header that gives the length, an empty line, and JSON.
//!
//! The reader of `lsp-server` allocates whatever length it is told, and does not tell a bad message, after which the
//! next can be read, from a bad header, after which none can. So reading is done here.

use std::io::{BufRead, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

use lsp_server::{ErrorCode, Message, Notification};
use lsp_types::notification::{LogMessage, Notification as _};
use lsp_types::{LogMessageParams, MessageType};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::base::Error;
use crate::base::wording::printable;

const LONGEST_HEADER: u64 = 1 << 10;
/// Far more than the longest source, however it is escaped.
const LONGEST_MESSAGE: u64 = 64 << 20;

pub enum Incoming {
    Message(Message),
    /// With its `id`, which is null if it has none.
    Unreadable(Value, ErrorCode, String),
    End,
}

pub fn read(input: &mut dyn BufRead) -> Result<Incoming, Error> {
    let failed = |error| Error::io(format!("cannot read the editor's message: {error}"));
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line).map_err(failed)? == 0 {
            return Ok(Incoming::End);
        }
        let line = String::from_utf8_lossy(&line);
        let bad = || {
            Error::input(format!("expected a header such as `Content-Length: 52`, found `{}`", printable(line.trim())))
        };
        match line.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => {
                length = Some(value.trim().parse::<u64>().map_err(|_| bad())?);
            }
            Some((name, _)) if name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') => {}
            None if line.trim().is_empty() && length.is_some() => break,
            None if line.trim().is_empty() => {}
            _ => return Err(bad()),
        }
    }
    let (mut body, mut bytes) = (input.take(length.unwrap_or_default()), Vec::new());
    body.by_ref().take(LONGEST_MESSAGE).read_to_end(&mut bytes).map_err(failed)?;
    let skipped = std::io::copy(&mut body, &mut std::io::sink()).map_err(failed)?;
    if body.limit() > 0 {
        return Ok(Incoming::End);
    }
    if skipped > 0 {
        let why = format!("a message has at most {} MiB", LONGEST_MESSAGE >> 20);
        return Ok(Incoming::Unreadable(Value::Null, ErrorCode::InvalidRequest, why));
    }
    let json: Value = match serde_json::from_slice(&bytes) {
        Ok(json) => json,
        Err(why) => {
            return Ok(Incoming::Unreadable(Value::Null, ErrorCode::ParseError, format!("this is no JSON: {why}")));
        }
    };
    Ok(match Message::deserialize(&json) {
        // A request whose `id` is no whole number or text would pass for a notification, and go unanswered.
        Ok(message) if json.is_object() && (json["id"].is_null() || !matches!(message, Message::Notification(_))) => {
            Incoming::Message(message)
        }
        _ => {
            let why = "this is no request, response or notification".to_owned();
            Incoming::Unreadable(json["id"].clone(), ErrorCode::InvalidRequest, why)
        }
    })
}

/// The stream to the editor, for both threads. Failures are ignored: an editor that has gone also ends the input.
#[derive(Clone)]
pub struct Outgoing(Arc<Mutex<Box<dyn Write + Send>>>);

impl Outgoing {
    pub fn new(stream: Box<dyn Write + Send>) -> Self {
        Outgoing(Arc::new(Mutex::new(stream)))
    }

    pub fn send(&self, message: impl Into<Message>) {
        self.write(json!(message.into()));
    }

    /// The answer to what could not be read. A `Response` cannot have a null `id`.
    pub fn refuse(&self, id: Value, code: ErrorCode, why: &str) {
        self.write(json!({ "id": id, "error": { "code": code as i32, "message": why } }));
    }

    pub fn log(&self, message: String) {
        self.send(Notification::new(
            LogMessage::METHOD.to_owned(),
            LogMessageParams { typ: MessageType::ERROR, message },
        ));
    }

    fn write(&self, mut json: Value) {
        json["jsonrpc"] = "2.0".into();
        let (body, mut stream) = (json.to_string(), self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let _ = write!(stream, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| stream.flush());
    }
}
