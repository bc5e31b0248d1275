//! The conversation with a client: its start and end, the open documents, and who answers what.

use std::collections::HashMap;
use std::io::{self, BufReader, ErrorKind, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit,
    Notification as NotificationKind, PublishDiagnostics, ShowMessage,
};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{InitializeResult, MessageType, ServerInfo};
use serde_json::{Value, json};

use crate::call::{Answer, Call, Refusal, answer, nothing, param};
use crate::client::Client;
use crate::document::Document;
use crate::features::{self, diagnostics};

/// Answers a client until it says `exit` or its input ends. Tells whether it had asked for
/// `shutdown` by then, as the protocol wants for an exit status of 0.
pub fn serve(input: impl Read, output: impl Write) -> io::Result<bool> {
    let mut input = BufReader::new(input);
    let mut server = Server {
        output,
        phase: Phase::Starting,
        documents: HashMap::new(),
        changed: None,
    };
    loop {
        // Edits that have queued up are checked once, after the last.
        if input.buffer().is_empty() {
            server.publish_changed()?;
        }
        match Message::read(&mut input) {
            Ok(Some(Message::Notification(it))) if it.method == Exit::METHOD => break,
            Ok(Some(Message::Notification(notification))) => server.notice(notification)?,
            Ok(Some(Message::Request(request))) => server.respond(request)?,
            Ok(Some(Message::Response(_))) => {}
            Ok(None) => break,
            Err(error) if error.kind() == ErrorKind::InvalidData => {
                server.complain(&error.to_string())?
            }
            Err(error) => return Err(error),
        }
    }
    Ok(matches!(server.phase, Phase::ShutDown))
}

enum Phase {
    Starting,
    Running(Client),
    ShutDown,
}

struct Server<W> {
    output: W,
    phase: Phase,
    /// By their URIs.
    documents: HashMap<String, Document>,
    /// The document whose diagnostics are out of date.
    changed: Option<String>,
}

impl<W: Write> Server<W> {
    fn respond(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        self.publish_changed()?;
        let refusal = |code, reason: &str| Err(Refusal(code, reason.to_owned()));
        let answer = match (&self.phase, &*method) {
            (Phase::Starting, Initialize::METHOD) => self.initialize(&params),
            (Phase::Starting, _) => refusal(ErrorCode::ServerNotInitialized, "initialize first"),
            (Phase::Running(_), Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                nothing()
            }
            (Phase::Running(client), _) => self.answer(client, &method, &params),
            (Phase::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server is shut down"),
        };
        match answer {
            Ok(result) => {
                let body = format!(
                    r#"{{"jsonrpc":"2.0","id":{},"result":{result}}}"#,
                    json!(id)
                );
                write!(self.output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
                self.output.flush()
            }
            Err(Refusal(code, reason)) => self.send(Response::new_err(id, code as i32, reason)),
        }
    }

    fn initialize(&mut self, params: &Value) -> Answer {
        let client = Client::of(params);
        let capabilities = features::capabilities(&client);
        self.phase = Phase::Running(client);
        answer(InitializeResult {
            capabilities,
            server_info: Some(ServerInfo {
                name: "gp2-jit".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
        })
    }

    fn answer(&self, client: &Client, method: &str, params: &Value) -> Answer {
        let unknown = || {
            Refusal(
                ErrorCode::MethodNotFound,
                format!("{method} is not offered"),
            )
        };
        let feature = features::named(method).ok_or_else(unknown)?;
        let closed = || {
            Refusal(
                ErrorCode::InvalidParams,
                "the document is not open".to_owned(),
            )
        };
        let uri: &str = param(params, "/textDocument/uri")?;
        let document = self.documents.get(uri).ok_or_else(closed)?;
        feature(&Call {
            client,
            document,
            params,
        })
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let item = &params["textDocument"];
        let (Phase::Running(_), Some(uri)) = (&self.phase, item["uri"].as_str()) else {
            return Ok(());
        };
        if self.changed.as_deref() != Some(uri) {
            self.publish_changed()?;
        }
        let version = item["version"].as_i64();
        match &*method {
            DidOpenTextDocument::METHOD => match param(&params, "/textDocument/text") {
                Ok(text) => {
                    let document = Document::new(uri.to_owned(), version, text);
                    self.documents.insert(uri.to_owned(), document);
                    self.changed = Some(uri.to_owned());
                    self.publish_changed()?;
                }
                Err(Refusal(_, reason)) => self.complain(&reason)?,
            },
            DidChangeTextDocument::METHOD => match param(&params, "/contentChanges") {
                Ok(changes) => {
                    if let Some(document) = self.documents.get_mut(uri) {
                        document.change(version, changes);
                        self.changed = Some(uri.to_owned());
                    }
                }
                Err(Refusal(_, reason)) => self.complain(&reason)?,
            },
            DidCloseTextDocument::METHOD if self.documents.remove(uri).is_some() => {
                self.notify::<PublishDiagnostics>(json!({ "uri": uri, "diagnostics": [] }))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn publish_changed(&mut self) -> io::Result<()> {
        let changed = self.changed.take().and_then(|uri| self.documents.get(&uri));
        match (changed, &self.phase) {
            (Some(document), Phase::Running(client)) => {
                self.notify::<PublishDiagnostics>(diagnostics::all(client, document))
            }
            _ => Ok(()),
        }
    }

    /// Tells the user of a message that has no answer to carry its error.
    fn complain(&mut self, reason: &str) -> io::Result<()> {
        let message = format!("gp2-jit cannot read a message from the editor: {reason:.200}");
        self.notify::<ShowMessage>(json!({ "type": MessageType::ERROR, "message": message }))
    }

    fn notify<N: NotificationKind>(&mut self, params: Value) -> io::Result<()> {
        self.send(Notification::new(N::METHOD.to_owned(), params))
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}
