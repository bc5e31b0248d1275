//! Node-link JSON as other tools write it.

use super::{is_refused, loads};

#[test]
fn values_keep_their_types() {
    let json = r#"{"links": [{"source": 1, "target": "a", "weight": 3.0, "color": "red", "key": 0}],
        "nodes": [{"id": 1, "label": "5", "root": true}, {"id": "a", "label": [1, "b"]}]}"#;
    let host = r#"[ (1(R), "5") (a, 1 : "b") | (0, 1, a, 3 # red) ]"#;
    loads("g.json", json, host).says_nothing();
}

#[test]
fn nodes_may_be_known_by_index_or_by_tuple() {
    let json =
        r#"{"nodes": [{"name": "x"}, {"id": [0, 1]}], "edges": [{"source": 0, "target": [0,1]}]}"#;
    loads(
        "g.json",
        json,
        r#"[ (0, "x") (n0_1, empty) | (0, 0, n0_1, empty) ]"#,
    )
    .says("`n0_1`");
}

#[test]
fn what_has_no_place_is_named() {
    let deep = "[".repeat(100_000) + &"]".repeat(100_000);
    let json = format!(
        r#"{{"nodes": [{{"id": 0, "label": 99999999999999999999, "name": "x", "deep": {deep}}}], "edges": []}}"#
    );
    let ran = loads("g.json", json, r#"[ (0, "99999999999999999999") | ]"#);
    ran.says("not 64-bit integers").says("`deep`, `name`");
}

#[test]
fn faults_have_a_place() {
    let refused = |json, place, cause| is_refused("g.json", json, place, cause);
    refused("{\"nodes\": [\n {\"id\": 1} {}]}", "2:12", "expected `,`");
    refused("{\"nodes\": [", "1:11", "ends too soon");
    refused(
        r#"{"nodes": [{"id": 1}, {"id": 1}], "edges": []}"#,
        "1:30",
        "used twice",
    );
    refused(
        r#"{"nodes": [], "edges": [{"source": 1, "target": 2}]}"#,
        "1:36",
        "not declared",
    );
    refused(
        r#"{"nodes": [], "edges": [{"source": 1}]}"#,
        "1:25",
        r#"no "target""#,
    );
    refused(
        r#"{"nodes": [1], "edges": []}"#,
        "1:12",
        "must be an object",
    );
    refused(
        r#"{"nodes": [], "adjacency": []}"#,
        "1:1",
        r#""edges" or "links""#,
    );
}
