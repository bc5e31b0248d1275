//! Reads a host from GP 2 text.
//!
//! The text is cut into blocks of equal size. Any core scans a block into flat items ([`scan`]),
//! guessing that its first `(` starts an item. The blocks are
//! then added to the graph in order ([`build`]), and one whose guess was wrong is scanned again.
//! So the result, and the first error, are those of reading from the start.

mod block;
mod build;
mod fault;
mod plain;
mod raw_labels;
mod recent;
mod scan;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::UTF_8;

use self::block::{Block, Position};
use self::build::Builder;
pub use self::fault::Excerpt;
use self::fault::{Cause, Fault};
use self::scan::Scanner;
use crate::array::Array;
use crate::pipeline::{Turns, for_each_block};
use crate::system::{Mapping, Untouched};
use crate::{Atom, Exhausted, Graph, Mark, text};

/// A block's text and items fit in the second-level cache.
const BLOCK: usize = 256 << 10;

/// The bytes that the loader holds, or is about to.
#[derive(Clone, Copy, Default)]
pub struct Held {
    /// Those of the graph so far.
    pub graph: usize,
    /// Those of its copies of the text.
    pub text: usize,
}

/// Is told after each block what the loader holds, and may end the loading.
pub type Allowance<'a> = dyn Fn(Held) -> Result<(), Exhausted> + Sync + 'a;

/// A host that has been read.
pub struct Loaded {
    /// The graph.
    pub graph: Graph,
    /// Says so if the encoding had to be guessed.
    pub warning: Option<Excerpt>,
}

/// Why a host could not be read.
#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    /// The file could not be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The text is not a host.
    #[error("{}:{}: {}", .0.line, .0.column, .0.message)]
    Invalid(Box<Excerpt>),
    /// The graph does not fit.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
}

/// Reads a file through a memory map, or as a stream if it cannot be mapped. On Unix, mapping
/// installs a handler for `SIGBUS`.
pub fn load_mapped(path: &Path, allow: &Allowance) -> Result<Loaded, LoadError> {
    let file = File::open(path)?;
    let Some(mapping) = Mapping::of(&file) else {
        return load_stream(file, allow);
    };
    let loaded = load_bytes(mapping.bytes(), Some(&mapping), BLOCK, allow);
    mapping.check_whole(&file)?;
    loaded
}

/// Reads a stream to its end.
pub fn load_stream(mut reader: impl Read, allow: &Allowance) -> Result<Loaded, LoadError> {
    let mut text = Array::<u8>::default();
    let mut filled = 0;
    loop {
        allow(Held {
            graph: 0,
            text: filled,
        })?;
        text.cover(filled + filled.clamp(4096, BLOCK))?;
        let before = filled;
        match reader.read(&mut text[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        // A stream that is no host may never end.
        if (before..filled).contains(&BLOCK) && !may_start_a_host(&text[..filled]) {
            break;
        }
    }
    load_text(&text[..filled], &beside_text(filled, allow))
}

/// Counts one more copy of the text.
fn beside_text<'a>(
    bytes: usize,
    allow: &'a Allowance,
) -> impl Fn(Held) -> Result<(), Exhausted> + Sync + 'a {
    move |held| {
        allow(Held {
            text: held.text.saturating_add(bytes),
            ..held
        })
    }
}

fn may_start_a_host(start: &[u8]) -> bool {
    let decoded = text::decode(start);
    let mut block = Block::default();
    block.scan(
        decoded.text.as_bytes(),
        Position::default(),
        decoded.text.len(),
    );
    // A fault near the end may be only a token or a comment that is cut in two.
    !(block.fault).is_some_and(|fault| fault.cause == Cause::NoGraph && fault.at < BLOCK / 4)
}

/// Reads text in any encoding that [`text::decode`] knows.
pub fn load_text(bytes: &[u8], allow: &Allowance) -> Result<Loaded, LoadError> {
    load_bytes(bytes, None, BLOCK, allow)
}

/// Reads one label, such as `1 : "a" # red`.
pub fn parse_label(text: &str) -> Result<(Vec<Atom>, Mark), LoadError> {
    let label = Scanner::new(text.as_bytes(), 0).whole_label();
    label.map_err(|fault| fault.explain(text.as_bytes()))
}

fn load_bytes(
    bytes: &[u8],
    mapping: Option<&Mapping>,
    block: usize,
    allow: &Allowance,
) -> Result<Loaded, LoadError> {
    let (encoding, mark) = text::declared_encoding(bytes);
    if encoding == UTF_8 {
        // UTF-8 is assumed until a byte says otherwise, which saves a pass over the file.
        match load_utf8(&bytes[mark..], mapping, block, allow) {
            Ok(graph) => {
                return Ok(Loaded {
                    graph,
                    warning: None,
                });
            }
            Err(fault) if fault.cause == Cause::NotUtf8 => {}
            Err(fault) => return Err(fault.explain(&bytes[mark..])),
        }
    }
    // There may be a copy, and decoding can treble its length.
    let allow = beside_text(bytes.len().saturating_mul(4), allow);
    allow(Held::default())?;
    // Another process can change mapped bytes, so no `str` may be made of them.
    let copy = mapping.map(|_| bytes.to_vec());
    let decoded = text::decode(copy.as_deref().unwrap_or(bytes));
    let text = decoded.text.as_bytes();
    let graph = load_utf8(text, None, block, &allow).map_err(|fault| fault.explain(text))?;
    let warning = decoded
        .guessed_at
        .map(|at| Excerpt::new(text, at..at + 1, text::GUESS_WARNING));
    Ok(Loaded { graph, warning })
}

fn load_utf8(
    text: &[u8],
    mapping: Option<&Mapping>,
    size: usize,
    allow: &Allowance,
) -> Result<Graph, Fault> {
    let builder = Turns::new(Builder::new(text));
    for_each_block(
        text.len().div_ceil(size).max(1),
        |number, block: &mut Block| {
            let range = number * size..text.len().min((number + 1) * size);
            if let Some(mapping) = mapping {
                mapping.prefetch(range.clone());
            }
            let guess = Position::guess(text, range.clone());
            if let Some(start) = guess {
                block.scan(text, start, range.end);
            }
            let mut ahead = Untouched::default();
            let goes_on = builder.take(number, |builder| {
                let Ok(ready) = builder else { return false };
                if guess != Some(ready.position()) {
                    block.scan(text, ready.position(), range.end);
                }
                let added = ready.add(block, allow);
                ahead = ready.memory_ahead();
                added.map_err(|fault| *builder = Err(fault)).is_ok()
            });
            // Clearing pages is a third of the work, and need not hold up the other blocks.
            ahead.touch();
            if let Some(mapping) = mapping {
                mapping.release(range);
            }
            goes_on
        },
    );
    builder.into_inner().map(Builder::finish)
}
