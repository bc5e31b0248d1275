//! Jobs that pair nodes up.

use super::graph::Graph;
use super::label::{Label, Tag};
use crate::text::Mark;

/// Joins each two actors who share three movies, from the lower number to the higher.
pub(crate) fn movie_couples(graph: &mut Graph) {
    // For each actor, the latest one to meet them, counted from 1, and in how many movies.
    let mut shared = vec![(0, 0u32); graph.nodes.len()];
    let mut couples = Vec::new();
    for actor in graph.node_ids() {
        let credits = graph
            .edges_from(actor)
            .flat_map(|(_, role)| graph.edges_to(role.target));
        for other in credits
            .map(|(_, role)| role.source)
            .filter(|&other| other > actor)
        {
            let (met_by, movies) = &mut shared[other as usize];
            *movies = if *met_by == actor + 1 { *movies + 1 } else { 1 };
            *met_by = actor + 1;
            if *movies == 3 {
                couples.push([actor, other]);
            }
        }
    }
    for mut couple in couples {
        couple.sort_by_key(|&actor| graph.label(actor).numbers[0]);
        graph.add_edge(couple[0], couple[1], Label::tagged(Tag::of("couple")));
    }
}

/// Gale and Shapley. An applicant holds a rank, and an edge its rank and the applicant's score.
pub(crate) fn stable_marriage(graph: &mut Graph) {
    const TAKEN: Tag = Tag::of("taken");
    // For each place, the edge of the applicant who holds it.
    let mut held: Vec<Option<u32>> = vec![None; graph.nodes.len()];
    for mut applicant in graph.node_ids() {
        while let Some(wish) = next_wish(graph, applicant) {
            let place = graph.edges[wish].target;
            let rival = held[place as usize].map(|edge| edge as usize);
            let score = |edge: usize| graph.edges[edge].label.numbers[1];
            if rival.is_none_or(|rival| score(rival) < score(wish)) {
                held[place as usize] = Some(wish as u32);
                mark_with_applicant(graph, wish, Mark::Blue);
                let Some(rival) = rival else {
                    graph.label_mut(place).tag = TAKEN;
                    break;
                };
                mark_with_applicant(graph, rival, Mark::Unmarked);
                applicant = graph.edges[rival].source;
            }
            graph.label_mut(applicant).numbers[0] += 1;
        }
    }
}

fn next_wish(graph: &Graph, applicant: u32) -> Option<usize> {
    let rank = graph.label(applicant).numbers[0];
    let wish = graph
        .edges_from(applicant)
        .find(|(_, edge)| edge.label.numbers[0] == rank);
    wish.map(|(id, _)| id)
}

fn mark_with_applicant(graph: &mut Graph, wish: usize, mark: Mark) {
    graph.edges[wish].label.mark = mark;
    graph.label_mut(graph.edges[wish].source).mark = mark;
}
