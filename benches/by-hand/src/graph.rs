//! An unlabelled graph in two flat arrays, read from exactly the text that `gp2-jit generate` writes.

use std::io;

use bytemuck::{Pod, Zeroable, cast_slice_mut};
use memmap2::MmapMut;

/// Ends an edge list. Slot 0 of the edge array is unused, so that zeroed nodes have no edges.
pub(crate) const NO_EDGE: u32 = 0;

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Node {
    pub(crate) first_out: u32,
    pub(crate) first_in: u32,
    pub(crate) indegree: u32,
    pub(crate) outdegree: u32,
    pub(crate) colour: u32,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(crate) struct Edge {
    pub(crate) source: u32,
    pub(crate) target: u32,
    pub(crate) next_out: u32,
    pub(crate) next_in: u32,
}

// SAFETY: a `repr(C)` struct of `u32`s has no padding, and every bit pattern is a value.
unsafe impl Zeroable for Node {}
// SAFETY: as above.
unsafe impl Pod for Node {}
// SAFETY: as above.
unsafe impl Zeroable for Edge {}
// SAFETY: as above.
unsafe impl Pod for Edge {}

/// Zeroed memory for the largest graph that a text could hold. Only what is touched is paid for.
pub(crate) struct Arena {
    nodes: MmapMut,
    edges: MmapMut,
    stack: MmapMut,
}

impl Arena {
    pub(crate) fn for_text(bytes: usize) -> io::Result<Self> {
        let most_nodes = bytes / "(0, empty)\n".len();
        let most_edges = bytes / "(0, 0, 0, empty)\n".len();
        Ok(Self {
            nodes: reserve::<Node>(most_nodes)?,
            edges: reserve::<Edge>(most_edges + 1)?,
            stack: reserve::<u32>(most_nodes)?,
        })
    }
}

fn reserve<T>(count: usize) -> io::Result<MmapMut> {
    // Whole huge pages, and a whole number of items.
    let memory = MmapMut::map_anon((count + 1).next_multiple_of(2 << 20) * size_of::<T>())?;
    #[cfg(target_os = "linux")]
    memory.advise(memmap2::Advice::HugePage).ok(); // Only a hint.
    Ok(memory)
}

pub(crate) struct Graph<'a> {
    pub(crate) nodes: &'a mut [Node],
    pub(crate) edges: &'a [Edge],
}

impl<'a> Graph<'a> {
    /// Returns the graph and a stack that can hold all its nodes.
    pub(crate) fn load(text: &[u8], arena: &'a mut Arena) -> Option<(Self, Stack<'a>)> {
        let mut scanner = Scanner {
            text,
            at: "[\n".len(),
        };
        let mut node_count = 0;
        while scanner.opens_item()? {
            node_count = scanner.number()? as usize + 1;
            scanner.skip("empty)\n");
        }
        let nodes: &mut [Node] = cast_slice_mut(&mut arena.nodes).get_mut(..node_count)?;
        let edges: &mut [Edge] = cast_slice_mut(&mut arena.edges);

        scanner.skip("\n");
        let mut last = NO_EDGE;
        while scanner.opens_item()? {
            scanner.number()?;
            let (source, target) = (scanner.number()?, scanner.number()?);
            scanner.skip("empty)\n");
            last += 1;
            let from = nodes.get_mut(source as usize)?;
            let next_out = std::mem::replace(&mut from.first_out, last);
            from.outdegree += 1;
            let to = nodes.get_mut(target as usize)?;
            let next_in = std::mem::replace(&mut to.first_in, last);
            to.indegree += 1;
            *edges.get_mut(last as usize)? = Edge {
                source,
                target,
                next_out,
                next_in,
            };
        }

        let edges = &edges[..=last as usize];
        let stack = Stack {
            slots: cast_slice_mut(&mut arena.stack),
            height: 0,
        };
        (scanner.at + "\n".len() == text.len()).then_some((Self { nodes, edges }, stack))
    }
}

struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
}

impl Scanner<'_> {
    fn skip(&mut self, unread: &str) {
        self.at += unread.len();
    }

    fn opens_item(&mut self) -> Option<bool> {
        let byte = *self.text.get(self.at)?;
        self.at += 1;
        Some(byte == b'(')
    }

    /// Reads a number and the `, ` after it.
    #[inline(always)]
    fn number(&mut self) -> Option<u32> {
        // One bounds check for all the digits.
        let window: &[u8; 10] = self.text.get(self.at..)?.first_chunk()?;
        let mut value = 0u32;
        for (width, &byte) in window.iter().enumerate() {
            if byte == b',' {
                self.at += width + ", ".len();
                return Some(value);
            }
            value = value.wrapping_mul(10).wrapping_add(u32::from(byte & 0xf));
        }
        None
    }
}

pub(crate) struct Stack<'a> {
    slots: &'a mut [u32],
    height: usize,
}

impl Stack<'_> {
    pub(crate) fn push(&mut self, node: u32) {
        self.slots[self.height] = node;
        self.height += 1;
    }

    pub(crate) fn pop(&mut self) -> Option<u32> {
        self.height = self.height.checked_sub(1)?;
        Some(self.slots[self.height])
    }

    pub(crate) fn height(&self) -> usize {
        self.height
    }
}
