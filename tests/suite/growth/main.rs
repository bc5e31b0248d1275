//! Counts the work of a program on a host and on one ten times as large.

mod hosts;
mod hubs;
mod labels;
mod optimisation;
mod orders;
mod reference;
mod relaxations;
mod searches;
mod symbolic;
mod wording;
mod workload;

use std::collections::HashSet;
use std::process::ExitCode;

use gp2_jit::{Options, Program, RuleProfile, Source};
use libtest_mimic::{Arguments, Failed, Trial};

use self::workload::{Job, Workload, linearithmic};

fn main() -> ExitCode {
    let kinds = [
        ("searches", searches::workloads()),
        ("orders", orders::workloads()),
        ("relaxations", relaxations::workloads()),
        ("hubs", hubs::workloads()),
        ("labels", labels::workloads()),
        ("optimisation", optimisation::workloads()),
        ("symbolic", symbolic::workloads()),
    ];
    let mut trials = vec![Trial::test(
        "plain searches exceed the bound",
        plain_searches_exceed_the_bound,
    )];
    trials.push(Trial::test(
        "n^1.5 does not pass as n log n",
        a_power_exceeds_the_bound,
    ));
    trials.push(Trial::test(
        "a rule of a large set costs one pass, and no change that is not its own",
        rules_of_a_large_set_cost_one_pass,
    ));
    trials.push(Trial::test(
        "a step of a large set calls only the rules that it concerns",
        idle_rules_are_not_called,
    ));
    for (kind, workloads) in kinds {
        let mut programs = HashSet::new();
        // A name with a comma is that of another wording.
        for workload in workloads
            .iter()
            .filter(|it| !it.name.contains(',') && programs.insert(&it.program))
        {
            let (name, workload) = (
                format!("reworded {kind}: {}", workload.name),
                workload.clone(),
            );
            trials.push(Trial::test(name, move || workload.check_rewordings()));
        }
        for workload in workloads.iter().flat_map(Workload::and_loop_shapes) {
            let name = format!("{kind}: {}", workload.name);
            trials.push(Trial::test(name, move || workload.check()));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// Shows that the measure tells linear from quadratic, and that the option does turn it all off.
fn plain_searches_exceed_the_bound() -> Result<(), Failed> {
    let workload = searches::pruning().at_size(500);
    let [small, large] = workload.measure(Options::default().incremental(false))?;
    assert!(
        large > 5 * workload.bound * small,
        "{small} units of work, then {large}"
    );
    Ok(())
}

/// Shows that the measure tells n log n from a loop of n^1.5 rounds.
fn a_power_exceeds_the_bound() -> Result<(), Failed> {
    let job = |size: usize| {
        let host = format!("[ (0(R), {}) | ]", size * size.isqrt());
        Job::new(host.parse().unwrap(), |result| result.nodes.len() == 1)
    };
    let workload = Workload {
        program: "Main = down! down(i: int) [ (n(R), i) | ] => [ (n(R), i - 1) | ] interface = {n} where i > 0".into(),
        ..linearithmic("searches/sum", "a counter", job)
    };
    let [small, large] = workload.measure(Options::default())?;
    assert!(
        large > workload.bound * small,
        "{small} units of work, then {large}"
    );
    Ok(())
}

fn rules_of_a_large_set_cost_one_pass() -> Result<(), Failed> {
    const NODES: u64 = 4000;
    let work = |operators| {
        let (text, job) = symbolic::lowering(operators, NODES as usize);
        let program = Program::compile(&Source::new("lowering", &text))?;
        job.run(&program, &workload::frugal(Options::default()))
    };
    let (few, many) = (work(9)?, work(36)?);
    let more_rules = 2 * (36 - 9);
    assert!(
        many < few + more_rules * NODES * 3 / 2,
        "{few} units of work, then {many}"
    );
    Ok(())
}

fn idle_rules_are_not_called() -> Result<(), Failed> {
    let (text, job) = symbolic::lowering(36, 20_000);
    let program = Program::compile(&Source::new("lowering", &text))?;
    let options = workload::frugal(Options::default()).profile(true);
    let (_, report) = program.run_with_report(job.host.to_string().parse()?, &options);
    let sum = |count: fn(&RuleProfile) -> u64| report.profile.iter().map(count).sum::<u64>();
    let (calls, applications) = (sum(|it| it.calls), sum(|it| it.applications));
    assert!(
        applications > 1000 && calls < 5 * applications,
        "{calls} calls for {applications}"
    );
    Ok(())
}
