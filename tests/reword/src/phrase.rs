//! Commands as text, with only the parentheses that the grammar needs.

use std::fmt;

/// What a phrase is in the grammar. Each can stand in the place of any later one.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Form {
    /// What `!` can follow.
    Repeatable,
    Block,
    Command,
    Sequence,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Phrase {
    text: String,
    form: Form,
}

impl Phrase {
    /// A name, a set or a draw.
    pub(crate) fn call(text: String) -> Self {
        Self::new(Form::Repeatable, text)
    }

    pub(crate) fn skip() -> Self {
        Self::new(Form::Block, "skip".to_owned())
    }

    pub(crate) fn fail() -> Self {
        Self::new(Form::Block, "fail".to_owned())
    }

    pub(crate) fn break_loop() -> Self {
        Self::new(Form::Block, "break".to_owned())
    }

    pub(crate) fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts = parts.into_iter().map(|part| part.into_form(Form::Command));
        Self::new(Form::Sequence, parts.collect::<Vec<_>>().join("; "))
    }

    pub(crate) fn if_then_else(condition: Self, then: Self, otherwise: Self) -> Self {
        let [condition, then] = [condition, then].map(Self::into_block);
        let otherwise = otherwise.into_branch("else");
        Self::new(
            Form::Command,
            format!("if {condition} then {then}{otherwise}"),
        )
    }

    pub(crate) fn try_then_else(condition: Self, then: Self, otherwise: Self) -> Self {
        let condition = condition.into_block();
        let (then, otherwise) = (then.into_branch("then"), otherwise.into_branch("else"));
        Self::new(Form::Command, format!("try {condition}{then}{otherwise}"))
    }

    pub(crate) fn try_else(condition: Self, otherwise: Self) -> Self {
        Self::try_then_else(condition, Self::skip(), otherwise)
    }

    pub(crate) fn or(self, other: Self) -> Self {
        let [first, second] = [self, other].map(Self::into_block);
        Self::new(Form::Command, format!("{first} or {second}"))
    }

    pub(crate) fn repeated(self) -> Self {
        Self::new(Form::Block, self.into_form(Form::Repeatable) + "!")
    }

    fn new(form: Form, text: String) -> Self {
        Self { text, form }
    }

    /// A branch that may be missing.
    fn into_branch(self, keyword: &str) -> String {
        if self == Self::skip() {
            String::new()
        } else {
            format!(" {keyword} {}", self.into_block())
        }
    }

    fn into_block(self) -> String {
        self.into_form(Form::Block)
    }

    fn into_form(self, form: Form) -> String {
        if self.form > form {
            format!("({})", self.text)
        } else {
            self.text
        }
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}
