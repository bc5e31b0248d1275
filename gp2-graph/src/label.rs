//! A label that belongs to no graph.

use std::fmt;
use std::str::FromStr;

use gp2_rt::Word;

use crate::{Atom, Error, Mark};

/// A list and a mark.
///
/// ```
/// use gp2_jit::{Atom, Label, Mark};
///
/// let label: Label = r#"7 : "up" # red"#.parse()?;
/// assert_eq!(label.list, [Atom::Int(7), Atom::String("up".into())]);
/// assert_eq!(label.mark, Mark::Red);
/// assert_eq!(Label::default().to_string(), "empty");
/// # Ok::<(), gp2_jit::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Label {
    /// The atoms, of which `empty` has none.
    pub list: Vec<Atom>,
    /// The mark.
    pub mark: Mark,
}

/// The label of an item that has this word.
pub fn label_of(word: Word, graph: &gp2_rt::Graph) -> Label {
    Label {
        list: graph.labels.to_list(word.label()),
        mark: word.mark(),
    }
}

impl FromStr for Label {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parsed = gp2_rt::parse_label(text);
        let (list, mark) = parsed.map_err(|error| Error::loading("<label>".as_ref(), error))?;
        Ok(Self { list, mark })
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.list.split_first() {
            None => f.write_str("empty")?,
            Some((first, rest)) => {
                write!(f, "{first}")?;
                rest.iter().try_for_each(|atom| write!(f, " : {atom}"))?;
            }
        }
        match self.mark {
            Mark::Unmarked => Ok(()),
            mark => write!(f, " # {mark}"),
        }
    }
}
