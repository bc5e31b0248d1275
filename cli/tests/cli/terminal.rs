//! What only a terminal sees: the prompt, colour and progress.

use crate::support::{DEC, Folder, Live};

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";

fn repl(folder: &Folder, program: &str) -> Live {
    let mut repl = Live::in_terminal(folder, &format!("gp2-jit repl {program} three.host"));
    repl.expect("gp2> ");
    repl
}

/// Types at the prompt, and waits for a reply and the next prompt.
#[track_caller]
fn converse(repl: &mut Live, keys: &str, reply: &str) -> String {
    let seen = repl.send(keys).expect(reply);
    repl.expect("gp2> ");
    seen
}

#[test]
fn tab_completes_directives_names_and_paths() {
    let folder = Folder::new();
    let mut repl = repl(&folder, "down.gp2");
    converse(&mut repl, ":mat\t d\t\r", "n1 = 0 with i = 3");
    converse(&mut repl, "Ma\t\r", "1 node changed");
    converse(&mut repl, ":host zer\t\r", "loaded zero.host");
}

#[test]
fn history_outlives_the_repl_and_errors_do_not_set_its_status() {
    let folder = Folder::new();
    let mut first = repl(&folder, "down.gp2");
    converse(&mut first, "absent\r", "error");
    converse(&mut first, "dec; dec\r", "succeeded");
    assert!(first.send(CTRL_D).wait().success());
    let mut second = repl(&folder, "down.gp2");
    converse(&mut second, &format!("{UP}\r"), "succeeded");
    converse(&mut second, ":show\r", "(0, 1)");
}

#[test]
fn ctrl_c_stops_a_run() {
    let folder = Folder::new();
    let mut repl = repl(&folder, "endless.gp2");
    repl.send("Main\r").expect("running for");
    converse(&mut repl, CTRL_C, "interrupted");
    converse(&mut repl, ":show\r", "(0, 3)");
    converse(&mut repl, "flip\r", "succeeded");
}

#[test]
fn ctrl_c_drops_an_entry() {
    let folder = Folder::new();
    let mut repl = repl(&folder, "endless.gp2");
    repl.send("half(i: int)\r").expect("...> ");
    repl.send(CTRL_C).expect("gp2> ");
    converse(&mut repl, "flip\r", "succeeded");
}

#[test]
fn a_pasted_program_is_taken_whole() {
    let folder = Folder::new();
    let mut repl = repl(&folder, "skip.gp2");
    let paste = format!("\x1b[200~Main = dec!\n{DEC}\x1b[201~\r");
    assert!(!converse(&mut repl, &paste, "replaced procedure Main").contains("error"));
    converse(&mut repl, "Main\r", "1 node changed");
}

#[test]
fn a_large_graph_is_summed_up() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit generate list 1000 -o three.host")
        .exits(0);
    let mut repl = repl(&folder, "skip.gp2");
    assert!(!converse(&mut repl, ":show\r", "991 more edges").contains("(999, empty)"));
    converse(&mut repl, ":show all\r", "(999, empty)");
}

#[test]
fn colour_is_for_terminals_that_have_not_declined_it() {
    let folder = Folder::new();
    let has_colour = |environment: &str| {
        let mut repl = Live::in_terminal(&folder, &format!("env {environment} gp2-jit repl"));
        repl.expect("gp2> ");
        let highlighted = repl
            .send("if absent then skip\r")
            .expect("error")
            .contains("\x1b[35m");
        (highlighted, repl.expect("gp2> ").contains("\x1b[0m"))
    };
    assert_eq!(has_colour(""), (true, true));
    assert_eq!(has_colour("NO_COLOR=1"), (false, false));
    assert!(
        !folder
            .sh("gp2-jit check broken.host")
            .stderr
            .contains('\x1b')
    );
}

#[test]
fn a_long_run_shows_progress_and_ctrl_c_still_gives_its_profile() {
    let folder = Folder::new();
    let mut run = Live::in_terminal(&folder, "gp2-jit run endless.gp2 zero.host --profile");
    run.expect("rule calls, 1 node, 0 edges");
    run.send(CTRL_C).expect("applications");
    assert_eq!(run.wait().code(), Some(130));
}
