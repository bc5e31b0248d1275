//! Warns of what is valid but hardly meant. Every warning is true of every host.

mod renewal;

use cranelift_entity::{EntitySet, SecondaryMap};

use self::renewal::renews_its_match;
use crate::report::{Report, quote};
use crate::{
    Branches, Command, CommandKind, Diagnostic, Origin, ProcedureId, Program, Rule, RuleId, Source,
    Span,
};

/// Finds unused rules and procedures, nodes that an interface seems to have forgotten, commands
/// that cannot be reached, and loops that cannot end.
pub fn lint(program: &Program) -> Vec<Diagnostic> {
    let mut report = Report::default();
    let used = Used::by(program);
    let mut renewing = EntitySet::new();
    renewing.extend(
        used.rules
            .iter()
            .filter(|&rule| renews_its_match(&program.rules[rule])),
    );
    let mut endings = SecondaryMap::new();
    for (id, procedure) in &program.procedures {
        if !used.procedures.contains(id) {
            continue;
        }
        let source = &procedure.origin.source;
        let mut flow = Flow {
            program,
            source,
            renewing: &renewing,
            endings: &endings,
            report: &mut report,
        };
        endings[id] = flow.command(&procedure.body);
    }
    for rule in program.rules.values() {
        forgotten_nodes(rule).for_each(|warning| report.warn(warning));
    }
    // These come last, so that they crowd no graver warning out of the report.
    for (id, rule) in &program.rules {
        if !used.rules.contains(id) {
            report.warn(unused("rule", &rule.origin));
        }
    }
    for (id, procedure) in &program.procedures {
        if !used.procedures.contains(id) {
            report.warn(unused("procedure", &procedure.origin));
        }
    }
    report.finish()
}

/// What the start of a program calls, directly or not. Without a start, that is everything.
#[derive(Default)]
struct Used {
    rules: EntitySet<RuleId>,
    procedures: EntitySet<ProcedureId>,
}

impl Used {
    fn by(program: &Program) -> Self {
        let mut used = Self::default();
        let Some(main) = program.main else {
            used.rules.extend(program.rules.keys());
            used.procedures.extend(program.procedures.keys());
            return used;
        };
        used.procedures.insert(main);
        let mut pending = vec![&program.procedures[main].body];
        while let Some(command) = pending.pop() {
            match &command.kind {
                CommandKind::Rules(rules) | CommandKind::Draw(_, rules) => {
                    used.rules.extend(rules.iter().map(|&(rule, _)| rule))
                }
                CommandKind::Call(callee) if used.procedures.insert(*callee) => {
                    pending.push(&program.procedures[*callee].body);
                }
                _ => pending.extend(command.parts()),
            }
        }
        used
    }
}

fn unused(kind: &str, origin: &Origin) -> Diagnostic {
    let name = Span::new(origin.span.start, origin.span.start + origin.name.len());
    Diagnostic::unused(
        &origin.source,
        name,
        format!("the {kind} {} is never used", quote(&origin.path)),
    )
}

/// Nodes that are on both sides but not in the interface.
fn forgotten_nodes(rule: &Rule) -> impl Iterator<Item = Diagnostic> {
    let created = rule
        .right_nodes
        .iter()
        .filter(|&(id, _)| rule.interface.iter().all(|&(_, kept)| kept != id));
    created
        .filter(|(_, node)| rule.left_nodes.values().any(|left| left.name == node.name))
        .map(|(_, node)| {
            let name = quote(&node.name);
            let message = format!("{name} is not in the interface, so it is deleted and made anew");
            Diagnostic::warning(&rule.origin.source, node.span, message)
                .with_hint("to keep it, add it to the interface; to replace it, give it a new id")
        })
}

/// The ways in which a command may end. One that is `false` is certainly impossible.
#[derive(Clone, Copy, Default)]
struct Endings {
    succeeds: bool,
    fails: bool,
    breaks: bool,
    /// A rule that the command tries first, and that has a match again once it has been applied.
    renews: Option<RuleId>,
}

impl Endings {
    const NONE: Self = Self {
        succeeds: false,
        fails: false,
        breaks: false,
        renews: None,
    };
    const SUCCESS: Self = Self {
        succeeds: true,
        ..Self::NONE
    };

    fn or(self, other: Self) -> Self {
        Self {
            succeeds: self.succeeds || other.succeeds,
            fails: self.fails || other.fails,
            breaks: self.breaks || other.breaks,
            renews: None,
        }
    }

    /// What a command does instead of succeeding.
    fn describe_without_success(self) -> &'static str {
        match (self.fails, self.breaks) {
            (true, true) => "always fails or leaves the loop",
            (true, false) => "always fails",
            (false, true) => "always leaves the loop",
            (false, false) => "never ends",
        }
    }
}

/// A walk of one procedure's body.
struct Flow<'a> {
    program: &'a Program,
    source: &'a Source,
    /// The rules that have a match again whenever they have been applied.
    renewing: &'a EntitySet<RuleId>,
    /// Those of each procedure so far, which includes all that this one calls.
    endings: &'a SecondaryMap<ProcedureId, Endings>,
    report: &'a mut Report,
}

impl Flow<'_> {
    fn command(&mut self, command: &Command) -> Endings {
        match &command.kind {
            CommandKind::Rules(rules) | CommandKind::Draw(_, rules) => {
                let fails = !rules.iter().any(|&(rule, _)| self.always_matches(rule));
                let is_tried_first =
                    rules.len() == 1 || matches!(command.kind, CommandKind::Rules(_));
                let renews = Some(rules[0].0)
                    .filter(|&first| is_tried_first && self.renewing.contains(first));
                Endings {
                    fails,
                    renews,
                    ..Endings::SUCCESS
                }
            }
            CommandKind::Call(callee) => self.endings[*callee],
            CommandKind::Sequence(commands) => self.sequence(commands),
            CommandKind::Loop(body) => self.repetition(body, command.span),
            CommandKind::If(parts) | CommandKind::Try(parts) => self.branches(parts),
            CommandKind::Or(first, second) => self.command(first).or(self.command(second)),
            CommandKind::Skip => Endings::SUCCESS,
            CommandKind::Fail => Endings {
                fails: true,
                ..Endings::NONE
            },
            CommandKind::Break => Endings {
                breaks: true,
                ..Endings::NONE
            },
        }
    }

    fn always_matches(&self, rule: RuleId) -> bool {
        let rule = &self.program.rules[rule];
        rule.left_nodes.is_empty() && rule.condition.is_none()
    }

    fn sequence(&mut self, commands: &[Command]) -> Endings {
        let mut all = Endings::NONE;
        for (index, command) in commands.iter().enumerate() {
            let endings = self.command(command);
            all = Endings {
                succeeds: false,
                ..all
            }
            .or(endings);
            if let (false, Some(next)) = (endings.succeeds, commands.get(index + 1)) {
                self.unreachable(
                    next,
                    &format!(
                        "the command before it {}",
                        endings.describe_without_success()
                    ),
                );
                break;
            }
        }
        all
    }

    fn branches(&mut self, parts: &Branches) -> Endings {
        let condition = self.command(&parts.condition);
        let then = self.branch(
            &parts.then,
            condition.succeeds,
            "the condition never succeeds",
        );
        then.or(self.branch(
            &parts.otherwise,
            condition.fails,
            "the condition never fails",
        ))
    }

    fn branch(&mut self, branch: &Command, is_reached: bool, reason: &str) -> Endings {
        if is_reached {
            return self.command(branch);
        }
        // `then skip` is how a missing branch is written.
        if !matches!(branch.kind, CommandKind::Skip) {
            self.unreachable(branch, reason);
        }
        Endings::NONE
    }

    fn repetition(&mut self, body: &Command, span: Span) -> Endings {
        let endings = self.command(body);
        let ends = endings.fails || endings.breaks;
        if !ends && endings.succeeds {
            let hint =
                "a loop ends when its body fails or reaches `break`, and this body does neither";
            self.warn(span, "this loop never ends", hint);
        } else if let Some(rule) = endings.renews {
            let name = quote(&self.program.rules[rule].origin.path);
            let hint = format!("{name} leaves a match for itself wherever it is applied");
            self.warn(
                span,
                &format!("this loop never ends once {name} has a match"),
                &hint,
            );
        }
        Endings {
            succeeds: ends,
            ..Endings::NONE
        }
    }

    fn unreachable(&mut self, command: &Command, reason: &str) {
        self.warn(command.span, "this command is never reached", reason);
    }

    fn warn(&mut self, span: Span, message: &str, hint: &str) {
        self.report
            .warn(Diagnostic::warning(self.source, span, message).with_hint(hint));
    }
}
