//! Prints a graph as `gp2-jit generate` would: an item a line, numbered from 0. Every implementation
//! reads that.

use std::fmt;

use super::{Graph, Mark};

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "[")?;
        for (id, node) in self.nodes.iter().enumerate() {
            let root = if node.root { "(R)" } else { "" };
            writeln!(f, "({id}{root}, {}{})", node.list, suffix(node.mark))?;
        }
        writeln!(f, "|")?;
        for (id, edge) in self.edges.iter().enumerate() {
            let (source, target, mark) = (edge.source, edge.target, suffix(edge.mark));
            writeln!(f, "({id}, {source}, {target}, {}{mark})", edge.list)?;
        }
        writeln!(f, "]")
    }
}

fn suffix(mark: Mark) -> &'static str {
    match mark {
        Mark::Unmarked => "",
        Mark::Red => " # red",
        Mark::Green => " # green",
        Mark::Blue => " # blue",
        Mark::Grey => " # grey",
        Mark::Dashed => " # dashed",
    }
}
