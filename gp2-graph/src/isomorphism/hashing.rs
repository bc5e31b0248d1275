//! Hashes that isomorphisms preserve. They can show that two nodes differ, never that they do not.

use super::coloured::Coloured;

#[inline]
fn folded_product(first: u64, second: u64) -> u64 {
    let product = u128::from(first) * u128::from(second);
    product as u64 ^ (product >> 64) as u64
}

/// Spreads the bits of a number.
#[inline]
pub(super) fn scatter(number: u64) -> u64 {
    folded_product(number ^ 0x243f_6a88_85a3_08d3, 0x9e37_79b9_7f4a_7c15)
}

/// A hash of two numbers.
pub(super) fn mix(first: u64, second: u64) -> u64 {
    scatter(scatter(first).wrapping_add(second))
}

/// Makes the hashes of a graph's nodes depend on ever more of it.
#[derive(Default)]
pub(super) struct Surroundings {
    /// The ends of each edge, and a hash of its colour and of whether it is a loop.
    edges: Vec<([u32; 2], u64)>,
    sums: Vec<u64>,
}

impl Surroundings {
    pub(super) fn prepare(&mut self, graph: &Coloured) {
        self.edges.clear();
        self.edges.extend(graph.edges.iter().map(|edge| {
            let flip = u64::from(edge.source == edge.target).wrapping_neg();
            ([edge.source, edge.target], scatter(edge.colour ^ flip))
        }));
    }

    /// Takes the hashes one edge further.
    #[inline]
    pub(super) fn widen(&mut self, hashes: &mut [u64]) {
        self.sums.clear();
        self.sums.extend_from_slice(hashes);
        let sums = &mut self.sums[..hashes.len()];
        for &(ends, kind) in &self.edges {
            let [source, target] = ends.map(|end| end as usize);
            let (ahead, behind) = (hashes[target], hashes[source]);
            sums[source] = sums[source].wrapping_add(folded_product(ahead, kind));
            sums[target] = sums[target].wrapping_add(folded_product(behind, kind.rotate_left(29)));
        }
        (hashes.iter_mut().zip(sums)).for_each(|(hash, sum)| *hash = scatter(*sum));
    }
}
