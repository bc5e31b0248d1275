//! `gp2-jit test`: finds a smallest host on which a program is wrong.

mod args;
mod entry;
mod summary;

use std::fs;
use std::path::{Path, PathBuf};

use gp2_jit::{Graph, Program, Source, Test, TestReport};

pub(crate) use self::args::Args;
use self::entry::{Entry, Standing};
use crate::output::{self, Destination};
use crate::problem::{Problem, Result, Status};
use crate::signals::Diversion;
use crate::{human, input, json, progress, terminal, trace};

pub(crate) fn main(args: &Args) -> Result<Status> {
    input::one_dash_at_most(args.inputs())?;
    let is_program = |path: &Path| {
        path.extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("gp2"))
    };
    let programs = files_of(&args.programs, ".gp2 file", is_program)?;
    let files = files_of(&args.hosts, "file", |_| true)?;
    let page = page(args, &programs, &files)?;
    let read = |path: &PathBuf| args.reading.host(path, args.limits.max_memory);
    let hosts = files.iter().map(read).collect::<Result<Vec<_>>>()?;
    let test = whole_test(args, &hosts)?;
    args.warn_of_size();
    match &args.programs[..] {
        [path] if !path.is_dir() => test_one(args, path, (&test, &files), page),
        _ => test_many(args, &programs, (&test, &files)),
    }
}

/// The files that are named, and those of a kind in the folders that are.
fn files_of(paths: &[PathBuf], kind: &str, is_of_kind: fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let (start, unreadable) = (files.len(), |error| Problem::unreadable(path, error));
        for entry in fs::read_dir(path).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let (file, name) = (entry.path(), entry.file_name());
            if file.is_file() && is_of_kind(&file) && !name.to_string_lossy().starts_with('.') {
                files.push(file);
            }
        }
        if files.len() == start {
            let name = path.display();
            return Err(Problem::usage(format!("the folder {name} holds no {kind}")));
        }
        files[start..].sort();
    }
    Ok(files)
}

fn page(args: &Args, programs: &[PathBuf], hosts: &[PathBuf]) -> Result<Option<Destination>> {
    let Some(path) = &args.trace else {
        return Ok(None);
    };
    let page = Destination::new(Some(path))?;
    if programs.len() > 1 || programs != args.programs {
        let message = "--trace is for one program, and not for several or a folder";
        return Err(Problem::usage(message).with_hint("test a faulty one again by itself"));
    }
    if page.is_stdout() {
        return Err(Problem::usage(
            "--trace needs a file, as the report goes to standard output",
        ));
    }
    let mut inputs = args.inputs().chain(hosts.iter().map(PathBuf::as_path));
    inputs.try_for_each(|input| page.spare(input, "a file of the test"))?;
    page.sparing_programs(args.force).map(Some)
}

fn whole_test<'a>(args: &Args, hosts: &'a [Graph]) -> Result<Test<'a>> {
    let mut test = args.test();
    let compile = |path| compile(path, !args.no_warnings).map(|it| it.0);
    if let Some(path) = &args.against {
        test = test.against(&compile(path)?);
    }
    for path in &args.ensures {
        test = test.ensures(&compile(path)?);
    }
    for path in &args.requires {
        test = test.requires(&compile(path)?);
    }
    Ok(match hosts {
        [] => test,
        _ => test.hosts(hosts),
    })
}

fn compile(path: &Path, shows_warnings: bool) -> Result<(Program, Source)> {
    if input::holds_host(path) {
        let name = path.display();
        let message = format!("{name} is a host graph, but a program belongs here");
        return Err(Problem::usage(message).with_hint("your own hosts go after --hosts"));
    }
    let source = input::program_source(path, None)?;
    let program = Program::compile(&source)?;
    if shows_warnings {
        terminal::show_diagnostics(&[program.warnings(), &program.lint()].concat());
    }
    Ok((program, source))
}

fn run(program: &Program, path: &Path, test: &Test<'_>, args: &Args) -> Result<TestReport> {
    let diversion = Diversion::new();
    let monitor = diversion.monitor();
    let describe = || {
        let hosts = human::count(monitor.progress().hosts, "host");
        format!("{}, {hosts}", path.display())
    };
    let options = args.options().monitor(monitor);
    Ok(progress::showing(describe, || {
        program.test(test, &options)
    })?)
}

fn test_one(
    args: &Args,
    path: &Path,
    (test, files): (&Test<'_>, &[PathBuf]),
    page: Option<Destination>,
) -> Result<Status> {
    let (compiled, report) = match compile(path, !args.no_warnings) {
        Ok((program, source)) => {
            let report = run(&program, path, test, args);
            (Some((program, source)), report)
        }
        Err(problem) => (None, Err(problem)),
    };
    let entry = Entry::new(path, files, report);
    if args.json {
        json::print(&entry.json())?;
    }
    let report = match &entry.report {
        Ok(report) => report,
        Err(problem) => return Ok(problem.report()),
    };
    if !args.json {
        output::print(&summary::of_one(&entry, report, args.ignores_nothing()))?;
    }
    match (page, &report.counterexample, compiled) {
        (Some(page), Some(found), Some((program, source))) => {
            let flags = trace::Flags::default();
            trace::Tracer::new(page, &flags)?.write(
                (&program, &source),
                &found.trace,
                &found.outcome,
            )?;
        }
        (Some(page), ..) => {
            let name = page.path().display();
            terminal::say(format!(
                "There is no fault to trace, so {name} is not written."
            ))
        }
        (None, ..) => {}
    }
    Ok(entry.standing().status())
}

fn test_many(
    args: &Args,
    programs: &[PathBuf],
    (test, files): (&Test<'_>, &[PathBuf]),
) -> Result<Status> {
    let (mut status, mut passed) = (Status::Success, 0);
    let table = summary::Table::new(programs);
    for (position, path) in programs.iter().enumerate() {
        // Warnings would bury the table.
        let report = match compile(path, false).map(|it| run(&it.0, path, test, args)) {
            // A flaw of the test itself, such as a precondition without end, is no verdict on a program.
            Ok(Err(flaw)) if flaw.status() == Status::BadInput => return Err(flaw),
            tested => tested.flatten(),
        };
        let entry = Entry::new(path, files, report);
        if position == 0 && !args.json {
            output::print(&table.heading())?;
        }
        match args.json {
            true => json::print(&entry.json())?,
            false => output::print_line(&table.row(&entry))?,
        }
        passed += usize::from(entry.standing() == Standing::Passed);
        status = status.max(entry.standing().status());
        if status == Status::Interrupted {
            return Ok(status);
        }
    }
    if !args.json {
        let all = human::count(programs.len(), "program");
        output::print(&format!("\n{passed} of {all} passed.\n"))?;
    }
    Ok(status)
}
