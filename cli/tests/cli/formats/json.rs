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
    refused("{\"nodes\": [1, ]}", "1:13", "nothing follows this comma");
    refused("// G\n{}", "1:1", "no comments");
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
        r#"{"nodes": [{}], "edges": [{"source": 0}]}"#,
        "1:27",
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

#[test]
fn edges_may_name_nodes_as_d3_lets_them() {
    let host = r#"[ (a, "a") (b, "b") | (0, b, a, empty) ]"#;
    let by_name =
        r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "b", "target": "a"}]}"#;
    loads("g.json", by_name, host).says_nothing();
    let by_index =
        r#"{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 1, "target": 0}]}"#;
    loads(
        "g.json",
        by_index,
        "[ (a, empty) (b, empty) | (0, b, a, empty) ]",
    )
    .says_nothing();
    let by_id = r#"{"nodes": [{"id": "a"}, {"id": 5}], "links": [{"source": 5, "target": 0}]}"#;
    is_refused("g.json", by_id, "1:71", "`0`, which is not declared");
}

#[test]
fn the_infinities_of_python_become_strings() {
    let json = r#"{"nodes": [{"id": "a", "label": [NaN, -Infinity, "NaN"]}], "edges": []}"#;
    loads("g.json", json, r#"[ (a, "NaN" : "-Infinity" : "NaN") | ]"#).says("`NaN`");
}
