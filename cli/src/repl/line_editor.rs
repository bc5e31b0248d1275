//! The prompt in a terminal: history, completion and highlighting.

use std::borrow::Cow;
use std::fs;
use std::path::PathBuf;

use gp2_jit::editor::{self, TokenKind};
use gp2_syntax::visible;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Context, Editor};

use super::directive;
use crate::problem::{Problem, Result};
use crate::terminal::{self, Style};

const KEYWORDS: &str = "if then else try or skip fail break interface where and not edge indeg \
    outdeg length int char string atom list empty red green blue grey dashed any";

pub(super) enum Line {
    Text(String),
    /// Ctrl-C at a prompt.
    Abandoned,
    End,
}

pub(super) struct LineEditor {
    editor: Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
}

impl LineEditor {
    pub(super) fn open() -> Result<Self> {
        let colour = if terminal::colour_allowed() {
            ColorMode::Enabled
        } else {
            ColorMode::Disabled
        };
        let config = Config::builder()
            // The prompt stays on the terminal when standard output goes to a file.
            .behavior(Behavior::PreferTerm)
            .color_mode(colour)
            .completion_type(CompletionType::List)
            .max_history_size(1000)
            .map_err(unusable)?;
        let mut editor = Editor::with_config(config.build()).map_err(unusable)?;
        editor.set_helper(Some(Assistant::default()));
        let history = history_file();
        if let Some(file) = &history {
            // There is none the first time.
            let _ = editor.load_history(file);
        }
        Ok(Self { editor, history })
    }

    pub(super) fn read(&mut self, prompt: &str, names: Vec<String>) -> Result<Line> {
        if let Some(assistant) = self.editor.helper_mut() {
            assistant.names = names;
        }
        match self.editor.readline(prompt) {
            Ok(text) => Ok(Line::Text(text)),
            Err(ReadlineError::Interrupted) => Ok(Line::Abandoned),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                terminal::warn("that was not UTF-8, so the line is dropped");
                Ok(Line::Abandoned)
            }
            Err(error) => Err(unusable(error)),
        }
    }

    /// History is a convenience, so a file that cannot be written goes unremarked.
    pub(super) fn remember(&mut self, entry: &str) {
        let _ = self.editor.add_history_entry(entry);
        if let Some(file) = &self.history {
            let _ = self.editor.append_history(file);
        }
    }
}

fn unusable(error: ReadlineError) -> Problem {
    Problem::usage(format!("cannot use the terminal: {error}"))
}

fn history_file() -> Option<PathBuf> {
    let folder = crate::system::state_folder()?.join("gp2-jit");
    fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

#[derive(Default)]
struct Assistant {
    /// The rules and procedures of the program.
    names: Vec<String>,
    files: FilenameCompleter,
}

impl rustyline::Helper for Assistant {}
impl rustyline::validate::Validator for Assistant {}
impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = line[..at].trim_start();
        let names = self.names.iter().map(String::as_str);
        if !typed.starts_with(':') {
            let callable = names.filter(|name| !name.contains('.'));
            return Ok(match last_word(typed, "_") {
                // A tab between words is indentation, as in a paste.
                "" => (at, vec![pair(" ")]),
                word => offer(callable.chain(KEYWORDS.split(' ')), word, at),
            });
        }
        let Some((word, _)) = typed.split_once(' ') else {
            return Ok(offer(
                directive::ALL.iter().map(|(name, ..)| *name),
                typed,
                at,
            ));
        };
        match directive::expand(word).map_or("", |(_, arguments)| arguments) {
            arguments if arguments.starts_with("FILE") => {
                let (start, mut files) = self.files.complete_path(line, at)?;
                // The editor would send a name to the terminal as it is.
                files.retain(|file| visible(&file.replacement) == file.replacement);
                Ok((start, files))
            }
            arguments if arguments.contains("RULE") || arguments.contains("NAME") => {
                Ok(offer(names, last_word(typed, "_."), at))
            }
            _ => Ok((at, Vec::new())),
        }
    }
}

/// The letters, digits and `others` that the text ends in.
fn last_word<'a>(text: &'a str, others: &str) -> &'a str {
    let before =
        text.trim_end_matches(|letter: char| letter.is_alphanumeric() || others.contains(letter));
    &text[before.len()..]
}

fn offer<'a>(words: impl Iterator<Item = &'a str>, typed: &str, at: usize) -> (usize, Vec<Pair>) {
    (
        at - typed.len(),
        words
            .filter(|word| word.starts_with(typed))
            .map(pair)
            .collect(),
    )
}

fn pair(word: &str) -> Pair {
    Pair {
        display: word.to_owned(),
        replacement: word.to_owned(),
    }
}

impl Highlighter for Assistant {
    fn highlight<'a>(&self, line: &'a str, _: usize) -> Cow<'a, str> {
        let mut pieces = Vec::new();
        if directive::is_known(line) {
            let start = line.len() - line.trim_start().len();
            let end = line[start..]
                .find(char::is_whitespace)
                .map_or(line.len(), |end| start + end);
            pieces.push((Style("1"), start..end));
        } else if !line.trim_start().starts_with(':') {
            let tokens = editor::tokens(line).into_iter();
            pieces.extend(
                tokens.filter_map(|(kind, span)| Some((style(kind, &line[span.clone()])?, span))),
            );
        }
        let (mut painted, mut done) = (String::new(), 0);
        for (style, span) in pieces {
            painted += &line[done..span.start];
            done = span.end;
            painted += &style.paint(&line[span], true);
        }
        (painted + &line[done..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, change: CmdKind) -> bool {
        change != CmdKind::MoveCursor
    }
}

fn style(kind: TokenKind, text: &str) -> Option<Style> {
    Some(Style(match (kind, text) {
        (TokenKind::Keyword, _) => "35",
        (TokenKind::Procedure, _) => "1",
        (TokenKind::Number, _) => "36",
        (TokenKind::String, _) => "33",
        (TokenKind::Comment, _) => "2",
        (TokenKind::Mark, "red") => "1;31",
        (TokenKind::Mark, "green") => "1;32",
        (TokenKind::Mark, "blue") => "1;34",
        (TokenKind::Mark, "grey") => "1;90",
        (TokenKind::Mark, _) => "1;35",
        _ => return None,
    }))
}
