//! Files as people and other tools write them, through the public interface.

mod attributes;
mod authority;
mod earlier;
mod imports;
mod layouts;
mod numbered;
mod records;
mod repeats;
mod streams;

use gp2_formats::Reader;

/// A graph in brief and its warnings. Each assertion returns it for the next.
#[derive(Debug)]
struct Read {
    /// Such as `a b(R):5 c:"x" # red`.
    nodes: String,
    /// Such as `a>b b>c:5`.
    edges: String,
    warnings: String,
}

#[track_caller]
fn read(name: &str, text: impl AsRef<[u8]>) -> Read {
    read_with(&Reader::new(), name, text)
}

#[track_caller]
fn read_with(reader: &Reader, name: &str, text: impl AsRef<[u8]>) -> Read {
    let loaded = match reader.read_from(name, text.as_ref()) {
        Ok(loaded) => loaded,
        Err(error) => panic!("{error}"),
    };
    let graph = &loaded.graph;
    let name = |id| graph.node(id).unwrap().name;
    let label = |label| format!(":{label}").replace(":empty", "");
    let nodes = graph.nodes().map(|node| {
        let root = if node.root { "(R)" } else { "" };
        format!("{}{root}{}", node.name, label(node.label))
    });
    let edges = (graph.edges()).map(|edge| {
        format!(
            "{}>{}{}",
            name(edge.source),
            name(edge.target),
            label(edge.label)
        )
    });
    Read {
        nodes: nodes.collect::<Vec<_>>().join(" "),
        edges: edges.collect::<Vec<_>>().join(" "),
        warnings: loaded.warnings.join("\n"),
    }
}

/// Asserts that the error holds each of `parts`.
#[track_caller]
fn is_refused(reader: &Reader, name: &str, text: impl AsRef<[u8]>, parts: &[&str]) {
    let error = reader
        .read_from(name, text.as_ref())
        .unwrap_err()
        .to_string();
    assert!(parts.iter().all(|part| error.contains(part)), "{error}");
}

impl Read {
    #[track_caller]
    fn has_nodes(self, nodes: &str) -> Self {
        assert_eq!(self.nodes, nodes, "{self:#?}");
        self
    }

    #[track_caller]
    fn has_edges(self, edges: &str) -> Self {
        assert_eq!(self.edges, edges, "{self:#?}");
        self
    }

    #[track_caller]
    fn says(self, text: &str) -> Self {
        assert!(self.warnings.contains(text), "no {text:?} in {self:#?}");
        self
    }

    #[track_caller]
    fn says_nothing(self) -> Self {
        assert_eq!(self.warnings, "", "{self:#?}");
        self
    }
}
