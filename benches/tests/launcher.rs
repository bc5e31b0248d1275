//! The launcher reports the figures of the measured process, and of nothing else.

#![cfg(unix)]

use std::hint::black_box;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};

const MEGABYTE: usize = 1 << 20;

/// The peak memory in bytes and the status of a shell script.
fn launch(limit: &str, script: &str) -> (usize, ExitStatus) {
    let folder = tempfile::tempdir().unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_gp2-bench"))
        .args(["--launch", limit, "sh", "-c", script])
        .current_dir(&folder)
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let figures: Vec<&str> = text.split_whitespace().collect();
    (
        figures[1].parse().unwrap(),
        ExitStatus::from_raw(figures[2].parse().unwrap()),
    )
}

#[test]
fn the_memory_of_the_caller_is_not_counted() {
    let ballast = black_box(vec![1u8; 64 * MEGABYTE]);
    let (peak, status) = launch("600", "echo output; exit 3");
    assert!(peak < ballast.len() / 4, "{peak}");
    assert_eq!(status.code(), Some(3));
}

#[test]
fn the_memory_of_the_process_is_counted() {
    let (peak, _) = launch(
        "600",
        "exec dd if=/dev/zero of=/dev/null bs=33554432 count=1",
    );
    assert!((32 * MEGABYTE..64 * MEGABYTE).contains(&peak), "{peak}");
}

#[test]
fn an_endless_process_is_cut_off() {
    assert_eq!(
        launch("0.05", "exec sleep 600").1.signal(),
        Some(libc::SIGALRM)
    );
}
