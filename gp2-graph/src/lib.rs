//! The part of the library that needs no native code: graphs, errors and limits, isomorphism, and why
//! a rule has no match. Readers, writers and pictures build on it without Cranelift's code generator.
//!
//! Use it through `gp2-jit`, which exports what is stable here.

#![deny(unsafe_code)]

mod budget;
mod declaration;
mod diagnosis;
mod error;
mod graph;
#[doc(hidden)]
pub mod isomorphism;
mod label;
mod monitor;
mod new_ids;
mod outcome;
mod picture;
mod recording;
mod source;
mod system;
mod trace;

pub use gp2_rt::{Atom, Changes, Mark};
pub use gp2_syntax::{Hint, editor};

pub use self::budget::available_memory;
pub use self::declaration::{Declaration, Declares};
pub use self::diagnosis::Diagnosis;
pub use self::error::{Diagnostic, Error, Limit};
pub use self::graph::{Edge, EdgeId, Graph, Node, NodeId};
pub use self::isomorphism::Difference;
pub use self::label::Label;
pub use self::monitor::{Monitor, Progress};
pub use self::outcome::{Failure, Outcome};
pub use self::picture::{RuleEdge, RuleNode, RulePicture, RuleSide};
pub use self::source::Source;
pub use self::trace::{Trace, TraceEvent, TraceExcerpt, TraceItem, TraceShape, TraceStep};

/// What only the other crates of gp2-jit may use. None of it is a method of a public type, so users
/// of the library cannot reach it.
pub mod internal {
    pub use gp2_syntax::visible;

    pub use crate::budget::{Budget, Claim, Limits};
    pub use crate::declaration::declaration;
    pub use crate::diagnosis::{Occasion, describe_match, diagnose, diagnose_named, values};
    pub use crate::error::{diagnostics, endless, error_at, invalid, limit_at};
    pub use crate::graph::annex::*;
    pub use crate::graph::text::{read_mapped_within, read_within};
    pub use crate::graph::{Stored, add_word, check_labels_fit};
    pub use crate::graph::{add_edge_words, edge_word, set_node_word, with_reversed_edges};
    pub use crate::label::label_of;
    pub use crate::new_ids::NewIds;
    pub use crate::outcome::{MOST_DIAGNOSED, failure};
    pub use crate::picture::rule_picture;
    pub use crate::recording::{
        Images, MOST_DRAWN, Recording, bare_step, edge_item, node_item, rename_nodes,
    };
    pub use crate::source::named_text;
    pub use crate::system::{Instant, STACK_ROOM, with_room_on_stack, with_stack};
    pub use crate::trace::match_of;
}
