//! Files that an earlier version wrote must open whole and unchanged.
//!
//! Each `tests/earlier/written.*` is what `gp2-jit convert` made of `original.host` at commit
//! 15f9b48. They must never be written again.

use std::path::Path;

use gp2_formats::Reader;
use gp2_jit::Graph;

#[test]
fn every_format_that_was_written_opens_whole() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/earlier");
    let original = Graph::read(folder.join("original.host")).unwrap();
    assert_eq!((original.node_count(), original.edge_count()), (47, 49));
    for extension in ["host", "dot", "graphml", "json"] {
        let path = folder.join("written").with_extension(extension);
        let bytes = std::fs::read(&path).unwrap();
        for loaded in [
            Reader::new().read(&path),
            Reader::new().read_from("pipe", &bytes[..]),
        ] {
            let loaded = loaded.unwrap();
            assert_eq!(loaded.warnings, [""; 0], "{extension}");
            assert_eq!(
                loaded.graph.to_string(),
                original.to_string(),
                "{extension}"
            );
            // GP 2 text is written without positions.
            for (node, expected) in loaded.graph.nodes().zip(original.nodes()) {
                assert_eq!(
                    node.position,
                    expected.position.filter(|_| extension != "host")
                );
            }
        }
    }
}
