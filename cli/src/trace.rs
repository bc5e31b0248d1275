//! The limits of `run --trace`.

pub(crate) use gp2_draw::trace_page as page;
use gp2_jit::Graph;

/// A run is traced up to this many steps.
pub(crate) const MOST_STEPS: usize = 5000;

/// Says what to do instead if a host is too large to trace.
pub(crate) fn check_size(graph: &Graph) -> Result<(), String> {
    gp2_draw::check_size(graph)
        .map_err(|excess| format!("{excess}; trace a smaller host, or use --profile on this one"))
}
