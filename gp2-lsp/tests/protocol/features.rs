//! Each feature, in a file that is broken elsewhere and has characters beyond the basic plane.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};

use crate::client::{Client, URI, edited, list, position, slice};

const TEXT: &str = r#"Main = inc;Local
Broken = while inc do inc
Local = [ inc() [|] => [|] interface = {} ] inc!
// Adds <b>one</b> to `i`, *not* has_two.
inc(i: int) [ (n, "𝔤😀" : i) | ] => [ (n, "😀```" : i + 1) | ] interface = {n}
"#;

fn answer(method: &str, place: &str, new_name: &str) -> Value {
    let mut client = Client::editing(TEXT);
    client.request_at(method, &position(TEXT, place), new_name);
    client.finish().answer().clone()
}

fn result(method: &str, place: &str) -> Value {
    answer(method, place, "")["result"].take()
}

fn starts(locations: &Value) -> Vec<Value> {
    list(locations)
        .iter()
        .map(|it| it["range"]["start"].clone())
        .collect()
}

#[test]
fn definitions_and_references_respect_scopes() {
    for (call, declaration) in [
        ("inc;", "inc(i"),
        ("inc!", "inc()"),
        ("i + 1", "i: int"),
        ("n}", "n, \"𝔤"),
    ] {
        assert_eq!(
            result("definition", call)["range"]["start"],
            position(TEXT, declaration)
        );
    }
    let calls = ["inc;", "inc do", "inc\n"].map(|place| position(TEXT, place));
    assert_eq!(starts(&result("references", "inc(i")), calls);
    let places = ["inc()", "inc!"].map(|place| position(TEXT, place));
    assert_eq!(starts(&result("documentHighlight", "inc!")), places);
    assert_eq!(result("definition", "interface"), Value::Null);
}

#[test]
fn a_rename_is_done_everywhere_or_refused_with_the_reason() {
    let renamed = |place, name| {
        edited(
            TEXT,
            &answer("rename", place, name)["result"]["changes"][URI],
        )
    };
    let expected = TEXT
        .replace("inc", "up")
        .replace("up()", "inc()")
        .replace("up!", "inc!");
    assert_eq!(renamed("inc;", "up"), expected);
    let expected = TEXT
        .replace("(i:", "(k:")
        .replace(": i)", ": k)")
        .replace("i + 1", "k + 1");
    assert_eq!(renamed("i + 1", "k"), expected);
    assert_eq!(slice(TEXT, &result("prepareRename", "i + 1")), "i");
    let reason = &answer("rename", "Local", "Broken")["error"]["message"];
    assert_eq!(reason, "`Broken` already names something else here");
}

#[test]
fn a_hint_is_a_quick_fix() {
    let fixes = result("codeAction", "while");
    let fixed = edited(TEXT, &fixes[0]["edit"]["changes"][URI]);
    assert_eq!(fixed, TEXT.replace("while inc do inc", "inc!"));
    assert_eq!(result("codeAction", "Main"), json!([]));
}

#[test]
fn a_hover_has_the_comment_and_the_cost_in_what_the_client_can_show() {
    let hover = |formats: Value, general: Value, options: Value| {
        let capabilities = json!({ "textDocument": { "hover": { "contentFormat": formats } }, "general": general });
        let mut client = Client::with(
            json!({ "capabilities": capabilities, "initializationOptions": options }),
            TEXT,
        );
        let seen = client
            .request_at("hover", &position(TEXT, "inc;"), "")
            .finish();
        seen.answer()["result"]["contents"]["value"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let plain = hover(json!(["plaintext"]), json!({}), json!(null));
    assert!(
        plain.starts_with("inc(i: int)\n") && plain.contains("A call"),
        "{plain}"
    );
    assert!(
        plain.contains("Adds <b>one</b> to `i`, *not* has_two."),
        "{plain}"
    );

    let markdown = hover(json!(["markdown"]), json!({}), json!(null));
    assert!(
        markdown.starts_with("````gp2\n") && !markdown.contains("data:"),
        "{markdown}"
    );
    assert!(
        markdown.contains(r"Adds \<b\>one\</b\> to `i`, \*not\* has_two."),
        "{markdown}"
    );

    let vs_code = json!({ "markdown": { "parser": "marked" } });
    for (general, options) in [
        (vs_code, json!(null)),
        (json!({}), json!({ "pictures": true })),
    ] {
        let text = hover(json!(["markdown"]), general, options);
        let data = text
            .split("base64,")
            .nth(1)
            .unwrap()
            .split(')')
            .next()
            .unwrap();
        let svg = String::from_utf8(BASE64_STANDARD.decode(data).unwrap()).unwrap();
        assert!(svg.starts_with("<svg") && svg.contains("i + 1"), "{svg}");
    }
    assert_eq!(result("hover", "i + 1")["contents"]["value"], "i: int");
}

#[test]
fn completions_say_what_they_are() {
    let first = &result("completion", "i + 1")[0];
    assert_eq!([&first["label"], &first["detail"]], ["i", "int"]);
}

#[test]
fn the_outline_nests_local_declarations() {
    let symbols = result("documentSymbol", "Main");
    let names: Vec<_> = list(&symbols).iter().map(|it| &it["name"]).collect();
    assert_eq!(names, ["Main", "Broken", "Local", "inc"]);
    assert_eq!(
        slice(TEXT, &symbols[2]["children"][0]["range"]),
        "inc() [|] => [|] interface = {}"
    );
}

#[test]
fn semantic_tokens_tell_names_apart() {
    let seen = Client::editing(TEXT)
        .request_at("semanticTokens/full", &json!(null), "")
        .finish();
    let types =
        &seen.0[0]["result"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let data: Vec<usize> = serde_json::from_value(seen.answer()["result"]["data"].clone()).unwrap();
    let (mut line, mut start, mut last_line) = (0, 0, Vec::new());
    for &[down, along, length, ty, declares] in data.as_chunks().0 {
        (line, start) = (line + down, if down == 0 { start + along } else { along });
        let [from, to] = [start, start + length].map(|at| json!({ "line": line, "character": at }));
        let text = slice(TEXT, &json!({ "start": from, "end": to }));
        let told = format!(
            "{text}={}{}",
            types[ty].as_str().unwrap(),
            "!".repeat(declares)
        );
        last_line.extend((line == 4).then_some(told));
    }
    assert_eq!(
        last_line.join(" "),
        "inc=function! i=variable! int=type n=property! \"𝔤😀\"=string i=variable n=property \
         \"😀```\"=string i=variable 1=number interface=keyword n=property"
    );
}

#[test]
fn formatting_passes_over_what_is_broken() {
    let formatted = edited(TEXT, &result("formatting", "Main"));
    let start = "Main = inc; Local\nBroken = while inc do inc\n\nLocal = [\n  inc()\n";
    assert!(
        formatted.starts_with(start) && formatted.ends_with("]\ninterface = {n}\n"),
        "{formatted}"
    );
}
