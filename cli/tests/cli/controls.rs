//! Control characters in labels, ids and names are spelt out in messages, and stay in results.

use crate::support::Folder;

/// An escape, a bell, a control of eight bits, a tab and an override of the direction of writing.
const RAW: &str = "\x1b[2J\x07\u{9b}\t\u{202e}";
const SHOWN: &str = "<U+001B>[2J<U+0007><U+009B><U+0009><U+202E>";

const PICK: &str = "pick(s: string) [ (n, s) | ] => [ (n, s # red) | ] interface = {n}";

/// The shell has the names of a program and a host as `$p` and `$h`, and their stem as `$n`.
fn script(command: &str) -> String {
    format!("n='a{RAW}\nb'; p=$n.gp2; h=$n.host; {command}")
}

fn folder() -> Folder {
    let folder = Folder::new();
    let name = |extension| format!("a{RAW}\nb.{extension}");
    folder.write(&name("gp2"), &format!("Main=pick {PICK}"));
    folder.write(&name("host"), &host());
    folder.write(&name("dot"), "digraph { \"A\u{202e}\" [shape=box] }");
    folder.write(&name("bad"), "Main = absent");
    folder.write("label.host", &host());
    folder.write("pick.gp2", &format!("Main = pick {PICK}"));
    folder.write(
        "miss.gp2",
        &format!("Main = pick {PICK} where s = \"{RAW}!\""),
    );
    folder
}

fn host() -> String {
    format!("[ (0, \"{RAW}\") | ]\n")
}

#[track_caller]
fn assert_shown(folder: &Folder, command: &str, expected: &str) {
    let ran = folder.sh(&script(command));
    let text = ran.stdout + &ran.stderr;
    let acts = |it: char| it.is_control() && it != '\n' || it == '\u{202e}';
    assert!(
        !text.contains(acts) && !text.contains(">\nb"),
        "{command}: {text:?}"
    );
    assert!(text.contains(expected), "{command}: {text:?}");
}

#[test]
fn a_name_is_spelt_out() {
    let folder = folder();
    for command in [
        r#"gp2-jit check "$p" "$h""#,
        r#"gp2-jit check "$n.bad""#,
        r#"gp2-jit check "$n.absent""#,
        r#"gp2-jit check "$n.dot""#,
        r#"gp2-jit fmt --check "$p""#,
        r#"gp2-jit compare "$h" "$h""#,
        r#"gp2-jit compare a b "$h""#,
        r#"gp2-jit "$p""#,
        r#"gp2-jit run "$h" "$p""#,
        r#"gp2-jit run "$p" "$h" --seed "$n""#,
        r#"gp2-jit run "$p" "$h" -o "$n.png""#,
        r#"gp2-jit run "$p" "$h" -o "$n/out""#,
        r#"gp2-jit run "$p" "$h" "$n.absent" --out-dir "$n""#,
        r#"gp2-jit repl "$p" "$h""#,
    ] {
        assert_shown(&folder, command, &format!("a{SHOWN}<U+000A>b"));
    }
}

#[test]
fn a_label_is_spelt_out() {
    let folder = folder();
    for command in [
        "gp2-jit run miss.gp2 label.host",
        "gp2-jit explain miss.gp2 --stage plan",
        "gp2-jit compare label.host zero.host",
        "echo :matches pick | gp2-jit repl pick.gp2 label.host",
        "echo :why pick | gp2-jit repl miss.gp2 label.host",
        "echo pick | gp2-jit repl miss.gp2 label.host",
    ] {
        assert_shown(&folder, command, SHOWN);
    }
}

#[test]
fn a_result_is_left_as_it_is() {
    let folder = folder();
    for command in [
        "gp2-jit run skip.gp2 label.host",
        "gp2-jit explore skip.gp2 label.host",
        "gp2-jit fmt - < miss.gp2",
        "echo :show | gp2-jit repl skip.gp2 label.host",
        "echo :list | gp2-jit repl miss.gp2",
    ] {
        folder.sh(command).exits(0).shows(RAW);
    }
}
