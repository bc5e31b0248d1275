//! Sorts graphs into classes of those that are isomorphic once some of their parts are ignored.

use gp2_rt::Word;

use super::canonical::Canoniser;
use super::coloured::{Coloured, Snapshot};
use super::palette::{FLAGS, Painter, Palette};
use super::search::SearchOptions;
use crate::budget::Budget;
use crate::{Error, Graph};

/// The parts of nodes and edges that make no difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ignored {
    pub lists: bool,
    pub marks: bool,
    pub roots: bool,
}

/// Gives each graph a form, which is equal to that of another exactly if they are in one class.
#[derive(Default)]
pub struct Classifier {
    ignored: Ignored,
    palette: Palette,
    snapshot: Snapshot,
    canoniser: Canoniser,
}

impl Classifier {
    pub fn ignoring(ignored: Ignored) -> Self {
        Self {
            ignored,
            ..Self::default()
        }
    }

    pub fn class(&mut self, graph: &Graph, budget: &Budget) -> Result<Coloured, Error> {
        let Ignored {
            lists,
            marks,
            roots,
        } = self.ignored;
        let hidden = if marks { Word::MARK } else { 0 } | if roots { Word::ROOT } else { 0 };
        let mut painter = Painter::new(&self.palette);
        let colour = |word: Word| match lists {
            true => Ok(word.bits() & FLAGS & !hidden),
            false => (painter.colour(word, &graph.host.labels, budget)).map(|it| it & !hidden),
        };
        self.snapshot.take(&graph.host, colour).map_err(|it| *it)?;
        let options = SearchOptions {
            all_symmetries: false,
            budget,
        };
        self.canoniser.canonise(&self.snapshot.graph, options)?;
        Ok(self.canoniser.form.clone())
    }
}
