//! The formats, and their names.

use std::path::Path;

/// A way to store a graph in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// GP 2 text.
    Gp2,
    /// Graphviz's DOT.
    Dot,
    /// GraphML.
    Graphml,
    /// Node-link JSON.
    Json,
    /// An edge list separated by blanks. It is only read.
    Edges,
    /// An edge list separated by commas or semicolons. It is only read.
    Csv,
    /// An edge list separated by tabs. It is only read.
    Tsv,
    /// A sparse matrix in the Matrix Market format. It is only read.
    MatrixMarket,
    /// The format of the DIMACS challenges. It is only read.
    Dimacs,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Gp2,
        Self::Dot,
        Self::Graphml,
        Self::Json,
        Self::Edges,
        Self::Csv,
        Self::Tsv,
        Self::MatrixMarket,
        Self::Dimacs,
    ];

    /// The format that a file's extension names, if any does.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        let is_named = |format: &Self| {
            let mut known = format.extensions().iter();
            known.any(|known| extension.eq_ignore_ascii_case(known))
        };
        Self::ALL.iter().copied().find(is_named)
    }

    /// The format with this [name](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// What the command line calls it, such as `dot`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gp2 => "gp2",
            Self::Dimacs => "dimacs",
            _ => self.extension(),
        }
    }

    /// The usual extension, without its dot.
    pub fn extension(self) -> &'static str {
        self.extensions()[0]
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Gp2 => &["host"],
            Self::Dot => &["dot", "gv"],
            Self::Graphml => &["graphml"],
            Self::Json => &["json"],
            Self::Edges => &["edges"],
            Self::Csv => &["csv"],
            Self::Tsv => &["tsv"],
            Self::MatrixMarket => &["mtx"],
            Self::Dimacs => &["gr", "col", "clq", "dimacs"],
        }
    }

    /// Whether it can hold a whole host graph, and so is written as well as read.
    pub fn can_write(self) -> bool {
        matches!(self, Self::Gp2 | Self::Dot | Self::Graphml | Self::Json)
    }
}
