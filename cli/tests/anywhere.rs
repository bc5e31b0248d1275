//! Tests of the `gp2-jit` binary that need no shell, and so run on Windows too. They try what
//! differs between systems.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

const DOWN: &str =
    "Main = dec! dec(i: int) [ (n, i) | ] => [ (n, i - 1) | ] interface = {n} where i > 0";
const THREE: &str = "[ (0, 3) | ]\n";
const ZERO: &str = "[ (0, 0) | ]\n";

/// A folder with a blank and a letter beyond ASCII in its name.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::with_prefix("my Übung ").unwrap());
        folder.write("count down.gp2", DOWN);
        folder.write("three.host", THREE);
        folder
    }

    /// On Windows it starts with a drive letter.
    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    fn command(&self, words: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_gp2-jit"));
        command.args(words).current_dir(self.0.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    #[track_caller]
    fn run(&self, words: &[&str], input: &str, status: i32) -> String {
        let mut child = self.command(words).spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let Output {
            status: ended,
            stdout,
            stderr,
        } = child.wait_with_output().unwrap();
        let text = String::from_utf8([stdout, stderr].concat()).unwrap();
        assert_eq!(ended.code(), Some(status), "{text}");
        text
    }
}

#[test]
fn whole_paths_may_have_blanks() {
    let folder = Folder::new();
    let [program, host, result] =
        ["count down.gp2", "three.host", "a result.host"].map(|it| folder.path(it));
    folder.run(&["run", &program, &host, "-o", &result], "", 0);
    assert_eq!(folder.read("a result.host"), ZERO);
    folder.run(
        &[
            "run",
            &program,
            &host,
            "--out-dir",
            &folder.path("all results"),
        ],
        "",
        0,
    );
    assert_eq!(fs::read_dir(folder.path("all results")).unwrap().count(), 1);
}

#[test]
fn a_large_host_can_be_replaced_by_its_own_result() {
    let folder = Folder::new();
    folder.run(&["generate", "grid", "40000", "-o", "grid.host"], "", 0);
    folder.run(&["convert", "grid.host", "-o", "grid.dot"], "", 0);
    folder.write("skip.gp2", "Main = skip\r\n");
    for name in ["grid.host", "grid.dot"] {
        folder.run(&["run", "skip.gp2", name, "-o", &folder.path(name)], "", 0);
    }
    folder.run(&["compare", "grid.host", "grid.dot"], "", 0);
    assert_eq!(folder.count(), 5);
}

#[test]
fn a_program_is_spared_under_another_name() {
    let folder = Folder::new();
    fs::hard_link(folder.path("count down.gp2"), folder.path("link.host")).unwrap();
    folder.run(
        &[
            "run",
            "count down.gp2",
            "three.host",
            "-o",
            "link.host",
            "--force",
        ],
        "",
        2,
    );
    assert_eq!(folder.read("link.host"), DOWN);
}

#[test]
fn a_failure_spares_a_host_that_came_as_standard_input() {
    let folder = Folder::new();
    folder.write("fail.gp2", "Main = fail");
    let mut command = folder.command(&["run", "fail.gp2", "-", "-o", "three.host"]);
    let ran = command
        .stdin(fs::File::open(folder.path("three.host")).unwrap())
        .output();
    assert_eq!(ran.unwrap().status.code(), Some(1));
    assert_eq!(folder.read("three.host"), THREE);
}

#[test]
fn standard_input_can_be_a_table_of_nodes() {
    let folder = Folder::new();
    folder.write("edges.csv", "source,target\r\na,b\r\n");
    let text = folder.run(
        &["convert", "edges.csv", "--nodes", "-"],
        "id,label\r\na,7\r\n",
        0,
    );
    assert!(text.contains("(a, 7)"), "{text}");
}

#[test]
fn the_repl_reads_lines_with_either_ending() {
    let folder = Folder::new();
    let input = format!("dec\r\n:save {}\r\n", folder.path("two here.host"));
    folder.run(&["repl", "count down.gp2", "three.host"], &input, 0);
    assert_eq!(folder.read("two here.host"), "[ (0, 2) | ]\n");
}

#[test]
fn a_watch_sees_a_save_that_keeps_the_length() {
    let folder = Folder::new();
    let mut command = folder.command(&["run", "count down.gp2", "three.host", "--watch"]);
    let mut child = command.spawn().unwrap();
    let mut results = BufReader::new(child.stdout.take().unwrap()).lines();
    let first = results.next();
    folder.write("three.host", "[ (7, 3) | ]\n");
    let second = results.next();
    child.kill().unwrap();
    child.wait().unwrap();
    let results = [first, second].map(|it| it.unwrap().unwrap());
    assert_eq!(results, ["[ (0, 0) | ]", "[ (7, 0) | ]"]);
}

#[test]
fn the_language_server_keeps_a_drive_letter() {
    let uri = "file:///c%3A/My%20Work/a.gp2";
    let document =
        format!(r#"{{"uri":"{uri}","languageId":"gp2","version":1,"text":"Main = x\r\n"}}"#);
    let messages = [
        r#""id":1,"method":"initialize","params":{"capabilities":{}}"#,
        r#""method":"initialized","params":{}"#,
        &format!(r#""method":"textDocument/didOpen","params":{{"textDocument":{document}}}"#),
        &format!(
            r#""id":2,"method":"textDocument/formatting","params":{{"textDocument":{document}}}"#
        ),
        r#""id":3,"method":"shutdown""#,
        r#""method":"exit""#,
    ];
    let framed = messages.map(|fields| {
        let body = format!(r#"{{"jsonrpc":"2.0",{fields}}}"#);
        format!("Content-Length: {}\r\n\r\n{body}", body.len())
    });
    let text = Folder::new().run(&["lsp"], &framed.concat(), 0);
    assert!(
        text.contains("publishDiagnostics") && text.contains(uri),
        "{text}"
    );
}

#[cfg(windows)]
mod windows {
    use std::os::windows::fs::OpenOptionsExt;

    use super::*;

    #[test]
    fn a_file_that_another_program_holds_is_left_as_it_was() {
        const SHARE_READ: u32 = 1;
        let folder = Folder::new();
        let mut options = fs::File::options();
        let _held = options
            .read(true)
            .share_mode(SHARE_READ)
            .open(folder.path("three.host"))
            .unwrap();
        let text = folder.run(
            &["run", "count down.gp2", "three.host", "-o", "three.host"],
            "",
            3,
        );
        assert!(text.contains("another program has it open"), "{text}");
        assert_eq!((&*folder.read("three.host"), folder.count()), (THREE, 2));
    }

    #[test]
    fn nul_takes_a_result() {
        let folder = Folder::new();
        assert_eq!(
            folder.run(&["run", "count down.gp2", "three.host", "-o", "NUL"], "", 0),
            ""
        );
        assert_eq!(folder.count(), 2);
    }

    #[test]
    fn a_star_stands_for_files() {
        let folder = Folder::new();
        folder.write("zero.host", ZERO);
        folder.run(
            &["run", "count down.gp2", "*.host", "--out-dir", "out"],
            "",
            0,
        );
        assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 2);
    }
}
