//! `-o` loses nothing, and a closed pipe is no error.

use std::os::unix::process::ExitStatusExt;
use std::thread;

use nix::sys::signal::Signal;

use crate::support::{DEC, Folder, Live, THREE, ZERO, is_wine};

#[test]
fn a_result_can_replace_its_host() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit run down.gp2 three.host -o three.host")
        .exits(0)
        .prints("")
        .says_nothing();
    assert_eq!(folder.read("three.host"), ZERO);
}

#[test]
fn a_failure_replaces_an_old_result_but_never_the_host() {
    let folder = Folder::new();
    let line = "No output graph: rule dec not applicable.\n";
    folder
        .sh("gp2-jit run once.gp2 zero.host -o three.host")
        .exits(1)
        .says(line);
    assert_eq!(folder.read("three.host"), line);
    for arguments in [
        "zero.host -o ./zero.host",
        "- -o zero.host < zero.host",
        "link -o zero.host",
    ] {
        let ran = folder.sh(&format!(
            "ln -sf zero.host link; gp2-jit run once.gp2 {arguments}"
        ));
        ran.exits(1).says(line).says("left as it was");
        assert_eq!(folder.read("zero.host"), ZERO);
    }
}

#[test]
fn an_error_leaves_the_file_alone() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit run divide.gp2 zero.host -o three.host")
        .exits(3);
    folder
        .sh("gp2-jit run down.gp2 broken.host -o three.host")
        .exits(2);
    folder
        .sh("gp2-jit run divide.gp2 zero.host -o new.host")
        .exits(3);
    assert_eq!(folder.read("three.host"), THREE);
    assert!(!folder.path("new.host").exists());
}

#[test]
fn inputs_are_not_overwritten_by_mistake() {
    let folder = Folder::new();
    let refused = |flags: &str, role: &str| {
        let ran = folder.sh(&format!("gp2-jit run down.gp2 three.host {flags}"));
        ran.exits(2).says(&format!("would overwrite the {role}"));
    };
    refused("-o down.gp2", "program");
    refused("--trace down.gp2", "program");
    refused("--trace three.host", "host");
    refused("--trace new -o ./new", "result");
    refused("--watch -o three.host", "host");
}

#[test]
fn no_graph_replaces_a_program_unless_it_is_forced() {
    let commented = format!("{}Main = skip", "// licence\n".repeat(2000));
    let programs = [
        ("out/zero.host", "Main = skip"),
        ("out/zero.host", DEC),
        ("out/zero.host", &commented),
        ("out/unfinished.gp2", "// to do"),
    ];
    for (name, program) in programs {
        let commands = [
            format!("run down.gp2 three.host -o {name}"),
            format!("run skip.gp2 three.host --trace {name}"),
            format!("convert three.host --to dot -o {name}"),
            format!("generate list 3 -o {name}"),
            format!("draw down.gp2 --to svg -o {name}"),
        ];
        let batch =
            (name == "out/zero.host").then(|| "run skip.gp2 zero.host --out-dir out".into());
        for command in commands.into_iter().chain(batch) {
            let folder = Folder::new();
            folder.write(name, program);
            let ran = folder.sh(&format!("gp2-jit {command}"));
            ran.exits(2).says("holds a program").says("`--force`");
            assert_eq!(folder.read(name), program);
            folder.sh(&format!("gp2-jit {command} --force")).exits(0);
            assert_ne!(folder.read(name), program);
            // What we wrote is no program, even under a program's name.
            folder.sh(&format!("gp2-jit {command}")).exits(0);
        }
    }
}

#[test]
fn a_name_that_promises_another_format_gets_a_warning() {
    let folder = Folder::new();
    for name in ["r.png", "r.PDF", "r.jpg"] {
        let ran = folder.sh(&format!("gp2-jit run down.gp2 three.host -o {name}"));
        ran.exits(0).says("GP 2 text").says(".svg").says("dot -T");
        assert_eq!(folder.read(name), ZERO);
    }
    for name in ["r.gml", "r.mtx", "r.host.gz"] {
        let ran = folder.sh(&format!("gp2-jit convert zero.host -o {name}"));
        ran.exits(0).says("GP 2 text");
        folder.sh(&format!("gp2-jit convert {name}")).prints(ZERO);
    }
}

#[test]
fn permissions_and_links_survive() {
    let folder = Folder::new();
    let script = "chmod 604 zero.host; ln -s zero.host link; umask 077
        gp2-jit run skip.gp2 three.host -o link && test -L link && ls -l zero.host";
    folder.sh(script).exits(0).shows("-rw----r--");
    assert_eq!(folder.read("zero.host"), THREE);
    let script =
        "ln -s new dangling; umask 027; gp2-jit run skip.gp2 three.host -o dangling; ls -l new";
    folder.sh(script).exits(0).shows("-rw-r-----");
}

/// An access control list in Linux's form, by which user 4321 may write and the group only read.
#[cfg(target_os = "linux")]
fn access_list() -> Vec<u8> {
    const NOBODY: u32 = u32::MAX;
    let entries = [
        (1, 6, NOBODY),
        (2, 6, 4321),
        (4, 4, NOBODY),
        (16, 6, NOBODY),
        (32, 0, NOBODY),
    ];
    let words = entries.map(|(tag, rights, id)| [tag | rights << 16, id]);
    let words = [2].iter().chain(words.as_flattened());
    words.flat_map(|word| word.to_le_bytes()).collect()
}

#[test]
#[cfg(target_os = "linux")]
fn extended_attributes_survive_and_none_is_gained() {
    const ACL: &str = "system.posix_acl_access";
    for (name, script) in [
        ("messy.gp2", "gp2-jit fmt messy.gp2"),
        ("zero.host", "gp2-jit run skip.gp2 three.host -o zero.host"),
        (
            "zero.host",
            "echo :save zero.host | gp2-jit repl skip.gp2 three.host",
        ),
    ] {
        for list in [Some(access_list()), None] {
            let folder = Folder::new();
            folder.write("messy.gp2", "Main=skip");
            let (path, before) = (folder.path(name), folder.read(name));
            let prepared = xattr::set(&path, "user.note", b"mine").and_then(|()| match &list {
                Some(list) => xattr::set(&path, ACL, list),
                None => xattr::set(folder.path("."), "system.posix_acl_default", &access_list()),
            });
            match prepared {
                Err(error) if error.raw_os_error() == Some(libc::ENOTSUP) => return,
                other => other.unwrap(),
            }
            let permissions = path.metadata().unwrap().permissions();
            folder.sh(script).exits(0);
            assert_ne!(folder.read(name), before);
            assert_eq!(xattr::get(&path, "user.note").unwrap().unwrap(), b"mine");
            assert_eq!(xattr::get(&path, ACL).unwrap(), list);
            assert_eq!(path.metadata().unwrap().permissions(), permissions);
        }
    }
}

#[test]
fn a_descriptor_that_is_open_for_reading_is_not_written_to() {
    let folder = Folder::new();
    for flags in ["- -o /dev/stdin <", "zero.host -o /dev/fd/3 3<"] {
        let script = format!("gp2-jit run down.gp2 {flags} three.host");
        folder.sh(&script).exits(2).says("cannot write to /dev/");
        assert_eq!(folder.read("three.host"), THREE);
    }
}

#[test]
fn pipes_and_open_descriptors_are_written_to() {
    let folder = Folder::new();
    let script =
        "mkfifo pipe; gp2-jit run down.gp2 three.host -o pipe & cat pipe; wait; test -p pipe";
    folder.sh(script).exits(0).prints(ZERO);
    for (name, redirection) in [("/dev/stdout", ">>"), ("/dev/fd/3", "3>>")] {
        folder.write("log", "earlier\n");
        folder
            .sh(&format!(
                "gp2-jit run down.gp2 three.host -o {name} {redirection} log"
            ))
            .exits(0);
        assert_eq!(folder.read("log"), format!("earlier\n{ZERO}"));
    }
}

#[test]
fn a_bad_destination_is_found_before_the_run() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("-o nowhere/out.host", "its folder does not exist"),
        ("-o .", "it names a folder"),
        ("-o new/", "it names a folder"),
        (
            "-o zero.host/out",
            if is_wine() {
                "path not found"
            } else {
                "not a directory"
            },
        ),
        ("--trace nowhere/trace.html", "its folder does not exist"),
        ("--out-dir zero.host", "cannot make the folder"),
    ] {
        folder
            .sh(&format!("gp2-jit run endless.gp2 zero.host {flags}"))
            .exits(2)
            .says(cause);
    }
}

#[test]
fn a_write_that_runs_out_of_room_changes_nothing() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit generate list 10000 -o list.host")
        .exits(0);
    let (names, host) = (folder.list("."), folder.read("list.host"));
    let ran = folder.sh("ulimit -f 16; gp2-jit run skip.gp2 list.host -o list.host");
    ran.exits(3)
        .says("cannot write to list.host")
        .says("the file is as it was");
    assert_eq!((folder.list("."), folder.read("list.host")), (names, host));
}

#[test]
fn a_signal_in_mid_write_changes_nothing() {
    // Wine makes Ctrl-C of the first, and ends a process unasked for the second.
    let signals = [Signal::SIGINT, Signal::SIGTERM];
    for &signal in &signals[..if is_wine() { 1 } else { 2 }] {
        let folder = Folder::empty();
        folder.write("old.host", THREE);
        let mut writer = Live::piped(&folder, "gp2-jit generate discrete 4000000000 -o old.host");
        let is_growing = |name: &String| {
            folder
                .path(name)
                .metadata()
                .is_ok_and(|file| file.len() > 1000)
        };
        while !folder.list(".").iter().any(is_growing) {
            thread::yield_now();
        }
        writer.signal(signal);
        match writer.wait() {
            // The low byte of `STATUS_CONTROL_C_EXIT`.
            status if is_wine() => assert_eq!(status.code(), Some(0x3a)),
            status => assert_eq!(status.signal(), Some(signal as i32)),
        }
        assert_eq!(folder.list("."), ["old.host"]);
        assert_eq!(folder.read("old.host"), THREE);
    }
}

#[test]
fn a_closed_pipe_ends_us_quietly() {
    let folder = Folder::new();
    folder
        .sh("gp2-jit generate list 100000 -o list.host")
        .exits(0);
    for command in [
        "generate list 4000000000",
        "run skip.gp2 list.host",
        "run skip.gp2 list.host --watch",
        "convert list.host --to dot",
    ] {
        let ran = folder.sh(&format!(
            "(gp2-jit {command}; echo $? > status) | head -n 1"
        ));
        assert_eq!(
            (&*ran.stderr, &*folder.read("status")),
            ("", "0\n"),
            "{command}"
        );
    }
}
