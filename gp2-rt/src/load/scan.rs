//! Scans a block of host text into flat items, without touching the graph.

use std::ops::Range;

use super::block::{Block, Id, Position, Section};
use super::fault::{Cause, Fault};
use super::plain;
use super::raw_labels::{RawAtom, RawLabels};
use crate::names::is_name_byte;
use crate::{Atom, Mark, Name, StoredLabel, Word};

impl Position {
    /// Where the first item that starts in `range` probably is.
    pub(super) fn guess(text: &[u8], range: Range<usize>) -> Option<Self> {
        if range.start == 0 {
            return Some(Self::default());
        }
        let at = range.start + memchr::memchr(b'(', &text[range.clone()])?;
        let mut scanner = Scanner::new(&text[..range.end], at);
        let is_edge = scanner.edge(&mut Block::default()).is_ok();
        let section = if is_edge {
            Section::Edges
        } else {
            Section::Nodes
        };
        Some(Self { at, section })
    }
}

impl Block {
    /// Scans from `start` to the first item at or after `limit`, or to a fault.
    pub(super) fn scan(&mut self, text: &[u8], start: Position, limit: usize) {
        self.nodes.clear();
        self.edges.clear();
        self.labels.clear();
        self.positions.clear();
        self.end = start;
        let mut scanner = Scanner::new(text, start.at);
        self.fault = scanner.items(self, limit).err();
        self.end.at = scanner.at;
    }

    /// Where field `field` of the `item`th item after `start` is. Only errors need to know.
    pub(super) fn locate(text: &[u8], start: Position, item: usize, field: usize) -> usize {
        let mut block = Self {
            end: start,
            ..Self::default()
        };
        let mut scanner = Scanner::new(text, start.at);
        while block.nodes.len() + block.edges.len() < item || scanner.peek() != b'(' {
            if scanner.step(&mut block).is_err() {
                return scanner.at;
            }
        }
        for _ in 0..=field {
            scanner.peek();
            scanner.word();
            scanner.peek();
            scanner.at = text.len().min(scanner.at + 1);
        }
        scanner.peek();
        scanner.at
    }
}

pub(super) struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a [u8], at: usize) -> Self {
        Self { text, at }
    }

    fn items(&mut self, block: &mut Block, limit: usize) -> Result<(), Fault> {
        loop {
            self.at = plain::items(self.text, self.at, limit, block);
            self.peek();
            let is_done = self.at == self.text.len() && block.end.section == Section::Closed;
            if is_done || (self.at >= limit && limit < self.text.len()) {
                return Ok(());
            }
            self.step(block)?;
        }
    }

    /// Takes one item or bracket.
    #[inline]
    fn step(&mut self, block: &mut Block) -> Result<(), Fault> {
        block.end.section = match (block.end.section, self.peek()) {
            (Section::Nodes, b'(') => return self.node(block),
            (Section::Edges, b'(') => return self.edge(block),
            (Section::Opening, b'[') => Section::Nodes,
            (Section::Nodes, b'|') => Section::Edges,
            (Section::Edges, b']') => Section::Closed,
            (Section::Opening, _) => return Err(self.fault(Cause::NoGraph)),
            (Section::Nodes, _) => return Err(self.fault(Cause::Expected("a node or `|`"))),
            (Section::Edges, _) => return Err(self.fault(Cause::Expected("an edge or `]`"))),
            (Section::Closed, _) => return Err(self.fault(Cause::TextAfterEnd)),
        };
        self.at += 1;
        if block.end.section == Section::Nodes && self.peek() == b'<' {
            self.position()?;
            self.expect(b'|', "`|` after the position")?;
        }
        Ok(())
    }

    fn node(&mut self, block: &mut Block) -> Result<(), Fault> {
        self.at += 1;
        let id = self.id("a node id")?;
        let root = self.eat(b'(');
        if root {
            self.expect(b'R', "`(R)`")?;
            self.expect(b')', "`(R)`")?;
        }
        self.expect(b',', "`,` after the node id")?;
        let (label, mark) = self.label(block)?;
        if mark == Mark::Dashed {
            self.at -= "dashed".len();
            return Err(self.fault(Cause::DashedNode));
        }
        if self.peek() == b'<' {
            block.positions.push((block.nodes.len(), self.position()?));
        }
        self.expect(b')', "`)` to close the node")?;
        block.nodes.push((id, Word::node(label, mark, root)));
        Ok(())
    }

    fn edge(&mut self, block: &mut Block) -> Result<(), Fault> {
        self.at += 1;
        self.id("an edge id")?;
        if self.peek() == b'(' && self.text[self.at..].starts_with(b"(B)") {
            return Err(self.fault(Cause::Bidirectional));
        }
        self.expect(b',', "`,` after the edge id")?;
        let source = self.id("the edge's source")?;
        self.expect(b',', "`,` and the edge's target")?;
        let target = self.id("the edge's target")?;
        self.expect(b',', "`,` and the edge's label")?;
        let (label, mark) = self.label(block)?;
        self.expect(b')', "`)` to close the edge")?;
        block
            .edges
            .push(([source, target], Word::edge(label, mark)));
        Ok(())
    }

    #[inline]
    fn id(&mut self, what: &'static str) -> Result<Id, Fault> {
        self.peek();
        let start = self.at;
        match Name::from_bytes(self.word()) {
            Some(Name::Number(number)) => Ok(Id(number)),
            Some(Name::Text(text)) => Ok(Id(Id::TEXT | (self.at - text.len()) as u64)),
            None => Err(self.fault_at(start, Cause::Expected(what))),
        }
    }

    /// A label that needs the heap is noted in the block, and returned as empty.
    #[inline]
    fn label(&mut self, block: &mut Block) -> Result<(StoredLabel, Mark), Fault> {
        let (item, first) = (
            block.nodes.len() + block.edges.len(),
            block.labels.atoms.len(),
        );
        let mark = self.atoms_and_mark(&mut block.labels)?;
        Ok((block.labels.finish(item, first), mark))
    }

    /// Reads a text that is one label.
    pub(super) fn whole_label(mut self) -> Result<(Vec<Atom>, Mark), Fault> {
        let mut labels = RawLabels::default();
        let mark = self.atoms_and_mark(&mut labels)?;
        self.peek();
        if self.at < self.text.len() {
            return Err(self.fault(Cause::Expected("the end of the label")));
        }
        let strings = Vec::from_iter(labels.strings());
        let list = labels.atoms.iter().map(|&atom| match atom {
            RawAtom::Int(value) => Atom::Int(value),
            RawAtom::String(number) => Atom::String(strings[number].to_owned()),
        });
        Ok((list.collect(), mark))
    }

    #[inline]
    fn atoms_and_mark(&mut self, labels: &mut RawLabels) -> Result<Mark, Fault> {
        loop {
            let (first, start) = (self.peek(), self.at);
            match first {
                b'"' => {
                    let string = self.string(labels)?;
                    labels.atoms.push(string);
                }
                b'-' | b'0'..=b'9' => labels.atoms.push(RawAtom::Int(self.integer()?)),
                _ if self.word() == b"empty" => {}
                _ => return Err(self.fault_at(start, Cause::NotAnAtom)),
            }
            if !self.eat(b':') {
                break;
            }
        }
        if !self.eat(b'#') {
            return Ok(Mark::Unmarked);
        }
        self.peek();
        let start = self.at;
        let mark = gp2_syntax::mark_named(self.word());
        mark.ok_or_else(|| self.fault_at(start, Cause::NotAMark))
    }

    #[inline]
    fn integer(&mut self) -> Result<i64, Fault> {
        let start = self.at;
        let sign = if self.eat(b'-') { -1 } else { 1 };
        if !self.peek().is_ascii_digit() {
            return Err(self.fault(Cause::Expected("digits after `-`")));
        }
        let append = |value: i64, &digit: &u8| {
            value
                .checked_mul(10)?
                .checked_add(sign * i64::from(digit & 15))
        };
        let value = self
            .take_while(|byte| byte.is_ascii_digit())
            .iter()
            .try_fold(0, append);
        value.ok_or_else(|| self.fault_at(start, Cause::IntegerTooLarge))
    }

    fn string(&mut self, labels: &mut RawLabels) -> Result<RawAtom, Fault> {
        let start = self.at;
        self.at += 1;
        let bytes = self.take_while(|byte| !matches!(byte, b'"' | b'\n' | b'\r'));
        if self.text.get(self.at) != Some(&b'"') {
            return Err(self.fault_at(start, Cause::OpenString));
        }
        self.at += 1;
        // Validated in a copy, which no other process can change.
        let copy = smallvec::SmallVec::<[u8; 64]>::from_slice(bytes);
        let text = std::str::from_utf8(&copy).map_err(|_| Fault {
            at: start,
            cause: Cause::NotUtf8,
        })?;
        Ok(labels.string(text))
    }

    fn position(&mut self) -> Result<(f64, f64), Fault> {
        self.at += 1;
        let x = self.coordinate()?;
        self.expect(b',', "`,` between the coordinates")?;
        let y = self.coordinate()?;
        self.expect(b'>', "`>` to close the position")?;
        Ok((x, y))
    }

    fn coordinate(&mut self) -> Result<f64, Fault> {
        self.peek();
        let start = self.at;
        let text = self.take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
        let number = text
            .iter()
            .copied()
            .map(char::from)
            .collect::<String>()
            .parse();
        number.map_err(|_| self.fault_at(start, Cause::Expected("a coordinate")))
    }

    #[inline]
    fn word(&mut self) -> &'a [u8] {
        self.take_while(is_name_byte)
    }

    #[inline]
    fn take_while(&mut self, accept: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let len = rest
            .iter()
            .position(|&byte| !accept(byte))
            .unwrap_or(rest.len());
        self.at += len;
        &rest[..len]
    }

    /// Passes `byte` if it comes next.
    ///
    /// This must not be shortened to `self.at += usize::from(found)`, an addition that rustc 1.95
    /// loses when it optimises. This program prints 1, but with `rustc -O` it prints 0:
    ///
    /// ```text
    /// fn eat(at: &mut usize, next: u8) -> bool {
    ///     let found = next == b':';
    ///     *at += usize::from(found);
    ///     found
    /// }
    ///
    /// fn main() {
    ///     let mut at = 0;
    ///     if eat(&mut at, std::hint::black_box(b':')) {
    ///         println!("{at}");
    ///     }
    /// }
    /// ```
    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    #[inline]
    fn expect(&mut self, byte: u8, what: &'static str) -> Result<(), Fault> {
        if self.eat(byte) {
            Ok(())
        } else {
            Err(self.fault(Cause::Expected(what)))
        }
    }

    /// Skips space and comments, and returns the next byte, or zero at the end.
    #[inline]
    fn peek(&mut self) -> u8 {
        loop {
            match self.text.get(self.at) {
                Some(b' ' | b'\t'..=b'\r') => self.at += 1,
                Some(b'/' | 0x80..) if self.skip_unusual_space() => {}
                next => return next.copied().unwrap_or(0),
            }
        }
    }

    #[cold]
    fn skip_unusual_space(&mut self) -> bool {
        let rest = &self.text[self.at..];
        let len = match self.character() {
            _ if rest.starts_with(b"//") => {
                memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
            }
            Some(space) if space.is_whitespace() || matches!(space, '\u{feff}' | '\u{200b}') => {
                space.len_utf8()
            }
            _ => 0,
        };
        self.at += len;
        len > 0
    }

    fn character(&self) -> Option<char> {
        let copy: Vec<u8> = self.text[self.at..].iter().take(4).copied().collect();
        copy.utf8_chunks().next()?.valid().chars().next()
    }

    fn fault_at(&mut self, at: usize, cause: Cause) -> Fault {
        self.at = at;
        self.fault(cause)
    }

    #[cold]
    fn fault(&self, cause: Cause) -> Fault {
        let is_text = self.at == self.text.len() || self.character().is_some();
        let cause = if is_text { cause } else { Cause::NotUtf8 };
        Fault { at: self.at, cause }
    }
}
