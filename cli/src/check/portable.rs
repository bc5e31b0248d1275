//! What York's compiler cannot read in a host.

use gp2_jit::{Atom, Graph, Label};
use gp2_syntax::portable::{refusal_of_integer, refusal_of_list, refusal_of_string};

use crate::human;

/// A warning for each kind of obstacle, which names the first item that has it.
pub(super) fn warnings(host: &Graph) -> Vec<String> {
    let mut kinds: [Option<(String, usize)>; 4] = Default::default();
    let mut note = |refusals: [Option<String>; 4], item: &dyn Fn() -> String| {
        for (kind, refusal) in kinds.iter_mut().zip(refusals) {
            match (kind, refusal) {
                (Some((_, others)), Some(_)) => *others += 1,
                (kind, Some(why)) => *kind = Some((format!("{}: {why}", item()), 0)),
                (_, None) => {}
            }
        }
    };
    for node in host.nodes() {
        let [list, integer, string] = refusals_of(&node.label);
        let id = (node.name.parse::<i32>().is_err())
            .then(|| "in a host for York's compiler, an id is a number of 32 bits".to_owned());
        note([id, list, integer, string], &|| {
            format!("node {}", node.name)
        });
    }
    let name = |id| host.node(id).map(|node| node.name).unwrap_or_default();
    for edge in host.edges() {
        let [list, integer, string] = refusals_of(&edge.label);
        let item = || format!("the edge {} -> {}", name(edge.source), name(edge.target));
        note([None, list, integer, string], &item);
    }
    let warning = |(first, others)| match others {
        0 => first,
        _ => format!("{first} (and so for {})", human::count(others, "more item")),
    };
    kinds.into_iter().flatten().map(warning).collect()
}

/// Those of its length, of its first wide integer and of its first unfit string.
fn refusals_of(label: &Label) -> [Option<String>; 3] {
    let (mut integer, mut string) = (None, None);
    for atom in &label.list {
        match atom {
            Atom::Int(value) => integer = integer.or_else(|| refusal_of_integer((*value).into())),
            Atom::String(text) => string = string.or_else(|| refusal_of_string(text)),
        }
    }
    [refusal_of_list(label.list.len()), integer, string]
}
