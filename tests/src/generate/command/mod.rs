//! Whole programs: nested commands, procedures and local scopes around random rules.

mod forms;

use super::dice::Dice;
use super::fuel;
use super::palette::Palette;
use super::rule::{Effect, Rule, Wish};
use crate::case::Case;
use crate::graph::Graph;

/// A case of the family `Language`, not yet judged.
pub(super) fn case(dice: &Dice) -> Case {
    let palette = Palette::new(dice, false);
    let mut host = palette.host(dice.pick(&[0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5, 6]));
    let mut writer = Writer {
        palette: &palette,
        models: vec![host.clone()],
    };
    let mut scope = Scope {
        dice,
        rules: Vec::new(),
        procedures: Vec::new(),
    };
    let mut declarations = writer.rules(&mut scope, dice.between(2..=5));
    declarations.extend(writer.procedures(&mut scope, 2));
    declarations.push(format!("Main = {}\n\n", scope.main()));
    let mut program = dice.shuffled(declarations).concat();
    if program.contains("Tick") {
        program += fuel::TICK;
        fuel::fill(&mut host, dice.between(1..=8));
    }
    Case {
        program,
        host: host.to_string(),
        root_reflecting: palette.root_reflecting,
        ..Case::default()
    }
}

/// Writes declarations. Names are numbered anew in each scope, so local ones hide outer ones.
struct Writer<'a> {
    palette: &'a Palette<'a>,
    /// The host and graphs that the rules so far make of it, to model further rules on.
    models: Vec<Graph>,
}

impl Writer<'_> {
    fn rules(&mut self, scope: &mut Scope, count: usize) -> Vec<String> {
        let dice = self.palette.dice;
        let declare = |number| {
            let effect = dice.pick(&[
                Effect::Any,
                Effect::Any,
                Effect::Any,
                Effect::Shrink,
                Effect::Shrink,
                Effect::Test,
            ]);
            let wish = Wish {
                most_nodes: 4,
                condition: 45,
                effect,
            };
            let (rule, result) = Rule::new(
                &format!("r{number}"),
                self.palette,
                &dice.pick(&self.models),
                wish,
            );
            self.models.extend(result);
            scope.rules.retain(|outer| outer.name != rule.name);
            scope.rules.push(rule.clone());
            rule.to_string()
        };
        (0..count).map(declare).collect()
    }

    /// Each may call the earlier ones. Local declarations nest up to `depth`.
    fn procedures(&mut self, scope: &mut Scope, depth: usize) -> Vec<String> {
        let dice = self.palette.dice;
        let names: Vec<_> = (0..dice.between(0..=depth))
            .map(|number| format!("P{number}"))
            .collect();
        scope
            .procedures
            .retain(|outer| !names.contains(&outer.name));
        let declare = |name: String| {
            let mut inner = scope.clone();
            let mut locals = String::new();
            if dice.chance(40) {
                let rules = self.rules(&mut inner, dice.between(1..=2));
                let all = dice.shuffled([rules, self.procedures(&mut inner, depth - 1)].concat());
                locals = format!("[\n\n{}] ", all.concat());
            }
            let breaks = dice.chance(35);
            let body = match dice.chance(40) {
                true => inner.small_body(breaks),
                false => inner.sequence(2, breaks),
            };
            let text = format!("{name} = {locals}{body}\n\n");
            scope.procedures.push(Procedure { name, breaks });
            text
        };
        names.into_iter().map(declare).collect()
    }
}

#[derive(Clone)]
struct Procedure {
    name: String,
    /// Whether it may be called only where a `break` may stand.
    breaks: bool,
}

/// What a command can call. In its methods, `in_loop` says whether a `break` may stand here.
#[derive(Clone)]
struct Scope<'a> {
    dice: &'a Dice,
    rules: Vec<Rule>,
    procedures: Vec<Procedure>,
}

impl Scope<'_> {
    /// Most parts cannot fail, as a failed run hides all that it did.
    fn main(&self) -> String {
        let dice = self.dice;
        let depth = dice.pick(&[0, 1, 1, 2, 2, 3, 3, 4, 5]);
        let parts = dice.several(1..=4, || match dice.below(13) {
            0..4 => format!("try {}", self.block(depth, false)),
            4..7 => self.repetition(depth),
            7..10 => self.form(),
            _ => self.command(depth, false),
        });
        parts.join("; ")
    }

    fn sequence(&self, depth: usize, in_loop: bool) -> String {
        self.dice
            .several(1..=3, || self.command(depth, in_loop))
            .join("; ")
    }

    fn command(&self, depth: usize, in_loop: bool) -> String {
        let dice = self.dice;
        let part = |in_loop| self.block(dice.below(depth).max(dice.below(depth)), in_loop);
        let clause = |word, chance| match dice.chance(chance) {
            true => format!(" {word} {}", part(in_loop)),
            false => String::new(),
        };
        match dice.below(18) {
            _ if depth == 0 => self.call(in_loop),
            0..4 => format!(
                "if {}{}{}",
                part(false),
                clause("then", 100),
                clause("else", 60)
            ),
            4..9 => format!(
                "try {}{}{}",
                part(false),
                clause("then", 45),
                clause("else", 45)
            ),
            9 => format!("{} or {}", part(in_loop), part(in_loop)),
            10..13 => self.repetition(depth - 1),
            13 | 14 => self.form(),
            _ => self.call(in_loop),
        }
    }

    fn block(&self, depth: usize, in_loop: bool) -> String {
        match self.dice.below(10) {
            0 => self.repetition(depth),
            _ if depth == 0 => self.call(in_loop),
            1 => format!("({}; fail)", self.sequence(depth, in_loop)),
            _ => format!("({})", self.sequence(depth, in_loop)),
        }
    }

    /// A loop, most often of a shape that is likely to end.
    fn repetition(&self, depth: usize) -> String {
        let dice = self.dice;
        let body = || self.sequence(depth, true);
        let shrinking = self.rule_set(|rule| rule.shrinks);
        let block = match (dice.below(16), shrinking) {
            (0..4, Some(rules)) => rules,
            (4..7, Some(rules)) => format!("({rules}; {})", body()),
            (7, Some(rules)) => format!("({}; try {rules} else break)", body()),
            (8, Some(rules)) => format!("({}; {rules})", body()),
            (9, _) => format!("({}; break)", body()),
            (10, _) => format!("({})", body()),
            (11, _) => self.callee(true),
            (12, _) => format!("({}; Tick)", body()),
            _ => format!("(Tick; {})", body()),
        };
        block + "!"
    }

    fn call(&self, in_loop: bool) -> String {
        match self.dice.below(20) {
            0 => "skip".to_owned(),
            1 => "fail".to_owned(),
            2 => "Tick".to_owned(),
            3..6 if in_loop => "break".to_owned(),
            _ => self.callee(in_loop),
        }
    }

    fn callee(&self, in_loop: bool) -> String {
        let callable = self
            .procedures
            .iter()
            .filter(|procedure| in_loop || !procedure.breaks);
        match self.dice.any_of(callable) {
            Some(procedure) if self.dice.chance(30) => procedure.name.clone(),
            _ => self.rule_set(|_| true).expect("every program has a rule"),
        }
    }

    fn rule_set(&self, suits: impl Fn(&&Rule) -> bool) -> Option<String> {
        let name = || {
            Some(
                self.dice
                    .any_of(self.rules.iter().filter(&suits))?
                    .name
                    .clone(),
            )
        };
        if self.dice.chance(70) {
            return name();
        }
        let names: Option<Vec<_>> = self.dice.several(1..=3, name).into_iter().collect();
        Some(format!("{{{}}}", names?.join(", ")))
    }
}
