//! `run --random-matches`.

use std::collections::HashSet;

use crate::support::Folder;

#[test]
fn every_match_of_every_rule_comes_up_and_the_seed_repeats_it() {
    let folder = Folder::empty();
    let rule = |mark| format!("[ (n, x) | ] => [ (n, x # {mark}) | ] interface = {{n}}");
    // A set pays no heed to weights.
    let (red, blue) = (rule("red"), rule("blue"));
    let text = format!("Main = {{r, b}}  r(x: list) [1000000] {red}  b(x: list) {blue}");
    folder.write("pick.gp2", &text);
    folder.write("two.host", "[ (0, 1) (1, 2) | ]");
    let results = |flags| {
        let script =
            format!("for n in $(seq 30); do gp2-jit run pick.gp2 two.host --seed $n {flags}; done");
        folder.sh(&script).exits(0).stdout
    };
    let kinds = |text: &str| HashSet::<_>::from_iter(text.split_terminator("]\n")).len();
    let random = results("--random-matches");
    assert_eq!((kinds(&random), kinds(&results(""))), (4, 1));
    assert_eq!(random, results("--random-matches"));
}
