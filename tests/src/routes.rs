//! Tests the planner against itself: runs every join order of a small rule, and compares the work of
//! the one that it chooses with that of the best.

use std::collections::HashSet;
use std::error::Error;

use gp2_jit::{Audit, Graph, Options, Program, Source, Stage};

use crate::generate::join;

/// The chosen order may do this many times the work of the best.
const MOST_EXCESS: u64 = 3;
/// No search is followed beyond this much work.
const MOST_WORK: u64 = 1_000_000;
/// The choices that make up an order: the node to scan, and a move for each further node and edge.
const DIGITS: u32 = 7;

/// Checks one random rule. An error holds the rule, the work of both orders, and their plans.
pub fn check(seed: u64) -> Result<(), Box<dyn Error>> {
    let [text, host] = join(seed);
    let (program, host) = (
        Program::compile(&Source::new("join", &text))?,
        host.parse::<Graph>()?,
    );
    let options = |route, most| {
        Options::default().audit(Audit {
            fixed_search: Some(most),
            hasty: true,
            route,
            ..Audit::default()
        })
    };
    // Every search is allowed a pass over the graph.
    let pass = (host.node_count() + host.edge_count()) as u64;
    let work = |route, most| {
        let (_, report) = program.run_with_report(host.try_clone()?, &options(route, most));
        Ok::<_, gp2_jit::Error>(report.steps + report.upkeep + pass)
    };
    let plan = |route, host| {
        let text = program.explain(Some("r"), host, Stage::Plan, &options(route, 0))?;
        let fitted = text.lines().skip_while(|it| !it.contains("fitted"));
        let loops = fitted.map(str::trim).filter(|it| it.starts_with("for "));
        Ok::<_, gp2_jit::Error>(Vec::from_iter(loops).join("\n"))
    };

    let chosen = work(None, MOST_WORK)?;
    let (mut waiting, mut plans, mut best) = (vec![0], HashSet::new(), (chosen, None));
    while let Some(route) = waiting.pop().filter(|_| chosen > MOST_EXCESS * pass) {
        if plans.insert(plan(Some(route), None)?) {
            let most = best.0.min(chosen / MOST_EXCESS) - pass;
            best = best.min((work(Some(route), most)?, Some(route)));
            waiting.extend((0..DIGITS).map(|digit| route + 8_u64.pow(digit)));
        }
    }
    if chosen <= MOST_EXCESS * best.0 {
        return Ok(());
    }
    let (own, other) = (plan(None, Some(&host))?, plan(best.1, Some(&host))?);
    let excess = chosen / best.0;
    Err(format!(
        "{text}\nThe work is {chosen} for\n{own}\n\nand {excess} times less for\n{other}\n"
    )
    .into())
}
