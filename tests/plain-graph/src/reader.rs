//! Reads GP 2 text: hosts, and the results of every implementation.

use std::collections::HashMap;
use std::str::FromStr;

use crate::writer::MARK_NAMES;
use crate::{Atom, Graph, HostLabel, List, Mark, Node};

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

impl FromStr for List {
    type Err = String;

    fn from_str(text: &str) -> Result<Self> {
        Reader(text).whole(Reader::list)
    }
}

/// The place of the node that each id names.
#[derive(Default)]
struct Places<'a> {
    /// Numbers below this index a table, which is quick, and which a stray one cannot make huge.
    bound: usize,
    by_number: Vec<Option<u32>>,
    by_name: HashMap<&'a str, Option<u32>>,
}

impl<'a> Places<'a> {
    fn of(&mut self, id: &'a str) -> &mut Option<u32> {
        match id.parse::<usize>() {
            Ok(number) if number < self.bound => {
                if number >= self.by_number.len() {
                    self.by_number.resize(number + 1, None);
                }
                &mut self.by_number[number]
            }
            _ => self.by_name.entry(id.trim_start_matches('0')).or_default(),
        }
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
        let mut places = Places {
            bound: self.0.len(),
            ..Places::default()
        };
        self.expect("[")?;
        if self.position()? {
            self.expect("|")?;
        }
        while self.eat("(") {
            let place = graph.nodes.len() as u32;
            if places.of(self.id()?).replace(place).is_some() {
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
            let (source, target) = (self.end(&mut places)?, self.end(&mut places)?);
            self.expect(",")?;
            graph.add_edge(source, target, self.label()?);
            self.expect(")")?;
        }
        self.expect("]")?;
        Ok(graph)
    }

    fn end(&mut self, places: &mut Places<'a>) -> Result<usize> {
        self.expect(",")?;
        let place = places.of(self.id()?).map(|place| place as usize);
        place.ok_or_else(|| self.expected("the id of a node"))
    }

    fn id(&mut self) -> Result<&'a str> {
        match self.word() {
            "" => Err(self.expected("an id")),
            id => Ok(id),
        }
    }

    fn label(&mut self) -> Result<HostLabel> {
        let list = self.list()?;
        let mark = if self.eat("#") {
            self.mark()?
        } else {
            Mark::Unmarked
        };
        Ok(HostLabel { list, mark })
    }

    fn list(&mut self) -> Result<List> {
        let (mut before, mut last) = (Vec::new(), self.atom()?);
        while self.eat(":") {
            before.extend(last);
            last = self.atom()?;
        }
        Ok(before.into_iter().chain(last).collect())
    }

    /// `None` stands for `empty`.
    fn atom(&mut self) -> Result<Option<Atom>> {
        if self.eat("empty") {
            return Ok(None);
        }
        if self.eat("\"") {
            return Ok(Some(Atom::String(self.through('"')?.to_owned())));
        }
        let sign = if self.eat("-") { -1 } else { 1 };
        let size = self.word().parse::<u64>().ok();
        let number = size.and_then(|size| (sign * i128::from(size)).try_into().ok());
        Ok(Some(Atom::Int(
            number.ok_or_else(|| self.expected("an atom"))?,
        )))
    }

    fn mark(&mut self) -> Result<Mark> {
        let word = self.word();
        let found = MARK_NAMES.iter().find(|(_, name)| *name == word);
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
        let is_inside = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let (word, rest) = self
            .0
            .split_at(self.0.bytes().take_while(is_inside).count());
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
        self.0 = self.0.trim_ascii_start();
        while self.0.starts_with("//") {
            self.0 = self
                .0
                .split_once('\n')
                .map_or("", |(_, rest)| rest.trim_ascii_start());
        }
    }

    fn expected(&self, what: &str) -> String {
        format!("expected {what} at `{:.40}`", self.0)
    }
}

#[test]
fn any_ids_are_read_and_both_layouts_are_written() {
    let text = r#"[ (007, empty : -1 : "a:b") (n, 2) (9000 (R), empty) | (e, 7, 09000, 1 # red) ]"#;
    let graph: Graph = text.parse().unwrap();
    let line = r#"[ (0, -1 : "a:b") (1, 2) (2(R), empty) | (0, 0, 2, 1 # red) ]"#;
    let lines = "[\n(0, -1:\"a:b\")\n(1, 2)\n(2(R), empty)\n|\n(0, 0, 2, 1 # red)\n]\n";
    assert_eq!([format!("{graph}"), format!("{graph:#}")], [line, lines]);
}
