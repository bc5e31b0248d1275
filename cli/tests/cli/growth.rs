//! `gp2-jit growth`. Only counts are tested, as times depend on the machine.

use serde_json::Value;

use crate::support::{Folder, repository};

fn folder() -> Folder {
    let folder = Folder::new();
    for name in ["is-acyclic", "transitive-closure"] {
        let text = std::fs::read_to_string(repository(&format!("examples/{name}.gp2")));
        folder.write(&format!("{name}.gp2"), &text.unwrap());
    }
    folder
}

fn measure(arguments: &str) -> Value {
    let ran = folder().sh(&format!("gp2-jit growth {arguments} --timeout 1000 --json"));
    serde_json::from_str(&ran.exits(0).stdout).unwrap()
}

#[track_caller]
fn assert_exponent(growth: &Value, figure: &str, expected: f64) {
    let fitted = growth["exponents"][figure].as_f64().unwrap();
    assert!((fitted - expected).abs() < 0.1, "{figure}: {fitted}");
}

#[test]
fn the_exponents_tell_linear_from_quadratic() {
    let afresh = measure("is-acyclic.gp2 --shape list --max-nodes 1024 --no-incremental");
    assert_exponent(&afresh, "applications", 1.0);
    assert_exponent(&afresh, "candidates", 2.0);
    assert!(afresh["exponents"]["seconds"].is_f64());
    assert_eq!(afresh["rules"][0]["rule"], "strip");
    assert_eq!(afresh["sizes"][8]["applications"], 1023);

    let closure = measure("transitive-closure.gp2 --shape list --sizes 80,60,100");
    assert_exponent(&closure, "applications", 2.0);
    assert_eq!(closure["sizes"][0]["nodes"], 60);
}

#[test]
fn a_number_is_measured_against_its_size() {
    let growth = measure("down.gp2 --shape number --max-nodes 256");
    assert_exponent(&growth, "applications", 1.0);
}

#[test]
fn the_plot_has_a_line_for_each_shape() {
    let folder = folder();
    let growth = "gp2-jit growth is-acyclic.gp2 --shape star,cycle --sizes 10,20 --timeout 1000";
    let ran = folder.sh(&format!("{growth} --plot p.tex --plot-of applications"));
    ran.exits(0)
        .shows("Exponent")
        .says("fails on some of the largest cycle hosts");
    let plot = folder.read("p.tex");
    assert!(
        plot.contains("(20, 19)") && plot.contains(r"\addlegendentry{cycle}"),
        "{plot}"
    );
    folder.sh(&format!("{growth} --plot p.svg --log")).exits(0);
    assert_eq!(folder.read("p.svg").matches("<circle").count(), 4);
    folder
        .sh(&format!("{growth} --plot p.png"))
        .exits(2)
        .says(".svg");
}

#[test]
fn an_error_or_a_run_without_end_is_told() {
    let folder = folder();
    let ran = folder.sh("gp2-jit growth endless.gp2 --shape number --timeout 0.1");
    ran.exits(3).says("time limit");
    let ran = folder.sh("gp2-jit growth divide.gp2 --shape list --node-labels 0");
    ran.exits(3).says("division by zero");
    folder
        .sh("gp2-jit growth skip.gp2 --shape list --sizes 5")
        .exits(2)
        .says("two sizes");
}

#[test]
fn counts_that_follow_no_power_are_doubted() {
    let folder = folder();
    let doubling = "Main = split!  split(i: int) [ (n, i) | ] => [ (n, i - 1) (m, i - 1) | ]
        interface = {n} where i > 0";
    folder.write("doubling.gp2", doubling);
    let growth = |program| {
        let line = format!("gp2-jit growth {program} --shape number --sizes 4,8,16 --timeout 1000");
        folder.sh(&line).exits(0)
    };
    growth("doubling.gp2").says("the applications follow no one power");
    assert_eq!(growth("down.gp2").stderr, "");
}
