//! A rule of three or four nodes that has no match, and a skewed host on which to look for one.
//!
//! The rule fails on a test of all its items, so a search must go through every match of its pattern.

use std::fmt::Write;

use super::dice::Dice;

/// How many kinds of node a host has, and how many of edge.
const KINDS: usize = 3;
const RELATIONS: usize = 4;

/// The kinds of the nodes that the edges of one kind join.
type Relation = [usize; 2];

/// The text of a program and of its host. One seed in eight has a rule of four nodes, which has
/// some hundred times as many join orders as one of three.
pub fn join(seed: u64) -> [String; 2] {
    let dice = Dice::new(seed);
    let relations = dice.several(RELATIONS..=RELATIONS, || {
        [(); 2].map(|()| dice.below(KINDS))
    });
    let size = if seed % 8 == 7 { 4 } else { 3 };
    [program(&dice, &relations, size), host(&dice, &relations)]
}

/// A number below `end`. The greater `power` is, the more often it is small.
fn skewed(dice: &Dice, end: usize, power: i32) -> usize {
    const GRAIN: usize = 1 << 20;
    ((dice.below(GRAIN) as f64 / GRAIN as f64).powi(power) * end as f64) as usize
}

fn host(dice: &Dice, relations: &[Relation]) -> String {
    let (mut text, sizes) = (
        "[".to_owned(),
        [(); KINDS].map(|()| dice.pick(&[3, 40, 400, 1200, 1200])),
    );
    for (kind, size) in sizes.into_iter().enumerate() {
        let (values, power) = (dice.pick(&[4, 60, 2000]), dice.pick(&[1, 1, 3]));
        for node in 0..size {
            let value = skewed(dice, values, power);
            write!(text, " (n{kind}_{node}, \"k{kind}\" : {value})").unwrap();
        }
    }
    text += " |";
    for (relation, kinds) in relations.iter().enumerate() {
        let powers = [(); 2].map(|()| dice.pick(&[1, 1, 3, 6]));
        let most = sizes[kinds[0]] * sizes[kinds[1]];
        for edge in 0..dice.pick(&[15, 300, 1500, 3000]).min(most) {
            let [source, target] = [0, 1].map(|end| {
                let node = skewed(dice, sizes[kinds[end]], powers[end]);
                format!("n{}_{node}", kinds[end])
            });
            write!(
                text,
                " (e{relation}_{edge}, {source}, {target}, \"r{relation}\" : 0)"
            )
            .unwrap();
        }
    }
    text + " ]"
}

fn program(dice: &Dice, relations: &[Relation], size: usize) -> String {
    let (mut kinds, mut edges) = (relations[0].to_vec(), vec![(0, [0, 1])]);
    while kinds.len() < size {
        let (relation, end, near) = (
            dice.below(RELATIONS),
            dice.below(2),
            dice.below(kinds.len()),
        );
        if relations[relation][end] == kinds[near] {
            let mut ends = [kinds.len(); 2];
            ends[end] = near;
            edges.push((relation, ends));
            kinds.push(relations[relation][1 - end]);
        }
    }
    let pairs = (0..size).flat_map(|a| (0..size).map(move |b| [a, b]));
    let chords = pairs.filter(|[a, b]| a != b).flat_map(|ends| {
        let relation = relations
            .iter()
            .position(|&it| it == ends.map(|end| kinds[end]))?;
        Some((relation, ends))
    });
    edges.extend(dice.any_of(chords).filter(|_| dice.chance(50)));
    let mut values = Vec::from_iter(0..size);
    if dice.chance(40) {
        values[size - 1] = dice.below(size - 1);
        // That node may then be tied by its value alone.
        let is_loose = dice.chance(40);
        edges.retain(|(_, ends)| !is_loose || !ends.contains(&(size - 1)));
    }

    let node = |at: usize| format!("(n{at}, \"k{}\" : v{})", kinds[at], values[at]);
    let edge = |(at, (relation, [source, target])): (usize, &(usize, [usize; 2]))| {
        format!("(e{at}, n{source}, n{target}, \"r{relation}\" : w{at})")
    };
    let nodes = Vec::from_iter((0..size).map(node)).join(" ");
    let side = format!(
        "[ {nodes} | {} ]",
        Vec::from_iter(edges.iter().enumerate().map(edge)).join(" ")
    );
    let own = (0..size)
        .filter(|&at| values[at] == at)
        .map(|at| format!("v{at}"));
    let variables = Vec::from_iter(own.chain((0..edges.len()).map(|at| format!("w{at}"))));
    let degrees = (0..size).map(|at| format!("indeg(n{at})"));
    let sum = Vec::from_iter(variables.iter().cloned().chain(degrees)).join(" + ");
    let interface = Vec::from_iter((0..size).map(|at| format!("n{at}"))).join(", ");
    format!(
        "Main = try r\nr({}: int)\n{side}\n=> {side}\ninterface = {{{interface}}}\nwhere ({sum}) * ({sum}) = -1\n",
        variables.join(", ")
    )
}
