//! Pictures of GP 2 graphs, rules and derivations, as SVG or TikZ, and a page that steps through a run.
//!
//! Everything here returns text. Nothing is printed, and no file is touched.
//!
//! ```
//! use gp2_draw::Picture;
//! use gp2_jit::Graph;
//!
//! let graph: Graph = "[ (a(R), 1) (b, 2 # red) | (0, a, b, empty) ]".parse()?;
//! let svg = Picture::of_graph(&graph)?.to_svg();
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The way of a picture: `host`, `rule` or `trace` fills a `union_graph`, `placement` gives everything its
// place (by `layout`, `route` and `text_spots`), a `chain` puts graphs in a row, and `svg` or `tikz`
// writes the resulting `figure`.

mod chain;
mod figure;
mod geometry;
mod host;
mod layout;
mod look;
mod packing;
mod palette;
mod path;
mod picture;
mod placement;
mod plot;
mod route;
mod rule;
mod size;
mod svg;
mod text_block;
mod text_spots;
mod tikz;
mod trace;
mod union_graph;

pub use picture::Picture;
pub use plot::Plot;
pub use size::{TooLarge, check_size};
pub use trace::trace_page;
