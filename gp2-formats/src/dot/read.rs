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

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use smallvec::{SmallVec, smallvec};

use super::labels::{Labeller, Setting};
use super::lexer::{Token, Tokens, with_plain_layout};
use super::text::Id;
use crate::attributes::{Attributes, Item};
use crate::builder::{Ends, GraphBuilder};
use crate::fault::Fault;
use crate::ids::NodeIndex;
use crate::notes::Loss;
use crate::repeat::{Model, as_written};

const MOST_NESTING: usize = 100;
const MOST_DEFAULTS: usize = 250;
/// `{a b} -> {c d}` is four edges, so a small file could otherwise ask for any number.
const MOST_EDGES_BETWEEN_SETS: usize = 10_000_000;

/// The ends of an edge, and its key.
type EdgeName<'a> = (Ends, Option<Cow<'a, str>>);
type Nodes = SmallVec<[NodeIndex; 4]>;

/// The settings that new nodes and edges start with, for each [`Item`].
type Defaults<'a> = [Vec<Setting<'a>>; 2];

/// The graph or a subgraph.
#[derive(Default)]
struct Scope<'a> {
    /// Those that it has set itself, and those together with its parent's as they are now.
    own_defaults: Defaults<'a>,
    defaults: Defaults<'a>,
    members: IndexSet<NodeIndex, RandomState>,
    /// The subgraphs directly in it that have names. A name counts only within its parent.
    children: HashMap<Cow<'a, str>, Scope<'a>>,
    depth: usize,
}

/// The nodes on one side of an arrow.
enum Side<'a> {
    Nodes(Nodes),
    /// Those that this subgraph has when the statement ends.
    Subgraph(Cow<'a, str>),
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    builder: &'a mut GraphBuilder,
    labeller: Labeller<'a>,
    /// Those of the statement that was read last.
    settings: Vec<Setting<'a>>,
    directed: bool,
    strict: bool,
    /// The edges that later statements can add to: those with a key, and all in a strict graph.
    named_edges: IndexMap<EdgeName<'a>, Attributes, RandomState>,
    scope: Scope<'a>,
    edges_between_sets: usize,

    /// The last two ids, where they stand in the text as they are.
    last_ids: [&'a str; 2],
}

pub(crate) fn read(text: &str, builder: &mut GraphBuilder) -> Result<(), Fault> {
    let text = with_plain_layout(text);
    let mut tokens = Tokens::new(&text)?;
    let strict = tokens.take(Token::Strict)?;
    let directed = tokens.take(Token::Digraph)?;
    if !directed {
        tokens.expect(Token::Graph, "`digraph` or `graph`")?;
    }
    let name = tokens.at_id().then(|| tokens.id("a name")).transpose()?;
    let name = name.map(|name| name.text);
    let kept = name.as_deref().map(str::to_owned);
    (builder.decoder).note_style(|it| (it.name, it.is_undirected) = (kept, !directed));
    let mut reader = Reader {
        tokens,

        builder,
        labeller: Labeller::new(name.unwrap_or_default(), directed),
        settings: Vec::new(),
        directed,
        strict,
        named_edges: IndexMap::default(),
        scope: Scope::default(),
        edges_between_sets: 0,
        last_ids: [""; 2],
    };
    reader.body()?;
    reader.finish()
}

impl<'a> Reader<'a> {
    fn finish(mut self) -> Result<(), Fault> {
        self.tokens.take(Token::Semicolon)?;
        self.tokens.expect(Token::End, "nothing after the graph")?;
        for ((ends, _), attributes) in self.named_edges {
            self.builder.add_edge(ends, attributes)?;
        }
        if let Some(word) = self.tokens.curly_word {
            self.builder.notes().note_text(Loss::CurlyQuote, word);
        }
        self.labeller.finish(self.builder)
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
        let start = self.tokens.place();
        let is_subgraph = matches!(self.tokens.next, Token::Subgraph | Token::OpenBrace);
        let first = match self.tokens.next {
            Token::Graph | Token::Node | Token::Edge => return self.defaults(),
            _ if is_subgraph => self.subgraph(false)?,
            _ => {
                let id = self.tokens.id("a statement or `}`")?;
                if self.tokens.take(Token::Equals)? {
                    let value = self.tokens.id("a value")?;
                    self.set_on_graph(&(id.text, value));
                    return Ok(());
                }
                Side::Nodes(self.nodes(&id)?)
            }
        };
        if self.at_arrow() {
            return self.edges_from(first, start);
        }
        self.read_settings()?;
        // Graphviz ignores the settings that follow a subgraph.
        if let (Side::Nodes(nodes), false) = (first, is_subgraph) {
            for node in nodes {
                (self.labeller).set_on_node(self.builder, node, &self.settings)?;
            }
        }
        Ok(())
    }

    fn defaults(&mut self) -> Result<(), Fault> {
        let item = match self.tokens.next {
            Token::Node => Some(Item::Node),
            Token::Edge => Some(Item::Edge),
            _ => None,
        };
        self.tokens.advance()?;
        if self.tokens.next != Token::OpenBracket {
            return Err(self.tokens.expected("`[` after this keyword"));
        }
        self.read_settings()?;
        for setting in std::mem::take(&mut self.settings) {
            let (decoder, scope) = (&mut self.builder.decoder, &mut self.scope);
            match item {
                None => self.set_on_graph(&setting),
                // Keeping just those that are wanted bounds the work for each node and edge.
                Some(item)
                    if decoder.records.is_none() && decoder.meaning(item, &setting.0).is_none() =>
                {
                    decoder.leave_out(item, &setting.0)
                }
                Some(item) => {
                    replace(&mut scope.own_defaults[item as usize], &setting);
                    replace(&mut scope.defaults[item as usize], &setting);
                }
            }
            if self
                .scope
                .defaults
                .iter()
                .any(|it| it.len() > MOST_DEFAULTS)
            {
                let message = format!("more than {MOST_DEFAULTS} attributes have defaults here");
                return Err(self.tokens.fault(message));
            }
        }
        Ok(())
    }

    fn set_on_graph(&mut self, setting: &Setting) {
        match self.scope.depth {
            0 => Labeller::set_on_graph(self.builder, setting),
            _ => self.builder.decoder.lose(&setting.0),
        }
    }

    fn read_settings(&mut self) -> Result<(), Fault> {
        self.settings.clear();
        while self.tokens.take(Token::OpenBracket)? {
            while !self.tokens.take(Token::CloseBracket)? {
                let name = self.tokens.id("an attribute or `]`")?;
                self.tokens.expect(Token::Equals, "`=`")?;
                self.settings.push((name.text, self.tokens.id("a value")?));
                if matches!(self.tokens.next, Token::Comma | Token::Semicolon) {
                    self.tokens.advance()?;
                }
            }
        }
        Ok(())
    }

    /// Reads a list of nodes, of which the first id has been passed.
    #[inline]
    fn nodes(&mut self, first: &Id<'a>) -> Result<Nodes, Fault> {
        let mut nodes: Nodes = smallvec![self.node(first)?];
        while self.tokens.take(Token::Comma)? {
            let id = self.tokens.id("a node")?;
            nodes.push(self.node(&id)?);
        }
        Ok(nodes)
    }

    #[inline]
    fn node(&mut self, id: &Id<'a>) -> Result<NodeIndex, Fault> {
        while self.tokens.take(Token::Colon)? {
            self.tokens.id("a port")?;
            self.builder.notes().note(Loss::Port);
        }
        self.last_ids = [self.last_ids[1], as_written(&id.text)];
        let node = match self.builder.ids.find(&id.text) {
            Some(node) => node,
            None => {
                let node = self.builder.new_node(&id.text)?;
                let defaults = &self.scope.defaults[Item::Node as usize];
                self.labeller.set_on_node(self.builder, node, defaults)?;
                node
            }
        };
        if self.scope.depth > 0 {
            self.scope.members.insert(node);
        }
        Ok(node)
    }

    /// Reads a subgraph. A name that its parent has used before continues that subgraph.
    fn subgraph(&mut self, follows_arrow: bool) -> Result<Side<'a>, Fault> {
        if self.scope.depth == MOST_NESTING {
            let message = format!("subgraphs are nested more than {MOST_NESTING} deep");
            return Err(self.tokens.fault(message));
        }
        let is_named = self.tokens.take(Token::Subgraph)? && self.tokens.at_id();
        let name = is_named.then(|| self.tokens.id("a name")).transpose()?;
        let earlier = (name.as_ref()).and_then(|name| self.scope.children.remove(&name.text));
        let mut inner = earlier.unwrap_or_default();
        inner.defaults = self.scope.defaults.clone();
        for (defaults, own) in inner.defaults.iter_mut().zip(&inner.own_defaults) {
            own.iter().for_each(|setting| replace(defaults, setting));
        }
        inner.depth = self.scope.depth + 1;
        let earlier_members = inner.members.len();

        let outer = std::mem::replace(&mut self.scope, inner);
        self.body()?;
        let inner = std::mem::replace(&mut self.scope, outer);

        if self.scope.depth > 0 {
            self.scope.members.extend(&inner.members[earlier_members..]);
        }
        let Some(name) = name else {
            let is_end = follows_arrow || self.at_arrow();
            let members = inner.members.into_iter().filter(|_| is_end);
            return Ok(Side::Nodes(members.collect()));
        };
        self.builder.notes().note(Loss::Nesting);
        self.scope.children.insert(name.text.clone(), inner);
        Ok(Side::Subgraph(name.text))
    }

    fn edges_from(&mut self, first: Side<'a>, start: usize) -> Result<(), Fault> {
        let mut chain: SmallVec<[Side; 2]> = smallvec![first];
        while self.arrow()? {
            chain.push(match self.tokens.next {
                Token::Subgraph | Token::OpenBrace => self.subgraph(true)?,
                _ => Side::Nodes(self.tokens.id("a node").and_then(|id| self.nodes(&id))?),
            });
        }
        self.read_settings()?;
        let nodes = |ends| match ends {
            Side::Nodes(nodes) => nodes,
            Side::Subgraph(name) => self.scope.children[&name].members.iter().copied().collect(),
        };
        let chain: SmallVec<[Nodes; 2]> = chain.into_iter().map(nodes).collect();
        // Subgraphs must learn of their members, so their edges are no models.
        let is_plain = self.scope.depth == 0
            && matches!(&chain[..], [one, other] if one.len() * other.len() == 1);
        for [sources, targets] in chain.array_windows() {
            self.count_edges(sources.len(), targets.len())?;
            for &source in sources {
                for &target in targets {
                    let ends = [source, target];
                    match self.edge(ends)? {
                        Some(of_edge) if is_plain && self.builder.wants_model(Item::Edge) => {
                            self.add_like(start, ends, of_edge)?
                        }
                        Some(of_edge) => self.builder.add_edge(ends, of_edge)?,
                        None => {}
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds the one edge of the statement at `start`, and those after it that are just like it.
    fn add_like(&mut self, start: usize, ends: Ends, attributes: Attributes) -> Result<(), Fault> {
        self.tokens.take(Token::Semicolon)?;
        let (text, span) = (self.tokens.text(), start..self.tokens.place());
        let written = self.last_ids.map(|id| {
            if text[span.clone()].contains('{') {
                ""
            } else {
                id
            }
        });
        let has_defaults = !self.scope.defaults[Item::Node as usize].is_empty();
        let model = Model::new(text, span, &written, &[]);
        let end = self
            .builder
            .add_edges_like(model, ends, attributes, |builder, ids| match has_defaults {
                true => builder.known_ends(ids),
                false => Ok(Some([
                    builder.numbered_node(ids[0])?,
                    builder.numbered_node(ids[1])?,
                ])),
            })?;
        self.tokens.skip_to(end)
    }

    fn at_arrow(&self) -> bool {
        matches!(self.tokens.next, Token::Arrow | Token::Line)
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

    /// The attributes of an edge, unless it is kept for later statements to add to.
    fn edge(&mut self, ends: Ends) -> Result<Option<Attributes>, Fault> {
        if !self.directed {
            self.builder.notes().note(Loss::Undirected);
        }
        let mut set = |attributes: &mut Attributes, settings: &[Setting]| {
            (self.labeller).set_on_edge(self.builder, ends, attributes, settings);
        };
        let mut attributes = Attributes::of(Item::Edge);
        set(&mut attributes, &self.scope.defaults[Item::Edge as usize]);
        let key = self.settings.iter().rfind(|(name, _)| name == "key");
        if key.is_none() && !self.strict {
            set(&mut attributes, &self.settings);
            return Ok(Some(attributes));
        }
        let key = key.filter(|_| !self.strict).map(|it| it.1.text.clone());
        let mut name = ([ends[1], ends[0]], key);
        if self.directed || !self.named_edges.contains_key(&name) {
            name.0 = ends;
        }
        let bytes = attributes.bytes();
        let attributes = self.named_edges.entry(name).or_insert(attributes);
        set(attributes, &self.settings);
        (self.builder.tally)
            .spend_on_list(bytes.max(attributes.bytes()), size_of::<Attributes>())?;
        Ok(None)
    }
}

fn replace<'a>(defaults: &mut Vec<Setting<'a>>, setting: &Setting<'a>) {
    defaults.retain(|(name, _)| *name != setting.0);
    defaults.push(setting.clone());
}
