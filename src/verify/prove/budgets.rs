//! The memory budget of a state that stands for many graphs. A memory must fit the budget of each.

use super::chart::MOST_PORTS;
use crate::kernel::{Budget, Protocol, Scale};

/// Budgets are compared over graphs of up to this degree, whose number of edges exceeds their degree by each
/// of the following numbers.
const LARGEST_DEGREE: u32 = 32;
const FURTHER_EDGES: [u64; 12] = [0, 1, 2, 3, 4, 5, 6, 8, 16, 32, 128, 1024];

/// For each degree that a known node can have, the least budget for this number of robots on any graph
/// with such a node. If the algorithm panics when it is asked, the budget is zero.
pub(super) fn least_budgets(protocol: &Protocol, robots: u32, max_degree: Option<u32>) -> Vec<Budget> {
    let limits = |max_degree: u64| {
        FURTHER_EDGES.map(|further| {
            let scale = Scale { robots: robots.into(), max_degree, edges: max_degree + further };
            protocol.budget(scale).map_or([0, 0], Budget::limits)
        })
    };
    let (mut budgets, mut least) = (vec![Budget::new(0, 0); MOST_PORTS + 1], [u64::MAX; 2]);
    for degree in (1..=max_degree.unwrap_or(u32::MAX).min(LARGEST_DEGREE)).rev() {
        for [fields, largest] in limits(degree.into()) {
            least = [least[0].min(fields), least[1].min(largest)];
        }
        budgets[(degree as usize).min(MOST_PORTS)] = Budget::new(least[0], least[1]);
    }
    let edgeless = protocol.budget(Scale { robots: robots.into(), max_degree: 0, edges: 0 });
    let [fields, largest] = edgeless.map_or([0, 0], Budget::limits);
    budgets[0] = Budget::new(least[0].min(fields), least[1].min(largest));
    budgets
}
