//! Hosts of thousands of items, in which a few nodes have most of the edges.

use crate::generate::dice::Dice;
use crate::graph::{Atom, Graph, HostLabel, Mark};

/// Keys lie below this.
pub(super) const KEYS: usize = 1000;

/// Each node is labelled with its number, a key and a tally, and each edge with a weight. Node 0
/// is the greatest hub. The only root is a grey clock, labelled with the time and its end.
pub(super) fn skewed(dice: &Dice) -> Graph {
    let nodes = dice.pick(&[1000, 1000, 1500, 2000, 3000, 4000]);
    let (rounds, keys) = (dice.between(200..=400), dice.pick(&[KEYS / 10, KEYS]));
    let mut host = Graph::default();
    let mut places = vec![0; nodes];
    for number in dice.shuffled((0..nodes).collect()) {
        places[number] = host.add_node(label(&[number, dice.below(keys), 0], Mark::Unmarked));
    }
    // Each halving of the numbers is as likely as the next, which gives degrees a power law.
    let popular = || dice.below(nodes >> dice.below(nodes.ilog2() as usize));
    for _ in 0..nodes * dice.between(2..=4) {
        let mut ends = match dice.below(10) {
            0..3 => [0, dice.below(nodes)],
            3..7 => [popular(), dice.below(nodes)],
            7 => [popular(), popular()],
            _ => [dice.below(nodes), dice.below(nodes)],
        };
        ends.rotate_left(dice.below(2));
        let mark = dice.pick(&[Mark::Unmarked, Mark::Unmarked, Mark::Blue]);
        let weight = label(&[dice.below(rounds)], mark);
        host.add_edge(places[ends[0]], places[ends[1]], weight);
    }
    let clock = host.add_node(label(&[0, rounds], Mark::Grey));
    host.nodes[clock].root = true;
    host
}

fn label(numbers: &[usize], mark: Mark) -> HostLabel {
    let list = numbers.iter().map(|&it| Atom::Int(it as i64)).collect();
    HostLabel { list, mark }
}
