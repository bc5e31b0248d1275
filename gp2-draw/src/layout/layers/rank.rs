//! Gives each node a layer below those of its predecessors, keeping edges short.

/// The layer of each node, counted from 0 at the top, or `None` if the graph has a cycle.
pub(super) fn ranks(nodes: usize, edges: &[(usize, usize)]) -> Option<Vec<usize>> {
    const ROUNDS: usize = 8;
    let (mut above, mut below) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
    for &(source, target) in edges {
        below[source].push(target);
        above[target].push(source);
    }
    let order = topological_order(&above, &below)?;
    let mut ranks = vec![0; nodes];
    // Moving toward the side with more edges shortens them in sum. A node with as many on each side
    // moves too, and so makes way for its neighbours.
    for round in 0..=ROUNDS {
        for &node in order.iter().rev().filter(|_| round > 0) {
            if below[node].len() >= above[node].len() {
                let lowest = below[node].iter().map(|&next| ranks[next] - 1).min();
                ranks[node] = lowest.unwrap_or(ranks[node]);
            }
        }
        for &node in &order {
            if round == 0 || above[node].len() >= below[node].len() {
                let highest = above[node].iter().map(|&before| ranks[before] + 1).max();
                ranks[node] = highest.unwrap_or(ranks[node]);
            }
        }
    }
    let mut used = ranks.clone();
    used.sort_unstable();
    used.dedup();
    let without_empty_layers = |rank: &usize| used.partition_point(|other| other < rank);
    Some(ranks.iter().map(without_empty_layers).collect())
}

fn topological_order(above: &[Vec<usize>], below: &[Vec<usize>]) -> Option<Vec<usize>> {
    let mut waiting: Vec<_> = above.iter().map(Vec::len).collect();
    let mut order: Vec<_> = (0..above.len())
        .filter(|&node| waiting[node] == 0)
        .collect();
    for position in 0..above.len() {
        for &next in &below[*order.get(position)?] {
            waiting[next] -= 1;
            if waiting[next] == 0 {
                order.push(next);
            }
        }
    }
    Some(order)
}

#[cfg(test)]
mod tests {
    use super::ranks;

    #[test]
    fn a_short_branch_hangs_just_above_where_it_joins() {
        let edges = [(0, 1), (1, 2), (2, 3), (3, 4), (5, 6), (6, 4)];
        assert_eq!(ranks(7, &edges), Some(vec![0, 1, 2, 3, 4, 2, 3]));
        assert_eq!(ranks(3, &[(0, 1), (1, 2), (2, 1)]), None);
    }
}
