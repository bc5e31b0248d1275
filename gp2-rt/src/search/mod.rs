//! What lets a search cost as much as has changed: pending lists and indexes, fed from the trail.
//!
//! A [`Watch`] says which changes put an item on a numbered list. What the lists mean is the
//! planner's business.

mod buckets;
mod index;
mod listeners;
mod pairs;
mod pending;
mod queries;
mod watch;

pub use buckets::Window;
pub use index::{IndexSpec, KeyPart, Subject};
pub use listeners::Listeners;
pub(crate) use pending::Pending;
pub use watch::{EdgeWatch, Filter, Wake, Watch};
