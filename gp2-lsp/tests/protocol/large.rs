//! The answers about a large host are bounded.

use serde_json::json;

use crate::client::{Client, URI, list, position};

/// Over a megabyte, with an edge at its end.
fn host(nodes: usize) -> String {
    let node = |id| format!("({id}, \"{:90}\")\n", "é");
    format!(
        "[\n{}| (0, 11999, 0, 1) ]",
        String::from_iter((0..nodes).map(node))
    )
}

#[test]
fn the_outline_and_the_colours_do_not_grow_with_the_host() {
    let [smaller, larger] = [12_000, 24_000].map(|nodes| {
        let mut client = Client::editing(&host(nodes));
        client.request_at("documentSymbol", &json!(null), "");
        client.request_at("semanticTokens/full", &json!(null), "");
        client.finish().0.split_off(2)
    });
    assert_eq!(list(&smaller[0]["result"]).len(), 5000);
    assert!(smaller == larger);
}

#[test]
fn every_node_can_be_found_and_completed() {
    let text = host(12_000);
    let mut client = Client::editing(&text);
    client.request_at("definition", &position(&text, "11999, 0"), "");
    client.request_at("completion", &position(&text, "11999, 0"), "");
    client.request_at("completion", &position(&text, "9, 0, 1"), "");
    let seen = client.finish().0.split_off(2);
    assert_eq!(
        seen[0]["result"]["range"]["start"],
        position(&text, "11999")
    );
    assert_eq!(seen[1]["result"]["isIncomplete"], true);
    let counts = [1, 2].map(|at| list(&seen[at]["result"]["items"]).len());
    assert_eq!(counts, [5000, 11]);
}

#[test]
fn each_change_in_a_message_applies_to_the_text_that_the_last_one_left() {
    let mut client = Client::editing(&host(12_000));
    let changes = (0..300).map(|step| {
        let at = json!({ "line": 1 + step, "character": 0 });
        let id = if step < 299 { 20_000 + step } else { 20_000 };
        json!({ "range": { "start": at, "end": at }, "text": format!("({id}, 1)\n") })
    });
    let params =
        json!({ "textDocument": { "uri": URI }, "contentChanges": Vec::from_iter(changes) });
    client.notify("textDocument/didChange", params);
    let seen = client.finish();
    assert_eq!(seen.0.len(), 3, "the text is checked once");
    assert_eq!(seen.diagnostics()[0]["range"]["start"]["line"], 300);
}
