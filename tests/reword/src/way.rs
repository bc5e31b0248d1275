//! The ways to reword a program.

use std::fmt;

use fastrand::Rng;

/// One way to say the same thing in other words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Way {
    /// Nodes, edges, variables and the interface in another order.
    Inequality,
    /// Other names for variables, nodes and edges.
    Rename,
    /// A bidirectional edge written from its other end.
    Flip,
    /// The parts of an `and` or an `or` in another order.
    Commute,
    /// `b > a` for `a < b`, and `b + a` for `a + b`.
    Turn,
    /// `not a >= b` for `a < b`, and De Morgan's laws.
    Negate,
    /// `a - b < 0` for `a < b`.
    Zero,
    /// `a + 1 <= b` for `a < b`.
    Strict,
    /// `a < b or a = b` for `a <= b`.
    Cases,
    /// `a <= b and a >= b` for `a = b`.
    Squeeze,
    /// Two variables and an equation for a variable that is used twice.
    Unshare,
    /// A variable and an equation for a constant.
    Constant,
    /// `edge(a, b, label)` for an edge that is only looked at.
    Ask,
    /// A rule for each case of an `or`.
    SplitOr,
    /// A rule for each direction of a bidirectional edge.
    SplitBoth,
    /// A rule for each mark of an `any`.
    SplitAny,
    /// A call wrapped in a procedure.
    Procedure,
    /// `{r}` for `r`.
    Braces,
    /// `(P; skip)!` for `P!`.
    Skip,
    /// `(try r else break)!` for `r!`.
    Break,
    /// `(if r then r else break)!` for `r!`.
    Guard,
    /// `try r then r!` for `r!`.
    Unroll,
    /// `try r else s` for `{r, s}`.
    Chain,
    /// `(r!; try s else break)!` for `{r, s}!`.
    Nest,
}

impl Way {
    /// Every way, in the order of their declaration.
    pub const ALL: [Self; 24] = [
        Self::Inequality,
        Self::Rename,
        Self::Flip,
        Self::Commute,
        Self::Turn,
        Self::Negate,
        Self::Zero,
        Self::Strict,
        Self::Cases,
        Self::Squeeze,
        Self::Unshare,
        Self::Constant,
        Self::Ask,
        Self::SplitOr,
        Self::SplitBoth,
        Self::SplitAny,
        Self::Procedure,
        Self::Braces,
        Self::Skip,
        Self::Break,
        Self::Guard,
        Self::Unroll,
        Self::Chain,
        Self::Nest,
    ];

    /// Whether it makes a set of rules out of one. A set takes its first rule that has a match,
    /// so some outcomes of the original may be lost.
    pub fn splits_rules(self) -> bool {
        matches!(self, Self::SplitOr | Self::SplitBoth | Self::SplitAny)
    }
}

/// From three to nine different ways, in the order of [`Way::ALL`].
pub fn ways_of(seed: u64) -> Vec<Way> {
    let mut rng = Rng::with_seed(seed);
    let count = rng.usize(3..=9);
    let mut ways = rng.choose_multiple(Way::ALL, count);
    ways.sort();
    ways
}

impl fmt::Display for Way {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Self::Inequality => "order",
            Self::Rename => "rename",
            Self::Flip => "flip",
            Self::Commute => "commute",
            Self::Turn => "turn",
            Self::Negate => "negate",
            Self::Zero => "zero",
            Self::Strict => "strict",
            Self::Cases => "cases",
            Self::Squeeze => "squeeze",
            Self::Unshare => "unshare",
            Self::Constant => "constant",
            Self::Ask => "ask",
            Self::SplitOr => "split-or",
            Self::SplitBoth => "split-both",
            Self::SplitAny => "split-any",
            Self::Procedure => "procedure",
            Self::Braces => "braces",
            Self::Skip => "skip",
            Self::Break => "break",
            Self::Guard => "guard",
            Self::Unroll => "unroll",
            Self::Chain => "chain",
            Self::Nest => "nest",
        })
    }
}
