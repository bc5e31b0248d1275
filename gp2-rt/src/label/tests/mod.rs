//! Labels against a model, and what they cost.

mod costs;
mod model;
