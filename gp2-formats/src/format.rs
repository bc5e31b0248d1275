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
    /// An edge list separated by commas or semicolons.
    Csv,
    /// An edge list separated by tabs.
    Tsv,
    /// A sparse matrix in the Matrix Market format. It is only read.
    MatrixMarket,
    /// The format of the DIMACS challenges. It is only read.
    Dimacs,
    /// The format of METIS. It is only read.
    Metis,
    /// nauty's graph6. It is only read.
    Graph6,
    /// nauty's sparse6. It is only read.
    Sparse6,
    /// nauty's digraph6. It is only read.
    Digraph6,
    /// NetworkX's adjacency list. It is only read.
    Adjlist,
    /// The format of LGL, which igraph writes. It is only read.
    Lgl,
    /// Cytoscape's simple interaction format. It is only read.
    Sif,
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
        Self::Metis,
        Self::Graph6,
        Self::Sparse6,
        Self::Digraph6,
        Self::Adjlist,
        Self::Lgl,
        Self::Sif,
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
            Self::Graph6 => "graph6",
            Self::Sparse6 => "sparse6",
            Self::Digraph6 => "digraph6",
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
            Self::Metis => &["metis"],
            Self::Graph6 => &["g6"],
            Self::Sparse6 => &["s6"],
            Self::Digraph6 => &["d6"],
            Self::Adjlist => &["adjlist"],
            Self::Lgl => &["lgl"],
            Self::Sif => &["sif"],
        }
    }

    /// Whether it is written as well as read.
    pub fn can_write(self) -> bool {
        matches!(
            self,
            Self::Gp2 | Self::Dot | Self::Graphml | Self::Json | Self::Csv | Self::Tsv
        )
    }

    /// Whether it has a row for each edge, so that its nodes need a table of their own.
    pub fn is_table(self) -> bool {
        matches!(self, Self::Edges | Self::Csv | Self::Tsv)
    }
}
