//! Compares the results of a program with those of its model.

use gp2_graph::internal::Budget;
use gp2_graph::isomorphism::classes::Classifier;
use gp2_graph::isomorphism::coloured::Coloured;
use hashbrown::HashSet;

use super::Test;
use super::report::Fault;
use super::runner::{Effort, End, Endings, Runner};
use super::verdict::{Assurance, Charge, Verdict};
use crate::{Error, Graph};

/// How many of the model's results a counterexample shows.
const MOST_EXPECTED: usize = 3;

/// Looks for each of the endings among the model's. One run that gives it is proof enough.
pub(super) fn compare(
    (host, endings): (&Graph, &Endings),
    model: &mut Runner<'_>,
    mut classes: Classes<'_>,
    effort: Effort,
) -> Result<Verdict<Charge>, Error> {
    let mut wanted = Vec::new();
    for (position, end) in endings.ends().enumerate() {
        wanted.extend(classes.of(end)?.map(|class| (position, class)));
    }
    let first = classes.of(&model.sample(host, 0, effort.pace)?.0)?;
    if wanted.iter().all(|it| Some(&it.1) == first.as_ref()) {
        return Ok(Verdict::Right(Assurance::Proved));
    }

    let offered = model.endings(host, effort)?;
    let (mut known, mut examples) = (HashSet::new(), Vec::new());
    for end in offered.ends() {
        if classes.of(end)?.is_some_and(|class| known.insert(class)) {
            examples.push(end);
        }
    }
    known.extend(first);
    // A model that has many results may well have one more. One that always agrees hardly has.
    let is_beyond_model = |class: &Class| {
        let is_alike = |other: &Class| other.is_some() == class.is_some();
        offered.is_complete || known.len() <= 1 || !known.iter().any(is_alike)
    };
    wanted.retain(|(_, class)| !known.contains(class));
    let Some(&(position, _)) = wanted.iter().find(|it| is_beyond_model(&it.1)) else {
        return Ok(Verdict::Right(match wanted.is_empty() {
            true => Assurance::Proved,
            false => Assurance::Undecided,
        }));
    };
    let shown = examples.iter().take(MOST_EXPECTED);
    let expected = shown.map(|end| end.graph().map(Graph::try_clone).transpose());
    Ok(Verdict::Wrong(Charge {
        position,
        fault: Fault::Unexpected,
        reason: contrast(&endings.all[position].0, model.name(), &offered),
        is_certain: offered.is_complete,
        expected: expected.collect::<Result<_, _>>()?,
    }))
}

/// Says that a program ends in a way that the model does not.
fn contrast(end: &End, model: &str, offered: &Endings) -> String {
    if let Some(other) = offered.ends().next()
        && !offered.ends().any(End::is_result)
    {
        let (ours, theirs) = (end.describe(), other.describe());
        return format!("it {ours}, but {model} has no result and {theirs}");
    }
    let cannot = match offered.is_complete {
        true => "cannot",
        false => "was never seen to",
    };
    match end {
        End::Graph(_) if offered.ends().any(|it| it.graph().is_some()) => {
            format!("it can give a graph that {model} {cannot} give")
        }
        End::Graph(_) => format!("it can succeed, but {model} {cannot} succeed"),
        _ => format!("it can fail, but {model} {cannot} fail"),
    }
}

/// What counts of a result. `None` is failure.
type Class = Option<Coloured>;

pub(super) struct Classes<'b> {
    /// There is none if all graphs count as the same.
    classifier: Option<Classifier>,
    budget: &'b Budget,
}

impl<'b> Classes<'b> {
    pub(super) fn new(test: &Test<'_>, budget: &'b Budget) -> Self {
        let classifier = (!test.ignores_graph).then(|| Classifier::ignoring(test.ignored));
        Self { classifier, budget }
    }

    /// The class of an end that is a result.
    fn of(&mut self, end: &End) -> Result<Option<Class>, Error> {
        let class = match (end, &mut self.classifier) {
            (End::Graph(graph), Some(classifier)) => Some(classifier.class(graph, self.budget)?),
            (End::Graph(_), None) => Some(Coloured::default()),
            (End::Failure, _) => None,
            _ => return Ok(None),
        };
        Ok(Some(class))
    }
}
