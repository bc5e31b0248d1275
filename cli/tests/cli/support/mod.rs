//! A scratch folder with a few programs and hosts, and a shell in it that finds the binary.

mod live;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use tempfile::TempDir;

pub(crate) use self::live::Live;

/// Makes every positive integer label one less.
pub(crate) const DEC: &str = "\
dec(i: int)
[ (n1, i) | ] => [ (n1, i - 1) | ]
interface = {n1}
where i > 0
";

pub(crate) const THREE: &str = "[ (0, 3) | ]\n";
pub(crate) const ZERO: &str = "[ (0, 0) | ]\n";

const FLIP: &str = "flip(i: int) [ (n1, i) | ] => [ (n1, 1 - i) | ] interface = {n1}\n";
const DIVIDE: &str = "divide(i: int)\n[ (n1, i) | ] => [ (n1, 6 / i) | ] interface = {n1}\n";

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn new() -> Self {
        let folder = Self::empty();
        folder.write("down.gp2", &format!("Main = dec!\n{DEC}"));
        folder.write("once.gp2", &format!("Main = dec\n{DEC}"));
        folder.write("skip.gp2", "Main = skip\n");
        folder.write("endless.gp2", &format!("Main = flip!\n{FLIP}"));
        folder.write("divide.gp2", &format!("Main = divide\n{DIVIDE}"));
        folder.write("three.host", THREE);
        folder.write("zero.host", ZERO);
        folder.write("broken.host", "[ (0, 1) | (0, 0, 7, empty) ]\n");
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a subfolder, sorted.
    pub(crate) fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Runs a shell script to its end.
    pub(crate) fn sh(&self, script: &str) -> Ran {
        let output = self.shell(script).stdin(Stdio::null()).output().unwrap();
        Ran {
            status: output.status.code(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn shell(&self, script: &str) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_gp2-jit")).parent().unwrap();
        // There a script of the same name starts the command of another platform.
        let binaries = env::var_os("GP2_JIT_FOLDER").map_or(built.to_owned(), PathBuf::from);
        let mut shell = Command::new("sh");
        shell
            .args(["-c", script])
            .current_dir(self.0.path())
            .env(
                "PATH",
                format!("{}:{}", binaries.display(), env::var("PATH").unwrap()),
            )
            .env("XDG_STATE_HOME", self.path("state"))
            .env("TERM", "xterm")
            .env_remove("NO_COLOR")
            .env_remove("CLICOLOR_FORCE");
        shell
    }
}

/// Whether the command under test is that for Windows.
pub(crate) fn is_wine() -> bool {
    env::var_os("GP2_JIT_FOLDER").is_some() && env::var_os("WINEPREFIX").is_some()
}

/// A text with a path that the command has put together.
pub(crate) fn joined(text: &str) -> String {
    text.replace('/', if is_wine() { "\\" } else { "/" })
}

/// A file of the repository.
pub(crate) fn repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(name)
}

/// What a finished script did. Each assertion returns it for the next.
#[derive(Debug)]
pub(crate) struct Ran {
    status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Ran {
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Standard output is exactly this.
    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        assert_eq!(self.stdout, text, "{self:#?}");
        self
    }

    /// Standard output contains this.
    #[track_caller]
    pub(crate) fn shows(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in {self:#?}");
        self
    }

    /// Standard error contains this.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub(crate) fn says_nothing(self) -> Self {
        assert_eq!(self.stderr, "");
        self
    }
}
