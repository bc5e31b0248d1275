//! `generate all`: a file for each graph of a family.

use std::fs;
use std::path::Path;

use gp2_jit::{Family, Options};

use crate::output::Destination;
use crate::output::form::Form;
use crate::problem::{Problem, Result, cause};
use crate::{human, progress, terminal};

/// More files than anyone means to ask for.
const MOST_FILES: f64 = 1e7;

pub(super) fn write(
    family: &Family,
    nodes: usize,
    (folder, format): (&Path, Form),
    force: bool,
) -> Result<()> {
    if family.estimate(nodes) > MOST_FILES {
        let message = format!("there are too many such graphs on {nodes} nodes to write them all");
        return Err(Problem::usage(message).with_hint(
            "take fewer nodes or labels, or a narrower family such as --acyclic or --tree",
        ));
    }
    // The count settles the width of the numbers, with which the names sort in order.
    let graphs = || family.all(nodes, &Options::default());
    let count = || graphs().try_fold(0, |count, graph| graph.map(|_| count + 1));
    let count: usize = progress::showing(|| "counting the graphs".to_owned(), count)?;
    let (name, width) = (folder.display(), count.to_string().len());
    fs::create_dir_all(folder).map_err(|error| {
        Problem::usage(format!("cannot make the folder {name}: {}", cause(&error)))
    })?;
    let all = human::count(count, "graph");
    let write = |(graph, number): (std::result::Result<_, _>, usize)| {
        let file = folder.join(format!("{nodes}-{number:0width$}.{}", format.extension()));
        let destination = Destination::new(Some(&file))?.sparing_programs(force)?;
        destination.write_graph(&graph?, format)
    };
    progress::showing(
        || format!("writing {all}"),
        || graphs().zip(1..).try_for_each(write),
    )?;
    terminal::say(format!("{all} written to {name}"));
    if namesakes(folder, nodes, format) > count {
        terminal::warn(&format!(
            "{name} also holds other files named {nodes}-…, which were there before"
        ));
    }
    Ok(())
}

/// How many files are named as these graphs are.
fn namesakes(folder: &Path, nodes: usize, format: Form) -> usize {
    let (start, end) = (format!("{nodes}-"), format!(".{}", format.extension()));
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    (names.filter(|name| name.starts_with(&start) && name.ends_with(&end))).count()
}
