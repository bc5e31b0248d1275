//! The join order that the planner chooses, against every other, on random rules and skewed hosts.

use gp2_tests::routes;

#[test]
fn no_order_of_a_rule_of_three_nodes_does_a_third_of_the_work_of_the_chosen_one() {
    for seed in [0, 1, 2, 3, 4, 5, 6, 14] {
        routes::check(seed).unwrap_or_else(|fault| panic!("seed {seed}\n{fault}"));
    }
}
