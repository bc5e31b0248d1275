//! Prints a graph on standard output.

use std::fs::File;
use std::io::{self, Write};

use super::Mark;

const BUFFER_SIZE: usize = 1 << 16;
const LONGEST_LINE: usize = 128;

pub(crate) struct Writer<'a> {
    file: &'a File,
    buffer: &'a mut [u8; BUFFER_SIZE],
    used: usize,
}

impl Writer<'_> {
    /// Prints what `write` puts between the brackets of a graph.
    #[inline(always)]
    pub(crate) fn print(write: impl FnOnce(&mut Writer) -> io::Result<()>) -> io::Result<()> {
        let mut out = Writer {
            // `Stdout` would split each write at its last line end.
            file: &unbuffered_stdout()?,
            buffer: &mut [0; BUFFER_SIZE],
            used: 0,
        };
        out.text("[\n");
        write(&mut out)?;
        out.text("]\n");
        out.flush()
    }

    #[inline(always)]
    pub(crate) fn open_item(&mut self, id: usize) -> io::Result<()> {
        self.open_node(id, false)
    }

    #[inline(always)]
    pub(crate) fn open_node(&mut self, id: usize, is_root: bool) -> io::Result<()> {
        if self.used > BUFFER_SIZE - LONGEST_LINE {
            self.flush()?;
        }
        self.text("(");
        self.number((id as u32).into());
        if is_root {
            self.text("(R)");
        }
        self.text(", ");
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn close_item(&mut self, mark: Mark) {
        match mark {
            Mark::Unmarked => self.text(")\n"),
            Mark::Red => self.text(" # red)\n"),
            Mark::Blue => self.text(" # blue)\n"),
            Mark::Grey => self.text(" # grey)\n"),
            Mark::Dashed => self.text(" # dashed)\n"),
        }
    }

    /// Writes a number and `, `.
    #[inline(always)]
    pub(crate) fn field(&mut self, number: u32) {
        self.number(number.into());
        self.text(", ");
    }

    #[inline(always)]
    pub(crate) fn number(&mut self, mut number: u64) {
        let width = number.checked_ilog10().unwrap_or(0) as usize + 1;
        for digit in self.buffer[self.used..][..width].iter_mut().rev() {
            *digit = b'0' + (number % 10) as u8;
            number /= 10;
        }
        self.used += width;
    }

    #[inline(always)]
    pub(crate) fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    /// Writes a string with its quotes.
    #[inline(always)]
    pub(crate) fn string(&mut self, text: &[u8]) {
        self.text("\"");
        self.bytes(text);
        self.text("\"");
    }

    #[inline(always)]
    fn bytes(&mut self, bytes: &[u8]) {
        self.buffer[self.used..][..bytes.len()].copy_from_slice(bytes);
        self.used += bytes.len();
    }

    #[inline(always)]
    fn flush(&mut self) -> io::Result<()> {
        let used = std::mem::take(&mut self.used);
        self.file.write_all(&self.buffer[..used])
    }
}

fn unbuffered_stdout() -> io::Result<File> {
    #[cfg(unix)]
    let copy = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let copy = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    copy.map(File::from)
}
