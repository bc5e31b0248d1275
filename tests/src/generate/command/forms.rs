//! Commands that are other wordings of a loop or a set, and near misses that mean something else.

use super::Scope;

/// In these lists, `$r` and `$s` each stand for one block.
const WORDINGS: [&str; 12] = [
    "(try $r else break)!",
    "(try $r then skip else break)!",
    "(if $r then $r else break)!",
    "(if $r then $r else fail)!",
    "try $r then $r!",
    "if $r then $r!",
    "if $r then $r",
    "try $r else $s",
    "(try $r else $s)!",
    "(try $r else (try $s else break))!",
    "($r!; try $s else break)!",
    "($r; $r!)!",
];

const NEAR_MISSES: [&str; 18] = [
    "(try $r then break)!",
    "(try $r then break else $s)!",
    "(try $r then $s else break)!",
    "(try $r else ($s; break))!",
    "(try $r else break; $s)!",
    "(if $r then $s else break)!",
    "(if $r then break else $s)!",
    "(if $r then ($r; break) else break)!",
    "try $r then $s!",
    "try $r then $r",
    "try $r then $r! else $s",
    "if $r then skip else $s",
    "if $r then $r else $s",
    "try $r then $s else $s",
    "($r!; $s)!",
    "($r!; if $s then $s else fail)!",
    "($r!; try $s then break else break)!",
    "(try $r; try $s else break)!",
];

/// Bodies of procedures, which complete one of those forms only when they are written out.
const SMALL_BODIES: [&str; 5] = ["$r", "$r!", "try $r", "$r; $s", "try $r else $s"];
const SMALL_BODIES_IN_LOOPS: [&str; 4] = [
    "break",
    "try $r else break",
    "if $r then $r else break",
    "$r!; try $s else break",
];

impl Scope<'_> {
    pub(super) fn form(&self) -> String {
        let forms = self.dice.pick(&[&WORDINGS[..], &NEAR_MISSES]);
        self.filled(forms)
    }

    pub(super) fn small_body(&self, in_loop: bool) -> String {
        match in_loop {
            true => self.filled(&SMALL_BODIES_IN_LOOPS),
            false => self.filled(&SMALL_BODIES),
        }
    }

    fn filled(&self, forms: &[&str]) -> String {
        let form = self.dice.pick(forms);
        form.replace("$r", &self.operand())
            .replace("$s", &self.operand())
    }

    /// Most often rules whose loop ends. A sequence can fail after a change, which a rule cannot.
    fn operand(&self) -> String {
        match (self.dice.below(10), self.rule_set(|rule| rule.shrinks)) {
            (0..6, Some(rules)) => rules,
            (6, Some(rules)) => format!("({rules}; {})", self.callee(false)),
            _ => self.callee(false),
        }
    }
}
