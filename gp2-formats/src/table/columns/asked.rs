//! The columns that the caller asks for.

use super::Chooser;
use crate::decoder::rejoined;
use crate::fault::{Fault, excerpt};
use crate::number;
use crate::table::rows::Row;

/// The columns that the caller has named or numbered.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AskedColumns {
    pub(crate) source: Option<String>,
    pub(crate) target: Option<String>,
    pub(crate) labels: Option<Vec<String>>,
}

impl AskedColumns {
    pub(in crate::table) fn has_any_in(&self, row: &Row) -> bool {
        let labels = self.labels.as_deref().unwrap_or_default();
        [self.source.as_slice(), self.target.as_slice(), labels]
            .iter()
            .any(|it| has_any(row, it))
    }

    pub(in crate::table) fn has_ends(&self) -> bool {
        self.source.is_some() && self.target.is_some()
    }
}

/// Whether a row has one of these names, and so is the header. Numbers are no names.
pub(in crate::table) fn has_any(row: &Row, asked: &[String]) -> bool {
    let has =
        |name: &str| !number::is_digits(name) && row.cells.iter().any(|it| is_called(it, name));
    rejoined(asked, has).iter().any(|name| has(name))
}

fn is_called(title: &str, asked: &str) -> bool {
    // Neo4j's titles have types, as in `km:int`.
    let untyped = title
        .rsplit_once(':')
        .map(|(name, _)| name)
        .filter(|name| !name.is_empty());
    [title]
        .into_iter()
        .chain(untyped)
        .any(|name| name.to_lowercase() == asked.to_lowercase())
}

impl Chooser<'_> {
    /// The columns that a flag lists. A title may have commas itself.
    pub(in crate::table) fn find_all(
        &self,
        flag: &str,
        asked: &[String],
    ) -> Result<Vec<usize>, Fault> {
        let is_title = |name: &str| self.heading.titles.iter().any(|it| is_called(it, name));
        let mut columns = Vec::new();
        for name in rejoined(asked, is_title) {
            let column = self.find(flag, &name)?;
            if columns.contains(&column) {
                let column = self.heading.describe(column);
                return Err(self.fault(format!("`{flag}` asks for {column} twice")));
            }
            columns.push(column);
        }
        Ok(columns)
    }

    /// The column that a flag names or numbers.
    pub(super) fn find(&self, flag: &str, asked: &str) -> Result<usize, Fault> {
        let titles = &self.heading.titles;
        let numbered = asked
            .parse()
            .ok()
            .filter(|it| (1..=self.width()).contains(it));
        let found = (numbered.map(|number: usize| number - 1))
            .or_else(|| {
                titles
                    .iter()
                    .position(|title| title == asked && !asked.is_empty())
            })
            .or_else(|| {
                titles
                    .iter()
                    .position(|title| is_called(title, asked) && !asked.is_empty())
            });
        found.ok_or_else(|| {
            let named = titles.iter().filter(|title| !title.is_empty()).take(20);
            let named: Vec<_> = named.map(|title| excerpt(title)).collect();
            let (asked, width) = (excerpt(asked), self.width());
            let choice = match named.is_empty() {
                true => "no header names them".to_owned(),
                false => format!("called {}", named.join(", ")),
            };
            self.fault(format!(
                "`{flag}` asks for the column {asked}, but the columns are numbered 1 to {width}, \
                 and {choice}"
            ))
        })
    }

    pub(super) fn fault(&self, message: String) -> Fault {
        let header = self
            .heading
            .header
            .as_ref()
            .filter(|_| self.heading.length > 0);
        Fault::new(
            header.or(self.data.first()).map_or(0..0, Row::span),
            message,
        )
    }
}
