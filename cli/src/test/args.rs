//! The flags of `test`, and what they stand for in the library.

use std::num::NonZero;
use std::path::{Path, PathBuf};

use gp2_jit::{Aspect, Options, Test};

use crate::family::{Labelling, Structure};
use crate::input::Reading;
use crate::settings::LimitFlags;
use crate::{terminal, trace};

const EXAMPLES: &str = "\
Examples:
  gp2-jit test prog.gp2                                  Can it raise an error, or run for ever?
  gp2-jit test prog.gp2 --against model.gp2              Can it give what the model cannot?
  gp2-jit test prog.gp2 --ensures check.gp2 --acyclic --edge-labels 1..3
  gp2-jit test prog.gp2 --against model.gp2 --hosts hosts/ --trace fault.html
  gp2-jit test answers/*.gp2 --against model.gp2         A row for each program

--timeout limits the whole test of each program.

Exit status: 0 every program passed; 1 one is wrong, or one of several is not valid; 2 bad usage, or
nothing could be tested; 3 a limit ended a test early.";

const CLAIMS: &str = "What must hold";
const HOSTS: &str = "Hosts";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The GP 2 programs to test, or folders of .gp2 files
    #[arg(value_name = "PROG", required = true)]
    pub(super) programs: Vec<PathBuf>,

    /// Fix the random hosts and runs [default: 1]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Let a plain node of a rule match only nodes that are not roots
    #[arg(short = 'm', long)]
    root_reflecting: bool,

    /// Of a set {r, s}, take only the first rule that has a match, as `run` does
    #[arg(long)]
    ordered_sets: bool,

    /// Show no warnings about the programs
    #[arg(long)]
    pub(super) no_warnings: bool,

    /// Each result, failure included, must be one that this program can give
    #[arg(long, value_name = "MODEL", help_heading = CLAIMS)]
    pub(super) against: Option<PathBuf>,

    /// Leave these out of that comparison
    #[arg(long, value_name = "PARTS", value_delimiter = ',')]
    #[arg(requires = "against", help_heading = CLAIMS)]
    ignore: Vec<Part>,

    /// This program must succeed on each graph that results
    #[arg(long, value_name = "CHECK", help_heading = CLAIMS)]
    pub(super) ensures: Vec<PathBuf>,

    /// Failing is a fault
    #[arg(long, help_heading = CLAIMS)]
    must_succeed: bool,

    /// Keep only the hosts on which this program succeeds
    #[arg(long, value_name = "PRE", help_heading = HOSTS)]
    pub(super) requires: Vec<PathBuf>,

    /// Try every host of up to this many nodes [default: 4, or fewer if there are very many]
    #[arg(long, value_name = "N", help_heading = HOSTS)]
    max_nodes: Option<usize>,

    /// Leave out hosts with fewer nodes [default: 1, which is all but the empty graph]
    #[arg(long, value_name = "N", help_heading = HOSTS)]
    min_nodes: Option<usize>,

    /// Then try this many larger hosts at random [default: 200]
    #[arg(long, value_name = "N", help_heading = HOSTS)]
    random: Option<usize>,

    /// The most nodes that those have [default: 12]
    #[arg(long, value_name = "N", help_heading = HOSTS)]
    random_nodes: Option<usize>,

    /// Try these files, or those in these folders, and make no hosts
    #[arg(long, alias = "host", value_name = "FILE", num_args = 1.., help_heading = HOSTS)]
    #[arg(conflicts_with_all = ["max_nodes", "random", "random_nodes"])]
    pub(super) hosts: Vec<PathBuf>,

    #[command(flatten)]
    structure: Structure,

    #[command(flatten)]
    labelling: Labelling,

    /// Print a JSON object for each program
    #[arg(long, help_heading = "Output")]
    pub(super) json: bool,

    /// Write the faulty run: a web page (.html), JSON Lines (.jsonl) or a figure (.svg, .tikz)
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) trace: Option<PathBuf>,

    /// Overwrite a file even if it holds a program
    #[arg(long, help_heading = "Output")]
    pub(super) force: bool,

    /// Follow every choice on a host that has up to this many states [default: 500 to 5000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_states: Option<NonZero<u64>>,

    /// Give any other host this many random runs [default: 10]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    runs: Option<NonZero<usize>>,

    /// Take a run of this many steps to have no end [default: ten million, or more on large hosts]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<NonZero<u64>>,

    #[command(flatten)]
    pub(super) limits: LimitFlags,

    /// Use this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    #[arg(help_heading = "Limits")]
    threads: Option<u16>,

    #[command(flatten)]
    pub(super) reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// The lists of nodes and edges
    Labels,
    /// Their marks
    Marks,
    /// Which nodes are roots
    Roots,
    /// All of the graph, so that only success and failure count
    Graph,
}

impl From<Part> for Aspect {
    fn from(part: Part) -> Self {
        match part {
            Part::Labels => Self::Labels,
            Part::Marks => Self::Marks,
            Part::Roots => Self::Roots,
            Part::Graph => Self::Graph,
        }
    }
}

impl Args {
    pub(super) fn options(&self) -> Options {
        let options = Options::default()
            .root_reflecting(self.root_reflecting)
            .ordered_sets(self.ordered_sets)
            .trace(trace::MOST_STEPS);
        let options = self.limits.apply_to(options);
        let options = self.seed.into_iter().fold(options, Options::seed);
        let options = (self.threads.map(usize::from).into_iter()).fold(options, Options::threads);
        (self.max_states.map(NonZero::get).into_iter()).fold(options, Options::max_states)
    }

    /// All of the test that takes no file.
    pub(super) fn test<'a>(&self) -> Test<'a> {
        let test = Test::default()
            .must_succeed(self.must_succeed)
            .family(self.structure.family(&self.labelling));
        let test = (self.ignore.iter().map(|&it| it.into())).fold(test, Test::ignore);
        let test = self.min_nodes.into_iter().fold(test, Test::min_nodes);
        let test = self.max_nodes.into_iter().fold(test, Test::max_nodes);
        let test = self.random.into_iter().fold(test, Test::random_hosts);
        let test = self.random_nodes.into_iter().fold(test, Test::random_nodes);
        let test = (self.runs.map(NonZero::get).into_iter()).fold(test, Test::runs);
        (self.max_steps.map(NonZero::get).into_iter()).fold(test, Test::max_steps)
    }

    /// Says so if the test is set to take far longer than its user may think.
    pub(super) fn warn_of_size(&self) {
        const MANY: f64 = 1e6;
        let family = self.structure.family(&self.labelling);
        if let Some(nodes) = self.max_nodes.filter(|&it| family.estimate(it) > MANY) {
            terminal::warn(&format!(
                "there seem to be over a million hosts of {nodes} nodes; Ctrl-C or --timeout ends the test with a report"
            ));
        }
    }

    /// Whether a result must be just like one of the model's.
    pub(super) fn ignores_nothing(&self) -> bool {
        self.ignore.is_empty()
    }

    /// Every file that is read, but for those in a folder of hosts.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Path> {
        let lists = [&self.programs, &self.ensures, &self.requires, &self.hosts];
        let all = lists.into_iter().flatten().chain(&self.against);
        all.chain(&self.reading.nodes).map(PathBuf::as_path)
    }
}
