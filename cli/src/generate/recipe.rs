//! A shape, together with the flags that vary it.

use std::io::{self, Write};
use std::thread;

use clap::ValueEnum;
use gp2_jit::{Error, Graph, Label, Limit, Mark};

use super::random::Random;
use super::shapes::{Density, Shape};
use super::text::Sheet;
use crate::family::Labelling;
use crate::problem::cause;

/// The flags that vary a shape.
#[derive(clap::Args, Default)]
pub(crate) struct Variation {
    /// Fix every random choice
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) seed: u64,

    /// In a random, dag or bipartite graph, the chance of each possible edge, from 0 to 1
    #[arg(long, value_name = "P", value_parser = chance, allow_negative_numbers = true)]
    density: Option<f64>,

    /// Or else how many edges there are for each node, on average
    #[arg(long, value_name = "D", value_parser = degree, allow_negative_numbers = true)]
    #[arg(conflicts_with = "density")]
    degree: Option<f64>,

    #[command(flatten)]
    pub(super) labelling: Labelling,
}

fn chance(text: &str) -> Result<f64, &'static str> {
    let chance = text.parse().ok().filter(|it| (0.0..=1.0).contains(it));
    chance.ok_or("expected a number from 0 to 1; for edges per node, use --degree")
}

fn degree(text: &str) -> Result<f64, &'static str> {
    let degree = text
        .parse()
        .ok()
        .filter(|it| (0.0..f64::INFINITY).contains(it));
    degree.ok_or("expected a number that is not negative, such as 2.5")
}

impl Variation {
    pub(super) fn density(&self) -> Option<Density> {
        (self.density.map(Density::Chance)).or(self.degree.map(Density::Degree))
    }

    pub(crate) fn recipe(&self, shape: Shape) -> Result<Recipe, Error> {
        let refuse = |message: &str| Err(Error::Usage(message.to_owned()));
        if self.density().is_some() && !shape.has_density() {
            return refuse("--density and --degree are only for random, dag and bipartite graphs");
        }
        let (nodes, edges) = (self.labelling.of_nodes(), self.labelling.of_edges());
        if nodes.iter().flatten().any(|it| it.mark == Mark::Dashed) {
            return refuse("only an edge can be dashed");
        }
        let texts =
            |labels: Option<Vec<Label>>| labels.iter().flatten().map(Label::to_string).collect();
        Ok(Recipe {
            shape,
            seed: self.seed,
            density: self.density(),
            is_rooted: self.labelling.rooted || shape == Shape::Number,
            labels: [texts(nodes), texts(edges)],
        })
    }
}

/// All that settles a host but its size.
pub(crate) struct Recipe {
    shape: Shape,
    seed: u64,
    density: Option<Density>,
    is_rooted: bool,
    /// Those that nodes and edges get in the place of the shape's own, if any.
    labels: [Vec<String>; 2],
}

impl Recipe {
    pub(super) fn write(&self, size: i64, out: &mut dyn Write) -> io::Result<()> {
        let sheet = Sheet {
            out,
            is_rooted: self.is_rooted,
            labels: &self.labels,
            // Labels have a generator of their own, so that they do not change the edges.
            random: Random::new(!self.seed),
        };
        (self.shape).write(size, self.density, Random::new(self.seed), sheet)
    }

    /// About how many edges a host of this size has.
    pub(crate) fn edges(&self, size: usize) -> f64 {
        self.shape.edges(size as f64, self.density)
    }

    /// Reads the text back as it is written, so that it is never in memory as a whole.
    pub(crate) fn build(&self, size: i64) -> Result<Graph, Error> {
        let refused = |error: io::Error| match error.kind() {
            io::ErrorKind::OutOfMemory => Limit::SystemMemory.into(),
            _ => Error::Internal(format!("cannot make the graph: {}", cause(&error))),
        };
        let (reader, mut writer) = io::pipe().map_err(refused)?;
        thread::scope(|scope| {
            let write = move || self.write(size, &mut writer);
            let writing = (thread::Builder::new().spawn_scoped(scope, write)).map_err(refused)?;
            let graph = Graph::read_from("the generated host", reader);
            match writing.join() {
                Ok(Err(error)) if error.kind() != io::ErrorKind::BrokenPipe => Err(refused(error)),
                _ => graph,
            }
        })
    }
}

/// The host that `gp2-jit generate` makes of the shape with this name.
pub fn generated_host(shape: &str, size: u32, seed: u64) -> Result<Graph, Error> {
    let shape = Shape::from_str(shape, false).map_err(|_| {
        let names = Vec::from_iter(Shape::value_variants().iter().map(|it| it.name()));
        let names = names.join(", ");
        Error::Usage(format!("there is no shape `{shape}`; there are {names}"))
    })?;
    let variation = Variation {
        seed,
        ..Variation::default()
    };
    variation.recipe(shape)?.build(size.into())
}
