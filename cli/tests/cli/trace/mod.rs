//! The page that `run --trace` writes.

mod browser;

use serde_json::Value;

use crate::support::Folder;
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
    assert_eq!(steps[2]["returnsTo"], 1);
    let why = steps[3]["why"].as_str().unwrap();
    assert!(why.starts_with("missing has no match. Nearest: "), "{why}");
    assert_eq!(
        data["ending"],
        "No output graph: rule missing not applicable."
    );
}

#[test]
fn an_undo_says_why_it_happens() {
    let program = "Main = try (add; fail); if // !\n add then skip; try (add; fail) // if\n !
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
    assert!(animation["extent"][2].as_f64().unwrap() < 200.0);
}

#[test]
fn a_host_too_large_is_refused_with_advice() {
    let script = "gp2-jit generate discrete 2001 | gp2-jit run skip.gp2 - --trace t.html";
    Folder::new()
        .sh(script)
        .exits(2)
        .says("trace a smaller host");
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
        ("The program fails", 2, "#halos > g", 0),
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
    assert_eq!(page.text("#headline"), "The trace is cut after 5000 steps");
    assert_eq!(page.evaluate(notice_is_hidden), false);
    assert!(page.text("#notice").contains("too large to draw"));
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
