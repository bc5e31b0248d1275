//! The names of a batch's results: those of the hosts, made to differ where they would clash.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use gp2_formats::Format;

use crate::input;
use crate::output::form::Form;

/// A file name for each host. Of hosts that want the same name, the first gets it and the
/// others get `-2`, `-3` and so on before the extension. A table gives a table only if it `keeps` its
/// attributes.
pub(super) fn of_results(hosts: &[PathBuf], format: Option<Form>, keeps: bool) -> Vec<PathBuf> {
    let wanted: Vec<PathBuf> = hosts
        .iter()
        .map(|host| wanted_name(host, format, keeps))
        .collect();
    let mut taken: HashSet<String> = wanted.iter().map(|name| folded(name)).collect();
    let mut last_numbers = HashMap::new();
    let settle = |name: PathBuf| {
        let number = last_numbers.entry(folded(&name)).or_insert(0);
        loop {
            *number += 1;
            if *number == 1 {
                return name;
            }
            let candidate = numbered(&name, *number);
            if taken.insert(folded(&candidate)) {
                return candidate;
            }
        }
    };
    wanted.into_iter().map(settle).collect()
}

/// The host's own name, with another extension if the result is in another format.
fn wanted_name(host: &Path, format: Option<Form>, keeps: bool) -> PathBuf {
    let name = host.file_name().filter(|_| !input::is_dash(host));
    let name = name.map_or(Path::new("stdin.host"), Path::new);
    // A result is never packed.
    let is_packed = name
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("gz"));
    let name = name
        .file_stem()
        .filter(|_| is_packed)
        .map_or(name, Path::new);
    match (Form::of(name), format) {
        (own, Some(asked)) if own != asked => name.with_extension(asked.extension()),
        (own, None) if !own.can_write() || !keeps && own.stored().is_some_and(Format::is_table) => {
            name.with_extension(Form::GP2.extension())
        }
        _ => name.to_owned(),
    }
}

/// Some file systems do not tell capitals from small letters.
fn folded(name: &Path) -> String {
    name.to_string_lossy().to_lowercase()
}

fn numbered(name: &Path, number: usize) -> PathBuf {
    let mut numbered = name.file_stem().unwrap_or_default().to_owned();
    numbered.push(format!("-{number}"));
    PathBuf::from(numbered).with_added_extension(name.extension().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(hosts: &str, format: Option<Form>) -> String {
        let hosts: Vec<_> = hosts.split(' ').map(PathBuf::from).collect();
        let names = of_results(&hosts, format, false);
        names
            .iter()
            .map(|name| name.to_string_lossy())
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn the_extension_follows_the_format() {
        assert_eq!(
            names("in/a.txt b.dot c.csv d.mtx.gz -", None),
            "a.txt b.dot c.host d.host stdin.host"
        );
        assert_eq!(
            names("a.txt b.dot c", Some(Form::Stored(Format::Json))),
            "a.json b.json c.json"
        );
    }

    #[test]
    fn no_two_results_share_a_name() {
        assert_eq!(
            names("x/g.host y/G.host g.csv", None),
            "g.host G-2.host g-3.host"
        );
        assert_eq!(names("x/g y/g g-2", None), "g g-3 g-2");
    }
}
