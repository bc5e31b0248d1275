//! The flags that say what kind of host to make.

use gp2_jit::{Atom, Family, Label, Mark};

const HEADING: &str = "Kinds of host";
/// The most labels in a list.
const MOST_LABELS: usize = 1_000_000;

/// The flags that choose which edges a host may have.
#[derive(clap::Args, Default, PartialEq)]
pub(crate) struct Structure {
    /// Only graphs without a directed cycle
    #[arg(long, help_heading = HEADING)]
    acyclic: bool,

    /// Only graphs in one piece, whatever the direction of their edges
    #[arg(long, help_heading = HEADING)]
    connected: bool,

    /// Only trees, whose edges point away from the top
    #[arg(long, help_heading = HEADING)]
    tree: bool,

    /// Also graphs with loops
    #[arg(long, conflicts_with_all = ["acyclic", "tree"], help_heading = HEADING)]
    loops: bool,

    /// Also graphs with pairs of parallel edges
    #[arg(long, alias = "parallel", conflicts_with = "tree", help_heading = HEADING)]
    parallel_edges: bool,
}

/// The flags that choose labels, marks and a root.
#[derive(clap::Args, Default)]
pub(crate) struct Labelling {
    /// Make one node a root
    #[arg(long, alias = "root", help_heading = HEADING)]
    pub(crate) rooted: bool,

    /// The labels that a node may have, such as 0..2 or 'empty,"a",1:2'
    #[arg(long, alias = "labels", value_name = "LABELS", value_parser = labels)]
    #[arg(allow_hyphen_values = true, help_heading = HEADING)]
    node_labels: Option<Choice<Label>>,

    /// The labels that an edge may have
    #[arg(long, value_name = "LABELS", value_parser = labels)]
    #[arg(allow_hyphen_values = true, help_heading = HEADING)]
    edge_labels: Option<Choice<Label>>,

    /// The marks that a node may have, such as none,red
    #[arg(long, alias = "marks", value_name = "MARKS", value_parser = marks, help_heading = HEADING)]
    node_marks: Option<Choice<Mark>>,

    /// The marks that an edge may have
    #[arg(long, value_name = "MARKS", value_parser = marks, help_heading = HEADING)]
    edge_marks: Option<Choice<Mark>>,
}

/// A list that is one value of a flag. It is never empty.
#[derive(Clone)]
struct Choice<T>(Vec<T>);

impl Structure {
    pub(crate) fn family(&self, labelling: &Labelling) -> Family {
        let family = Family::default()
            .acyclic(self.acyclic)
            .connected(self.connected)
            .tree(self.tree)
            .loops(self.loops)
            .parallel_edges(self.parallel_edges)
            .rooted(labelling.rooted);
        let family = (labelling.of_nodes().into_iter()).fold(family, Family::node_labels);
        (labelling.of_edges().into_iter()).fold(family, Family::edge_labels)
    }
}

impl Labelling {
    /// Each label with each mark, unless neither is given.
    pub(crate) fn of_nodes(&self) -> Option<Vec<Label>> {
        marked(self.node_labels.as_ref(), self.node_marks.as_ref())
    }

    pub(crate) fn of_edges(&self) -> Option<Vec<Label>> {
        marked(self.edge_labels.as_ref(), self.edge_marks.as_ref())
    }
}

/// A label that has a mark of its own keeps that.
fn marked(labels: Option<&Choice<Label>>, marks: Option<&Choice<Mark>>) -> Option<Vec<Label>> {
    let Some(Choice(marks)) = marks else {
        return labels.map(|it| it.0.clone());
    };
    let labels = labels.map_or_else(|| vec![Label::default()], |it| it.0.clone());
    let variants = |Label { list, mark }| {
        let marks = match mark {
            Mark::Unmarked => marks.clone(),
            own => vec![own],
        };
        marks.into_iter().map(move |mark| {
            let list = list.clone();
            Label { list, mark }
        })
    };
    Some(labels.into_iter().flat_map(variants).collect())
}

fn labels(text: &str) -> Result<Choice<Label>, String> {
    let (mut labels, mut is_in_string) = (Vec::new(), false);
    let is_separator = |sign| {
        is_in_string ^= sign == '"';
        sign == ',' && !is_in_string
    };
    let unmarked = |atom| Label {
        list: vec![atom],
        ..Label::default()
    };
    for part in text.split(is_separator).map(str::trim) {
        let is_word =
            part.starts_with(char::is_alphabetic) && part.chars().all(char::is_alphanumeric);
        match (range(part), part.parse()) {
            (Some((first, last)), _) if first > last => return Err(format!("{part} is empty")),
            (Some((first, last)), _) => {
                let numbers = (first..=last).take(MOST_LABELS + 1);
                labels.extend(numbers.map(Atom::Int).map(unmarked));
            }
            (None, Ok(label)) => labels.push(label),
            _ if part == "none" || Mark::from_name(part).is_some() => {
                return Err(format!("{part} belongs in --node-marks or --edge-marks"));
            }
            // A shell takes the quotes off.
            _ if is_word => labels.push(unmarked(Atom::String(part.to_owned()))),
            _ => {
                return Err(format!(
                    "`{part}` is neither a label, such as empty, 7, \"a\" or 1:2, nor a range such as 0..9"
                ));
            }
        }
        if labels.len() > MOST_LABELS {
            return Err(format!("there are more than {MOST_LABELS} labels"));
        }
    }
    Ok(Choice(labels))
}

/// Both ends of `0..9`.
fn range(text: &str) -> Option<(i64, i64)> {
    let (first, last) = text.split_once("..")?;
    let last = last.strip_prefix('=').unwrap_or(last);
    first.trim().parse().ok().zip(last.trim().parse().ok())
}

fn marks(text: &str) -> Result<Choice<Mark>, &'static str> {
    let mark = |name: &str| match name.trim() {
        "none" | "unmarked" => Some(Mark::Unmarked),
        name => Mark::from_name(name),
    };
    let marks = text.split(',').map(mark).collect::<Option<_>>().map(Choice);
    marks.ok_or("expected some of none, red, green, blue, grey and dashed, with commas between")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_holds_labels_ranges_and_words() {
        let Choice(read) = labels(r#"empty, -1..1,"a,b":2 # red,york"#).unwrap();
        let texts = Vec::from_iter(read.iter().map(Label::to_string));
        assert_eq!(
            texts,
            ["empty", "-1", "0", "1", r#""a,b" : 2 # red"#, r#""york""#]
        );
        for bad in ["", "1,,2", "3..1", "red", "1..", "0..99999999999", "\"open"] {
            assert!(labels(bad).is_err(), "{bad}");
        }
    }
}
