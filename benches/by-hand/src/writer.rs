//! Prints a two-coloured graph as GP 2 text.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;

use crate::graph::Graph;
use crate::jobs::RED;

const BUFFER_SIZE: usize = 1 << 16;
const LONGEST_LINE: usize = 64;

pub(crate) fn write_coloured(graph: &Graph) -> io::Result<()> {
    // `Stdout` would split each write at its last line end.
    let file = File::from(io::stdout().as_fd().try_clone_to_owned()?);
    let mut out = Writer {
        file,
        buffer: &mut [0; BUFFER_SIZE],
        used: 0,
    };
    out.text("[\n");
    for (id, node) in graph.nodes.iter().enumerate() {
        out.open_item(id)?;
        match node.colour {
            RED => out.text("empty # red)\n"),
            _ => out.text("empty # blue)\n"),
        }
    }
    out.text("|\n");
    for (id, edge) in graph.edges[1..].iter().enumerate() {
        out.open_item(id)?;
        out.field(edge.source);
        out.field(edge.target);
        out.text("empty)\n");
    }
    out.text("]\n");
    out.flush()
}

struct Writer<'a> {
    file: File,
    buffer: &'a mut [u8; BUFFER_SIZE],
    used: usize,
}

impl Writer<'_> {
    #[inline(always)]
    fn open_item(&mut self, id: usize) -> io::Result<()> {
        if self.used > BUFFER_SIZE - LONGEST_LINE {
            self.flush()?;
        }
        self.text("(");
        self.field(id as u32);
        Ok(())
    }

    #[inline(always)]
    fn field(&mut self, mut number: u32) {
        let width = number.checked_ilog10().unwrap_or(0) as usize + 1;
        for digit in self.buffer[self.used..][..width].iter_mut().rev() {
            *digit = b'0' + (number % 10) as u8;
            number /= 10;
        }
        self.used += width;
        self.text(", ");
    }

    #[inline(always)]
    fn text(&mut self, text: &str) {
        self.buffer[self.used..][..text.len()].copy_from_slice(text.as_bytes());
        self.used += text.len();
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file
            .write_all(&self.buffer[..std::mem::take(&mut self.used)])
    }
}
