//! What a program tells of its rules without running them.

use std::collections::HashMap;

use gp2_graph::Declares;
use gp2_graph::internal::{Occasion, Stored, declaration, diagnose, rule_picture};

use crate::{Declaration, Diagnosis, Error, Graph, Options, Program, RulePicture};

impl Program {
    /// Every rule and procedure, in written order.
    pub fn declarations(&self) -> Vec<Declaration> {
        let program = &self.unit.program;
        let procedures = (program.procedures.values()).map(|it| declaration(&it.origin, false));
        let rules = (program.rules.values()).map(|it| declaration(&it.origin, true));
        let mut all: Vec<_> = procedures.chain(rules).collect();
        // The commands that stand in for `Main` are a procedure without a name.
        all.retain(|one| !one.name.is_empty());
        let places: HashMap<_, _> = self.declarations.names().zip(0..).collect();
        all.sort_by_cached_key(|one| {
            let outermost = one.name.split('.').next().unwrap_or_default();
            (places.get(outermost).copied(), one.span.start)
        });
        all
    }

    /// The parts of the rule with this name.
    pub fn rule_picture(&self, name: &str) -> Result<RulePicture, Error> {
        Ok(rule_picture(
            &self.unit.program.rules[self.unit.rule_named(name)?],
        ))
    }

    /// Says why a rule has no match in a graph. It does a bounded amount of work, however large
    /// the graph is.
    pub fn why(&self, rule: &str, graph: &Graph, options: &Options) -> Result<Diagnosis, Error> {
        let rule = &self.unit.program.rules[self.unit.rule_named(rule)?];
        Ok(diagnose(
            rule,
            graph.host(),
            options.root_reflecting,
            Occasion::Question,
        ))
    }
}

#[doc(hidden)]
impl Declares for Program {
    fn all_declared(&self) -> Vec<Declaration> {
        self.declarations()
    }

    fn picture_of(&self, rule: &str) -> Result<RulePicture, Error> {
        self.rule_picture(rule)
    }
}
