//! Programs aimed at missed wake-ups.
//!
//! A random rule, `watch`, has a match in the host. Each `spoil` rule changes one thing, chosen
//! if possible so that no match is left. `watch` is called and runs dry; then the change is taken
//! back, by a `mend` rule or by undo, and `watch` must notice.

use std::ops::RangeInclusive;

use super::dice::Dice;
use super::palette::Palette;
use super::poke::Poke;
use super::rule::{Effect, Rule, Wish};
use super::{fuel, try_out};
use crate::case::Case;
use crate::graph::Graph;

/// How often a change is drawn again because it leaves `watch` a match.
const ATTEMPTS: usize = 6;

/// A case of the family `WakeUps`, not yet judged.
pub(super) fn small_case(dice: &Dice) -> Case {
    let palette = Palette::new(dice, dice.chance(50));
    let scene = Scene::new(&palette);
    let mut host = match dice.any_of(&scene.spoilt) {
        Some(spoilt) if dice.chance(30) => spoilt.clone(),
        _ => scene.host.clone(),
    };
    fuel::fill(&mut host, 30);
    let mut episodes = dice.several(2..=6, || scene.episode("Tick"));
    if dice.chance(20) {
        // So many changes that the trail is compacted while they may still be undone.
        let busy = "(Tick; try spoil0; try mend0)!";
        episodes[1] = format!("if ({}; {busy}; try watch) then skip", episodes[1]);
    }
    scene.case(&episodes.join(";\n  "), &host)
}

pub(super) struct Scene<'a> {
    palette: &'a Palette<'a>,
    pub(super) host: Graph,
    /// What `spoil` rules make of the host, where that leaves `watch` no match.
    pub(super) spoilt: Vec<Graph>,
    pub(super) watch: Rule,
    /// A bystander, which changes several things at once.
    pub(super) other: Rule,
    /// The text of each `spoil` rule with its `mend` rule.
    pokes: Vec<String>,
}

impl<'a> Scene<'a> {
    pub(super) fn new(palette: &'a Palette<'a>) -> Self {
        let dice = palette.dice;
        let host = palette.host(dice.between(2..=4));
        let rule = |name, effect| {
            Rule::new(
                name,
                palette,
                &host,
                Wish {
                    most_nodes: 3,
                    condition: 60,
                    effect,
                },
            )
            .0
        };
        let effects = [Effect::Test, Effect::Shrink, Effect::Shrink, Effect::Any];
        let mut drafts = std::iter::repeat_with(|| rule("watch", dice.pick(&effects)));
        let watch = drafts
            .find(|rule| !rule.model.nodes.is_empty())
            .expect("the drafts never end");
        let other = rule("other", dice.pick(&effects[2..]));
        Self::around(palette, host, watch, other, 2..=3)
    }

    /// A scene with so many pokes at `watch`, which is modelled on `host`.
    pub(super) fn around(
        palette: &'a Palette<'a>,
        host: Graph,
        watch: Rule,
        other: Rule,
        pokes: RangeInclusive<usize>,
    ) -> Self {
        let mut scene = Self {
            palette,
            host,
            spoilt: Vec::new(),
            watch,
            other,
            pokes: Vec::new(),
        };
        for _ in 0..palette.dice.between(pokes) {
            scene.add_poke();
        }
        scene
    }

    fn add_poke(&mut self) {
        let number = self.pokes.len();
        let (spoil, mend) = (format!("spoil{number}"), format!("mend{number}"));
        for attempt in 1..=ATTEMPTS {
            let rules = Poke::new(self.palette, &self.host, &self.watch.model).rules(&spoil, &mend);
            let program = format!("Main = {spoil}; if watch then fail\n{rules}{}", self.watch);
            let spoilt = try_out(program, &self.host, self.palette.root_reflecting);
            if spoilt.is_some() || attempt == ATTEMPTS {
                self.spoilt.extend(spoilt);
                return self.pokes.push(rules);
            }
        }
    }

    pub(super) fn case(&self, main: &str, host: &Graph) -> Case {
        let Self {
            watch,
            other,
            pokes,
            ..
        } = self;
        Case {
            program: format!(
                "Main = {main}\n\n{watch}{other}{}{}",
                pokes.concat(),
                fuel::TICK
            ),
            host: host.to_string(),
            root_reflecting: self.palette.root_reflecting,
            ..Case::default()
        }
    }

    /// A few commands that call `witness` to show a match, and fail only if it does.
    pub(super) fn episode(&self, witness: &str) -> String {
        let dice = self.palette.dice;
        let poke = dice.below(self.pokes.len());
        let (mut spoil, mut mend) = (format!("try spoil{poke}"), format!("try mend{poke}"));
        if dice.chance(25) {
            std::mem::swap(&mut spoil, &mut mend);
        }
        let (look, again) = (self.look(witness), self.look(witness));
        match dice.below(12) {
            0..3 => format!("{spoil}; {look}; {mend}; {again}"),
            3 | 4 => format!("if ({spoil}; {look}) then skip; {again}"),
            5 => format!("try ({spoil}; {look}; fail); {again}"),
            6 => format!("({spoil}; {look}; try ({mend}; {again}); fail)!; {again}"),
            7 => format!(
                "{spoil}; {look}; if ({mend}; watch) then {witness}; {again}; {mend}; {again}"
            ),
            8 => format!("{spoil}; {look}; {mend}; {spoil}; {mend}; {again}"),
            9 => format!("{look}; try other; {again}"),
            10 => format!("{spoil}; if (try other; {look}) then skip; {mend}; {again}"),
            _ => format!("{look}; {mend}; {again}"),
        }
    }

    /// Calls `watch` so that the result shows whether it had a match.
    fn look(&self, witness: &str) -> String {
        match self.palette.dice.below(10) {
            0..3 if self.watch.shrinks => "watch!".to_owned(),
            3 if self.watch.shrinks && self.other.shrinks => "{watch, other}!".to_owned(),
            4 | 5 => format!("try watch then {witness}"),
            _ => format!("if watch then {witness}"),
        }
    }
}
