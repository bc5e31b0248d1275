//! The start, the edits and the faults of a conversation.

use serde_json::json;

use crate::client::{Client, URI, position, slice};

#[test]
fn diagnostics_follow_edits_and_go_when_the_file_is_closed() {
    let text = "// 😀\r\nMain = skip";
    let mut client = Client::editing(text);
    assert!(client.finish().diagnostics().is_empty());
    let mut change = |version: i32, change| {
        let document = json!({ "uri": URI, "version": version });
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        client.notify("textDocument/didChange", params);
        client.finish()
    };
    let start = position(text, "skip");
    let seen = change(
        2,
        json!({ "range": { "start": start, "end": start }, "text": "absent; " }),
    );
    assert_eq!(
        slice(
            "// 😀\r\nMain = absent; skip",
            &seen.diagnostics()[0]["range"]
        ),
        "absent"
    );
    assert_eq!(seen.0.last().unwrap()["params"]["version"], 2);
    let seen = change(3, json!({ "text": "Main = skip\nIdle = skip" }));
    let unused = &seen.diagnostics()[0];
    assert_eq!(
        (&unused["severity"], &unused["tags"]),
        (&json!(2), &json!([1]))
    );
    client.notify(
        "textDocument/didClose",
        json!({ "textDocument": { "uri": URI } }),
    );
    assert!(client.finish().diagnostics().is_empty());
}

#[test]
fn hosts_and_rules_alone_are_checked_as_what_they_are() {
    for (uri, text, underlined) in [
        (URI, "r() [|] => [|] interface = {}", None),
        (URI, "", None),
        (URI, "Mian = skip", Some("Mian")),
        (URI, "[ (0, 1) | ]", None),
        (URI, "\u{feff}[ (0, \"😀\") | (0, 0, 7, 1) ]", Some("7")),
        ("file:///a.host", "digraph {}", Some("digraph")),
    ] {
        let mut client = Client::editing("");
        client.open(uri, text);
        let seen = client.finish();
        let first = seen.diagnostics().first();
        assert_eq!(
            first.map(|it| slice(text, &it["range"])).as_deref(),
            underlined,
            "{text}"
        );
    }
}

#[test]
fn a_wrong_message_gets_an_error_and_the_server_goes_on() {
    let code = |client: &mut Client| client.finish().answer()["error"]["code"].clone();
    let start = json!({ "line": 0, "character": 0 });
    assert_eq!(
        code(Client::silent().request_at("hover", &start, "")),
        -32002
    );
    let mut client = Client::editing("Main = skip");
    assert_eq!(
        code(client.request("workspace/nonsense", json!({}))),
        -32601
    );
    assert_eq!(
        code(client.request("textDocument/hover", json!([1]))),
        -32602
    );
    client.sent.extend(b"Content-Length: 1\r\n\r\n{");
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": URI } }),
    );
    let seen = client.request_at("definition", &start, "").finish();
    assert_eq!(
        seen.0
            .iter()
            .filter(|it| it["method"] == "window/showMessage")
            .count(),
        2
    );
    assert_eq!(seen.answer()["result"]["uri"], URI);
    client.request("shutdown", json!(null));
    assert_eq!(code(client.request_at("hover", &start, "")), -32600);
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let program = "Main = [ P = {a}! // é\n a() [|] => [|] interface = {} ] if (R) then P\n\
                   r(x: list) [ (n(R), x : \"😀\" <1, 2>) | (e, n, n, 1 # any) ]\n\
                   => [ (n, -(indeg(n))) | ] interface = {n} where edge(n, n)";
    let methods = "hover definition references documentHighlight documentSymbol prepareRename \
                   completion codeAction formatting semanticTokens/full";
    for whole in [program, "[ (0, \"😀\") | (0, 0, 0, 1 # red) ]"] {
        for (cut, _) in whole.char_indices() {
            // The text is typed from its start, or else its start is being deleted.
            for text in [&whole[..cut], &whole[cut..]] {
                let mut client = Client::editing(text);
                for at in [
                    json!({ "line": 0, "character": 1 }),
                    position(&format!("{text}$"), "$"),
                ] {
                    for method in methods.split_whitespace() {
                        client.request_at(method, &at, "");
                    }
                }
                let answers = client
                    .finish()
                    .0
                    .into_iter()
                    .filter(|it| it.get("result").is_some() || it["error"]["code"] == -32803);
                assert_eq!(answers.count(), 21, "{text}");
            }
        }
    }
}
