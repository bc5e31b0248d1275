//! The page that steps through a run.
//!
//! All drawing is done here: each state of each node and edge becomes a piece of SVG, and a step is
//! a list of pieces to hide and to show. The page's script only carries those lists out. The shape
//! of the data is declared at the top of `page/run.js`.

mod animation;
pub(crate) mod derivation;
mod film;
mod listing;
mod steps;

use std::collections::BTreeSet;

use gp2_graph::{Declares, Error, Outcome, Source, Trace};
use serde_json::{Map, Value, json};

use crate::picture::Picture;
use film::Film;
use listing::Listing;
use steps::counted;

const SCRIPT: &str = concat!(
    include_str!("page/run.js"),
    include_str!("page/camera.js"),
    include_str!("page/host.js"),
    include_str!("page/panels.js"),
    include_str!("page/log.js"),
    include_str!("page/controls.js"),
);

/// An HTML page that steps through a run, and needs no other file.
///
/// `program` is the `gp2_jit::Program` that was compiled from `source`. The trace and the outcome come from
/// `Program::run_with_report` under `Options::trace`. Where the graph is too large to draw, the page
/// shows the surroundings of each step.
pub fn trace_page(
    program: &impl Declares,
    source: &Source,
    trace: &Trace,
    outcome: &Result<Outcome, Error>,
) -> String {
    let (kind, ending) = describe(outcome);
    let declarations = program.all_declared();
    let spans = trace.steps.iter().map(|step| &step.span);
    let listing = Listing::new(
        source.text(),
        spans.chain(declarations.iter().map(|d| &d.span)),
    );

    let called: BTreeSet<_> = trace
        .steps
        .iter()
        .filter_map(|it| it.event.rule())
        .collect();
    let declared = declarations
        .iter()
        .filter(|d| called.contains(d.name.as_str()));
    let rules = declared.filter_map(|rule| {
        let picture = Picture::of_rule(&program.picture_of(&rule.name).ok()?).to_svg();
        let text = listing.pieces_of(&rule.span);
        Some((rule.name.clone(), json!({"picture": picture, "text": text})))
    });

    let film = Film::new(trace);
    let reasons = match outcome {
        Ok(Outcome::Failed(failure)) => failure.diagnoses(),
        _ => &[],
    };
    let cycle = match outcome {
        Err(Error::Endless { since, .. }) => Some(since),
        _ => None,
    };
    let data = json!({
        "file": source.name(),
        "listing": listing.to_json(),
        "rules": rules.collect::<Map<_, _>>(),
        "steps": steps::steps(trace, &film, &listing),
        "animation": animation::animation(&film),
        "cut": trace.cut,
        "ending": ending,
        "outcome": kind,
        "reasons": Value::from_iter(reasons.iter().map(ToString::to_string)),
        "cycleAfter": cycle,
        "partial": trace.partial,
        "applications": trace.applications,
        // A script's numbers have too few digits.
        "seed": trace.seed.map(|seed| seed.to_string()),
    });
    fill_in(&data)
}

/// How a run ended: a word for the script, and a text for the reader.
fn describe(outcome: &Result<Outcome, Error>) -> (&'static str, String) {
    match outcome {
        Ok(Outcome::Graph(graph)) => (
            "result",
            format!(
                "The result has {}, {}.",
                counted(graph.node_count(), "node"),
                counted(graph.edge_count(), "edge")
            ),
        ),
        Ok(Outcome::Failed(failure)) => ("failure", failure.to_string()),
        Err(Error::Endless { .. }) => ("endless", "The program can run for ever.".to_owned()),
        Err(error) => ("error", error.render(false)),
    }
}

fn fill_in(data: &Value) -> String {
    // Without a `<`, no label can close the script element or open a comment in it.
    let data = data.to_string().replace('<', "\\u003c");
    include_str!("page/page.html")
        .replacen("/* the style */", include_str!("page/style.css"), 1)
        .replacen("/* the script */", SCRIPT, 1)
        .replacen("\"the run\"", &data, 1)
}
