//! A graph as the search for a canonical order sees it: each edge from both of its ends.

use super::coloured::Coloured;

/// One end's view of all the edges that have the same source, target and colour.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Arc(u64);

impl Arc {
    #[inline]
    pub(super) fn new(kind: u32, to: u32) -> Self {
        Self(u64::from(kind) << 32 | u64::from(to))
    }

    /// Stands for the colour, the number of edges, the direction, and whether they are loops.
    #[inline]
    pub(super) fn kind(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub(super) fn to(self) -> u32 {
        self.0 as u32
    }

    /// Whether it is the source's view.
    #[inline]
    pub(super) fn is_outgoing(self) -> bool {
        self.kind() & 1 == 0
    }
}

/// The arcs of each node.
#[derive(Default)]
pub(super) struct Arcs {
    /// Where those of each node end.
    ends: Vec<u32>,
    arcs: Vec<Arc>,
    bundles: Vec<Bundle>,
}

/// Parallel edges of one colour.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bundle {
    colour: u64,
    is_loop: bool,
    count: u32,
    ends: [u32; 2],
}

impl Arcs {
    pub(super) fn node_count(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> &[Arc] {
        let start = node.checked_sub(1).map_or(0, |it| self.ends[it as usize]);
        &self.arcs[start as usize..self.ends[node as usize] as usize]
    }

    pub(super) fn clear(&mut self) {
        self.ends.clear();
        self.arcs.clear();
    }

    pub(super) fn push_node(&mut self, arcs: impl Iterator<Item = Arc>) {
        self.arcs.extend(arcs);
        self.ends.push(self.arcs.len() as u32);
    }

    /// Becomes the arcs of `graph`. Kinds are numbered in an order that isomorphisms preserve.
    pub(super) fn fill(&mut self, graph: &Coloured) {
        self.bundle(graph);
        self.clear();
        self.ends.resize(graph.nodes.len(), 0);
        for end in self.bundles.iter().flat_map(|bundle| bundle.ends) {
            self.ends[end as usize] += 1;
        }
        let mut total = 0;
        for end in &mut self.ends {
            total += std::mem::replace(end, total);
        }
        self.arcs.resize(total as usize, Arc::default());
        let look = |bundle: &Bundle| (bundle.colour, bundle.is_loop, bundle.count);
        for (alike, rank) in self.bundles.chunk_by(|a, b| look(a) == look(b)).zip(0..) {
            for (bundle, side) in alike.iter().flat_map(|it| [(it, 0), (it, 1)]) {
                let end = &mut self.ends[bundle.ends[side] as usize];
                self.arcs[*end as usize] = Arc::new(2 * rank + side as u32, bundle.ends[1 - side]);
                *end += 1;
            }
        }
    }

    fn bundle(&mut self, graph: &Coloured) {
        self.bundles.clear();
        self.bundles.extend(graph.edges.iter().map(|edge| Bundle {
            colour: edge.colour,
            is_loop: edge.source == edge.target,
            count: 1,
            ends: [edge.source, edge.target],
        }));
        self.bundles.sort_unstable();
        self.bundles.dedup_by(|next, kept| {
            let is_parallel = (next.colour, next.ends) == (kept.colour, kept.ends);
            kept.count += u32::from(is_parallel);
            is_parallel
        });
        if self.bundles.len() < graph.edges.len() {
            self.bundles.sort_unstable();
        }
    }
}
