//! Finds the nodes that a focus names by their ids in the result.
//!
//! A node that a rule makes gets its id only when the run has ended. But a run can be repeated, so it is
//! first made on a copy of the host, to learn which application makes that node, and in which slot.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::HashMap;

use gp2_rt::{Graph, Handle};
use gp2_syntax::{ProcedureId, Rule};

use super::Watch;
use crate::machine::Machine;
use crate::native::Unit;
use crate::{Error, Options, Report};

/// For the [home](Graph::home) of each item that rules have made, the last application to make one there.
pub(super) type Births = HashMap<Handle, u64>;

/// A node of the result. From its birth on, no other item has its home.
pub(in crate::machine) struct Awaited {
    pub(super) id: String,
    pub(super) home: Handle,
    pub(super) birth: u64,
}

/// The nodes of the focus that are not in the host, the last to be made first, and options under which the
/// run makes them again. Nothing is run if there are none.
pub(in crate::machine) fn rehearse<'o>(
    unit: &Unit,
    main: ProcedureId,
    host: &mut Graph,
    options: &'o Options,
) -> Result<(Vec<Awaited>, Cow<'o, Options>), Error> {
    let named = options.focus.iter().flat_map(|focus| &focus.nodes);
    let unknown = Vec::from_iter(named.filter(|id| host.find(id).is_none()));
    // A copy would lack the checkpoints of a session, and so might take other matches.
    let may_make = host.depth() == 0 && unit.program.rules.values().any(makes_nodes);
    let may_be_made = |id: &str| may_make && id.parse::<u64>().is_ok();
    if let Some(id) = unknown.iter().find(|id| !may_be_made(id)) {
        return Err(Error::Usage(format!("the host has no node `{id}`")));
    }
    let Some(first) = unknown.first() else {
        return Ok((Vec::new(), Cow::Borrowed(options)));
    };

    let (mut graph, mut report) = (host.try_clone()?, Report::default());
    let Some(births) = births_in_result(unit, main, &mut graph, options, &mut report)? else {
        let why = format!("the host has no node `{first}`, and the run has no result");
        return Err(Error::Usage(why));
    };
    let find = |id: &String| {
        let found = graph.find(id).and_then(|home| {
            let (id, &birth) = (graph.name(home)?.to_string(), births.get(&home)?);
            Some(Awaited { id, home, birth })
        });
        found
            .ok_or_else(|| Error::Usage(format!("the host has no node `{id}`, nor has the result")))
    };
    let mut awaited: Vec<_> = unknown.into_iter().map(find).collect::<Result<_, _>>()?;
    awaited.sort_by_key(|node| Reverse(node.birth));
    let options = report.seed.into_iter().fold(options.clone(), Options::seed);
    Ok((awaited, Cow::Owned(options)))
}

fn makes_nodes(rule: &Rule) -> bool {
    rule.right_nodes.len() > rule.interface.len()
}

/// Runs the program, and leaves its result in `graph` if it has one.
fn births_in_result(
    unit: &Unit,
    main: ProcedureId,
    graph: &mut Graph,
    options: &Options,
    report: &mut Report,
) -> Result<Option<Births>, Error> {
    let mut options = options.clone();
    (options.trace, options.focus) = (None, None);
    let budget = options.budget();
    let mut watch = Watch::new((unit, &options), graph, &budget, None, Vec::new())?;
    (watch.births, watch.sieve.first) = (Some(Births::new()), u64::MAX);
    let mut machine = Machine::new(unit, &options, &budget);
    machine.watch = Some(watch.into());
    match machine.run(main, graph, report) {
        Ok(Ok(())) => graph.name_new_nodes()?,
        Ok(Err(_)) | Err(Error::Arithmetic { .. }) => return Ok(None),
        Err(error) => return Err(error),
    }
    Ok(machine.watch.and_then(|watch| watch.births))
}
