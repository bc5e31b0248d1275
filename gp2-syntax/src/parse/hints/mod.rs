//! Guesses from the tokens around a syntax error what was meant.
//!
//! Most guesses add a hint to the plain error. But for a habit from another language, such as
//! `while r do r`, the token where parsing stopped is beside the point, so the habit is named instead.

mod commands;
mod graphs;
mod loops;
mod notation;
mod rules;
mod signs;
mod words;

use super::syntax_error::SyntaxError;
use crate::Diagnostic;

/// The error with its likely cause and mend.
pub(super) fn explain(error: &SyntaxError) -> Diagnostic {
    let habits = [
        words::compound_name,
        loops::loop_keyword,
        commands::call_with_arguments,
        graphs::missing_field,
        notation::operator_out_of_place,
        words::unquoted_string,
    ];
    let slips = [
        words::wrong_word,
        commands::in_commands,
        rules::outside_graphs,
        graphs::in_graph,
        rules::in_condition,
        signs::open_bracket,
    ];
    if let Some(hint) = signs::foreign_sign(error) {
        return error.plain().with_hint(hint);
    }
    let habit = habits.iter().find_map(|guess| guess(error));
    habit.unwrap_or_else(|| {
        let hint = slips.iter().find_map(|guess| guess(error));
        hint.into_iter().fold(error.plain(), Diagnostic::with_hint)
    })
}
