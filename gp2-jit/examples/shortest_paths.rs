//! Builds a few road maps in code, and runs one compiled program on all of them at once.
//!
//! Run it with `cargo run --example shortest_paths`.

use std::thread;
use std::time::Duration;

use gp2_jit::{Atom, Error, Graph, Label, Options, Outcome, Program, Source};

const PROGRAM: &str = "
    Main = {reach, shorten}!

    reach(d, w: int)
    [ (a, d) (b, empty) | (e, a, b, w) ] => [ (a, d) (b, d + w) | (e, a, b, w) ]
    interface = {a, b}

    shorten(d, w, old: int)
    [ (a, d) (b, old) | (e, a, b, w) ] => [ (a, d) (b, d + w) | (e, a, b, w) ]
    interface = {a, b} where d + w < old";

fn number(value: i64) -> Label {
    Label {
        list: vec![Atom::Int(value)],
        ..Label::default()
    }
}

/// Two ways from home to work, one of them over a bridge.
fn roads(toll: i64) -> Result<Graph, Error> {
    let mut map = Graph::new();
    let home = map.add_node(Some("home"), &number(0))?;
    let bridge = map.add_node(Some("bridge"), &Label::default())?;
    let work = map.add_node(Some("work"), &Label::default())?;
    map.add_edge(home, work, &number(10))?;
    map.add_edge(home, bridge, &number(3))?;
    map.add_edge(bridge, work, &number(toll))?;
    Ok(map)
}

fn distances(program: &Program, toll: i64) -> Result<String, Error> {
    let options = Options::default().timeout(Duration::from_secs(5));
    Ok(match program.run(roads(toll)?, &options)? {
        Outcome::Graph(map) => {
            let each = map
                .nodes()
                .map(|node| format!("{} {}", node.name, node.label));
            each.collect::<Vec<_>>().join(", ")
        }
        Outcome::Failed(failure) => failure.to_string(),
    })
}

fn main() -> Result<(), Error> {
    let program = &Program::compile(&Source::new("roads.gp2", PROGRAM))?;
    thread::scope(|scope| {
        let runs = [1, 5, 20].map(|toll| (toll, scope.spawn(move || distances(program, toll))));
        for (toll, run) in runs {
            println!(
                "toll {toll}: {}",
                run.join().expect("a run does not panic")?
            );
        }
        Ok(())
    })
}
