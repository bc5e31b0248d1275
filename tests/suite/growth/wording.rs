//! Other ways to write a workload, on which its cost must not depend.
//!
//! They rely on the layout of the programs: nodes are `n1` to `n9`, edges are `e1` to `e9`, and a
//! condition has a line of its own.

use std::sync::Arc;

use gp2_tests::graph::{Atom, Graph, List};

use crate::hosts::{permutation, renumbered};
use crate::workload::{Job, Workload};

/// A change to a program, and the change to its hosts and results that goes with it.
#[derive(Clone, Copy)]
pub(crate) struct Wording {
    name: &'static str,
    program: fn(&str) -> String,
    /// Its own inverse.
    graph: fn(&mut Graph),
}

/// The same `low < high` in other words.
pub(crate) const INEQUALITIES: [Wording; 4] = [
    same_graphs("negated", |text| conditions(text, "not (HIGH <= LOW)")),
    same_graphs("plus one", |text| conditions(text, "LOW + 1 <= HIGH")),
    same_graphs("as a difference", |text| {
        conditions(text, "HIGH - (LOW) > 0")
    }),
    same_graphs("as a conjunct", |text| {
        conditions(text, "LOW != -123456789 and HIGH > LOW")
    }),
];

/// Every integer has the other sign. The program may have no constants but 0 and `+ 1`.
pub(crate) const GREATEST_FOR_LEAST: Wording = Wording {
    name: "greatest for least",
    program: |text| conditions(text, "LOW > HIGH").replace("+ 1", "- 1"),
    graph: |graph| {
        for atom in lists(graph).flat_map(|list| list.iter_mut()) {
            if let Atom::Int(value) = atom {
                *value = -*value;
            }
        }
    },
};

/// Every label starts with a tag.
pub(crate) const SECOND_ATOM: Wording = Wording {
    name: "in the second atom",
    program: |text| {
        items(text, |parts| {
            parts[parts.len() - 1].insert_str(0, "\"tag\" : ")
        })
    },
    graph: |graph| {
        let tag = Atom::String("tag".to_owned());
        for list in lists(graph) {
            match list.first() == Some(&tag) {
                true => *list = list[1..].iter().cloned().collect(),
                false => list.insert(0, tag.clone()),
            }
        }
    },
};

/// Every edge has the other direction.
pub(crate) const INCOMING: Wording = Wording {
    name: "with incoming edges",
    program: |text| {
        items(text, |parts| {
            if let [_, source, target, _] = parts {
                std::mem::swap(source, target);
            }
        })
    },
    graph: |graph| {
        for edge in &mut graph.edges {
            std::mem::swap(&mut edge.source, &mut edge.target);
        }
    },
};

/// For programs whose roots can also be told by marks.
pub(crate) const MARKS_FOR_ROOTS: Wording =
    same_graphs("with marks for roots", |text| text.replace("(R)", ""));

/// Loops that do what `step!` does.
const SHAPES: [(&str, &str); 6] = [
    ("in a set", "{absent, step}!"),
    ("in a procedure", "Step!"),
    ("as a condition", "(try step else break)!"),
    ("tested first", "(if step then step else break)!"),
    (
        "in a long body",
        "(litter; try absent; step; if absent then fail; tidy)!",
    ),
    (
        "with undo between",
        "(step; if (step; litter; step) then skip; try (step; fail))!",
    ),
];

/// What the shapes call besides `step`.
const BYSTANDERS: &str = r#"
Step = step
absent(x, y: list) [ (n1, x) (n2, y) | (e1, n1, n2, "absent") ] => [ (n1, x) (n2, y) | ] interface = {n1, n2}
litter() [ | ] => [ (n1, "litter" # green) | ] interface = {}
tidy() [ (n1, "litter" # green) | ] => [ | ] interface = {}
"#;

impl Workload {
    pub(crate) fn in_wordings(&self, wordings: &[Wording]) -> Vec<Self> {
        wordings.iter().map(|it| self.worded(it)).collect()
    }

    /// This workload, and it in each of these wordings.
    pub(crate) fn and_wordings(&self, wordings: &[Wording]) -> Vec<Self> {
        [vec![self.clone()], self.in_wordings(wordings)].concat()
    }

    /// This workload with the loop `rule!` in each other shape.
    pub(crate) fn in_loop_shapes(&self, rule: &str) -> Vec<Self> {
        let shaped = |(shape, command): (&str, &str)| {
            let command = command.replace("step", rule);
            let mut variant = self.edited(shape, &[(&format!("{rule}!"), &command)]);
            variant.program += &BYSTANDERS.replace("step", rule);
            variant
        };
        SHAPES.map(shaped).into()
    }

    /// This workload, and if it says `step!`, it with that loop in each other shape.
    pub(crate) fn and_loop_shapes(&self) -> Vec<Self> {
        let mut workloads = vec![self.clone()];
        if self.program.contains("step!") {
            workloads.extend(self.in_loop_shapes("step"));
        }
        workloads
    }

    /// This workload, and it with the host's items backwards and in a random order.
    pub(crate) fn and_numberings(&self) -> Vec<Self> {
        let backwards = self.numbered("backwards", |n| (0..n).rev().collect());
        vec![self.clone(), backwards, self.shuffled()]
    }

    /// This workload with the host's items in a random order, so that no search is lucky.
    pub(crate) fn shuffled(&self) -> Self {
        self.numbered("at random", permutation)
    }

    /// This workload with some pieces of its program replaced.
    pub(crate) fn edited(&self, name: &str, edits: &[(&str, &str)]) -> Self {
        let program = edits.iter().fold(self.program.clone(), |text, (old, new)| {
            assert!(text.contains(old), "{} does not say `{old}`", self.name);
            text.replace(old, new)
        });
        self.variant(name, program)
    }

    /// The check of the result must not rely on the order of its items.
    fn numbered(&self, how: &str, order: fn(usize) -> Vec<usize>) -> Self {
        let job = self.job.clone();
        Self {
            name: format!("{}, numbered {how}", self.name),
            job: Arc::new(move |size| {
                let Job { host, is_right } = job(size);
                Job::new(renumbered(&host, order), is_right)
            }),
            ..self.clone()
        }
    }

    fn worded(&self, wording: &Wording) -> Self {
        let (job, translate) = (self.job.clone(), wording.graph);
        Self {
            job: Arc::new(move |size| {
                let Job { mut host, is_right } = job(size);
                translate(&mut host);
                Job::new(host, move |result| {
                    let mut result = result.clone();
                    translate(&mut result);
                    is_right(&result)
                })
            }),
            ..self.variant(wording.name, (wording.program)(&self.program))
        }
    }

    fn variant(&self, name: &str, program: String) -> Self {
        assert_ne!(program, self.program, "`{name}` changes nothing");
        Self {
            name: format!("{}, {name}", self.name),
            program,
            ..self.clone()
        }
    }
}

const fn same_graphs(name: &'static str, program: fn(&str) -> String) -> Wording {
    Wording {
        name,
        program,
        graph: |_| {},
    }
}

/// Rewrites each condition `LOW < HIGH` after the template.
fn conditions(program: &str, template: &str) -> String {
    let reworded = |line: &str| {
        let (low, high) = line.strip_prefix("where ")?.split_once(" < ")?;
        Some(
            format!("where {template}")
                .replace("LOW", low)
                .replace("HIGH", high),
        )
    };
    let lines = program
        .lines()
        .map(|line| reworded(line).unwrap_or(line.to_owned()));
    lines.map(|line| line + "\n").collect()
}

/// Edits each node and edge, given as its parts between commas. The last starts with the label.
fn items(program: &str, edit: fn(&mut [String])) -> String {
    let edited = |piece: &str| {
        let count = match piece.as_bytes() {
            [b'n', b'1'..=b'9', b',', ..] | [b'R', b')', ..] => 2,
            [b'e', b'1'..=b'9', b',', ..] | [b'B', b')', ..] => 4,
            _ => return piece.to_owned(),
        };
        let mut parts: Vec<_> = piece.splitn(count, ", ").map(str::to_owned).collect();
        edit(&mut parts);
        parts.join(", ")
    };
    Vec::from_iter(program.split('(').map(edited)).join("(")
}

fn lists(graph: &mut Graph) -> impl Iterator<Item = &mut List> {
    let nodes = graph.nodes.iter_mut().map(|node| &mut node.label.list);
    nodes.chain(graph.edges.iter_mut().map(|edge| &mut edge.label.list))
}
