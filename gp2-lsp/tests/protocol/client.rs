//! A client that says all it has to say, and then reads what the server made of it.

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

/// Clients leave various characters as they are, which a strict URI would escape.
pub(crate) const URI: &str = "file:///a%20folder/[2026] é𝔤 100%/test.gp2";

pub(crate) struct Client {
    pub(crate) sent: Vec<u8>,
    requests: i32,
}

/// The messages of the server, as JSON.
pub(crate) struct Transcript(pub(crate) Vec<Value>);

impl Client {
    pub(crate) fn silent() -> Self {
        let (sent, requests) = (Vec::new(), 0);
        Self { sent, requests }
    }

    pub(crate) fn with(initialize: Value, text: &str) -> Self {
        let mut client = Self::silent();
        client.request("initialize", initialize);
        client.notify("initialized", json!({}));
        client.open(URI, text);
        client
    }

    /// One that declares all that the server can use.
    pub(crate) fn editing(text: &str) -> Self {
        let types =
            "function method variable property keyword type enumMember modifier number string";
        let features = json!({
            "codeAction": { "codeActionLiteralSupport": {} },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "hover": { "contentFormat": ["plaintext"] },
            "publishDiagnostics": { "tagSupport": { "valueSet": [1] }, "versionSupport": true },
            "rename": { "prepareSupport": true },
            "semanticTokens": {
                "tokenTypes": Vec::from_iter(types.split(' ')),
                "tokenModifiers": ["declaration"],
            },
        });
        Self::with(
            json!({ "capabilities": { "textDocument": features } }),
            text,
        )
    }

    pub(crate) fn open(&mut self, uri: &str, text: &str) {
        let item = json!({ "uri": uri, "languageId": "gp2", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        let message = Message::from(Notification::new(method.to_owned(), params));
        message.write(&mut self.sent).unwrap();
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> &mut Self {
        self.requests += 1;
        let request = Request::new(self.requests.into(), method.to_owned(), params);
        Message::from(request).write(&mut self.sent).unwrap();
        self
    }

    /// A request about a place in the document, with the parameters of every kind of request.
    pub(crate) fn request_at(
        &mut self,
        method: &str,
        position: &Value,
        new_name: &str,
    ) -> &mut Self {
        let params = json!({
            "textDocument": { "uri": URI },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": false, "diagnostics": [], "triggerKind": 1 },
            "options": { "tabSize": 4, "insertSpaces": true },
            "newName": new_name,
        });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub(crate) fn finish(&self) -> Transcript {
        let mut output = Vec::new();
        gp2_lsp::serve(&self.sent[..], &mut output).unwrap();
        let mut rest = &output[..];
        let messages = std::iter::from_fn(|| Message::read(&mut rest).unwrap());
        Transcript(messages.map(|message| json!(message)).collect())
    }
}

impl Transcript {
    /// The answer to the last request.
    pub(crate) fn answer(&self) -> &Value {
        self.0.iter().rfind(|it| it.get("id").is_some()).unwrap()
    }

    /// The diagnostics that were published last.
    pub(crate) fn diagnostics(&self) -> &[Value] {
        let is_it = |it: &&Value| it["method"] == "textDocument/publishDiagnostics";
        list(&self.0.iter().rfind(is_it).unwrap()["params"]["diagnostics"])
    }
}

#[track_caller]
pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value}"))
}

/// The position of the first `place` in a text.
pub(crate) fn position(text: &str, place: &str) -> Value {
    let before = &text[..text.find(place).unwrap()];
    let line = before.rsplit('\n').next().unwrap();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

fn unit_offset(text: &str, position: &Value) -> usize {
    let [line, character] =
        ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
    let lines = text.split_inclusive('\n').take(line);
    lines.flat_map(str::encode_utf16).count() + character
}

/// The text in a range, counted here without the server's code.
pub(crate) fn slice(text: &str, range: &Value) -> String {
    let units: Vec<_> = text.encode_utf16().collect();
    String::from_utf16(&units[unit_offset(text, &range["start"])..unit_offset(text, &range["end"])])
        .unwrap()
}

/// A text after some edits, which are in written order.
pub(crate) fn edited(text: &str, edits: &Value) -> String {
    let mut units: Vec<_> = text.encode_utf16().collect();
    for edit in list(edits).iter().rev() {
        let [start, end] = ["start", "end"].map(|key| unit_offset(text, &edit["range"][key]));
        units.splice(start..end, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}
