//! The page that `run --trace` writes.

mod browser;
mod firefox;
mod formats;

use serde_json::Value;

use crate::support::{Folder, repository};
use browser::Browser;

const GROW: &str = "\
// Ünïcödé before the commands must not shift their highlights 🙂
Main = grow; if grow then skip; missing
grow(x: list; i: int)
[ (n(R), i : x) | ] => [ (n, i : x # red) (m(R), i + 1 : x) | (e, n, m, empty) ]
interface = {n}
missing() [ (n, 0 # blue) | ] => [ | ] interface = {}
";
const LABEL: &str = r#""</script><!--&""#;

fn traced(program: &str, host: &str, status: i32) -> Folder {
    let folder = Folder::empty();
    folder.write("p.gp2", program);
    folder.write("g.host", host);
    folder
        .sh("gp2-jit run p.gp2 g.host --trace t.html")
        .exits(status);
    folder
}

fn grown() -> Folder {
    traced(GROW, &format!("[ (a(R), 1 : {LABEL}) | ]"), 1)
}

/// A run that adds a node in each step, until it is cut.
fn overgrown() -> Folder {
    let program = "Main = add! add(i: int) [ (n(R), i) | ] => [ (n(R), i - 1) (m, i) | ]
        interface = {n} where i > 0";
    traced(program, "[ (0(R), 6000) | ]", 0)
}

fn data(folder: &Folder) -> Value {
    let page = folder.read("t.html");
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once("</script>").unwrap().0).unwrap()
}

#[test]
fn a_failed_run_is_recorded_with_its_undo() {
    let data = data(&grown());
    let steps = data["steps"].as_array().unwrap();
    let kinds: Vec<_> = steps.iter().map(|step| &step["kind"]).collect();
    assert_eq!(kinds, ["apply", "apply", "undo", "miss"]);
    assert_eq!(
        steps[0]["effect"],
        "1 node added, 1 node changed, 1 edge added"
    );
    assert!(steps[0]["undoneBy"].is_null() && steps[1]["undoneBy"] == 3);
    let why = steps[3]["why"].as_str().unwrap();
    assert!(why.starts_with("missing has no match. Nearest: "), "{why}");
    assert_eq!(
        data["ending"],
        "No output graph: rule missing not applicable."
    );
}

#[test]
fn a_step_that_is_both_calls_of_an_if_says_so() {
    let program = "Main = if add then add; if {add, more} then {add, more}; if (add; more) then add; if add then skip
        add() [ | ] => [ (n, 0) | ] interface = {}  more() [ | ] => [ (n, 1) | ] interface = {}";
    let data = data(&traced(program, "[ | ]", 0));
    let steps = data["steps"].as_array().unwrap();
    let merged = (0..steps.len()).filter(|&it| steps[it]["isMerged"] == true);
    assert_eq!(Vec::from_iter(merged), [0, 1]);
}

#[test]
fn an_exploration_of_a_large_host_shows_surroundings() {
    let folder = Folder::empty();
    let program =
        "Main = cut  cut() [ (a, empty) (b, empty) | (e, a, b, empty) ] => [ (a, 1) (b, 2) | ]
        interface = {a, b} where indeg(a) = 0";
    folder.write("p.gp2", program);
    folder.sh("gp2-jit generate list 2500 -o g.host").exits(0);
    let ran = folder.sh("gp2-jit explore p.gp2 g.host --trace t.html");
    ran.exits(0);
    let excerpt = &data(&folder)["steps"][0]["excerpt"];
    assert!(excerpt["nodes"] == 2500 && excerpt["edges"] == 2498);
    assert_eq!(excerpt["further"], serde_json::json!([[3, 1]]));
}

#[test]
fn an_undo_says_why_it_happens() {
    let program = "Main = try (add; fail); if // !\n add then skip; P // if\n !  P = add; fail
        add() [ | ] => [ (n, 0) | ] interface = {}";
    let data = data(&traced(program, "[ | ]", 0));
    let steps = data["steps"].as_array().unwrap().iter();
    let causes: Vec<_> = steps.filter_map(|step| step["cause"].as_str()).collect();
    assert_eq!(causes.len(), 3);
    for (cause, word) in causes.iter().zip([" try ", " if ", " loop "]) {
        assert!(cause.contains(word), "{cause}");
    }
}

#[test]
fn the_page_knows_how_the_run_ended() {
    let divide = "Main = d d(i: int) [ (n, i) | ] => [ (n, 6 / i) | ] interface = {n}";
    let runs = [
        ("2", 0, "result"),
        ("empty", 1, "failure"),
        ("0", 3, "error"),
    ];
    for (label, status, outcome) in runs {
        let folder = traced(divide, &format!("[ (0, {label}) | ]"), status);
        assert_eq!(data(&folder)["outcome"], outcome);
    }
}

#[test]
fn the_page_refers_to_no_other_file() {
    let page = grown().read("t.html");
    for reference in ["src=", "href=", "url(", "@import", "<!--"] {
        assert!(!page.contains(reference), "{reference}");
    }
}

#[test]
fn nodes_that_come_and_go_share_their_places() {
    let program =
        "Main = next! next(i: int) [ (n, i) | ] => [ (m, i - 1) | ] interface = {} where i > 0";
    let animation = &data(&traced(program, "[ (0, 3000) | ]", 0))["animation"];
    assert_eq!(animation["diffs"].as_array().unwrap().len(), 3002);
    assert!(animation["chapters"][0]["extent"][2].as_f64().unwrap() < 200.0);
}

#[test]
fn an_undo_takes_back_all_its_steps_although_a_graph_has_come_twice() {
    let paint = |name: &str, from: &str, to: &str| {
        format!("{name}() [ (n, 0{from}) | ] => [ (n, 0{to}) | ] interface = {{n}} ")
    };
    let rules = [
        paint("red_", "", " # red"),
        paint("plain", " # red", ""),
        paint("blue_", "", " # blue"),
    ];
    let program = format!("Main = try (red_; plain; blue_; plain) {}", rules.concat());
    let data = data(&traced(&program, "[ (0, 0) | ]", 0));
    assert!((0..3).all(|step| data["steps"][step]["undoneBy"] == 5));
}

/// Karger's contraction of a grid, which draws its matches.
fn contracted(nodes: usize, flags: &str) -> Folder {
    let (folder, program) = (Folder::empty(), repository("examples/karger.gp2"));
    folder.write("p.gp2", &std::fs::read_to_string(program).unwrap());
    let run = "gp2-jit run p.gp2 g.host --seed 1";
    let script = format!(
        "gp2-jit generate grid {nodes} -o g.host && {run} -o plain && {run} -o traced --trace t.html {flags}"
    );
    folder.sh(&script).exits(0);
    assert_eq!(folder.read("traced"), folder.read("plain"));
    folder
}

#[test]
fn a_large_host_is_traced_around_each_match() {
    let data = data(&contracted(
        2500,
        "--trace-from 9000 --trace-to 9100 --trace-rule pick",
    ));
    let steps = data["steps"].as_array().unwrap();
    assert!(!steps.is_empty() && data["partial"] == true && data["seed"] == "1");
    for step in steps {
        assert!(step["rule"] == "pick" && step["drawn"] == true);
        assert!((9000..=9100).contains(&step["application"].as_u64().unwrap()));
        assert!(step["excerpt"]["nodes"].as_u64() > Some(1000));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_fiftieth_application_is_found_shown_and_kept_in_the_address() {
    let folder = contracted(300, "");
    let mut page = Browser::open(&folder.path("t.html"));
    assert!(page.text("#outcome").contains("seed 1"));
    assert!(page.text("#rules [value=pick]").starts_with("pick✓287"));
    page.evaluate(
        "document.querySelector('#rules [value=pick]').click(); number.value = 50; go.click()",
    );
    assert_eq!(page.texts("#log li:not([hidden]) .apply").len(), 287);
    assert_eq!(
        page.evaluate("document.querySelector('[aria-current]').dataset.note"),
        "#50 drawn"
    );
    assert!(page.text("#detail").contains("drawn at random"));

    let is_legible = "[...document.querySelectorAll('#halos .node')].every(node => {
        const [box, room] = [node, graph].map(it => it.getBoundingClientRect());
        return box.width > 15 && box.left >= room.left && box.right <= room.right
            && box.top >= room.top && box.bottom <= room.bottom }) && halos.children.length > 0";
    for _ in 0..11 {
        page.press("ArrowRight");
        assert_eq!(page.evaluate(is_legible), true);
    }
    let here = [page.text("#counter"), page.text("#headline")];
    assert_eq!(here[1], "pick is applied");
    page.reload();
    assert_eq!([page.text("#counter"), page.text("#headline")], here);

    let width = "graph.viewBox.baseVal.width";
    let before = page.evaluate(width);
    page.evaluate("graph.dispatchEvent(new WheelEvent('wheel', {deltaX: 80, cancelable: true}))");
    assert_eq!(page.evaluate(width), before);
    page.evaluate("forward.focus()");
    page.press(" ");
    assert_eq!(page.text("#play"), "Play");
}

#[test]
#[ignore = "needs Chromium"]
fn a_run_without_end_has_its_cycle_marked_also_where_the_address_cannot_change() {
    let folder = Folder::empty();
    let step = |name: &str, from, to| {
        format!("{name}() [ (n, {from}) | ] => [ (n, {to}) | ] interface = {{n}} ")
    };
    folder.write(
        "p.gp2",
        &format!(
            "Main = a; (b; c)! {}",
            [step("a", 0, 1), step("b", 1, 2), step("c", 2, 1)].concat()
        ),
    );
    folder.write("g.host", "[ (0, 0) | ]");
    folder
        .sh("gp2-jit explore p.gp2 g.host --trace-of divergence --trace t.html")
        .exits(0);
    let mut page = Browser::open(&folder.path("t.html"));
    page.evaluate(
        "history.replaceState = () => { throw new DOMException('', 'SecurityError') }; 0",
    );
    page.press("End");
    assert_eq!(page.text("#headline"), "Can run for ever");
    assert_eq!(page.texts("#log .cycle"), ["✓ b", "✓ c"]);
}

#[test]
#[ignore = "needs Chromium"]
fn keys_step_through_matches_results_and_undo() {
    let folder = grown();
    let mut page = Browser::open(&folder.path("t.html"));
    let spot_of_a =
        "[...document.querySelectorAll('#nodes g')].find(g => g.textContent.startsWith('a:'))
        .querySelector('rect').getBoundingClientRect().toJSON()";
    let (start, spot) = (page.texts("#nodes title"), page.evaluate(spot_of_a));
    assert_eq!(start, [format!("a: 1 : {LABEL}")]);

    page.press("ArrowRight");
    assert_eq!(page.text("#headline"), "grow matches");
    assert_eq!(page.texts("#halos .matched title"), start);
    assert_eq!(
        page.texts("#bindings code"),
        ["n ↦ a", &format!("x = {LABEL}"), "i = 1"]
    );
    assert_eq!(
        [page.text(".call"), page.text("#line")],
        ["grow", "· line 2"]
    );
    assert!(page.text("#rule").contains("i + 1 : x"));

    let frames = [
        ("grow is applied", 2, "#halos .changed", 3),
        ("grow matches", 2, "#halos .matched", 1),
        ("grow is applied", 3, "#log .undone", 0),
        ("↶ Undo", 2, "#removed > g", 2),
        ("missing has no match", 2, "#log .undone", 1),
        ("The program fails", 2, "#halos .nearest.node", 1),
    ];
    for (headline, nodes, selector, count) in frames {
        page.press("ArrowRight");
        assert_eq!(page.text("#headline"), headline);
        assert_eq!(
            [page.texts("#nodes > g").len(), page.texts(selector).len()],
            [nodes, count]
        );
        assert_eq!(page.evaluate(spot_of_a), spot, "{headline}");
    }
    assert!(page.text("#detail").starts_with("No output graph"));

    assert_eq!(page.text(".call"), "missing");

    page.press("ArrowUp");
    assert!(page.text("#detail").starts_with("An if only tests"));
    page.press("ArrowLeft");
    assert_eq!(page.texts("#nodes > g").len(), 3);
    page.press("Home");
    assert_eq!(page.texts("#nodes title"), start);
}

#[test]
#[ignore = "needs Chromium"]
fn the_slider_crosses_a_run_that_is_cut_and_outgrows_the_page() {
    let folder = overgrown();
    let mut page = Browser::open(&folder.path("t.html"));
    let notice_is_hidden = "document.querySelector('#notice').hidden";
    page.slide_to(0.2);
    assert!((900..1100).contains(&page.texts("#nodes > g").len()));
    assert_eq!(page.evaluate(notice_is_hidden), true);
    page.slide_to(1.0);
    assert_eq!(page.text("#headline"), "The trace is cut after 5,000 steps");
    assert_eq!(page.evaluate(notice_is_hidden), false);
    assert!(page.text("#notice").contains("the graph has 5,001 nodes"));
    assert_eq!(page.texts("#nodes title")[0], "0: 1000");
    page.slide_to(0.0);
    assert_eq!(page.texts("#nodes title"), ["0: 6000"]);
}

#[test]
#[ignore = "needs Chromium"]
fn a_run_time_error_shows_its_match() {
    let program = "Main = divide divide(i: int) [ (n, i) | ] => [ (n, 6 / i) | ] interface = {n}";
    let folder = traced(program, "[ (0, 0) | ]", 3);
    let mut page = Browser::open(&folder.path("t.html"));
    page.press("End");
    page.press("ArrowLeft");
    assert_eq!(page.text("#headline"), "The run stops in divide");
    assert_eq!(page.texts("#bindings code"), ["n ↦ 0", "i = 0"]);
    assert!(page.text("#detail").contains("division by zero"));
}
