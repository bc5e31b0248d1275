//! The fills that show the marks of nodes in DOT. Files hold these exact texts, so they stay.

use gp2_graph::Mark;

const FILLS: [(Mark, &str); 4] = [
    (Mark::Red, "#f5908a"),
    (Mark::Green, "#8fd99b"),
    (Mark::Blue, "#8fbcf7"),
    (Mark::Grey, "#c6c6c6"),
];

pub(crate) fn of(mark: Mark) -> Option<&'static str> {
    let found = FILLS.into_iter().find(|&(filled, _)| filled == mark);
    found.map(|(_, fill)| fill)
}

pub(crate) fn mark_with(fill: &str) -> Option<Mark> {
    let found = FILLS.into_iter().find(|&(_, known)| known == fill);
    found.map(|(mark, _)| mark)
}
