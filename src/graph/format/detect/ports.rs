//! Tables that give ports. Read as edge lists they would give other edges, or the same with other ports.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::format::edge_list::Layout;

/// Whether at least two edges are listed, each at both ends and once only.
pub(super) fn are_mutual(arcs: impl Iterator<Item = (u64, u64)> + Clone) -> bool {
    let set: FxHashSet<_> = arcs.clone().collect();
    set.len() >= 4 && set.len() == arcs.count() && set.iter().all(|&(a, b)| a != b && set.contains(&(b, a)))
}

pub(super) fn by_place(rows: &[Vec<u64>], first: u64) -> impl Iterator<Item = (u64, u64)> + Clone {
    (first..).zip(rows).flat_map(|(here, row)| row.iter().map(move |&far| (here, far)))
}

/// Row `v` lists the neighbours of node `v`, and does not name it. A triangle is the same either way.
pub(super) fn are_listed(rows: &[Vec<u64>]) -> bool {
    let fits = |first: u64| by_place(rows, first).all(|(a, b)| a != b && b < first + rows.len() as u64);
    let is_triangle = rows.len() == 3 && rows.iter().all(|row| row.len() == 2);
    !is_triangle && [0, 1].into_iter().any(|first| fits(first) && are_mutual(by_place(rows, first)))
}

/// `node port neighbour`, or `node port neighbour port`.
pub(super) fn are_numbered(rows: &[Vec<u64>]) -> bool {
    let width = rows.first().map_or(0, Vec::len);
    if !(3..=4).contains(&width)
        || rows.len() < 2
        || rows.iter().any(|row| row.len() != width || row[0] == row[2])
    {
        return false;
    }
    let ends = || rows.iter().flat_map(|row| row.chunks_exact(2)).map(|end| (end[0], end[1]));
    let is_each_once = width == 4 && ends().collect::<FxHashSet<_>>().len() == 2 * rows.len();
    first_port(ends()).is_some() && (is_each_once || are_mutual(rows.iter().map(|row| (row[0], row[2]))))
}

/// 0 or 1, if each node's ports count up from there without a gap.
fn first_port<N: Eq + std::hash::Hash + Copy>(ends: impl Iterator<Item = (N, u64)>) -> Option<u64> {
    let ends: FxHashSet<_> = ends.collect();
    let follows =
        |first, &(node, port): &(N, u64)| port == first || port > first && ends.contains(&(node, port - 1));
    [0, 1].into_iter().find(|&first| ends.iter().all(|end| follows(first, end)))
}

/// If the header has columns of ports, whether they are those that the order of the rows gives anyway.
pub(super) fn follow_the_rows(layout: &Layout) -> Option<bool> {
    let headings = layout.header.as_ref()?.cells.iter().map(|heading| heading.to_lowercase());
    let is_port = |heading: &str| heading.split(|c: char| !c.is_alphabetic()).any(|word| word == "port");
    let columns: Vec<_> =
        (0..).zip(headings).filter(|(_, heading)| is_port(heading)).map(|(at, _)| at).collect();
    columns.first()?;
    let mut nodes: FxHashMap<String, usize> = FxHashMap::default();
    let (mut ports, mut degrees, mut stated) = (FxHashMap::default(), FxHashMap::default(), Vec::new());
    for row in layout.edges.clone() {
        let row = row.ok()?;
        let [a, b] = layout.columns.map(|column| {
            let next = nodes.len();
            *nodes.entry(row.cell(column).to_owned()).or_insert(next)
        });
        for (side, (here, far)) in [(a, b), (b, a)].into_iter().enumerate() {
            let degree: &mut u64 = degrees.entry(here).or_default();
            let by_order = *ports.entry((here, far)).or_insert(*degree);
            *degree = (*degree).max(by_order + 1);
            if let Some(&column) = columns.get(side) {
                stated.push((here, row.cell(column).parse().ok()?, by_order));
            }
        }
    }
    let first = first_port(stated.iter().map(|&(node, port, _)| (node, port)))?;
    Some(stated.iter().all(|&(_, port, by_order)| port == first + by_order))
}
