//! The flags that several subcommands share, and the library options they stand for.

use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gp2_jit::{Diagnostic, Options, Program};

use crate::output::form::Form;

/// The flags that decide which code is generated.
#[derive(clap::Args)]
pub(crate) struct Matching {
    /// Let a plain node of a rule match only nodes that are not roots
    #[arg(short = 'm', long)]
    root_reflecting: bool,

    /// Start every search afresh, instead of from what has changed
    #[arg(long)]
    no_incremental: bool,
}

impl Matching {
    pub(crate) fn options(&self) -> Options {
        Options::default()
            .root_reflecting(self.root_reflecting)
            .incremental(!self.no_incremental)
    }
}

/// The flags that bound a long job.
#[derive(clap::Args)]
pub(crate) struct LimitFlags {
    /// Stop after this long, such as 10 or 0.5
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    #[arg(help_heading = "Limits")]
    timeout: Option<Duration>,

    /// Stop at this much memory, such as 512M or 2G [default: a share of what is free]
    #[arg(long, value_name = "SIZE", value_parser = bytes, allow_negative_numbers = true)]
    #[arg(help_heading = "Limits")]
    pub(crate) max_memory: Option<u64>,
}

impl LimitFlags {
    pub(crate) fn apply_to(&self, options: Options) -> Options {
        let options = self.timeout.into_iter().fold(options, Options::timeout);
        (self.max_memory.into_iter()).fold(options, Options::max_memory)
    }
}

/// The flags that govern a run.
#[derive(clap::Args)]
pub(crate) struct Settings {
    #[command(flatten)]
    matching: Matching,

    /// Take each match, and each rule of a set, at random
    #[arg(long)]
    random_matches: bool,

    /// Fix what `or`, draws, `rand_int` and --random-matches choose
    #[arg(long, value_name = "N")]
    pub(crate) seed: Option<u64>,

    #[command(flatten)]
    pub(crate) limits: LimitFlags,

    /// Show no warnings about the program
    #[arg(long)]
    no_warnings: bool,
}

impl Settings {
    /// The warnings that `check` gives about a program, unless they are not wanted.
    pub(crate) fn warnings(&self, program: &Program) -> Vec<Diagnostic> {
        match self.no_warnings {
            true => Vec::new(),
            false => [program.warnings(), &program.lint()].concat(),
        }
    }

    pub(crate) fn options(&self) -> Options {
        let options = self.limits.apply_to(self.matching.options());
        let options = options.random_matches(self.random_matches);
        self.seed.into_iter().fold(options, Options::seed)
    }
}

/// Parses the value of `--from`.
pub(crate) fn readable_format() -> impl TypedValueParser<Value = Form> {
    format_among(|format| !format.is_picture())
}

/// Parses the value of `--to`.
pub(crate) fn writable_format() -> impl TypedValueParser<Value = Form> {
    format_among(|format| format.can_write())
}

fn format_among(offered: fn(Form) -> bool) -> impl TypedValueParser<Value = Form> {
    let formats = Form::value_variants()
        .iter()
        .filter(|&&format| offered(format));
    // Without their descriptions, the names fit on one line of the help.
    let names = formats
        .filter_map(Form::to_possible_value)
        .map(|name| name.help(None));
    PossibleValuesParser::new(names).try_map(|name| Form::from_str(&name, false))
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    /// A century is as good as no limit, and can still be added to a clock.
    const LONGEST: f64 = 3.2e9;
    match text.strip_suffix('s').unwrap_or(text).parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(LONGEST))),
        _ => Err("expected a number of seconds above zero, such as 10 or 0.5"),
    }
}

pub(crate) fn bytes(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str =
        "expected a size above zero, in bytes or with K, M, G or T, such as 512M";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(EXPECTED),
    };
    match number
        .trim()
        .parse::<f64>()
        .map(|number| number * 1024_f64.powi(power))
    {
        Ok(bytes) if bytes >= 1.0 => Ok(bytes as u64),
        _ => Err(EXPECTED),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_count_in_powers_of_1024() {
        assert_eq!(bytes("4096"), Ok(4096));
        assert_eq!(bytes("512M"), Ok(512 << 20));
        assert_eq!(bytes("100 mb"), Ok(100 << 20));
        assert_eq!(bytes("1.5GiB"), Ok(3 << 29));
        for bad in ["", "0", "-1G", "G", "12X", "1e3", "NaN"] {
            assert!(bytes(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn times_are_positive_seconds() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert_eq!(seconds("2s"), Ok(Duration::from_secs(2)));
        assert_eq!(seconds("1e300"), seconds("inf"));
        for bad in ["", "0", "-1", "NaN", "5ms", "soon"] {
            assert!(seconds(bad).is_err(), "{bad}");
        }
    }
}
