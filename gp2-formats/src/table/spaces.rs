//! Id spaces: a header may say that its two ends number two different sets of nodes.
//!
//! Neo4j writes `:START_ID(Cook),:END_ID(Dish)`, and LDBC `Cook.id|Dish.id`. The first cook then has
//! the id `Cook:1`.

/// The space that the title of a column names.
pub(super) fn of(title: &str) -> Option<&str> {
    let in_brackets = || {
        title
            .strip_suffix(')')?
            .rsplit_once("ID(")
            .map(|(_, space)| space)
    };
    let is_class = |name: &&str| name.starts_with(char::is_uppercase);
    // The ends may be called `Source.id` and `Target.id`.
    let is_end = |name: &&str| super::names::is_end(&name.to_lowercase());
    in_brackets().or_else(|| {
        title
            .strip_suffix(".id")
            .filter(|it| is_class(it) && !is_end(it))
    })
}

pub(super) fn qualified(id: &str, space: &str) -> String {
    format!("{space}:{id}")
}

pub(super) fn unqualified<'a>(id: &'a str, space: Option<&str>) -> &'a str {
    let own = space.and_then(|space| id.strip_prefix(space)?.strip_prefix(':'));
    own.unwrap_or(id)
}
