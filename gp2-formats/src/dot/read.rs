//! The statements of DOT, carried out as they are read, so that no syntax tree is ever held.
//!
//! ```text
//! file      = [ "strict" ] ( "graph" | "digraph" ) [ id ] body
//! body      = "{" { statement [ ";" ] } "}"
//! statement = ( "graph" | "node" | "edge" ) settings | id "=" id | ends { arrow ends } settings
//! ends      = id { ":" id } { "," id { ":" id } } | [ "subgraph" [ id ] ] body
//! settings  = { "[" { id "=" id [ "," | ";" ] } "]" }
//! ```

use std::borrow::Cow;
use std::collections::HashMap;

use indexmap::{IndexMap, IndexSet};

use super::lexer::{Token, Tokens, with_plain_layout};
use super::text::Id;
use crate::attributes::{Attributes, Item};
use crate::builder::{GraphBuilder, NodeIndex};
use crate::fault::Fault;
use crate::losses::{Loss, Losses};
use crate::value::Value;

const MOST_NESTING: usize = 100;
/// `{a b} -> {c d}` is four edges, so a small file could otherwise ask for any number.
const MOST_EDGES_BETWEEN_SETS: usize = 10_000_000;

type Settings<'a> = IndexMap<Cow<'a, str>, Id<'a>>;

/// The settings that new nodes and edges start with.
#[derive(Clone, Default)]
struct Defaults<'a> {
    node: Settings<'a>,
    edge: Settings<'a>,
}

/// The graph or a subgraph.
#[derive(Clone, Default)]
struct Scope<'a> {
    defaults: Defaults<'a>,
    members: IndexSet<NodeIndex>,
    depth: usize,
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    builder: GraphBuilder,
    directed: bool,
    strict: bool,
    /// The edges that later statements can add to: those with a key, and all in a strict graph.
    named_edges: IndexMap<(NodeIndex, NodeIndex, Option<Cow<'a, str>>), Attributes>,
    scope: Scope<'a>,
    named_scopes: HashMap<Cow<'a, str>, Scope<'a>>,
    edges_between_sets: usize,
}

pub(crate) fn read(text: &str) -> Result<GraphBuilder, Fault> {
    let text = with_plain_layout(text);
    let mut tokens = Tokens::new(&text)?;
    let strict = tokens.take(Token::Strict)?;
    let directed = tokens.take(Token::Digraph)?;
    if !directed {
        tokens.expect(Token::Graph, "`digraph` or `graph`")?;
    }
    if tokens.at_id() {
        tokens.id("a name")?;
    }
    let mut reader = Reader {
        tokens,
        builder: GraphBuilder::default(),
        directed,
        strict,
        named_edges: IndexMap::new(),
        scope: Scope::default(),
        named_scopes: HashMap::new(),
        edges_between_sets: 0,
    };
    reader.body()?;
    reader.finish()
}

impl<'a> Reader<'a> {
    fn finish(mut self) -> Result<GraphBuilder, Fault> {
        self.tokens.take(Token::Semicolon)?;
        self.tokens.expect(Token::End, "nothing after the graph")?;
        for ((source, target, _), attributes) in self.named_edges {
            self.builder
                .add_edge(source, target, attributes.into_label());
        }
        Ok(self.builder)
    }

    fn body(&mut self) -> Result<(), Fault> {
        self.tokens.expect(Token::OpenBrace, "`{`")?;
        while !self.tokens.take(Token::CloseBrace)? {
            if !self.tokens.take(Token::Semicolon)? {
                self.statement()?;
            }
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<(), Fault> {
        let is_subgraph = matches!(self.tokens.next, Token::Subgraph | Token::OpenBrace);
        let first = match self.tokens.next {
            Token::Graph | Token::Node | Token::Edge => return self.defaults(),
            _ if is_subgraph => self.subgraph()?,
            _ => {
                let id = self.tokens.id("a statement or `}`")?;
                if self.tokens.take(Token::Equals)? {
                    self.builder.losses.note_attribute(&id.text);
                    return self.tokens.id("a value").map(drop);
                }
                self.nodes(&id)?
            }
        };
        if matches!(self.tokens.next, Token::Arrow | Token::Line) {
            return self.edges_from(first);
        }
        let settings = self.settings()?;
        // Graphviz ignores settings that follow a subgraph.
        for node in first.into_iter().filter(|_| !is_subgraph) {
            set_on_node(&mut self.builder, node, &settings);
        }
        Ok(())
    }

    fn defaults(&mut self) -> Result<(), Fault> {
        let kind = self.tokens.next;
        self.tokens.advance()?;
        if self.tokens.next != Token::OpenBracket {
            return Err(self.tokens.expected("`[` after this keyword"));
        }
        let settings = self.settings()?;
        match kind {
            Token::Node => self.scope.defaults.node.extend(settings),
            Token::Edge => self.scope.defaults.edge.extend(settings),
            _ => (settings.keys()).for_each(|name| self.builder.losses.note_attribute(name)),
        }
        Ok(())
    }

    fn settings(&mut self) -> Result<Settings<'a>, Fault> {
        let mut settings = Settings::new();
        while self.tokens.take(Token::OpenBracket)? {
            while !self.tokens.take(Token::CloseBracket)? {
                let name = self.tokens.id("an attribute or `]`")?;
                self.tokens.expect(Token::Equals, "`=`")?;
                settings.insert(name.text, self.tokens.id("a value")?);
                if matches!(self.tokens.next, Token::Comma | Token::Semicolon) {
                    self.tokens.advance()?;
                }
            }
        }
        Ok(settings)
    }

    /// Reads a list of nodes, of which the first id has been passed.
    fn nodes(&mut self, first: &Id) -> Result<Vec<NodeIndex>, Fault> {
        let mut nodes = vec![self.node(first)?];
        while self.tokens.take(Token::Comma)? {
            let id = self.tokens.id("a node")?;
            nodes.push(self.node(&id)?);
        }
        Ok(nodes)
    }

    fn node(&mut self, id: &Id) -> Result<NodeIndex, Fault> {
        while self.tokens.take(Token::Colon)? {
            self.tokens.id("a port")?;
            self.builder.losses.note(Loss::Port);
        }
        let (node, is_new) = self.builder.mention(&id.text);
        if is_new {
            set_on_node(&mut self.builder, node, &self.scope.defaults.node);
        }
        if self.scope.depth > 0 {
            self.scope.members.insert(node);
        }
        Ok(node)
    }

    /// Reads a subgraph and returns its nodes. A name that was used before continues that subgraph.
    fn subgraph(&mut self) -> Result<Vec<NodeIndex>, Fault> {
        if self.scope.depth == MOST_NESTING {
            let message = format!("subgraphs are nested more than {MOST_NESTING} deep");
            return Err(self.tokens.fault(message));
        }
        let is_named = self.tokens.take(Token::Subgraph)? && self.tokens.at_id();
        let name = is_named.then(|| self.tokens.id("a name")).transpose()?;
        let earlier = (name.as_ref()).and_then(|name| self.named_scopes.remove(&name.text));
        let mut inner = earlier.unwrap_or_else(|| Scope {
            defaults: self.scope.defaults.clone(),
            ..Scope::default()
        });
        inner.depth = self.scope.depth + 1;

        let outer = std::mem::replace(&mut self.scope, inner);
        self.body()?;
        let inner = std::mem::replace(&mut self.scope, outer);

        let members: Vec<_> = inner.members.iter().copied().collect();
        self.scope.members.extend(&members);
        if let Some(name) = name {
            self.builder.losses.note(Loss::Nesting);
            self.named_scopes.insert(name.text, inner);
        }
        Ok(members)
    }

    fn edges_from(&mut self, first: Vec<NodeIndex>) -> Result<(), Fault> {
        let mut chain = vec![first];
        while self.arrow()? {
            chain.push(match self.tokens.next {
                Token::Subgraph | Token::OpenBrace => self.subgraph()?,
                _ => self.tokens.id("a node").and_then(|id| self.nodes(&id))?,
            });
        }
        let settings = self.settings()?;
        for [sources, targets] in chain.array_windows() {
            self.count_edges(sources.len(), targets.len())?;
            for &source in sources {
                for &target in targets {
                    self.edge(source, target, &settings);
                }
            }
        }
        Ok(())
    }

    fn arrow(&mut self) -> Result<bool, Fault> {
        match (self.tokens.next, self.directed) {
            (Token::Line, true) => Err(self.tokens.expected("`->` in a `digraph`")),
            (Token::Arrow, false) => Err(self.tokens.expected("`--` in an undirected `graph`")),
            (Token::Line | Token::Arrow, _) => self.tokens.advance().map(|_| true),
            _ => Ok(false),
        }
    }

    fn count_edges(&mut self, sources: usize, targets: usize) -> Result<(), Fault> {
        if sources > 1 && targets > 1 {
            self.edges_between_sets += sources * targets;
        }
        if self.edges_between_sets <= MOST_EDGES_BETWEEN_SETS {
            return Ok(());
        }
        Err(self.tokens.fault(format!(
            "the arrows between sets of nodes up to here stand for more than \
             {MOST_EDGES_BETWEEN_SETS} edges"
        )))
    }

    fn edge(&mut self, source: NodeIndex, target: NodeIndex, settings: &Settings<'a>) {
        let losses = &mut self.builder.losses;
        if !self.directed {
            losses.note(Loss::Undirected);
        }
        let mut attributes = Attributes::default();
        set_on_edge(&mut attributes, &self.scope.defaults.edge, losses);
        let key = settings.get("key").filter(|_| !self.strict);
        if self.strict || key.is_some() {
            let mut name = (target, source, key.map(|key| key.text.clone()));
            if self.directed || !self.named_edges.contains_key(&name) {
                (name.0, name.1) = (source, target);
            }
            let attributes = self.named_edges.entry(name).or_insert(attributes);
            set_on_edge(attributes, settings, losses);
        } else {
            set_on_edge(&mut attributes, settings, losses);
            self.builder
                .add_edge(source, target, attributes.into_label());
        }
    }
}

fn set_on_node(builder: &mut GraphBuilder, node: NodeIndex, settings: &Settings) {
    for (name, setting) in settings {
        let id = builder.id(node).to_owned();
        let value = Value::Untyped(setting.shown(&id, &mut builder.losses));
        builder.set_node_attribute(node, name, &value);
    }
}

fn set_on_edge(attributes: &mut Attributes, settings: &Settings, losses: &mut Losses) {
    // A key only tells parallel edges apart.
    for (name, setting) in settings.iter().filter(|(name, _)| *name != "key") {
        let value = Value::Untyped(setting.shown("", losses));
        attributes.set(Item::Edge, name, &value, losses);
    }
}
