//! Finds the tests that a rooted rule makes of its root alone.
//!
//! ```text
//! up: (a(R), "seek" : x) (b, y) (e, b, a, empty)
//!
//! a is unmarked, a has an atom or more, the first is "seek", and a has an edge into it
//! ```
//!
//! Most rules of a set fail such a test. While the graph has one root, a compiled loop keeps that
//! in a register and goes from the tests of one rule straight to those of the next.

use gp2_syntax::{Expression, LeftNode};

use crate::{Route, Search, Step, Test, Way};

/// What must hold of some root, if a rule is to have a match. Each test takes constant time.
#[derive(Clone, Debug)]
pub struct RootCheck<'a> {
    /// The left node that the root would be matched to.
    pub root: LeftNode,
    /// In an order in which each can be made.
    pub tests: Vec<&'a Test>,
    /// A way in which it must have an edge.
    pub edge: Option<Way>,
}

impl<'a> RootCheck<'a> {
    /// That of a search that starts from the roots.
    pub fn of(search: &'a Search) -> Option<Self> {
        let [groups] = &search.cases[..] else {
            return None;
        };
        let [Route { list: None, steps }] = &groups.first()?.routes[..] else {
            return None;
        };
        let (&Step::Scan(root, state), rest) = steps.split_first()? else {
            return None;
        };
        let (mut tests, mut edge) = (Vec::new(), None);
        for step in rest {
            match step {
                Step::Test(test) if is_quick(test) => tests.push(test),
                Step::Test(_) | Step::Bind(..) => {}
                Step::Walk(walk) => {
                    edge = Some(walk.way);
                    break;
                }
                _ => break,
            }
        }
        state.is_root().then_some(Self { root, tests, edge })
    }
}

/// Whether a test needs no variable, and relies on no test that is not quick itself.
fn is_quick(test: &Test) -> bool {
    match test {
        Test::State(..) | Test::Degree(..) | Test::Atoms(..) => true,
        Test::Equals(place, list) => !place.is_slice() && list.iter().all(Expression::is_constant),
        _ => false,
    }
}
