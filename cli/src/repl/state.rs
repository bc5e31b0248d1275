//! What each entry does to the program and the graph.

mod debugger;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use gp2_jit::{Monitor, Options, Source};

use super::breakpoints::{Breakpoints, Pace};
use super::directive::{self, Directive, Save};
use super::entries::{Entries, Entry};
use super::file::ProgramFile;
use super::host::Host;
use super::pictures::Pictures;
use super::rules::Rules;
use super::{Args, neighbours, save, views};
use crate::output::form::Form;
use crate::output::{self, Destination};
use crate::problem::{Problem, Result, Status};
use crate::signals::Diversion;
use crate::{draw, human, input, progress, terminal};

/// The most lines that a reply puts on a screen unasked.
const SCREENFUL: usize = 60;
const MATCHES_ON_SCREEN: usize = 20;
/// A rule in two pieces has a match for every pair of nodes, so even a script needs a bound.
const MATCHES_IN_SCRIPT: usize = 1_000_000;

pub(super) struct State<'a> {
    args: &'a Args,
    rules: Rules<'a>,
    file: Option<ProgramFile>,
    host: Host,
    pictures: Pictures,
    breakpoints: Breakpoints,
    /// What `:save --rules` wrote last.
    saved_rules: String,
    /// Whether a person is typing, and reads standard output on the same screen.
    on_screen: bool,
    runs: u64,
    status: Status,
    has_ended: bool,
}

impl<'a> State<'a> {
    pub(super) fn start(args: &'a Args, interactive: bool) -> Result<Self> {
        let host = args.host.as_deref().map(not_dash).transpose()?;
        let mut rules = Rules::new(&args.settings);
        let mut status = Status::Success;
        let mut file = None;
        if let Some(path) = &args.program {
            let source = input::program_source(not_dash(path)?, host)?;
            // Even a faulty program counts as loaded, so that mending it is enough.
            let loaded = file
                .insert(ProgramFile::new(path, &source))
                .load(&source, &mut rules);
            status = loaded.map_or_else(|problem| problem.report(), |()| status);
        }
        Ok(Self {
            args,
            rules,
            file,
            host: Host::new(host, &args.reading, args.settings.limits.max_memory)?,
            pictures: Pictures::default(),
            breakpoints: Breakpoints::default(),
            saved_rules: String::new(),
            on_screen: interactive && io::stdout().is_terminal(),
            runs: 0,
            status,
            has_ended: false,
        })
    }

    /// The greatest status of any entry so far.
    pub(super) fn status(&self) -> Status {
        self.status
    }

    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.rules
            .program()
            .declarations()
            .into_iter()
            .map(|one| one.name)
            .collect()
    }

    pub(super) fn enter(&mut self, entry: Entry, entries: &mut Entries) {
        let diversion = Diversion::new();
        let done = match entry {
            Entry::Amendment(source) => self.rules.amend(source).inspect_err(|_| {
                terminal::say("the line is part of the entry before it, which is taken back");
            }),
            Entry::Declarations(source) => {
                self.refresh();
                self.rules.define(source)
            }
            Entry::Commands(source) => {
                self.end_declarations();
                self.run(&source, Pace::Continue, diversion.monitor(), entries)
            }
            Entry::Graph(text, format) => {
                self.end_declarations();
                self.host.paste(&text, format)
            }
            Entry::Directive(line) => {
                self.end_declarations();
                directive::parse(&line).and_then(|directive| match directive {
                    Directive::Go(pace @ (Pace::Steps(_) | Pace::Applications(_)), commands) => {
                        let commands = if commands.is_empty() {
                            "Main"
                        } else {
                            commands
                        };
                        let source = Source::new("<commands>", commands);
                        self.run(&source, pace, diversion.monitor(), entries)
                    }
                    _ => {
                        if !matches!(
                            directive,
                            Directive::Load(_) | Directive::Reload | Directive::Quit
                        ) {
                            self.refresh();
                        }
                        self.obey(directive, diversion.monitor())
                    }
                })
            }
        };
        if let Err(problem) = done {
            self.report(&problem);
        }
    }

    /// Tells what is wrong with the procedures that wait for what they call.
    /// Returns whether there was anything to tell.
    pub(super) fn tell_faults(&mut self) -> bool {
        let faults = self.rules.untold_faults();
        faults.iter().for_each(|fault| self.report(fault));
        !faults.is_empty()
    }

    fn end_declarations(&mut self) {
        self.tell_faults();
        self.rules.end_declarations();
    }

    fn refresh(&mut self) {
        if let Some(file) = &mut self.file
            && let Err(problem) = file.refresh(&mut self.rules)
        {
            self.report(&problem);
        }
    }

    fn report(&mut self, problem: &Problem) {
        let status = match problem.status() {
            Status::Interrupted => {
                terminal::say("interrupted; the graph is as it was");
                Status::Stopped
            }
            _ => problem.report(),
        };
        self.status = self.status.max(status);
        if matches!(problem, Problem::ClosedPipe) {
            self.has_ended = true;
        }
    }

    fn options(&self, monitor: &Monitor) -> Options {
        self.args.settings.options().monitor(monitor)
    }

    fn run(
        &mut self,
        commands: &Source,
        pace: Pace,
        monitor: &Monitor,
        entries: &mut Entries,
    ) -> Result<()> {
        self.refresh();
        let program = self
            .rules
            .program()
            .with_commands(commands)
            .map_err(|error| self.forgotten_colon(commands).unwrap_or(error.into()))?;
        self.rules.warnings.of_run(&program);
        let mut options = self.options(monitor).diagnose(true);
        if let Some(seed) = self.args.settings.seed {
            // With one seed for all, `a or b` would choose the same every time it is typed.
            options = options.seed(seed.wrapping_add(self.runs));
        }
        self.runs += 1;
        let status = match pace == Pace::Continue && self.breakpoints.is_empty() {
            true => (self.host)
                .run(|session| progress::of_run(monitor, || session.run(&program, &options)))?,
            false => self.debug((&program, commands), (options, monitor), pace, entries)?,
        };
        self.status = self.status.max(status);
        Ok(())
    }

    /// Recognises a directive that was typed without its colon.
    fn forgotten_colon(&self, commands: &Source) -> Option<Problem> {
        let typed = commands.text().trim();
        let word = typed.split_whitespace().next()?;
        let meant = format!(":{}", if typed == "exit" { "quit" } else { typed });
        (directive::is_known(&meant) && !self.names().iter().any(|name| name == word)).then(|| {
            Problem::usage(format!("there is no rule `{word}`"))
                .with_hint(format!("did you mean `{meant}`?"))
        })
    }

    fn obey(&mut self, directive: Directive, monitor: &Monitor) -> Result<()> {
        match directive {
            Directive::Load(path) => self.load(not_dash(&path)?)?,
            Directive::Reload => self.reload()?,
            Directive::Host(path, format) => {
                let (reading, limit) = (
                    input::Reading::of(format),
                    self.args.settings.limits.max_memory,
                );
                self.host.load(not_dash(&path)?, &reading, limit)?;
            }
            Directive::Reset => self.host.reset()?,
            Directive::Undo => self.host.undo(),
            Directive::Show { all } => self.show(all)?,
            Directive::Save(save) => self.save(&save)?,
            Directive::Matches { rule, most } => self.matches(rule, most, monitor)?,
            Directive::Why(rule) => self.why(rule, monitor)?,
            Directive::List(name) => self.list(name)?,
            Directive::Explain(rule) => self.explain(rule, monitor)?,
            Directive::Draw { rule, file } => self.draw(rule, file)?,
            Directive::Node { id, radius, file } => self.node(id, radius, file)?,
            Directive::Break(None) => self.breakpoints.list(),
            Directive::Break(Some(rule)) => {
                self.breakpoints.add_rule(rule, self.rules.program())?
            }
            Directive::Watch(id) => {
                (self.breakpoints).add_node(neighbours::find(self.host.graph(), id)?.name)
            }
            Directive::Clear(name) => self.breakpoints.remove(name)?,
            Directive::Go(..) | Directive::Abort | Directive::Where => {
                return Err(Problem::usage("no run is paused").with_hint("`:step` starts one"));
            }
            Directive::Help => terminal::write(&directive::help()),
            Directive::Quit => self.has_ended = true,
        }
        Ok(())
    }

    fn load(&mut self, path: &Path) -> Result<()> {
        let source = input::program_source(path, None)?;
        let mut file = ProgramFile::new(path, &source);
        file.load(&source, &mut self.rules)?;
        self.file = Some(file);
        Ok(())
    }

    fn reload(&mut self) -> Result<()> {
        match &mut self.file {
            Some(file) => file.reload(&mut self.rules),
            None => Err(Problem::usage("no program is loaded").with_hint("use :load FILE")),
        }
    }

    fn show(&self, all: bool) -> Result<()> {
        let graph = self.host.graph();
        if self.on_screen && !all && graph.node_count() + graph.edge_count() > SCREENFUL {
            output::print(&views::summary(graph))?;
            terminal::say("`:show all` prints all of it, and `:save FILE` writes it");
            return Ok(());
        }
        Destination::stdout().write_graph(graph, self.args.to.unwrap_or(Form::GP2))
    }

    fn node(&mut self, id: &str, radius: usize, file: Option<PathBuf>) -> Result<()> {
        let (part, summary) = neighbours::around(self.host.graph(), id, radius)?;
        match file {
            Some(_) => {
                (self.pictures).save(&draw::graph(&part).map_err(Problem::usage)?, id, file)?
            }
            None => Destination::stdout().write_graph(&part, self.args.to.unwrap_or(Form::GP2))?,
        }
        terminal::say(summary);
        Ok(())
    }

    fn save(&mut self, save: &Save) -> Result<()> {
        let file = self.file.as_ref();
        match save.rules {
            true => save::rules(save, self.rules.program(), file, &mut self.saved_rules),
            false => save::graph(save, self.host.graph(), file, self.args),
        }
    }

    fn matches(&mut self, rule: &str, most: Option<usize>, monitor: &Monitor) -> Result<()> {
        let most = most.unwrap_or(if self.on_screen {
            MATCHES_ON_SCREEN
        } else {
            MATCHES_IN_SCRIPT
        });
        let options = self.options(monitor);
        // One more than is shown tells whether there are more.
        let search = || {
            self.host
                .matches(self.rules.program(), rule, &options, most.saturating_add(1))
        };
        let found = progress::showing(|| format!("looking for matches of {rule}"), search)?;
        output::print(
            &found
                .iter()
                .take(most)
                .map(views::one_match)
                .collect::<String>(),
        )?;
        terminal::say(match found.len() {
            0 => format!("{rule} has no match; `:why {rule}` tells why"),
            count if count > most => {
                format!("{rule} has more matches; `:matches {rule} N` prints N")
            }
            1 => format!("{rule} has 1 match"),
            count => format!("{rule} has {} matches", human::grouped(count as u64)),
        });
        Ok(())
    }

    fn why(&self, rule: &str, monitor: &Monitor) -> Result<()> {
        let (program, options) = (self.rules.program(), self.options(monitor));
        terminal::say(program.why(rule, self.host.graph(), &options)?.to_string());
        Ok(())
    }

    fn list(&self, name: Option<&str>) -> Result<()> {
        let mut declarations = self.rules.program().declarations();
        // A local declaration is part of its procedure's text.
        declarations.retain(|one| match name {
            Some(name) => one.name == name || one.name.ends_with(&format!(".{name}")),
            None => !one.is_local,
        });
        let listing = views::listing(&declarations);
        match name {
            Some(name) if listing.is_empty() => {
                return Err(Problem::usage(format!(
                    "there is no rule or procedure `{name}`"
                )));
            }
            None if listing.is_empty() => {
                terminal::say("there are no rules yet; type one, or use :load FILE")
            }
            None if self.on_screen && listing.lines().count() > SCREENFUL => {
                output::print(&views::outline(&declarations))?;
                terminal::say("`:list NAME` prints one in full");
            }
            _ => output::print_data(&listing)?,
        }
        Ok(())
    }

    fn explain(&self, rule: Option<&str>, monitor: &Monitor) -> Result<()> {
        let (graph, options) = (Some(self.host.graph()), self.options(monitor));
        let words = self
            .rules
            .program()
            .explain(rule, graph, gp2_jit::Stage::Words, &options)?;
        terminal::write(&format!("{}\n", words.trim_end()));
        Ok(())
    }

    fn draw(&mut self, rule: Option<&str>, file: Option<PathBuf>) -> Result<()> {
        let picture = match rule {
            Some(rule) => draw::rule(&self.rules.program().rule_picture(rule)?),
            None => draw::graph(self.host.graph()).map_err(Problem::usage)?,
        };
        self.pictures.save(&picture, rule.unwrap_or("graph"), file)
    }
}

fn not_dash(path: &Path) -> Result<&Path> {
    if input::is_dash(path) {
        return Err(Problem::usage(
            "`-` cannot be a file here, as standard input holds the commands",
        ));
    }
    Ok(path)
}
