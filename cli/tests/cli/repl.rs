//! The REPL, from a pipe.

use crate::support::{DEC, Folder, Live, Ran, THREE, ZERO};

const TWO: &str = "[ (0, 2) | ]\n";
const DOUBLE: &str = "double(i: int) [ (n1, i) | ] => [ (n1, i * 2) | ] interface = {n1}\n";

fn script(folder: &Folder, text: &str) -> Ran {
    folder.write("script", text);
    folder.sh("gp2-jit repl down.gp2 three.host < script")
}

fn live(folder: &Folder) -> Live {
    let mut repl = Live::piped(folder, "gp2-jit repl down.gp2 three.host");
    repl.expect("loaded three.host");
    repl
}

#[test]
fn standard_output_carries_only_what_is_asked_for() {
    let ran = script(
        &Folder::new(),
        ":help\ndec\n:show\n// done\n\n:explain dec\nMain\n:show",
    );
    ran.exits(0)
        .prints(&format!("{TWO}{ZERO}"))
        .says("succeeded in")
        .says("1 node changed");
}

#[test]
fn a_failure_or_an_error_leaves_the_graph_and_sets_the_status() {
    let folder = Folder::new();
    script(&folder, "dec!; dec\n:show\n")
        .exits(1)
        .prints(THREE)
        .says("rule dec not applicable")
        .says("`i > 0` is false, with i = 0");
    script(&folder, ":why dec\ndec!\n:why dec\n")
        .exits(0)
        .says("dec has a match: n1 = node 0.")
        .says("dec has no match. Nearest: n1 = node 0, but");
    script(&folder, "absent\n:nonsense\ndec\n:show\n")
        .exits(2)
        .prints(TWO);
    let divide = "divide(i: int) [ (n1, i) | ] => [ (n1, 1 / i) | ] interface = {n1}\n";
    script(&folder, &format!("{divide}dec!; divide\n:show\n"))
        .exits(3)
        .prints(THREE);
}

#[test]
fn callers_use_a_replaced_rule() {
    let rule = "dec(i: int)\n[ (n1, i)\n| ]\n=>\n[ (n1, i - 1) | ]\ninterface = {n1}\n\nwhere\ni > 0\nand i > 2\n";
    let ran = script(&Folder::new(), &format!("{rule}Main\n:show\n"))
        .exits(0)
        .prints(TWO);
    assert_eq!(ran.stderr.matches("replaced rule dec").count(), 1);
}

#[test]
fn a_condition_may_come_after_the_reply() {
    let folder = Folder::new();
    let mut repl = live(&folder);
    let bare = DEC.replace("where i > 0\n", "");
    repl.send(&bare).expect("replaced rule dec");
    repl.send("where i > 2\nMain\n:show\n").expect(TWO);
    // A faulty condition takes the rest of its rule with it.
    repl.send(&bare).expect("replaced rule dec");
    repl.send("where absent > 0\n:list dec\n")
        .expect("where i > 2");
}

#[test]
fn a_faulty_declaration_leaves_the_old_one() {
    let faults = [
        "dec(i: int) [ (n1, i) | ] => [ (n1, j) | ] interface = {n1}",
        "dec(i: int)\n[ (n1, i) | ] = [ (n1, i) | ]\ninterface = {n1}\nwhere i > 0",
        "dec(i: int) [ (n1, i) |\n:list Main",
        "Main = absent",
    ];
    for fault in faults {
        let ran = script(&Folder::new(), &format!("{fault}\nMain\n:show\n"))
            .exits(2)
            .shows(ZERO);
        assert_eq!(ran.stderr.matches("error").count(), 1, "{ran:#?}");
    }
}

#[test]
fn a_whole_program_can_be_pasted_from_the_top() {
    let folder = Folder::new();
    folder.write(
        "script",
        &format!("Main = Down\nDown = dec!\n\n{DEC}:host three.host\nMain\n:show\n"),
    );
    folder.sh("gp2-jit repl < script").exits(0).prints(ZERO);
}

#[test]
fn undo_takes_back_changes_and_keeps_declarations() {
    let folder = Folder::new();
    let ran = script(
        &folder,
        &format!("dec\n{DOUBLE}double\nskip\n:undo\n:show\n:undo\n:undo\ndouble\n:show\n"),
    );
    ran.exits(0)
        .prints(&format!("{TWO}[ (0, 6) | ]\n"))
        .says("nothing to undo");
    let ran = script(
        &folder,
        "dec\n:reset\n:show\n:undo\n:show\n:host zero.host\ndec!\n:reset\n:show\n",
    );
    ran.exits(0).prints(&format!("{THREE}{TWO}{ZERO}"));
    script(&folder, ":reset\n:reset\n:undo\n:undo\n").says("history was dropped");
}

#[test]
fn a_changed_file_is_reloaded_before_the_next_command() {
    let folder = Folder::new();
    let mut repl = live(&folder);
    repl.send(&format!("dec\n{DOUBLE}"))
        .expect("added rule double");
    folder.write(
        "down.gp2",
        &format!("Main = dec!\nMore = skip\n{}", DEC.replace("- 1", "+ 5")),
    );
    repl.send("dec; double\n:show\n")
        .expect("reloaded down.gp2: changed dec; added More");
    repl.expect("(0, 14)");
    folder.write("down.gp2", "Main = absent");
    repl.send("dec\n:show\n").expect("down.gp2:1:8");
    repl.expect("(0, 19)");
    assert!(!repl.send("dec\n").expect("succeeded").contains("error"));
}

#[test]
fn of_a_typed_rule_and_the_files_the_later_edit_counts() {
    let folder = Folder::new();
    let mut repl = live(&folder);
    repl.send(&DOUBLE.replace("double", "dec"))
        .expect("replaced rule dec");
    folder.write("down.gp2", &format!("Main = dec\n{DEC}"));
    repl.send("Main\n:show\n").expect("(0, 6)");
    repl.send(":reload\nMain\n:show\n").expect("(0, 5)");
}

#[test]
fn load_changes_the_program_and_keeps_the_graph() {
    let folder = Folder::new();
    folder.write("rules only.gp2", DOUBLE);
    let ran = script(
        &folder,
        "dec\n:load absent.gp2\n:load rules only.gp2\ndouble\ndec\n:show\n:list\n",
    );
    ran.exits(2).prints(&format!("[ (0, 4) | ]\n{DOUBLE}"));
}

#[test]
fn matches_show_places_and_values() {
    let folder = Folder::new();
    folder.write("many.host", "[ (a, 1) (b, 0) (c, 7) | ]");
    let ran = script(&folder, ":host many.host\n:matches dec\n:matches dec 1\n").exits(0);
    let ran = ran.prints("n1 = a with i = 1\nn1 = c with i = 7\nn1 = a with i = 1\n");
    ran.says("dec has 2 matches").says("dec has more matches");
}

#[test]
fn save_and_draw_write_files_and_spare_others() {
    let folder = Folder::new();
    folder.write("graph.svg", "mine");
    let text = "dec\n:save two.json\n:save two.txt --to dot\n:save down.gp2\n:draw\n:draw\n:draw dec\n\
                :host --from dot two.txt\n:show\n:quit\n:show\n";
    script(&folder, text)
        .exits(2)
        .prints(TWO)
        .says("would overwrite the program");
    folder.sh("gp2-jit convert two.json").prints(TWO);
    assert_eq!(folder.read("graph.svg"), "mine");
    assert!(folder.read("graph-2.svg").contains("<svg") && folder.read("dec.svg").contains("<svg"));
    assert!(!folder.path("graph-3.svg").exists());
}

#[test]
fn a_script_may_have_any_line_ends() {
    for text in ["\u{feff}dec\r\n:show\r\n", "dec\r:show\r", "dec\n:show"] {
        script(&Folder::new(), text).exits(0).prints(TWO);
    }
}

#[test]
fn a_forgotten_colon_gets_a_hint_unless_a_rule_has_that_name() {
    let folder = Folder::new();
    script(&folder, "save out.host\nexit\n")
        .says("`:save out.host`")
        .says("`:quit`");
    let rule = DOUBLE.replace("double", "reset");
    script(&folder, &format!("{rule}reset ; absent\n")).says("no rule `absent`");
}

#[test]
fn a_full_history_is_told_of_once_and_at_its_end() {
    let folder = Folder::new();
    folder.write("three.host", "[ (0, 1005) | ]");
    let text = "dec\n".repeat(1005) + &":undo\n".repeat(1001) + ":show\n";
    let ran = script(&folder, &text).exits(0).prints("[ (0, 1000) | ]\n");
    assert_eq!(ran.stderr.matches("history is full").count(), 1);
    ran.says("older history was dropped");
}

#[test]
fn a_pasted_graph_becomes_the_host_and_can_be_taken_back() {
    let folder = Folder::new();
    let pasted = "[ (0, 5) // ]\n  (1, \"]\")\n\n| (0, 0, 1, empty)\n]\n";
    script(
        &folder,
        &format!("{DOUBLE}{pasted}double\n:show\n:undo\n:undo\n:show\n"),
    )
    .exits(0)
    .says("took the graph as the host: 2 nodes, 1 edge")
    .shows("(0, 10)")
    .shows(THREE);
    script(&folder, "digraph G {\n  a -> b\n}\n")
        .exits(0)
        .says("2 nodes, 1 edge");
    for faulty in ["[ (0, x)\n| ]\n", "[ (0, 1)\n"] {
        script(&folder, &format!("{faulty}:show\n"))
            .exits(2)
            .prints(THREE);
    }
}

#[test]
fn a_graph_is_not_saved_over_a_program_unless_forced() {
    let folder = Folder::new();
    let program = folder.read("once.gp2");
    script(&folder, ":save once.gp2\n")
        .exits(2)
        .says("--force")
        .says(":save --rules");
    assert_eq!(folder.read("once.gp2"), program);
    script(&folder, ":save once.gp2 --force\n").exits(0);
    assert_eq!(folder.read("once.gp2"), THREE);
}

#[test]
fn typed_rules_are_saved_into_the_text_of_the_program() {
    let folder = Folder::new();
    let file = |main: &str| format!("// Counts.\nMain = {main} // all\n\n// One less.\n{DEC}");
    folder.write("down.gp2", &file("dec!"));
    let saves = ":save --rules new.gp2\n:save --rules new.gp2\n:save down.gp2 --rules\n";
    script(
        &folder,
        &format!("{DOUBLE}Main = double; dec\n{saves}Main\n:show\n"),
    )
    .exits(0)
    .says("3 declarations, 2 of them typed")
    .prints("[ (0, 5) | ]\n");
    for name in ["new.gp2", "down.gp2"] {
        assert_eq!(
            folder.read(name),
            format!("{}\n{DOUBLE}", file("double; dec"))
        );
    }
    folder.write("script", &format!("{DOUBLE}:save --rules only.gp2\n"));
    folder.sh("gp2-jit repl < script").exits(0);
    assert_eq!(folder.read("only.gp2"), DOUBLE);
}

#[test]
fn saving_rules_loses_no_other_text_unless_forced() {
    let folder = Folder::new();
    script(&folder, ":save --rules three.host\n")
        .exits(2)
        .says("exists already");
    assert_eq!(folder.read("three.host"), THREE);
    script(&folder, ":save --rules --force zero.host\n").exits(0);
    assert_eq!(folder.read("zero.host"), folder.read("down.gp2"));
    folder.write("down.gp2", "Main = (");
    script(&folder, &format!("{DOUBLE}:save --rules down.gp2\n")).says("could not be loaded");
    assert_eq!(folder.read("down.gp2"), "Main = (");
}

#[test]
fn an_endless_loop_is_warned_of_once_and_before_it_runs() {
    let folder = Folder::new();
    let warnings = |flags: &str, text: &str| {
        folder.write("script", text);
        let ran = folder.sh(&format!("gp2-jit repl {flags} < script"));
        let lines = ran
            .stderr
            .lines()
            .filter_map(|line| line.strip_prefix("warning: "));
        lines.map(str::to_owned).collect::<Vec<_>>()
    };
    let endless = |rule| [format!("this loop never ends once `{rule}` has a match")];
    assert_eq!(warnings("endless.gp2", "Main\nMain\n"), endless("flip"));
    assert_eq!(
        warnings("down.gp2", &format!("{DOUBLE}double!\n")),
        endless("double")
    );
    let unguarded = DEC.replace("where i > 0", "");
    assert_eq!(
        warnings("down.gp2", &format!("{unguarded}Main\n")),
        endless("dec")
    );
    assert!(warnings("endless.gp2 --no-warnings", "Main\nflip!\n").is_empty());
}

#[test]
fn a_run_is_taken_step_by_step_and_looked_at_on_the_way() {
    let ran = script(
        &Folder::new(),
        ":step\n:show\n:n 2\n:show\n:s\n:why dec\n:c\n:undo\n:show\n",
    );
    ran.exits(0)
        .prints(&format!("{TWO}{ZERO}{THREE}"))
        .says("application 1: dec\n  | Main = dec!\n  |        ^^^\n  at n1 = 0\n  with i = 3\n  ~ node 0: 3 becomes 2\n")
        .says("application 3: dec")
        .says("dec has no match; `:why dec`")
        .says("`i > 0` is false")
        .says("succeeded in");
}

#[test]
fn a_run_pauses_at_a_rule_or_at_a_node() {
    let folder = Folder::new();
    let rules = "paint(x: list) [ (n, x) | ] => [ (n, x # red) | ] interface = {n}
        hang() [ (n, 1 # red) | ] => [ (n, 1 # blue) (m, 9) | (e, n, m, empty) ] interface = {n}";
    let start = format!("[ (a, 0) (b, 1) (c, 2) | (0, a, b, empty) ]\n{rules}\n");
    script(&folder, &format!("{start}:break hang\npaint!; hang; paint\n:node new_a\n:watch new_a\n:c\n:abort\n:node c\n"))
        .exits(0)
        .says("paused at rule hang\napplication 4: hang")
        .says("  + edge b -> new_a: empty\n")
        .says("paused at node new_a\napplication 5: paint")
        .says("the run is abandoned")
        .prints("[ (new_a, 9)\n  (b, 1 # blue) |\n  (0, b, new_a, empty) ]\n[ (c, 2) | ]\n");
    script(
        &folder,
        &format!("{start}:watch c\npaint!\n:node a 2 a.svg\n:clear\n:c\n"),
    )
    .exits(0)
    .says("  ~ node c: 2 becomes 2 # red")
    .says("3 nodes changed");
    assert_eq!(folder.read("a.svg").matches(r#"class="node""#).count(), 2);
}

#[test]
fn a_run_pauses_at_an_error_however_it_was_let_go() {
    let start = "[ (a, 1) | ]\ntwice(i: int) [ (n, i) | ] => [ (n, 2 * i) | ] interface = {n}\n";
    for going in [":step twice!\n:continue", ":next 1000 twice!"] {
        script(
            &Folder::new(),
            &format!("{start}{going}\n:show\n:continue\n"),
        )
        .exits(3)
        .says("the run stops in twice")
        .prints("[ (a, 4611686018427387904) | ]\n");
    }
}

#[test]
fn a_paused_run_guards_its_graph_and_ends_with_the_input() {
    let folder = Folder::new();
    for (text, complaint) in [
        (":step\ndec\n", "a run is paused"),
        (":step\n:reset\n", "a run is paused"),
        (":continue\n", "no run is paused"),
        (":break nothing\n", "there is no rule `nothing`"),
        (":watch 9\n", "the graph has no node `9`"),
        (":step 0\n", "expected `:step [N] [COMMANDS]`"),
    ] {
        script(&folder, text).exits(2).says(complaint);
    }
    script(&folder, ":step\n")
        .exits(0)
        .says("the run is abandoned");
}

#[test]
fn stepping_takes_the_matches_that_running_does() {
    let folder = Folder::new();
    let program = crate::support::repository("examples/karger.gp2");
    let shown = |script: &str| {
        let repl = format!(
            "gp2-jit repl '{}' grid.host --seed 1 > shown",
            program.display()
        );
        folder
            .sh(&format!(
                "gp2-jit generate grid 300 -o grid.host; printf '{script}:show\\n' | {repl}"
            ))
            .exits(0);
        folder.read("shown")
    };
    assert_eq!(
        shown(r":next 700\n:why pick\n:matches pick 0\n:s 40\n:finish\n"),
        shown(r"Main\n")
    );
}
