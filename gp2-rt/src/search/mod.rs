//! What lets a search cost as much as has changed: pending lists, indexes, edge tables and pools.
//!
//! A [`Watch`] says which changes put an item on a numbered list. What the lists mean, and what an
//! index files its entries by, is the business of the planner and of generated code.

mod buckets;
mod edge_table;
mod entries;
mod follower;
mod index;
pub(crate) mod joined;
mod listeners;
mod locations;
mod minima;
mod pairs;
mod passes;
mod paths;
mod pending;
mod pool;
mod steady;
mod subscribers;
mod tree;
mod watch;

pub use buckets::Window;
pub use edge_table::EdgePattern;
pub use entries::Ranks;
pub use follower::Follower;
pub use index::{Index, IndexSpec, Readiness};
pub use listeners::{FollowerId, Listeners};
pub use pairs::Pairs;
pub(crate) use pairs::Piece;
pub use paths::PathFinder;
pub use pending::Pending;
pub use pool::Pool;
pub use watch::{AtomWatch, Constants, EdgeWatch, Filter, Wake, Watch};
