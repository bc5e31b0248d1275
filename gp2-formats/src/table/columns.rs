//! What each column of a table is for, and the columns that the caller asks for.

use super::rows::Row;
use super::sample::Sample;
use crate::attributes::{Item, Meaning};
use crate::choice::rejoined;
use crate::fault::{Fault, excerpt, excerpts};
use crate::number;

#[derive(Default)]
pub(super) struct Columns {
    pub(super) item: Item,
    /// The id of a node, or the source and the target of an edge.
    pub(super) keys: Vec<usize>,
    /// Those that were asked for make one list together. Of others, the first that is not empty in
    /// a row is its list.
    pub(super) labels: Vec<usize>,
    pub(super) are_labels_asked: bool,
    /// Those that give a mark, a root or a position.
    pub(super) others: Vec<(usize, Meaning)>,
    /// Those that nobody would miss, as they only number the rows or the like.
    pub(super) quiet: Vec<usize>,
}

impl Columns {
    /// Whether a column could be the label.
    pub(super) fn is_free(&self, column: usize) -> bool {
        !self.keys.contains(&column)
            && !self.quiet.contains(&column)
            && self.others.iter().all(|&(other, _)| other != column)
    }

    /// Takes the labels that are `asked` for, or else those with the usual names, the best first.
    /// Returns whether that has settled them.
    pub(super) fn name_labels(
        &mut self,
        sample: &Sample,
        asked: Option<&[String]>,
    ) -> Result<bool, Fault> {
        let Some(asked) = asked else {
            let rank = |column| match Meaning::of(sample.title(column)) {
                Some(Meaning::List(rank)) => Some(rank),
                _ => None,
            };
            let named = (0..sample.width()).filter(|&it| rank(it).is_some() && self.is_free(it));
            self.labels = named.collect();
            self.labels.sort_by_key(|&column| rank(column));
            return Ok(!self.labels.is_empty());
        };
        let (flag, titles) = (self.item.flag(), &sample.heading.titles);
        for name in rejoined(asked, |name| titled(titles, name).is_some()) {
            let column = find(sample, flag, &name)?;
            if self.labels.contains(&column) {
                let column = sample.describe(column);
                return Err(sample.fault(format!("`{flag}` asks for {column} twice")));
            }
            self.labels.push(column);
        }
        self.are_labels_asked = true;
        Ok(true)
    }

    pub(super) fn has_parts(&self) -> bool {
        self.are_labels_asked && self.labels.len() > 1
    }

    /// The column that holds the whole list of a row.
    #[inline]
    pub(super) fn label_of(&self, row: &Row) -> Option<usize> {
        let mut labels = self.labels.iter().copied().filter(|_| !self.has_parts());
        labels.find(|&label| !row.cell(label).is_empty())
    }
}

/// Whether a row has one of these names, and so is the header. Numbers are no names.
pub(super) fn has_any(row: &Row, asked: &[String]) -> bool {
    let has = |name: &str| !number::is_digits(name) && titled(&row.cells, name).is_some();
    rejoined(asked, has).iter().any(|name| has(name))
}

/// The column with just this title. Or else capitals may differ, and Neo4j's type may follow, as in
/// `km:int`.
fn titled(titles: &[impl AsRef<str>], asked: &str) -> Option<usize> {
    let is_same = |name: &str| name.to_lowercase() == asked.to_lowercase();
    let is_like = |it: &str| is_same(it) || it.rsplit_once(':').is_some_and(|it| is_same(it.0));
    let titles = || titles.iter().map(AsRef::as_ref);
    let exact = titles().position(|title| title == asked);
    (exact.or_else(|| titles().position(is_like))).filter(|_| !asked.is_empty())
}

/// The column that a flag names or numbers.
pub(super) fn find(sample: &Sample, flag: &str, asked: &str) -> Result<usize, Fault> {
    let (titles, width) = (&sample.heading.titles, sample.width());
    let number = asked.parse().ok().filter(|it| (1..=width).contains(it));
    if let Some(column) = number.map(|it| it - 1).or(titled(titles, asked)) {
        return Ok(column);
    }
    let choice = match excerpts(titles.iter().filter(|it| !it.is_empty()).take(20)) {
        none if none.is_empty() => "no header names them".to_owned(),
        names => format!("called {names}"),
    };
    Err(sample.fault(format!(
        "`{flag}` asks for the column {}, but the columns are numbered 1 to {width}, and {choice}",
        excerpt(asked)
    )))
}
