//! The columns that the caller asks for.

use super::Chooser;
use crate::fault::{Fault, excerpt};
use crate::number;
use crate::table::rows::Row;

/// The columns that the caller has named or numbered.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct AskedColumns {
    pub(crate) source: Option<String>,
    pub(crate) target: Option<String>,
    pub(crate) label: Option<String>,
}

impl AskedColumns {
    /// Those that are no numbers, and so must be in the header.
    pub(in crate::table) fn names(&self) -> impl Iterator<Item = &str> {
        let asked = [&self.source, &self.target, &self.label]
            .into_iter()
            .flatten();
        asked
            .map(|it| it.trim())
            .filter(|it| !number::is_digits(it))
    }

    pub(in crate::table) fn has_ends(&self) -> bool {
        self.source.is_some() && self.target.is_some()
    }
}

pub(in crate::table) fn is_called(title: &str, asked: &str) -> bool {
    title.to_lowercase() == asked.to_lowercase()
}

impl Chooser<'_> {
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
