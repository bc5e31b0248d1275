//! What a name stands for at each place in a rule or a host, told from the brackets around it.
//!
//! That is exact where the text is valid, and still serves where it is half written.

use crate::lexer::Token;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    NewVariable,
    Value,
    NewNode,
    Node,
    NewEdge,
    /// No name belongs here.
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bracket {
    Variables,
    Nodes,
    Edges,
    Node,
    Edge,
    /// The interface, or the arguments of a degree or of `path`.
    NodeIds,
    EdgeTest,
    Value,
}

/// Follows the tokens of a host, or of a rule behind its name.
#[derive(Default)]
pub(super) struct Roles {
    /// The open brackets, each with its commas so far.
    open: Vec<(Bracket, usize)>,
    previous: Option<Token>,
}

impl Roles {
    /// The role of a name that comes next.
    pub(super) fn role(&self) -> Role {
        match self.open.last() {
            Some((Bracket::Variables, _)) => Role::NewVariable,
            Some((Bracket::Nodes | Bracket::Edges, _)) => Role::Nothing,
            Some((Bracket::Node, 0)) => Role::NewNode,
            Some((Bracket::Edge, 0)) => Role::NewEdge,
            Some((Bracket::Edge, 1 | 2) | (Bracket::EdgeTest, 0 | 1) | (Bracket::NodeIds, _)) => {
                Role::Node
            }
            _ => Role::Value,
        }
    }

    pub(super) fn pass(&mut self, token: Token) {
        use Token::*;
        match token {
            // These stand in no bracket, so one that is left open does no harm beyond them.
            CloseBracket | Arrow | Interface | Where => self.open.clear(),
            OpenBracket => self.open = vec![(Bracket::Nodes, 0)],
            // The bar behind a position comes before the nodes.
            Bar if self.previous != Some(Greater) => self.open = vec![(Bracket::Edges, 0)],
            OpenBrace => self.open.push((Bracket::NodeIds, 0)),
            OpenParen => self.open.push((self.parenthesis(), 0)),
            CloseParen | CloseBrace => {
                (self.open).pop_if(|(it, _)| !matches!(it, Bracket::Nodes | Bracket::Edges));
            }
            Comma => (self.open.last_mut().into_iter()).for_each(|(_, commas)| *commas += 1),
            _ => {}
        }
        self.previous = Some(token);
    }

    fn parenthesis(&self) -> Bracket {
        match (self.open.last(), self.previous) {
            (_, None) => Bracket::Variables,
            (Some((Bracket::Nodes, _)), _) => Bracket::Node,
            (Some((Bracket::Edges, _)), _) => Bracket::Edge,
            (_, Some(Token::Indeg | Token::Outdeg | Token::Path)) => Bracket::NodeIds,
            (_, Some(Token::Edge)) => Bracket::EdgeTest,
            _ => Bracket::Value,
        }
    }
}
