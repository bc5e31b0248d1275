//! The REPL's own commands, which start with a colon: their names, arguments and help.

use std::path::PathBuf;
use std::{env, mem};

use clap::ValueEnum;

use super::breakpoints::Pace;
use crate::output::form::Form;
use crate::problem::{Problem, Result};

#[derive(Debug, PartialEq)]
pub(super) enum Directive<'a> {
    Load(PathBuf),
    Reload,
    Host(PathBuf, Option<Form>),
    Reset,
    Undo,
    Show {
        all: bool,
    },
    Save(Save),
    Matches {
        rule: &'a str,
        most: Option<usize>,
    },
    Why(&'a str),
    List(Option<&'a str>),
    Explain(Option<&'a str>),
    Draw {
        rule: Option<&'a str>,
        file: Option<PathBuf>,
    },
    Node {
        id: &'a str,
        radius: usize,
        file: Option<PathBuf>,
    },
    /// Lets the paused run go on, or starts one of these commands.
    Go(Pace, &'a str),
    Abort,
    Where,
    Break(Option<&'a str>),
    Watch(&'a str),
    Clear(Option<&'a str>),
    Help,
    Quit,
}

/// The arguments of `:save`.
#[derive(Debug, PartialEq)]
pub(super) struct Save {
    pub(super) path: PathBuf,
    pub(super) format: Option<Form>,
    /// Whether the program is to be saved, rather than the graph.
    pub(super) rules: bool,
    pub(super) force: bool,
}

/// How many of [`ALL`] come before those of the debugger.
const EVERYDAY: usize = 15;

/// Name, arguments and purpose.
pub(super) const ALL: [(&str, &str, &str); 24] = [
    (":load", "FILE", "Take another program, and keep the graph"),
    (
        ":reload",
        "",
        "Read the program again; it replaces typed rules of the same names",
    ),
    (":host", "FILE [--from FORMAT]", "Take another graph"),
    (":reset", "", "Go back to the host as it was loaded"),
    (":undo", "", "Take back the last change to the graph"),
    (":show", "[all]", "Print the graph"),
    (
        ":node",
        "ID [DISTANCE] [FILE]",
        "Print a node with its neighbours, or draw them",
    ),
    (
        ":save",
        "FILE [--to FORMAT | --rules] [--force]",
        "Write the graph, or the rules with those typed",
    ),
    (
        ":matches",
        "RULE [N]",
        "Print where a rule would apply, at most N places",
    ),
    (":why", "RULE", "Tell why a rule has no match"),
    (
        ":list",
        "[NAME]",
        "Print the rules and procedures, or one of them",
    ),
    (
        ":explain",
        "[RULE]",
        "Tell how a rule searches, and what that costs",
    ),
    (
        ":draw",
        "[RULE] [FILE]",
        "Draw the graph or a rule, as .svg or .tikz",
    ),
    (":help", "", "Print this"),
    (":quit", "", "Leave; so does Ctrl-D"),
    (
        ":step",
        "[N] [COMMANDS]",
        "Take one step, or N, of the paused run or else of a new one",
    ),
    (
        ":next",
        "[N] [COMMANDS]",
        "The same, but count only applications of rules",
    ),
    (
        ":break",
        "[RULE]",
        "Pause when a rule is applied, or list the breakpoints",
    ),
    (
        ":watch",
        "ID",
        "Pause when a node or one of its edges changes",
    ),
    (
        ":clear",
        "[NAME]",
        "Remove the breakpoint at a rule or a node, or all",
    ),
    (":continue", "", "Go on to the next breakpoint"),
    (":finish", "", "Go on to the end of the run"),
    (
        ":abort",
        "",
        "Abandon the run, and leave the graph as it was",
    ),
    (":where", "", "Tell the last step again"),
];

pub(super) fn help() -> String {
    const COLUMN: usize = 30;
    let mut help = "\
Type commands to run them on the graph, such as  Main  or  init; up!
Type or paste a rule or procedure to add it, or to replace the one of that name.
Type or paste a graph, such as  [ (0, 1) | ]  to make it the host.
Ctrl-C stops a run and leaves the graph as it was. Tab completes.

"
    .to_owned();
    for (position, (name, arguments, purpose)) in ALL.into_iter().enumerate() {
        if position == EVERYDAY {
            help += "\nTo debug a run. While it is paused, :s, :n and :c are short for :step, :next and :continue.\n";
        }
        let mut form = format!("  {name} {arguments}");
        if form.len() >= COLUMN {
            help += &(mem::take(&mut form) + "\n");
        }
        help += &format!("{form:<COLUMN$}{purpose}\n");
    }
    help
}

/// Whether the line starts with the full name of a directive.
pub(super) fn is_known(line: &str) -> bool {
    let word = first_word(line).0;
    ALL.iter().any(|(name, ..)| *name == word)
}

/// The directive that a word stands for, which may be cut short while it is still the only one.
/// Those of the debugger count only if no other fits.
pub(super) fn expand(word: &str) -> Result<(&'static str, &'static str)> {
    let fits = |(name, ..): &&(&str, _, _)| name.starts_with(word);
    let mut fitting = Vec::from_iter(ALL[..EVERYDAY].iter().filter(fits));
    if fitting.is_empty() {
        fitting.extend(ALL[EVERYDAY..].iter().filter(fits));
    }
    match fitting[..] {
        [&(name, arguments, _)] => Ok((name, arguments)),
        [] => {
            Err(Problem::usage(format!("there is no {word}"))
                .with_hint(":help lists what there is"))
        }
        _ => {
            let names: Vec<_> = fitting.iter().map(|(name, ..)| *name).collect();
            Err(Problem::usage(format!(
                "{word} could be {}",
                names.join(" or ")
            )))
        }
    }
}

pub(super) fn parse(line: &str) -> Result<Directive<'_>> {
    parse_words(first_word(line))
}

/// While a run is paused, what is typed most has the shortest names.
pub(super) fn parse_in_pause(line: &str) -> Result<Directive<'_>> {
    parse_words(match first_word(line) {
        (":s", rest) => (":step", rest),
        (":n", rest) => (":next", rest),
        (":c", rest) => (":continue", rest),
        other => other,
    })
}

fn parse_words<'a>((word, rest): (&str, &'a str)) -> Result<Directive<'a>> {
    let (name, arguments) = expand(word)?;
    let misused = || {
        Problem::usage(format!(
            "expected `{}`",
            format!("{name} {arguments}").trim_end()
        ))
    };
    let words: Vec<_> = rest
        .split_whitespace()
        .take_while(|word| !word.starts_with("//"))
        .collect();
    Ok(match (name, &words[..]) {
        (":load", [_, ..]) => Directive::Load(path(rest)),
        (":reload", []) => Directive::Reload,
        (":host", [_, ..]) => {
            let (path, format) = with_format(rest, "--from")?.ok_or_else(misused)?;
            Directive::Host(path, format)
        }
        (":reset", []) => Directive::Reset,
        (":undo", []) => Directive::Undo,
        (":show", [] | ["all"]) => Directive::Show {
            all: !words.is_empty(),
        },
        (":save", [_, ..]) => Directive::Save(save(rest)?.ok_or_else(misused)?),
        (":matches", [rule]) => Directive::Matches { rule, most: None },
        (":matches", [rule, most]) => Directive::Matches {
            rule,
            most: Some(most.parse().map_err(|_| misused())?),
        },
        (":why", [rule]) => Directive::Why(rule),
        (":list", [] | [_]) => Directive::List(words.first().copied()),
        (":explain", [] | [_]) => Directive::Explain(words.first().copied()),
        (":draw", _) => draw(rest).ok_or_else(misused)?,
        (":node", [_, ..]) => node(rest).ok_or_else(misused)?,
        (":step", _) => go(Pace::Steps, rest).ok_or_else(misused)?,
        (":next", _) => go(Pace::Applications, rest).ok_or_else(misused)?,
        (":continue", []) => Directive::Go(Pace::Continue, ""),
        (":finish", []) => Directive::Go(Pace::Finish, ""),
        (":abort", []) => Directive::Abort,
        (":where", []) => Directive::Where,
        (":break", [] | [_]) => Directive::Break(words.first().copied()),
        (":watch", [id]) => Directive::Watch(id),
        (":clear", [] | [_]) => Directive::Clear(words.first().copied()),
        (":help", _) => Directive::Help,
        (":quit", []) => Directive::Quit,
        _ => return Err(misused()),
    })
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

/// Takes a number off the front of a text, if it starts with one.
fn number<T: std::str::FromStr>(text: &str) -> (Option<T>, &str) {
    let (word, rest) = first_word(text);
    let (number, rest) = word.parse().map_or((None, text), |it| (Some(it), rest));
    (number, if rest.starts_with("//") { "" } else { rest })
}

fn go(pace: fn(u64) -> Pace, rest: &str) -> Option<Directive<'_>> {
    let (count, commands) = number(rest);
    (count != Some(0)).then(|| Directive::Go(pace(count.unwrap_or(1)), commands))
}

fn node(rest: &str) -> Option<Directive<'_>> {
    let (id, rest) = first_word(rest);
    let (radius, file) = number(rest);
    let (radius, file) = (radius.unwrap_or(1), (!file.is_empty()).then(|| path(file)));
    let is_picture = file.as_ref().is_none_or(|it| Form::of(it).is_picture());
    is_picture.then_some(Directive::Node { id, radius, file })
}

fn draw(rest: &str) -> Option<Directive<'_>> {
    let is_picture = |text| Form::of(&path(text)).is_picture();
    let (word, after) = first_word(rest);
    let is_name = word
        .chars()
        .all(|letter| letter.is_alphanumeric() || "_.".contains(letter));
    let (rule, file) = match word {
        "" => (None, ""),
        _ if is_name && !is_picture(word) => (Some(word), after),
        _ => (None, rest),
    };
    let file = Some(file).filter(|file| !file.is_empty());
    file.is_none_or(is_picture).then(|| Directive::Draw {
        rule,
        file: file.map(path),
    })
}

fn save(rest: &str) -> Result<Option<Save>> {
    let mut words: Vec<_> = rest.split(' ').collect();
    let mut take = |flag| words.extract_if(.., |word| *word == flag).count() > 0;
    let (rules, force) = (take("--rules"), take("--force"));
    let rest = words.join(" ");
    let named = with_format(rest.trim(), "--to")?.filter(|_| !rest.trim().is_empty());
    let save = named.map(|(path, format)| Save {
        path,
        format,
        rules,
        force,
    });
    Ok(save.filter(|save| !(save.rules && save.format.is_some())))
}

/// Reads a file's name, with `flag FORMAT` perhaps before or after it.
fn with_format(rest: &str, flag: &str) -> Result<Option<(PathBuf, Option<Form>)>> {
    let starts_word = |&at: &usize| at == 0 || rest[..at].ends_with(char::is_whitespace);
    let Some(at) = rest.rfind(flag).filter(starts_word) else {
        return Ok(Some((path(rest), None)));
    };
    let (name, after) = first_word(rest[at + flag.len()..].trim_start_matches('='));
    let format = Form::from_str(name, true).map_err(|_| {
        let formats = Form::value_variants()
            .iter()
            .filter_map(Form::to_possible_value);
        let names: Vec<_> = formats.map(|format| format.get_name().to_owned()).collect();
        Problem::usage(format!("{flag} takes one of {}", names.join(", ")))
    })?;
    Ok(match (rest[..at].trim(), after) {
        ("", "") => None,
        (file, "") | ("", file) => Some((path(file), Some(format))),
        _ => None,
    })
}

/// A file's name as people type it: plain, in quotes, or with spaces escaped by completion.
fn path(text: &str) -> PathBuf {
    let quoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    let name = match quoted('"').or_else(|| quoted('\'')) {
        Some(name) => name.into(),
        None => rustyline::completion::unescape(text, Some('\\')),
    };
    match (name.strip_prefix("~/"), env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(&*name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_name_may_hold_spaces() {
        for line in [
            ":load my rules.gp2",
            ":load 'my rules.gp2'",
            r" :lo  my\ rules.gp2 ",
        ] {
            assert_eq!(parse(line).unwrap(), Directive::Load("my rules.gp2".into()));
        }
    }

    #[test]
    fn a_format_stands_before_or_after_the_file() {
        for line in [":host --from csv a b.txt", ":host a b.txt --from=csv"] {
            assert_eq!(
                parse(line).unwrap(),
                Directive::Host(
                    "a b.txt".into(),
                    Some(Form::Stored(gp2_formats::Format::Csv))
                )
            );
        }
        assert_eq!(save("how--to").unwrap().unwrap().path, *"how--to");
    }

    #[test]
    fn the_flags_of_save_stand_anywhere() {
        for rest in ["--rules a b.gp2 --force", "--force  --rules 'a b.gp2'"] {
            let save = save(rest).unwrap().unwrap();
            assert!(save.rules && save.force && save.path == *"a b.gp2");
        }
        assert_eq!(save("--rules").unwrap(), None);
        assert_eq!(save("--rules a --to dot").unwrap(), None);
    }

    #[test]
    fn draw_tells_a_rule_from_a_file() {
        let draw = |rule, file: Option<&str>| Directive::Draw {
            rule,
            file: file.map(Into::into),
        };
        assert_eq!(parse(":draw").unwrap(), draw(None, None));
        assert_eq!(
            parse(":draw Outer.up").unwrap(),
            draw(Some("Outer.up"), None)
        );
        assert_eq!(parse(":draw up.svg").unwrap(), draw(None, Some("up.svg")));
        assert_eq!(
            parse(":draw up out/up.svg").unwrap(),
            draw(Some("up"), Some("out/up.svg"))
        );
    }

    #[test]
    fn misuse_shows_the_right_form() {
        let message = |line| parse(line).unwrap_err().headline();
        assert_eq!(
            message(":save"),
            "expected `:save FILE [--to FORMAT | --rules] [--force]`"
        );
        assert_eq!(message(":undo 2"), "expected `:undo`");
        assert_eq!(message(":draw up up.png"), "expected `:draw [RULE] [FILE]`");
        assert_eq!(message(":s"), ":s could be :show or :save");
        assert_eq!(message(":frob"), "there is no :frob");
    }
}
