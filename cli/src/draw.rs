//! Pictures, with the command line's advice for a graph that is too large.

use gp2_draw::Picture;
use gp2_jit::{Graph, RulePicture};

/// Draws a host graph, or says what to do instead if it is too large.
pub(crate) fn graph(graph: &Graph) -> Result<String, String> {
    let picture = Picture::of_graph(graph).map_err(|excess| {
        format!(
            "{excess}; write it as .graphml and open that in Gephi or Cytoscape, \
             or as .dot and run Graphviz's `sfdp -Tsvg` on it"
        )
    })?;
    Ok(picture.to_svg())
}

pub(crate) fn rule(rule: &RulePicture) -> String {
    Picture::of_rule(rule).to_svg()
}
