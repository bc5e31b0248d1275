//! Follows `docs/tutorial.md` and `docs/explore.md` as a reader would.
//!
//! A block fenced as `text file=NAME` is saved under that name. In a `console` block, each line
//! after `$ ` is run, and what it prints must be what the page shows. Only times may differ,
//! and a line `...` stands for the rest of the output.

use std::fs;

use crate::support::{Folder, repository};

#[test]
fn the_tutorial_does_what_it_says() {
    let page = fs::read_to_string(repository("docs/tutorial.md")).unwrap();
    assert!(follow_page(&page).read("trace.html").contains("<html"));
}

#[test]
fn the_page_on_exploring_does_what_it_says() {
    let page = fs::read_to_string(repository("docs/explore.md")).unwrap();
    follow_page(&page);
}

#[test]
fn the_page_on_testing_does_what_it_says() {
    let page = fs::read_to_string(repository("docs/claims.md")).unwrap();
    // The exponent of a time is never the same.
    follow_page(page.split_once("## Growth").unwrap().0);
}

fn follow_page(page: &str) -> Folder {
    let folder = Folder::empty();
    for block in page.split("```").skip(1).step_by(2) {
        let (kind, body) = block.split_once('\n').unwrap();
        match kind.strip_prefix("text file=") {
            Some(name) => folder.write(name, body),
            None if kind == "console" => follow(&folder, body),
            None => panic!("a block of kind {kind:?} would go untested"),
        }
    }
    folder
}

#[test]
#[ignore = "needs GNU parallel"]
fn the_recipe_for_a_large_batch_runs_every_host() {
    let page = fs::read_to_string(repository("docs/command-line.md")).unwrap();
    let mut blocks = page.split("```").filter_map(|it| it.strip_prefix("sh\n"));
    let recipe = blocks.find(|block| block.contains("parallel")).unwrap();
    let folder = Folder::empty();
    folder.write("prog.gp2", "Main = skip");
    let hosts = "mkdir hosts; for n in $(seq 150); do echo '[ | ]' > hosts/$n.host; done";
    folder
        .sh(&format!("{hosts}; export PARALLEL_HOME=$PWD; {recipe}"))
        .exits(0);
    assert_eq!(folder.read("summary.jsonl").lines().count(), 150);
    assert_eq!(fs::read_dir(folder.path("results")).unwrap().count(), 150);
}

fn follow(folder: &Folder, block: &str) {
    for step in format!("\n{block}").split("\n$ ").skip(1) {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let printed = folder.sh(&format!("({command}) 2>&1")).stdout;
        let (shown, mut printed) = (lines(shown), lines(&printed));
        if let Some(rest) = shown.iter().position(|line| line == "...") {
            printed.truncate(rest);
            printed.push("...".to_owned());
        }
        assert_eq!(printed, shown, "$ {command}");
    }
}

/// The lines of a text that are not blank, without their alignment and their times.
fn lines(text: &str) -> Vec<String> {
    let is_unit = |word: &str| matches!(word.trim_end_matches([')', ':']), "ms" | "s");
    let steady = |line: &str| {
        let mut words = Vec::new();
        for word in line.split_whitespace() {
            match words.last_mut() {
                Some(number) if is_unit(word) => *number = "TIME",
                _ => words.push(word),
            }
        }
        words.join(" ")
    };
    let lines = text.lines().map(steady).filter(|line| !line.is_empty());
    let mut lines: Vec<_> = lines.collect();
    // The rows of a profile are in the order of their times.
    for rows in lines.chunk_by_mut(|a, b| is_profile_row(a) && is_profile_row(b)) {
        rows.sort();
    }
    lines
}

fn is_profile_row(line: &str) -> bool {
    matches!(
        line.split(' ').collect::<Vec<_>>()[..],
        [_, _, _, _, _, "TIME"]
    )
}
