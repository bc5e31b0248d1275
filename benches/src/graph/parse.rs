//! Reads the GP 2 text that the implementations write: numeric ids, no comments and no positions.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::{Edge, Graph, List, Mark, Node};

/// Ids index a table, which a stray number must not make huge.
const MOST_IDS: usize = 1 << 28;

impl Graph {
    pub(crate) fn read(path: &Path) -> Result<Self> {
        Self::parse(&fs::read(path)?)
    }

    pub(crate) fn parse(bytes: &[u8]) -> Result<Self> {
        let text = str::from_utf8(bytes)?;
        let mut parser = Parser {
            rest: text,
            graph: Self::default(),
            indexes: Vec::new(),
        };
        parser.graph().with_context(|| {
            let read = &text[..text.len() - parser.rest.len()];
            format!(
                "not a well-formed graph at line {}",
                read.matches('\n').count() + 1
            )
        })?;
        Ok(parser.graph)
    }
}

struct Parser<'a> {
    rest: &'a str,
    graph: Graph,
    /// For each id, the index of its node.
    indexes: Vec<Option<usize>>,
}

impl<'a> Parser<'a> {
    fn graph(&mut self) -> Option<()> {
        self.eat("[")?;
        while self.eat("(").is_some() {
            self.node()?;
        }
        self.eat("|")?;
        while self.eat("(").is_some() {
            self.edge()?;
        }
        self.eat("]")?;
        self.rest.trim_ascii().is_empty().then_some(())
    }

    fn node(&mut self) -> Option<()> {
        let id = self.id()?;
        let root = self.eat("(R)").is_some();
        let (list, mark) = self.label()?;
        if id >= self.indexes.len() {
            self.indexes.resize(id + 1, None);
        }
        let earlier = self.indexes[id].replace(self.graph.nodes.len());
        self.graph.nodes.push(Node { list, mark, root });
        earlier.is_none().then_some(())
    }

    fn edge(&mut self) -> Option<()> {
        self.id()?;
        let (source, target) = (self.end()?, self.end()?);
        let (list, mark) = self.label()?;
        self.graph.edges.push(Edge {
            source,
            target,
            list,
            mark,
        });
        Some(())
    }

    fn end(&mut self) -> Option<usize> {
        self.eat(",")?;
        let id = self.id()?;
        *self.indexes.get(id)?
    }

    /// Reads from the comma before a label to the end of its item.
    fn label(&mut self) -> Option<(List, Mark)> {
        self.eat(",")?;
        let mut in_string = false;
        let list = List::from_text(self.take_while(|byte| {
            in_string ^= byte == b'"';
            in_string || !matches!(byte, b'#' | b')')
        }));
        let mark = match self.eat("#") {
            Some(()) => self.mark()?,
            None => Mark::Unmarked,
        };
        self.eat(")")?;
        Some((list, mark))
    }

    fn mark(&mut self) -> Option<Mark> {
        match self.take_while(|byte| byte.is_ascii_lowercase()) {
            "red" => Some(Mark::Red),
            "green" => Some(Mark::Green),
            "blue" => Some(Mark::Blue),
            "grey" => Some(Mark::Grey),
            "dashed" => Some(Mark::Dashed),
            _ => None,
        }
    }

    fn id(&mut self) -> Option<usize> {
        self.take_while(|byte| byte.is_ascii_digit())
            .parse()
            .ok()
            .filter(|&id| id < MOST_IDS)
    }

    fn eat(&mut self, token: &str) -> Option<()> {
        self.rest = self.rest.trim_ascii_start().strip_prefix(token)?;
        Some(())
    }

    /// `wanted` must treat all bytes outside ASCII alike, so that no character is split.
    fn take_while(&mut self, mut wanted: impl FnMut(u8) -> bool) -> &'a str {
        let text = self.rest.trim_ascii_start();
        let (taken, rest) = text.split_at(text.bytes().take_while(|&byte| wanted(byte)).count());
        self.rest = rest;
        taken
    }
}
