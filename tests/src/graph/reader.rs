//! Reads the hosts of test cases and the product's results.

use std::collections::HashMap;
use std::str::FromStr;

use super::{Atom, Graph, HostLabel, MARK_NAMES, Mark, Node};

type Result<T> = std::result::Result<T, String>;

impl FromStr for Graph {
    type Err = String;

    fn from_str(text: &str) -> Result<Self> {
        Reader(text).whole(Reader::graph)
    }
}

impl FromStr for HostLabel {
    type Err = String;

    fn from_str(text: &str) -> Result<Self> {
        Reader(text).whole(Reader::label)
    }
}

/// The text that is still to be read.
struct Reader<'a>(&'a str);

impl<'a> Reader<'a> {
    fn whole<T>(mut self, read: fn(&mut Self) -> Result<T>) -> Result<T> {
        let value = read(&mut self)?;
        self.skip_space();
        if self.0.is_empty() {
            Ok(value)
        } else {
            Err(self.expected("the end"))
        }
    }

    fn graph(&mut self) -> Result<Graph> {
        let mut graph = Graph::default();
        let mut places = HashMap::new();
        self.expect("[")?;
        if self.position()? {
            self.expect("|")?;
        }
        while self.eat("(") {
            if places.insert(self.id()?, graph.nodes.len()).is_some() {
                return Err(self.expected("a new node id"));
            }
            let root = self.eat("(R)");
            self.expect(",")?;
            let label = self.label()?;
            self.position()?;
            self.expect(")")?;
            graph.nodes.push(Node { label, root });
        }
        self.expect("|")?;
        while self.eat("(") {
            self.id()?;
            let (source, target) = (self.end(&places)?, self.end(&places)?);
            self.expect(",")?;
            graph.add_edge(source, target, self.label()?);
            self.expect(")")?;
        }
        self.expect("]")?;
        Ok(graph)
    }

    fn end(&mut self, places: &HashMap<&str, usize>) -> Result<usize> {
        self.expect(",")?;
        let place = places.get(self.id()?);
        place
            .copied()
            .ok_or_else(|| self.expected("the id of a node"))
    }

    /// An id without its leading zeros.
    fn id(&mut self) -> Result<&'a str> {
        match self.word() {
            "" => Err(self.expected("an id")),
            id => Ok(id.trim_start_matches('0')),
        }
    }

    fn label(&mut self) -> Result<HostLabel> {
        let mut list = Vec::new();
        loop {
            if !self.eat("empty") {
                list.push(self.atom()?);
            }
            if !self.eat(":") {
                break;
            }
        }
        let mark = if self.eat("#") {
            self.mark()?
        } else {
            Mark::Unmarked
        };
        Ok(HostLabel { list, mark })
    }

    fn atom(&mut self) -> Result<Atom> {
        if self.eat("\"") {
            return Ok(Atom::String(self.through('"')?.to_owned()));
        }
        let sign = if self.eat("-") { "-" } else { "" };
        let number = format!("{sign}{}", self.word()).parse();
        number.map(Atom::Int).map_err(|_| self.expected("an atom"))
    }

    fn mark(&mut self) -> Result<Mark> {
        let word = self.word();
        let found = MARK_NAMES
            .iter()
            .find(|(mark, name)| *name == word && *mark != Mark::Any);
        found
            .map(|(mark, _)| *mark)
            .ok_or_else(|| self.expected("a mark"))
    }

    /// Passes a position, if one comes next.
    fn position(&mut self) -> Result<bool> {
        let present = self.eat("<");
        if present {
            self.through('>')?;
        }
        Ok(present)
    }

    fn word(&mut self) -> &'a str {
        self.skip_space();
        let end = self
            .0
            .find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let (word, rest) = self.0.split_at(end.unwrap_or(self.0.len()));
        self.0 = rest;
        word
    }

    fn through(&mut self, close: char) -> Result<&'a str> {
        let (inside, rest) = self
            .0
            .split_once(close)
            .ok_or_else(|| self.expected("a closing mark"))?;
        self.0 = rest;
        Ok(inside)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.skip_space();
        self.0
            .strip_prefix(token)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(token))
        }
    }

    fn skip_space(&mut self) {
        self.0 = self.0.trim_start();
        while self.0.starts_with("//") {
            self.0 = self
                .0
                .split_once('\n')
                .map_or("", |(_, rest)| rest.trim_start());
        }
    }

    fn expected(&self, what: &str) -> String {
        format!("expected {what} at `{:.40}`", self.0)
    }
}
