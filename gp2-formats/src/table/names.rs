//! What the names of columns say. All functions but [`plain`] take names as it leaves them.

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

/// The names among those that nodes have as often as columns do.
const AMBIGUOUS: [&str; 5] = ["node1", "id1", "u", "head", "start"];

/// Columns are read up to here when their names are matched in pairs.
const MOST_COLUMNS: usize = 200;

/// `FromNodeId` and `from_node` both give `from`, and Neo4j's `:START_ID(Cook)` gives `start`.
pub(super) fn plain(cell: &str) -> String {
    let name =
        (cell.split_once("ID(").map_or(
            cell,
            |(before, _)| if before.contains(':') { before } else { cell },
        ))
        .to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "");
    let without = |name: &'_ str, suffix| {
        let stem = name.strip_suffix(suffix).filter(|stem| !stem.is_empty());
        stem.unwrap_or(name).to_owned()
    };
    without(&without(&name, "id"), "node")
}

/// The pairs of columns with the usual names of a source and a target, the surest first. The names
/// may be qualified, as `source_city` and `target_city` are, or `user_from` and `user_to`.
pub(super) fn usual_ends(names: &[String]) -> impl Iterator<Item = [usize; 2]> {
    let names = &names[..names.len().min(MOST_COLUMNS)];
    let column = |wanted: &str| names.iter().position(|name| name == wanted);
    let exact =
        (ENDS.iter()).filter_map(move |(source, target)| Some([column(source)?, column(target)?]));
    // Shorter words begin and end too many ids.
    let long = ENDS.iter().filter(|(source, _)| source.len() > 2);
    let qualified = long.flat_map(move |(source, target)| {
        names.iter().enumerate().filter_map(move |(index, name)| {
            let before = name
                .strip_prefix(source)
                .map(|rest| format!("{target}{rest}"));
            let after = name
                .strip_suffix(source)
                .map(|rest| format!("{rest}{target}"));
            Some([index, column(&before.or(after)?)?])
        })
    });
    // A triple's head, relation and tail.
    let initials = column("r").and_then(|_| Some([column("h")?, column("t")?]));
    exact.chain(qualified).chain(initials)
}

/// Whether a row is a header even if nodes are called as its cells are.
pub(super) fn is_surely_header(names: &[String]) -> bool {
    let has = |name: &str| names.iter().any(|it| it == name);
    (ENDS.iter()).any(|(source, target)| !AMBIGUOUS.contains(source) && has(source) && has(target))
}

pub(super) fn is_end(name: &str) -> bool {
    ENDS.iter()
        .any(|&(source, target)| name == source || name == target)
}

/// Whether a column holds the node above each in a tree.
pub(super) fn is_parent(name: &str) -> bool {
    ["parent", "manager", "boss"].contains(&name)
}

/// Two columns such as `user_a` and `user_b`, or `protein1` and `protein2`, and their common stem.
pub(super) fn twins(names: &[String]) -> Option<([usize; 2], &str)> {
    let names = &names[..names.len().min(MOST_COLUMNS)];
    names.iter().enumerate().find_map(|(index, name)| {
        let mut suffixes = [("a", "b"), ("1", "2"), ("i", "j")].into_iter();
        suffixes.find_map(|(first, second)| {
            let stem = name.strip_suffix(first).filter(|stem| stem.len() > 2)?;
            let twin = names
                .iter()
                .position(|it| it.strip_suffix(second) == Some(stem))?;
            (!is_measure(stem)).then_some(([index, twin], stem))
        })
    })
}

/// Whether a column holds times or coordinates, as `start_date` and `from_lat` do.
pub(super) fn is_measure(name: &str) -> bool {
    const WORDS: [&str; 19] = [
        "date",
        "time",
        "timestamp",
        "datetime",
        "year",
        "month",
        "week",
        "day",
        "hour",
        "period",
        "valid",
        "ts",
        "edat",
        "lat",
        "latitude",
        "lon",
        "lng",
        "longitude",
        "port",
    ];
    let qualifiers = ENDS.iter().flat_map(|&(source, target)| [source, target]);
    let rests = qualifiers.flat_map(|end| [name.strip_prefix(end), name.strip_suffix(end)]);
    rests
        .flatten()
        .chain([name])
        .any(|rest| WORDS.contains(&rest))
        || name.ends_with("date") && !name.ends_with("candidate")
        || name.ends_with("time")
}

/// Whether a column has no name of its own, as the index that pandas and R write.
pub(super) fn is_unnamed(name: &str) -> bool {
    name.is_empty() || name.starts_with("unnamed")
}

/// Whether a column may only tell rows apart.
pub(super) fn is_row_id(name: &str) -> bool {
    const NAMES: [&str; 11] = [
        "id", "index", "idx", "key", "row", "rownames", "no", "nr", "number", "edge", "link",
    ];
    NAMES.contains(&name)
}

/// Whether a column holds the middle of a triple.
pub(super) fn is_relation(name: &str) -> bool {
    ["rel", "predicate", "property", "interaction", "type"]
        .iter()
        .any(|start| name.starts_with(start))
}

/// Whether a word is more likely to head a column of nodes than to be one.
pub(super) fn is_kind_of_node(name: &str) -> bool {
    const NAMES: [&str; 36] = [
        "actor",
        "author",
        "boss",
        "buyer",
        "callee",
        "caller",
        "child",
        "city",
        "course",
        "customer",
        "dependency",
        "employee",
        "entity",
        "followed",
        "follower",
        "following",
        "friend",
        "gene",
        "group",
        "id",
        "item",
        "manager",
        "member",
        "movie",
        "name",
        "node",
        "package",
        "paper",
        "parent",
        "person",
        "product",
        "seller",
        "student",
        "task",
        "user",
        "vertex",
    ];
    NAMES.contains(&name)
}
