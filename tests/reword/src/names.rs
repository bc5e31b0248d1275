//! Names that differ from one another.

use std::collections::HashSet;

#[derive(Default)]
pub(crate) struct Names {
    taken: HashSet<String>,
}

impl Names {
    /// `wanted` if that is free, and otherwise `wanted` with a number.
    pub(crate) fn claim(&mut self, wanted: &str) -> String {
        let (mut name, mut number) = (wanted.to_owned(), self.taken.len());
        while !self.taken.insert(name.clone()) {
            // A numeric id takes no letters or `_`, so it is no stem as it stands.
            let letter = if wanted.starts_with(char::is_numeric) {
                "n"
            } else {
                ""
            };
            name = format!("{letter}{wanted}_{number}");
            number += 1;
        }
        name
    }
}

impl FromIterator<String> for Names {
    fn from_iter<I: IntoIterator<Item = String>>(taken: I) -> Self {
        let taken = taken.into_iter().collect();
        Self { taken }
    }
}
