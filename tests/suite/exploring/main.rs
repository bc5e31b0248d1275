//! Tests of comparing graphs, and of listing every result of a program.

mod comparing;
mod random;
mod searching;
mod shapes;
