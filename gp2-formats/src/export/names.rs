//! The names under which attributes are written. None may take the place of another.

use std::cell::Cell;

use foldhash::HashSet;

use crate::attributes::Item;
use crate::fault::excerpt;
use crate::format::Format;
use crate::records::{Records, Sheet};

/// The name of a list, a mark or a root, which gives way to data that has the usual name.
pub(super) struct OwnName {
    usual: &'static str,
    name: String,
    is_used: Cell<bool>,
}

impl OwnName {
    pub(super) fn get(&self) -> &str {
        self.is_used.set(true);
        &self.name
    }
}

pub(super) struct Names {
    /// For each column of the records.
    pub(super) titles: Vec<String>,
    pub(super) list: OwnName,
    pub(super) mark: OwnName,
    pub(super) root: OwnName,
    /// The columns whose names the format needs for itself, with their new names.
    renamed: Vec<[String; 2]>,
    /// The names that a list was read from.
    sources: Vec<String>,
}

impl Names {
    pub(super) fn new(records: Option<&Records>, item: Item, format: Option<Format>) -> Self {
        let none = Sheet::default();
        let sheet = records.map_or(&none, |records| records.sheet(item));
        let taken = HashSet::from_iter(sheet.columns.iter().map(|it| it.name.as_str()));
        let unused = |stem: &str| {
            let mut names = (2..).map(|number| format!("{stem}_{number}"));
            names
                .find(|name| !taken.contains(name.as_str()))
                .unwrap_or_default()
        };
        let origin = records.and_then(|records| records.style.format);
        // Records without a file stand for tables that the caller has, with the caller's names.
        let reserved = origin.map_or(&[][..], |it| {
            reserved(item, format, it, !sheet.keys.is_empty())
        });
        let mut titles = Vec::from_iter(sheet.columns.iter().map(|it| it.name.clone()));
        let mut renamed = Vec::new();
        for (title, index) in titles.iter_mut().zip(0..) {
            if reserved.contains(&title.as_str()) && !sheet.keys.contains(&index) {
                let old = std::mem::replace(title, unused(title));
                renamed.push([old, title.clone()]);
            }
        }
        let own = |usual: &'static str| {
            let mut columns = sheet.columns.iter().zip(0..);
            let is_taken = columns.any(|(column, index)| {
                column.name == usual && (column.has_data || sheet.keys.contains(&index))
            });
            OwnName {
                usual,
                name: if is_taken {
                    unused(usual)
                } else {
                    usual.into()
                },
                is_used: false.into(),
            }
        };
        let sources = match &sheet.chosen[..] {
            [] => sheet.usual.as_slice(),
            chosen => chosen,
        };
        Self {
            list: own("label"),
            mark: own("mark"),
            root: own("root"),
            sources: (sources.iter().map(|&it| excerpt(&titles[it as usize]))).collect(),
            titles,
            renamed,
        }
    }

    pub(super) fn describe_list(&self) -> String {
        self.sources.join(", ")
    }

    pub(super) fn warnings(&self, item: Item) -> impl Iterator<Item = String> {
        let item = item.name();
        let own = [&self.list, &self.mark, &self.root].into_iter();
        let moved = own.filter(|it| it.is_used.get() && it.name != it.usual);
        let moved = moved.map(move |OwnName { usual, name, .. }| {
            format!("{item}s have another attribute `{usual}`, so GP 2's is written as `{name}`")
        });
        moved.chain(self.renamed.iter().map(move |[old, new]| {
            format!("the attribute `{old}` of {item}s is written as `{new}`, as its name is taken")
        }))
    }
}

/// The names that mean more than an attribute in a format. A table may have its own for those.
fn reserved(
    item: Item,
    format: Option<Format>,
    origin: Format,
    has_keys: bool,
) -> &'static [&'static str] {
    match (format, item) {
        (Some(Format::Dot), Item::Edge) if origin != Format::Dot => &["key"],
        (Some(Format::Dot | Format::Graphml), _) => &[],
        (Some(Format::Csv | Format::Tsv), _) if has_keys => &[],
        (_, Item::Node) => &["id"],
        (_, Item::Edge) => &["source", "target"],
    }
}
