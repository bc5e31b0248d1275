//! `gp2-jit explain`: shows what the compiler makes of a program, at one of its stages.

use std::path::PathBuf;

use crate::input::Reading;
use crate::problem::{Result, Status};
use crate::settings::Matching;
use crate::{input, output};

const EXAMPLES: &str = "\
Examples:
  gp2-jit explain prog.gp2                        How each rule searches, and what that costs
  gp2-jit explain prog.gp2 big.host               The plans chosen for this host
  gp2-jit explain prog.gp2 --rule up --stage asm  The machine code of one rule";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The GP 2 program
    #[arg(value_name = "PROG")]
    program: PathBuf,

    /// A host whose statistics guide the plans
    host: Option<PathBuf>,

    /// What to show
    #[arg(long, value_enum, default_value_t = Stage::Words)]
    stage: Stage,

    /// Show this rule alone
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,

    #[command(flatten)]
    reading: Reading,

    #[command(flatten)]
    matching: Matching,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Stage {
    /// Each search in words, its cost, and which commands record changes for an undo
    Words,
    /// The matching IR
    Plan,
    /// Cranelift's IR
    Clif,
    /// Machine code
    Asm,
}

impl From<Stage> for gp2_jit::Stage {
    fn from(stage: Stage) -> Self {
        match stage {
            Stage::Words => Self::Words,
            Stage::Plan => Self::Plan,
            Stage::Clif => Self::Clif,
            Stage::Asm => Self::Asm,
        }
    }
}

pub(crate) fn main(args: &Args) -> Result<Status> {
    let host = args.host.as_deref();
    input::one_dash_at_most(host.into_iter().chain([&*args.program]))?;
    let program = input::compile(&input::program_source(&args.program, host)?)?;
    let graph = host.map(|host| args.reading.host(host, None)).transpose()?;
    let (rule, options) = (args.rule.as_deref(), args.matching.options());
    let text = program.explain(rule, graph.as_ref(), args.stage.into(), &options)?;
    output::print(&format!("{}\n", text.trim_end()))?;
    Ok(Status::Success)
}
