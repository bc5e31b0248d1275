//! Pictures, judged by what their SVG and TikZ say.

mod layouts;
mod looks;
mod properties;
mod support;
mod tikz;
