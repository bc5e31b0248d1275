//! What the names of columns say. A *title* is as it is written, and a *name* as [`plain`] leaves it.

/// The usual names of a source and a target, the surest first.
const ENDS: [(&str, &str); 20] = [
    ("source", "target"),
    ("source", "destination"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("from", "to"),
    ("parent", "child"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("subject", "object"),
    ("follower", "followee"),
    ("init", "term"),
    ("node1", "node2"),
    ("id1", "id2"),
    ("u", "v"),
    ("head", "tail"),
    ("start", "end"),
];

/// Columns are read up to here when their names are matched in pairs.
const MOST_COLUMNS: usize = 200;

pub(super) fn is_among(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// `FromNodeId` and `from_node` both give `from`, and Neo4j's `:START_ID(Cook)` gives `start`.
pub(super) fn plain(title: &str) -> String {
    let end = title.find("ID(").filter(|&at| title[..at].contains(':'));
    let mut name = title[..end.unwrap_or(title.len())].to_lowercase();
    name.retain(char::is_alphanumeric);
    for suffix in ["id", "node"] {
        if name.len() > suffix.len() && name.ends_with(suffix) {
            name.truncate(name.len() - suffix.len());
        }
    }
    name
}

pub(super) fn all_plain(titles: &[impl AsRef<str>]) -> Vec<String> {
    titles.iter().map(|title| plain(title.as_ref())).collect()
}

/// The pairs of columns with the usual names of a source and a target, the surest first. The names
/// may be qualified, as `source_city` and `target_city` are, or `user_from` and `user_to`.
pub(super) fn usual_ends(names: &[String]) -> impl Iterator<Item = [usize; 2]> {
    let names = &names[..names.len().min(MOST_COLUMNS)];
    let column = |wanted: &str| names.iter().position(|name| name == wanted);
    let pair = move |&(source, target): &(&str, &str)| Some([column(source)?, column(target)?]);
    // Shorter words begin and end too many ids.
    let long = ENDS.iter().filter(|(source, _)| source.len() > 2);
    let qualified = long.flat_map(move |(source, target)| {
        names.iter().filter_map(move |name| {
            let before = name.strip_prefix(source).map(|it| format!("{target}{it}"));
            let after = name.strip_suffix(source).map(|it| format!("{it}{target}"));
            pair(&(name, &before.or(after)?))
        })
    });
    // A triple's head, relation and tail.
    let initials = column("r").and(pair(&("h", "t")));
    let exact = ENDS.iter().filter_map(pair);
    exact.chain(qualified).chain(initials)
}

/// Whether a row is a header even if nodes are called as its cells are.
pub(super) fn is_surely_header(names: &[String]) -> bool {
    // Nodes have these names as often as columns do.
    let has = |name| !is_among(name, "node1 id1 u head start") && names.iter().any(|it| it == name);
    (ENDS.iter()).any(|(source, target)| has(source) && has(target))
}

fn words_for_ends() -> impl Iterator<Item = &'static str> {
    ENDS.iter().flat_map(|&(source, target)| [source, target])
}

/// The set of nodes that a column numbers, as in Neo4j's `:START_ID(Cook)` and LDBC's `Cook.id`.
pub(super) fn id_space(title: &str) -> Option<&str> {
    if let Some((_, space)) = title.rsplit_once("ID(") {
        return space.strip_suffix(')');
    }
    let class = title.strip_suffix(".id")?;
    // The ends may be called `Source.id` and `Target.id`.
    let is_end = words_for_ends().any(|end| end.eq_ignore_ascii_case(class));
    (class.starts_with(char::is_uppercase) && !is_end).then_some(class)
}

/// Whether a column holds the node above each in a tree.
pub(super) fn is_parent(name: &str) -> bool {
    is_among(name, "parent manager boss")
}

/// Two columns such as `user_a` and `user_b`, or `protein1` and `protein2`, and their common stem.
pub(super) fn twins(names: &[String]) -> Option<([usize; 2], &str)> {
    let names = || names.iter().take(MOST_COLUMNS);
    names().enumerate().find_map(|(index, name)| {
        let mut suffixes = [("a", "b"), ("1", "2"), ("i", "j")].into_iter();
        suffixes.find_map(|(first, second)| {
            let stem = name.strip_suffix(first).filter(|stem| stem.len() > 2)?;
            let twin = names().position(|it| it.strip_suffix(second) == Some(stem))?;
            (!is_measure(stem)).then_some(([index, twin], stem))
        })
    })
}

/// Whether a column holds times or coordinates, as `start_date` and `from_lat` do.
pub(super) fn is_measure(name: &str) -> bool {
    const WORDS: &str = "date time timestamp datetime year month week day hour period valid ts \
                         edat lat latitude lon lng longitude port";
    let rests = words_for_ends().flat_map(|end| [name.strip_prefix(end), name.strip_suffix(end)]);
    rests.flatten().chain([name]).any(|it| is_among(it, WORDS))
        || name.ends_with("date") && !name.ends_with("candidate")
        || name.ends_with("time")
}

/// Whether a column has no name of its own, as the index that pandas and R write.
pub(super) fn is_unnamed(name: &str) -> bool {
    name.is_empty() || name.starts_with("unnamed")
}

/// Whether a column may only tell rows apart.
pub(super) fn is_row_id(name: &str) -> bool {
    is_among(name, "id index idx key row rownames no nr number edge link")
}

/// Whether a column holds the middle of a triple.
pub(super) fn is_relation(name: &str) -> bool {
    let starts = ["rel", "predicate", "property", "interaction", "type"];
    starts.iter().any(|start| name.starts_with(start))
}

/// Whether a word is more likely to head a column of nodes than to be one.
pub(super) fn is_kind_of_node(name: &str) -> bool {
    const WORDS: &str = "actor author boss buyer callee caller child city course customer \
                         dependency employee entity followed follower following friend gene group \
                         id item manager member movie name node package paper parent person \
                         product seller student task user vertex";
    is_among(name, WORDS)
}
