//! Applies the rules of a call to one graph, in every way.
//!
//! The graph is built anew from its canonical form, so what comes of it, and in what order, depends
//! on nothing that the same thread did before.

use std::ops::ControlFlow;

use gp2_graph::internal::{Budget, Claim};
use gp2_graph::isomorphism::canonical::{BYTES_PER_ITEM, Canoniser};
use gp2_graph::isomorphism::coloured::{Coloured, Edge, Snapshot, has_parallel_edges};
use gp2_graph::isomorphism::palette::Painter;
use gp2_graph::isomorphism::search::SearchOptions;
use gp2_plan::RuleCall;
use gp2_rt::{Handle, Word};
use gp2_syntax::RuleId;

use super::codec::Codec;
use super::legend::Legend;
use super::lineage::NEW;
use super::orbits::{Candidates, Orbits};
use crate::machine::{self, Script, Stepper};
use crate::native::Unit;
use crate::{Error, Options};

/// How many items are handled between two looks at the limits: well under a millisecond.
const FUEL: usize = 8192;
/// Fewer candidates are sooner applied than thinned out.
const WORTH_THINNING: usize = 4;

/// One way in which a call can end. A rule is given by its position in the call.
pub(super) enum Move {
    /// The expander holds the result.
    Applied(usize),
    Raised(usize, Error),
    NoMatch,
}

/// Is shown each move, and says whether more are wanted.
pub(super) trait Visitor:
    FnMut(Move, &Expander<'_>, &mut Stepper<'_, '_>) -> Result<ControlFlow<()>, Error>
{
}

impl<F> Visitor for F where
    F: FnMut(Move, &Expander<'_>, &mut Stepper<'_, '_>) -> Result<ControlFlow<()>, Error>
{
}

pub(super) struct Expander<'e> {
    budget: &'e Budget,
    claim: Claim<'e>,
    legend: &'e Legend,
    painter: Painter<'e>,
    codec: Codec<'e>,
    /// Whether the edges of a result are wanted even if they are those of the skeleton.
    is_traced: bool,
    /// Whether a rule of a set is tried only if those before it can do without a match.
    has_ordered_sets: bool,
    fuel: usize,
    /// The graph that the rules are applied to, whose items lie side by side from `first` on.
    before: Coloured,
    first: Handle,
    words: Vec<Word>,
    orbits: Orbits,
    candidates: Candidates,
    key: Vec<Handle>,
    /// What a rule has made of it.
    after: Snapshot,
    canoniser: Canoniser,
}

/// Lets `work` use an expander, and the native code that goes with it.
pub(super) fn with_expander<T>(
    unit: &Unit,
    options: &Options,
    (legend, budget): (&Legend, &Budget),
    work: impl FnOnce(&mut Expander<'_>, &mut Stepper<'_, '_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let mut expander = Expander::new(legend, budget, options);
    let mut graph = Box::new(gp2_rt::Graph::new()?);
    machine::stepping(unit, &mut graph, (options, budget), |stepper| {
        work(&mut expander, stepper)
    })
}

impl<'e> Expander<'e> {
    pub(super) fn new(legend: &'e Legend, budget: &'e Budget, options: &Options) -> Self {
        Self {
            budget,
            claim: budget.claim(),
            legend,
            is_traced: options.trace.is_some(),
            has_ordered_sets: options.ordered_sets,
            painter: Painter::new(&legend.palette),
            codec: Codec::new(legend),
            fuel: 0,
            before: Coloured::default(),
            first: Handle::NONE,
            words: Vec::new(),
            orbits: Orbits::default(),
            candidates: Candidates::default(),
            key: Vec::new(),
            after: Snapshot::default(),
            canoniser: Canoniser::default(),
        }
    }

    /// Shows `visit` each way in which a call can end on the graph that has this code.
    pub(super) fn expand(
        &mut self,
        stepper: &mut Stepper<'_, '_>,
        code: &[u8],
        call: &RuleCall,
        mut visit: impl Visitor,
    ) -> Result<(), Error> {
        let is_symmetric = self.codec.decode(code, &mut self.before);
        self.load(stepper.graph())?;
        let (mut may_miss, mut has_orbits) = (true, false);
        for (position, &(rule, _)) in call.rules.iter().enumerate() {
            self.list(stepper, rule)?;
            if is_symmetric && self.candidates.count >= WORTH_THINNING {
                if !std::mem::replace(&mut has_orbits, true) {
                    self.find_orbits()?;
                }
                (self.orbits).thin(&self.before, &mut self.candidates, self.budget)?;
            }
            for index in 0..self.candidates.count {
                match self.try_candidate(stepper, (position, rule), index, &mut visit)? {
                    ControlFlow::Continue(misses) => may_miss &= misses,
                    ControlFlow::Break(()) => return Ok(()),
                }
            }
            if self.has_ordered_sets && call.weighting.is_none() && !may_miss {
                break;
            }
        }
        match may_miss {
            true => visit(Move::NoMatch, self, stepper).map(drop),
            false => Ok(()),
        }
    }

    /// Tries all that `rand_int` can give. Goes on with whether any of that is no match.
    fn try_candidate(
        &mut self,
        stepper: &mut Stepper<'_, '_>,
        (position, rule): (usize, RuleId),
        index: usize,
        visit: &mut impl Visitor,
    ) -> Result<ControlFlow<(), bool>, Error> {
        let handle =
            |&item: &u32| Handle::from_bits(self.first.bits() + item * Handle::STRIDE as u32);
        self.key.clear();
        self.key
            .extend(self.candidates.row(index).iter().map(handle));
        let (mut script, mut misses) = (Script::default(), false);
        loop {
            self.burn_fuel()?;
            stepper.graph().begin()?;
            let wish = match stepper.apply(rule, &self.key, &mut script) {
                Ok(true) => {
                    self.read(stepper.graph())?;
                    visit(Move::Applied(position), self, stepper)?
                }
                Ok(false) => {
                    misses = true;
                    ControlFlow::Continue(())
                }
                Err(error @ Error::Arithmetic { .. }) => {
                    visit(Move::Raised(position, error), self, stepper)?
                }
                Err(error) => return Err(error),
            };
            stepper.graph().undo();
            if wish.is_break() || !script.advance() {
                return Ok(wish.map_continue(|()| misses));
            }
        }
    }

    fn burn_fuel(&mut self) -> Result<(), Error> {
        self.fuel += 8 + self.words.len();
        if self.fuel > FUEL {
            self.fuel = 0;
            self.budget.check()?;
        }
        Ok(())
    }

    /// Claims what it takes to work on a graph of this size, beside the graph itself.
    #[inline]
    fn make_room_for(&mut self, items: usize) -> Result<(), Error> {
        (self.claim).reserve(items * (BYTES_PER_ITEM + size_of::<Edge>() + size_of::<Word>()))
    }

    fn load(&mut self, graph: &mut gp2_rt::Graph) -> Result<(), Error> {
        self.make_room_for(self.before.nodes.len() + self.before.edges.len())?;
        let Coloured { nodes, edges } = &self.before;
        self.words.clear();
        for &colour in nodes {
            (self.words).push(self.painter.word(colour, Word::NODE, &mut graph.labels)?);
        }
        for edge in edges {
            (self.words).push(
                self.painter
                    .word(edge.colour, Word::EDGE, &mut graph.labels)?,
            );
        }
        let (node_words, edge_words) = self.words.split_at(nodes.len());
        let ends = edges.iter().map(|edge| [edge.source, edge.target]);
        self.first = graph.refill(node_words, edge_words.iter().copied().zip(ends))?;
        self.burn_fuel()
    }

    fn list(&mut self, stepper: &mut Stepper<'_, '_>, rule: RuleId) -> Result<(), Error> {
        let pool = stepper.candidates(rule)?;
        (self.budget).check_room(pool.len() * Orbits::bytes_per_candidate(pool.width()))?;
        let mut items = std::mem::take(&mut self.candidates.items);
        items.clear();
        let handles = (0..pool.len()).flat_map(|index| pool.row(index));
        items.extend(handles.map(|&item| self.origin(item)));
        self.candidates = Candidates {
            count: pool.len(),
            width: pool.width(),
            items,
        };
        Ok(())
    }

    fn find_orbits(&mut self) -> Result<(), Error> {
        let options = SearchOptions {
            all_symmetries: true,
            budget: self.budget,
        };
        let symmetries = self.canoniser.canonise(&self.before, options)?;
        self.orbits.reset(self.before.nodes.len(), symmetries);
        Ok(())
    }

    /// Reads a graph that is not the stepper's, in which the same words mean other labels.
    pub(super) fn read_host(&mut self, host: &gp2_rt::Graph) -> Result<(), Error> {
        self.make_room_for(host.store.item_count())?;
        let own = std::mem::replace(&mut self.painter, Painter::new(&self.legend.palette));
        let read = self.read(host);
        self.painter = own;
        read
    }

    /// Finds the canonical form and the code of a graph.
    fn read(&mut self, graph: &gp2_rt::Graph) -> Result<(), Error> {
        let skeleton = &self.legend.skeleton;
        let colour = |word| self.painter.colour(word, &graph.labels, self.budget);
        let taken = match skeleton.is_some() && !self.is_traced {
            true => self.after.take_nodes(graph, colour),
            false => self.after.take(graph, colour),
        };
        taken.map_err(|error: Box<Error>| *error)?;
        let after = &self.after.graph;
        let is_symmetric = match skeleton {
            Some(skeleton) => {
                self.canoniser.adopt(after, skeleton.order(&after.nodes));
                skeleton.has_parallel_edges
            }
            None => {
                let options = SearchOptions {
                    all_symmetries: false,
                    budget: self.budget,
                };
                self.canoniser.canonise(after, options)?.is_some()
                    || has_parallel_edges(&self.canoniser.form.edges)
            }
        };
        self.codec.encode(&self.canoniser.form, is_symmetric);
        Ok(())
    }

    /// The code of the graph that was read.
    pub(super) fn code(&self) -> &[u8] {
        self.codec.code()
    }

    /// Its canonical form, which is whole if the options ask for a trace.
    pub(super) fn form(&self) -> &Coloured {
        &self.canoniser.form
    }

    /// The handles of the nodes of that form.
    pub(super) fn nodes(&self) -> impl ExactSizeIterator<Item = Handle> {
        let order = self.canoniser.order.iter();
        order.map(|&node| self.after.handles[node as usize])
    }

    /// The handles of its edges.
    pub(super) fn edges(&self, graph: &gp2_rt::Graph) -> Vec<Handle> {
        let handles = graph.store.items().filter(|(_, word)| word.is_edge());
        let placed = |edge: &Edge| self.canoniser.placed(edge).sort_key();
        let keys = self.after.graph.edges.iter().map(placed);
        let mut edges = Vec::from_iter(keys.zip(handles.map(|(edge, _)| edge)));
        edges.sort_unstable();
        edges.into_iter().map(|(_, edge)| edge).collect()
    }

    /// The number that an item had before the rule was applied, or else [`NEW`].
    #[inline]
    pub(super) fn origin(&self, item: Handle) -> u32 {
        let number = (item.bits() - self.first.bits()) / Handle::STRIDE as u32;
        if (number as usize) < self.words.len() {
            number
        } else {
            NEW
        }
    }
}
