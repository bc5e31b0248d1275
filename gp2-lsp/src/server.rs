//! The conversation with a client: its start and end, the open documents, and who answers what.

use std::collections::HashMap;
use std::io::{self, BufReader, ErrorKind, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidCloseTextDocument, DidOpenTextDocument, Exit,
    Notification as NotificationKind, PublishDiagnostics, ShowMessage,
};
use lsp_types::request::{self, Initialize, Request as RequestKind, Shutdown};
use lsp_types::{
    InitializeResult, MessageType, PublishDiagnosticsParams, ServerInfo, ShowMessageParams,
};
use serde_json::{Value, json};

use crate::document::Document;
use crate::features::{self, completion, diagnostics, formatting, highlighting, hover, navigation};
use crate::markup::Display;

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
            Err(error) if error.kind() == ErrorKind::InvalidData => server.complain(&error)?,
            Err(error) => return Err(error),
        }
    }
    Ok(matches!(server.phase, Phase::ShutDown))
}

#[derive(Clone, Copy)]
enum Phase {
    Starting,
    Running(Display),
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

type Answer = Result<Value, (ErrorCode, String)>;

impl<W: Write> Server<W> {
    fn respond(&mut self, Request { id, method, params }: Request) -> io::Result<()> {
        self.publish_changed()?;
        let refusal = |code, reason: &str| Err((code, reason.to_owned()));
        let answer = match (self.phase, &*method) {
            (Phase::Starting, Initialize::METHOD) => self.initialize(params),
            (Phase::Starting, _) => refusal(ErrorCode::ServerNotInitialized, "initialize first"),
            (Phase::Running(_), Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Running(display), _) => self.answer(&method, params, display),
            (Phase::ShutDown, _) => refusal(ErrorCode::InvalidRequest, "the server is shut down"),
        };
        self.send(match answer {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        })
    }

    fn initialize(&mut self, params: Value) -> Answer {
        let client = serde_json::from_value(params).map_err(invalid)?;
        self.phase = Phase::Running(Display::of(&client));
        Ok(json!(InitializeResult {
            capabilities: features::capabilities(),
            server_info: Some(ServerInfo {
                name: "gp2-jit".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
        }))
    }

    fn answer(&self, method: &str, params: Value, display: Display) -> Answer {
        let uri = params["textDocument"]["uri"].as_str();
        let document = uri.and_then(|uri| self.documents.get(uri));
        let call = Call { document, params };
        match method {
            request::GotoDefinition::METHOD => {
                call.to::<request::GotoDefinition>(navigation::definition)
            }
            request::References::METHOD => call.to::<request::References>(navigation::references),
            request::DocumentHighlightRequest::METHOD => {
                call.to::<request::DocumentHighlightRequest>(navigation::highlights)
            }
            request::DocumentSymbolRequest::METHOD => {
                call.to::<request::DocumentSymbolRequest>(navigation::symbols)
            }
            request::PrepareRenameRequest::METHOD => {
                call.try_to::<request::PrepareRenameRequest>(navigation::prepare_rename)
            }
            request::Rename::METHOD => call.try_to::<request::Rename>(navigation::rename),
            request::HoverRequest::METHOD => {
                call.to::<request::HoverRequest>(|document, at| hover::hover(document, at, display))
            }
            request::Completion::METHOD => call.to::<request::Completion>(completion::completions),
            request::CodeActionRequest::METHOD => {
                call.to::<request::CodeActionRequest>(diagnostics::quick_fixes)
            }
            request::SemanticTokensFullRequest::METHOD => {
                call.to::<request::SemanticTokensFullRequest>(highlighting::tokens)
            }
            request::Formatting::METHOD => call.to::<request::Formatting>(formatting::edits),
            _ => Err((
                ErrorCode::MethodNotFound,
                format!("{method} is not offered"),
            )),
        }
    }

    fn notice(&mut self, Notification { method, params }: Notification) -> io::Result<()> {
        let uri = params["textDocument"]["uri"].as_str().map(str::to_owned);
        let (Phase::Running(_), Some(uri)) = (self.phase, uri) else {
            return Ok(());
        };
        if self.changed.as_ref() != Some(&uri) {
            self.publish_changed()?;
        }
        match &*method {
            DidOpenTextDocument::METHOD => {
                if let Some(opened) = self.read::<DidOpenTextDocument>(params)? {
                    let item = opened.text_document;
                    let document = Document::new(item.uri, item.version, item.text);
                    self.notify::<PublishDiagnostics>(diagnostics::all(&document))?;
                    self.documents.insert(uri, document);
                }
            }
            DidChangeTextDocument::METHOD => {
                if let Some(edit) = self.read::<DidChangeTextDocument>(params)?
                    && let Some(document) = self.documents.get_mut(&uri)
                {
                    document.change(edit.text_document.version, edit.content_changes);
                    self.changed = Some(uri);
                }
            }
            DidCloseTextDocument::METHOD => {
                if let Some(closed) = self.documents.remove(&uri) {
                    let none = PublishDiagnosticsParams::new(closed.uri, Vec::new(), None);
                    self.notify::<PublishDiagnostics>(none)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn publish_changed(&mut self) -> io::Result<()> {
        match self.changed.take().and_then(|uri| self.documents.get(&uri)) {
            Some(document) => self.notify::<PublishDiagnostics>(diagnostics::all(document)),
            None => Ok(()),
        }
    }

    fn read<N: NotificationKind>(&mut self, params: Value) -> io::Result<Option<N::Params>> {
        match serde_json::from_value(params) {
            Ok(params) => Ok(Some(params)),
            Err(error) => self.complain(&error).map(|()| None),
        }
    }

    /// Tells the user of a message that has no answer to carry its error.
    fn complain(&mut self, error: &dyn std::error::Error) -> io::Result<()> {
        let message = format!(
            "gp2-jit cannot read a message from the editor: {:.200}",
            error.to_string()
        );
        let typ = MessageType::ERROR;
        self.notify::<ShowMessage>(ShowMessageParams { typ, message })
    }

    fn notify<N: NotificationKind>(&mut self, params: N::Params) -> io::Result<()> {
        self.send(Notification::new(N::METHOD.to_owned(), params))
    }

    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        message.into().write(&mut self.output)
    }
}

/// A request about a document, on its way to the function that answers it.
struct Call<'a> {
    document: Option<&'a Document>,
    params: Value,
}

impl Call<'_> {
    fn to<Q: RequestKind>(self, answer: impl FnOnce(&Document, Q::Params) -> Q::Result) -> Answer {
        self.try_to::<Q>(|document, params| Ok(answer(document, params)))
    }

    /// For a function that may refuse, with a reason for the user.
    fn try_to<Q: RequestKind>(
        self,
        answer: impl FnOnce(&Document, Q::Params) -> Result<Q::Result, String>,
    ) -> Answer {
        let params = serde_json::from_value(self.params).map_err(invalid)?;
        let document = self
            .document
            .ok_or_else(|| invalid("the document is not open"))?;
        let result =
            answer(document, params).map_err(|reason| (ErrorCode::RequestFailed, reason))?;
        Ok(json!(result))
    }
}

fn invalid(reason: impl ToString) -> (ErrorCode, String) {
    (ErrorCode::InvalidParams, reason.to_string())
}
