//! Any client can start the server, and gets only what it has declared.

use serde_json::{Value, json};

use crate::client::{Client, URI, list, position};

const TEXT: &str = "Main = [ P = skip ] P // One.\nIdle = skip\n";

fn result(initialize: Value, text: &str, method: &str, place: &str) -> Value {
    let mut client = Client::with(initialize, text);
    let seen = client
        .request_at(method, &position(text, place), "")
        .finish();
    seen.answer().get("result").unwrap().clone()
}

#[test]
fn nothing_that_a_client_says_of_itself_keeps_the_server_from_starting() {
    for initialize in [
        json!({ "rootUri": "file:///w/[2026]" }),
        json!({ "rootUri": "file:///w/é", "workspaceFolders": [{ "uri": "file:///w/é", "name": 1 }] }),
        json!({ "trace": "compact", "processId": -1, "novelty": [], "initializationOptions": 5 }),
        json!({ "capabilities": [] }),
        json!({ "capabilities": { "textDocument": { "hover": { "contentFormat": ["html", 1] } } } }),
        json!(null),
    ] {
        assert_eq!(result(initialize, TEXT, "definition", "P //")["uri"], URI);
    }
}

#[test]
fn a_field_that_no_answer_needs_can_hold_anything() {
    let mut client = Client::editing(TEXT);
    let params = json!({
        "textDocument": { "uri": URI },
        "position": position(TEXT, "skip"),
        "context": "none",
        "workDoneToken": {},
    });
    let seen = client.request("textDocument/completion", params).finish();
    assert!(!list(&seen.answer()["result"]).is_empty());
}

#[test]
fn what_needs_a_declaration_is_offered_only_with_one() {
    let offers = |client: Client| {
        let all = client.finish().answer()["result"]["capabilities"].clone();
        assert_eq!(all["definitionProvider"], true);
        let optional = [
            &all["renameProvider"]["prepareProvider"],
            &all["codeActionProvider"],
            &all["semanticTokensProvider"],
        ];
        optional.map(|it| !it.is_null())
    };
    assert_eq!(offers(Client::editing("")), [true; 3]);
    assert_eq!(offers(Client::with(json!({}), "")), [false; 3]);
}

#[test]
fn a_client_that_declares_nothing_gets_the_oldest_forms() {
    let result = |text, method, place| result(json!({}), text, method, place);
    let symbols = result(TEXT, "documentSymbol", "Main");
    let local = &symbols[2];
    assert_eq!([&local["name"], &local["containerName"]], ["P", "Main"]);
    assert_eq!(local["location"]["uri"], URI);
    assert_eq!(result("[ (0, 1) | ]", "documentSymbol", "[")[0]["kind"], 13);
    assert_eq!(
        result(TEXT, "hover", "Main")["contents"]["language"],
        "text"
    );
    assert_eq!(result("Main = skpi", "codeAction", "skpi"), Value::Null);

    let seen = Client::with(json!({}), TEXT).finish();
    assert_eq!(seen.diagnostics()[0].get("tags"), None);
    assert_eq!(seen.0.last().unwrap()["params"].get("version"), None);
}

#[test]
fn semantic_tokens_have_only_the_declared_types() {
    let tokens = json!({ "semanticTokens": { "tokenTypes": ["macro", "comment"] } });
    let initialize = json!({ "capabilities": { "textDocument": tokens } });
    let found = result(initialize, TEXT, "semanticTokens/full", "Main");
    assert_eq!(found["data"], json!([0, 22, 7, 0, 0]));
}
