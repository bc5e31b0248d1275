//! A just-in-time compiler for the graph programming language GP 2.
//!
//! ```
//! use gp2_jit::{Graph, Options, Outcome, Program, Source};
//!
//! let text = "
//!     Main = double!
//!     double(i: int) [ (n, i) | ] => [ (n, 2 * i # red) | ] interface = {n}";
//! let program = Program::compile(&Source::new("double.gp2", text))?;
//! let host: Graph = "[ (a, 1) (b, 21) | (0, a, b, empty) ]".parse()?;
//!
//! let Outcome::Graph(result) = program.run(host, &Options::default())? else {
//!     unreachable!("a loop never fails");
//! };
//! let labels: Vec<_> = result.nodes().map(|node| node.label.to_string()).collect();
//! assert_eq!(labels, ["2 # red", "42 # red"]);
//! # Ok::<(), gp2_jit::Error>(())
//! ```
//!
//! A [`Program`] serves any number of graphs, on any number of threads, and frees its native code
//! when it is dropped. A [`Graph`] is read from text or built in code. [`Options`] set the limits
//! of a run, and a [`Monitor`] cancels it. A [`Session`] keeps a graph across runs, with undo.
//! An [`Exploration`] lists every result that a program can have, and a [`Test`] finds a host on which
//! it is wrong.

#[cfg(not(any(target_pointer_width = "64", target_family = "wasm")))]
compile_error!("gp2-jit needs a 64-bit target, or WebAssembly");

mod abi;
mod audit;
mod emit;
mod explain;
mod explore;
mod family;
mod growth;
mod inspect;
mod machine;
mod native;
mod options;
mod program;
mod report;
mod session;
mod testing;
mod watch;

#[doc(inline)]
pub use gp2_graph::{
    Atom, Changes, Declaration, Diagnosis, Diagnostic, Difference, Edge, EdgeId, Error, Failure,
    Graph, Hint, Label, Limit, Mark, Monitor, Node, NodeId, Outcome, Progress, RuleEdge, RuleNode,
    RulePicture, RuleSide, Source, Trace, TraceEvent, TraceExcerpt, TraceItem, TraceShape,
    TraceStep, available_memory,
};
pub use gp2_syntax::editor;

#[cfg(feature = "audit")]
#[doc(hidden)]
pub use self::audit::Audit;
pub use self::explain::Stage;
pub use self::explore::{Exploration, Goal};
pub use self::family::Family;
pub use self::growth::{Exponents, Growth, Measurement};
pub use self::native::Timings;
pub use self::options::{Options, compare};
pub use self::program::Program;
pub use self::report::{Report, RuleProfile};
pub use self::session::{Match, Session};
pub use self::testing::{Aspect, Counterexample, Coverage, Fault, HostGroup, Test, TestReport};
pub use self::watch::{Focus, Moment, Watching};
