//! Queries of the kind that graph databases are measured by.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;

use super::program;
use crate::graph::{Graph, List, Mark, list};
use crate::random::{self, chance, one_of, several, skewed};
use crate::workload::Workload;

pub(super) const FRIEND_LIKES: Workload =
    program("friend-likes", count_likes).on_built("social", social, 60_000);

/// `size` people, with twice as many posts and about eight times as many likes.
fn social(size: usize) -> Graph {
    let (mut graph, mut rng) = (Graph::of_nodes(vec![person(0); size]), random::rng());
    for newcomer in 1..size {
        for friend in several(&mut rng, 6, newcomer, 2) {
            graph.add_edge(newcomer, friend, List::string("knows"));
        }
    }
    let friends = graph.undirected();
    let authors: Vec<usize> = (0..2 * size).map(|_| skewed(&mut rng, size, 3)).collect();
    for &author in &authors {
        let post = graph.add_node(List::string("post"));
        graph.add_edge(post, author, List::string("author"));
    }
    let mut likes = BTreeSet::new();
    for _ in 0..8 * size {
        let post = skewed(&mut rng, authors.len(), 3);
        let fan = match chance(&mut rng, 0.4) {
            true => one_of(&mut rng, friends.steps(authors[post])).node,
            false => skewed(&mut rng, size, 2),
        };
        likes.insert((fan, size + post));
    }
    for (fan, post) in likes {
        graph.add_edge(fan, post, List::string("likes"));
    }
    random::shuffled(graph)
}

fn person(likes: i64) -> List {
    list!(r#""person":{likes}"#)
}

fn count_likes(mut graph: Graph) -> Result<Graph> {
    let authors: HashMap<_, _> = graph.tagged_arcs("author").collect();
    let friends: HashSet<_> = graph
        .tagged_arcs("knows")
        .flat_map(|(a, b)| [(a, b), (b, a)])
        .collect();
    for like in graph
        .edges
        .iter_mut()
        .filter(|it| it.label.list.tag() == Some("likes"))
    {
        let author = authors[&like.target];
        if friends.contains(&(like.source, author)) {
            like.label.mark = Mark::Blue;
            graph.nodes[author].label.list = person(graph.nodes[author].label.list.int_at(1)? + 1);
        }
    }
    Ok(graph)
}

pub(super) const MOVIE_COUPLES: Workload = program("movie-couples", join_couples)
    .with_baseline()
    .on_built("movies", movies, 150_000);

/// `size` actors and as many movies, with casts of up to 10. A sequel keeps most of an earlier cast.
fn movies(size: usize) -> Graph {
    let numbers = random::permutation(size).into_iter();
    let mut graph = Graph::of_nodes(numbers.map(|number| list!(r#""actor":{number}"#)));
    let (mut casts, mut rng) = (Vec::<BTreeSet<usize>>::new(), random::rng().fork());
    for earlier in 0..size {
        let is_sequel = earlier > 0 && chance(&mut rng, 0.3);
        let mut cast = if is_sequel {
            casts[rng.usize(..earlier)].clone()
        } else {
            BTreeSet::new()
        };
        cast.retain(|_| chance(&mut rng, 0.7));
        let (room, wanted) = (10 - cast.len(), rng.usize(2..=8));
        cast.extend(several(&mut rng, wanted.min(room), size, 2));
        let movie = graph.add_node(List::string("movie"));
        for &actor in &cast {
            graph.add_edge(actor, movie, List::EMPTY);
        }
        casts.push(cast);
    }
    random::shuffled(graph)
}

fn join_couples(mut graph: Graph) -> Result<Graph> {
    let (neighbours, mut shared) = (graph.undirected(), HashMap::new());
    for movie in graph.tagged("movie") {
        let mut cast: Vec<usize> = neighbours.nodes(movie).collect();
        cast.sort_by_cached_key(|&actor| graph.nodes[actor].label.list.int_at(1).ok());
        for (index, &first) in cast.iter().enumerate() {
            for &second in &cast[index + 1..] {
                *shared.entry((first, second)).or_insert(0) += 1;
            }
        }
    }
    for ((first, second), _) in shared.into_iter().filter(|&(_, movies)| movies >= 3) {
        graph.add_edge(first, second, List::string("couple"));
    }
    Ok(graph)
}
