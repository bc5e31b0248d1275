//! Random programs in other words give the same results, for the same work.

use gp2_jit::{Audit, Options, Outcome, Program, Source, Stage};
use gp2_reword::{Way, reword, ways_of};
use gp2_tests::case::Case;
use gp2_tests::generate::Family;
use gp2_tests::graph::Graph;
use gp2_tests::product;

fn compile(text: &str) -> Program {
    Program::compile(&Source::new("program", text)).unwrap()
}

#[test]
fn a_rewording_has_only_the_results_of_the_original() {
    for family in [Family::Language, Family::Idioms, Family::WakeUps] {
        for seed in 0..40 {
            let original = family.case(seed);
            let program = reword(&original.program, seed, &ways_of(seed)).unwrap();
            let case = Case {
                program,
                ..original
            };
            product::check_briefly(&case, seed).unwrap_or_else(|fault| panic!("{case}\n{fault}"));
        }
    }
}

#[test]
fn a_rewording_takes_the_same_work() {
    let ways = Vec::from_iter(Way::ALL.into_iter().filter(|it| !it.splits_rules()));
    let options = Options::default().audit(Audit {
        hasty: true,
        ..Audit::default()
    });
    for seed in 0..12 {
        let case = Family::MidSize.case(seed);
        let reworded = reword(&case.program, seed, &ways).unwrap();
        let [(result, work), (other_result, other_work)] = [&case.program, &reworded].map(|text| {
            let (outcome, report) =
                compile(text).run_with_report(case.host.parse().unwrap(), &options);
            let Ok(Outcome::Graph(result)) = outcome else {
                panic!("{text}\ngives {outcome:?}");
            };
            let result: Graph = result.to_string().parse().unwrap();
            (result.fingerprint(), report.steps + report.upkeep)
        });
        assert_eq!(result, other_result, "{reworded}");
        assert!(
            4 * work.max(other_work) <= 5 * work.min(other_work),
            "{work} for\n{}\nbut {other_work} for\n{reworded}",
            case.program
        );
    }
}

/// The printed plan of a program whose only rule has this left side and condition.
fn plan_of(main: &str, left: &str, condition: &str) -> String {
    let text = format!(
        "Main = ({main}); P  P = r
        r(i, j, k: int; x: list) [ {left} | ] => [ (a, i # red) (b, i + j) | ] interface = {{a, b}}
        where {condition}
        s() [ (n, 0) | ] => [ | ] interface = {{}}"
    );
    compile(&text)
        .explain(None, None, Stage::Plan, &Options::default())
        .unwrap()
}

#[test]
fn conditions_that_mean_the_same_have_one_plan() {
    let kinds: [&[&str]; 6] = [
        &[
            "i < j",
            "j > i",
            "not i >= j",
            "i - j < 0",
            "i <= j and i != j",
            "2 * i + 1 <= 2 * j",
        ],
        &[
            "i != j",
            "i < j or j < i",
            "not (i <= j and i >= j)",
            "i : 1 != j : 1",
        ],
        &[
            "i = j + 1",
            "j = i - 1",
            "i > j and i < j + 2",
            r#""k" : i = "k" : 1 + j"#,
        ],
        &["indeg(a) = 0", "indeg(a) < 1", "not indeg(a) > 0"],
        &["edge(a, b) and i * j > 3", "j * i >= 4 and edge(a, b)"],
        &["i < j or i = 7", "not (7 != i and j <= i)"],
    ];
    let mut plans = Vec::new();
    for conditions in kinds {
        let plan = plan_of("r!", "(a, i) (b, j)", conditions[0]);
        for condition in conditions {
            assert_eq!(
                plan_of("r!", "(b, j) (a, i)", condition),
                plan,
                "{condition}"
            );
        }
        assert!(!plans.contains(&plan), "{conditions:?} means something new");
        plans.push(plan);
    }
}

#[test]
fn loops_that_mean_the_same_have_one_plan() {
    let plan = |main| plan_of(main, "(a, i) (b, j)", "i < j");
    for main in [
        "P!",
        "(P; skip)!",
        "(try r else break)!",
        "(if P then r else break)!",
        "try r then P!",
    ] {
        assert_eq!(plan(main), plan("r!"), "{main}");
    }
    for main in [
        "(try r else s)!",
        "(r!; try s else break)!",
        "(try P else (try s else break))!",
    ] {
        assert_eq!(plan(main), plan("{r, s}!"), "{main}");
    }
    assert_ne!(plan("(r!; s)!"), plan("{r, s}!"));
}
