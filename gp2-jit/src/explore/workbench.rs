//! Applies the rules of a call to one graph, in every way.
//!
//! The graph is built anew from its canonical form, so what comes of it, and in what order, depends
//! on nothing that the same thread did before.

use std::ops::ControlFlow;
use std::sync::Arc;

use gp2_rt::{Handle, Word};
use gp2_syntax::RuleId;

use super::calls::Call;
use super::codec;
use super::lineage::NEW;
use super::orbits::{Candidates, Orbits};
use super::watch::Watch;
use crate::isomorphism::canonical::Canoniser;
use crate::isomorphism::coloured::{Coloured, Edge, Snapshot};
use crate::isomorphism::palette::{Numbering, Painter, Palette, is_boxed};
use crate::isomorphism::search::{Abandoned, Wishes};
use crate::machine::{self, Script, Stepper};
use crate::native::Unit;
use crate::{Error, Monitor, Options};

/// How many items are handled between two looks at the limits: well under a millisecond.
const FUEL: usize = 8192;
/// Fewer candidates are sooner applied than thinned out.
const WORTH_THINNING: usize = 4;

/// One way in which a call can end. A rule is given by its position in the call.
pub(super) enum Move {
    /// The workbench holds the result.
    Applied(usize),
    Raised(usize, Error),
    NoMatch,
}

/// Is shown each move, and says whether more are wanted.
pub(super) trait Visitor:
    FnMut(Move, &Workbench<'_>, &mut Stepper<'_, '_>) -> Result<ControlFlow<()>, Error>
{
}

impl<F> Visitor for F where
    F: FnMut(Move, &Workbench<'_>, &mut Stepper<'_, '_>) -> Result<ControlFlow<()>, Error>
{
}

pub(super) struct Workbench<'e> {
    watch: &'e Watch,
    palette: &'e Palette,
    painter: Painter<'e>,
    numbering: Numbering<'e>,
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
    code: Vec<u8>,
}

/// Lets `work` use a workbench, and the native code that goes with it.
pub(super) fn with_workbench<T>(
    unit: &Unit,
    options: &Options,
    (palette, watch): (&Palette, &Arc<Watch>),
    work: impl FnOnce(&mut Workbench<'_>, &mut Stepper<'_, '_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let asked = watch.clone();
    let options = Options {
        timeout: None,
        monitor: Some(Monitor::asking(move || asked.should_stop())),
        max_memory: Some(watch.memory as u64),
        ..options.clone()
    };
    let mut workbench = Workbench::new(palette, watch);
    let mut graph = Box::new(gp2_rt::Graph::new()?);
    machine::stepping(unit, &mut graph, &options, |stepper| {
        work(&mut workbench, stepper)
    })
}

impl<'e> Workbench<'e> {
    pub(super) fn new(palette: &'e Palette, watch: &'e Watch) -> Self {
        Self {
            watch,
            palette,
            painter: Painter::new(palette),
            numbering: Numbering::new(palette),
            fuel: 0,
            before: Coloured::default(),
            first: Handle::NONE,
            words: Vec::new(),
            orbits: Orbits::default(),
            candidates: Candidates::default(),
            key: Vec::new(),
            after: Snapshot::default(),
            canoniser: Canoniser::default(),
            code: Vec::new(),
        }
    }

    /// Shows `visit` each way in which a call can end on the graph that has this code.
    pub(super) fn expand(
        &mut self,
        stepper: &mut Stepper<'_, '_>,
        code: &[u8],
        call: &Call,
        mut visit: impl Visitor,
    ) -> Result<(), Error> {
        let is_symmetric = codec::decode(code, &mut self.numbering, &mut self.before);
        self.load(stepper.graph())?;
        let (mut may_miss, mut has_orbits) = (true, false);
        for (position, &(rule, _)) in call.rules.iter().enumerate() {
            self.list(stepper, rule)?;
            if is_symmetric && self.candidates.count >= WORTH_THINNING {
                if !std::mem::replace(&mut has_orbits, true) {
                    self.find_orbits()?;
                }
                (self.orbits).thin(&self.before, &mut self.candidates, self.watch)?;
            }
            for index in 0..self.candidates.count {
                match self.try_candidate(stepper, (position, rule), index, &mut visit)? {
                    ControlFlow::Continue(misses) => may_miss &= misses,
                    ControlFlow::Break(()) => return Ok(()),
                }
            }
            if call.is_ordered && !may_miss {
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
            self.watch.check()?;
        }
        Ok(())
    }

    fn load(&mut self, graph: &mut gp2_rt::Graph) -> Result<(), Error> {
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
        (self.watch).check_memory(pool.len() * Orbits::bytes_per_candidate(pool.width()))?;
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
        let wishes = Wishes {
            all_symmetries: true,
            should_stop: &|| self.watch.should_stop(),
        };
        let symmetries = self.canoniser.canonise(&self.before, wishes)?;
        self.orbits.reset(self.before.nodes.len(), symmetries);
        Ok(())
    }

    /// Finds the canonical form and the code of a graph.
    pub(super) fn read(&mut self, graph: &gp2_rt::Graph) -> Result<(), Error> {
        self.after.take(graph, |word| {
            // A label that shares its parts can be far larger than memory when it is spelt out.
            if is_boxed(word.label().bits()) {
                let bytes = graph.labels.text_len(word.label());
                (self.watch).check_memory(self.palette.bytes().saturating_add(bytes))?;
            }
            Ok::<_, Error>(self.painter.colour(word, &graph.labels))
        })?;
        let wishes = Wishes {
            all_symmetries: false,
            should_stop: &|| self.watch.should_stop(),
        };
        let has_ties = self
            .canoniser
            .canonise(&self.after.graph, wishes)?
            .is_some();
        let form = &self.canoniser.form;
        let is_symmetric = has_ties || form.edges.array_windows().any(|[a, b]| a == b);
        codec::encode(form, is_symmetric, &mut self.numbering, &mut self.code);
        Ok(())
    }

    /// The code of the graph that was read.
    pub(super) fn code(&self) -> &[u8] {
        &self.code
    }

    /// Its canonical form.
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

impl From<Abandoned> for Error {
    fn from(_: Abandoned) -> Self {
        Self::Cancelled
    }
}
