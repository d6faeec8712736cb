//! Graphs named by a short text such as `ring:8` or `grid:3x4`.
//!
//! A family states its size before it lists its edges, so an absurd one is refused at once. The order of
//! the edges fixes the ports, and must stay the same in every release.

mod carousel;
mod comb;
mod convoy;
mod fixed;
mod gadget;
mod hub;
mod ladder;
mod random;
mod relay;
mod slow_probes;
mod tournament;
mod turnstile;

pub(crate) use self::gadget::Layout;
use self::tournament::Tournament;
use super::limits::check_size;
use super::{Graph, NodeId};
use crate::rng::Rng;
use crate::wording::{quoted, suggestion};
use crate::{Error, Result};

type Edges = Vec<(u32, u32)>;

/// Each family as it is written, with the least value of each parameter.
const FAMILIES: &[(&str, &[u64])] = &[
    ("path:N", &[1]),
    ("ring:N", &[3]),
    ("star:N", &[1]),
    ("complete:N", &[1]),
    ("grid:RxC", &[1, 1]),
    ("tree:N", &[1]),
    ("random:N,M", &[1, 0]),
    ("ladder:L", &[1]),
    ("relay:L", &[2]),
    ("comb:L", &[1]),
    ("tournament:L", &[1]),
    ("turnstile:L", &[1]),
    ("carousel:G", &[6]),
    ("convoy:G", &[1]),
    ("hub:G", &[1]),
    ("snare:N", &[17]),
    ("thirds:N", &[5]),
    ("binary-tree:N", &[1]),
    ("torus:RxC", &[3, 3]),
    ("hypercube:D", &[0]),
    ("bipartite:A,B", &[1, 1]),
    ("lollipop:C,P", &[1, 0]),
    ("broom:P,B", &[1, 0]),
    ("petersen", &[]),
];

impl Graph {
    /// A member of a family, such as `ring:8`, `grid:3x4` or `random:100,300`. Random ones use seed 0.
    ///
    /// # Errors
    /// If the family is unknown, its parameters are impossible, or the graph is too large.
    pub fn family(spec: &str) -> Result<Self> {
        family(spec, 0)
    }
}

/// The graph that `spec` names. Only `tree` and `random` depend on the seed.
pub(crate) fn family(spec: &str, seed: u64) -> Result<Graph> {
    let (name, parameters) = parse(spec)?;
    build(name, &parameters, seed).map_err(|error| error.in_file(spec.escape_debug()))
}

/// The number of robots on each source, for a family that comes with a placement.
pub(crate) fn family_placement(spec: &str) -> Option<Vec<(NodeId, u32)>> {
    let (name, parameters) = parse(spec).ok()?;
    let fits = |(nodes, _): (u64, u64)| nodes <= super::MAX_NODES;
    match (name, parameters.as_slice()) {
        ("ladder", &[levels]) if fits(ladder::size(levels)) => Some(ladder::placement(levels as u32)),
        ("comb", &[teeth]) if fits(comb::size(teeth)) => Some(comb::placement(teeth as u32)),
        ("relay", &[levels]) if fits(relay::size(levels)) => Some(relay::placement(levels as u32)),
        ("tournament", &[levels]) if fits(tournament::size(levels)) => {
            Some(Tournament::new(levels as u32).placement)
        }
        ("snare" | "thirds", &[nodes]) if fits((nodes, 0)) => Some(slow_probes::placement(nodes as u32)),
        _ => Some(layout(name, &parameters).ok()?.placement),
    }
}

/// A member of a family that is built from gadgets.
fn layout(name: &str, parameters: &[u64]) -> Result<Layout> {
    let (build, most): (fn(u32) -> Layout, u64) = match name {
        "turnstile" => (turnstile::layout, turnstile::MOST_LEVELS),
        "carousel" => (carousel::layout, carousel::MOST_TURNS),
        "convoy" => (convoy::layout, convoy::MOST_GUESTS),
        "hub" => (hub::layout, hub::MOST_GUESTS),
        _ => return Err(unknown_family(name)),
    };
    match *parameters {
        [size] if size <= most => Ok(build(size as u32)),
        _ => Err(Error::new(format!("the graph would have too many nodes; the largest is {name}:{most}"))),
    }
}

/// Whether `spec` starts with a family's name, whatever its parameters.
pub(crate) fn is_family(spec: &str) -> bool {
    FAMILIES.iter().any(|(usage, _)| name_of(usage) == name_of(spec))
}

pub(crate) fn unknown_family(spec: &str) -> Error {
    let names: Vec<_> = FAMILIES.iter().map(|(usage, _)| name_of(usage)).collect();
    let name = name_of(spec);
    Error::new(format!("unknown graph family {}; {}", quoted(name), suggestion(name, &names)))
}

fn name_of(spec: &str) -> &str {
    spec.split_once(':').map_or(spec, |(name, _)| name)
}

fn parse(spec: &str) -> Result<(&str, Vec<u64>)> {
    let name = name_of(spec);
    let (usage, least) =
        FAMILIES.iter().find(|(usage, _)| name_of(usage) == name).ok_or_else(|| unknown_family(spec))?;
    let parameters: Option<Vec<u64>> = match spec.split_once(':') {
        Some((_, list)) => list.split([',', 'x', 'X', '×']).map(parameter).collect(),
        None => Some(Vec::new()),
    };
    let refuse = |cause: String| Err(Error::new(cause).in_file(spec.escape_debug()));
    let Some(parameters) = parameters.filter(|parameters| parameters.len() == least.len()) else {
        let numbers = if least.is_empty() { "no parameters" } else { "whole numbers" };
        return refuse(format!("write this family as {usage}, with {numbers}"));
    };
    let letters = usage.chars().filter(char::is_ascii_uppercase);
    match letters.zip(parameters.iter().zip(*least)).find(|(_, (given, least))| given < least) {
        Some((letter, (_, least))) => refuse(format!("{usage} needs {letter} of at least {least}")),
        None => Ok((name, parameters)),
    }
}

/// A number too long for 64 bits counts as the largest, and is then refused for its size.
fn parameter(text: &str) -> Option<u64> {
    let digits = text.trim().replace('_', "");
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| digits.parse().unwrap_or(u64::MAX))
}

fn build(name: &str, parameters: &[u64], seed: u64) -> Result<Graph> {
    let rng = &mut Rng::new(seed);
    let (sum, product) = (u64::saturating_add, u64::saturating_mul);
    match (name, parameters) {
        ("path", &[n]) => sized((n, n - 1), || fixed::path(0, n as u32).collect()),
        ("ring", &[n]) => sized((n, n), || fixed::ring(n as u32)),
        ("star", &[n]) => sized((n, n - 1), || fixed::broom(1, n as u32 - 1)),
        ("complete", &[n]) => sized((n, pairs(n)), || fixed::clique(n as u32).collect()),
        ("grid", &[r, c]) => sized((product(r, c), sum(product(r, c - 1), product(r - 1, c))), || {
            fixed::grid(r as u32, c as u32)
        }),
        ("torus", &[r, c]) => {
            sized((product(r, c), product(product(r, c), 2)), || fixed::torus(r as u32, c as u32))
        }
        ("tree", &[n]) => sized((n, n - 1), || random::connected(n as u32, n as usize - 1, rng)),
        ("random", &[n, m]) => {
            check_size(n, m)?;
            if !(n - 1..=pairs(n)).contains(&m) {
                let range = format!("{} to {}", n - 1, pairs(n));
                return Err(Error::new(format!("a connected simple graph on {n} nodes has {range} edges")));
            }
            sized((n, m), || random::connected(n as u32, m as usize, rng))
        }
        ("ladder", &[levels]) => sized(ladder::size(levels), || ladder::edges(levels as u32)),
        ("comb", &[teeth]) => sized(comb::size(teeth), || comb::edges(teeth as u32)),
        ("relay", &[levels]) => {
            let (nodes, edges) = relay::size(levels);
            check_size(nodes, edges)?;
            Graph::from_ports(&relay::ports(levels as u32))
        }
        ("snare", &[n]) => ported(slow_probes::snare_size(n), || slow_probes::snare(n as u32)),
        ("thirds", &[n]) => ported(slow_probes::thirds_size(n), || slow_probes::thirds(n as u32)),
        ("tournament", &[levels]) => sized(tournament::size(levels), || Tournament::new(levels as u32).edges),
        ("binary-tree", &[n]) => sized((n, n - 1), || fixed::binary_tree(n as u32)),
        ("hypercube", &[d]) => {
            sized((power_of_two(d), product(power_of_two(d) / 2, d)), || fixed::hypercube(d as u32))
        }
        ("bipartite", &[a, b]) => sized((sum(a, b), product(a, b)), || fixed::bipartite(a as u32, b as u32)),
        ("lollipop", &[c, p]) => sized((sum(c, p), sum(pairs(c), p)), || fixed::lollipop(c as u32, p as u32)),
        ("broom", &[p, b]) => sized((sum(p, b), sum(p - 1, b)), || fixed::broom(p as u32, b as u32)),
        ("petersen", []) => sized((10, 15), fixed::petersen),
        _ => Graph::from_ports(&layout(name, parameters)?.ports),
    }
}

/// Lists the edges only once the size is known to be acceptable, and so to fit in 32 bits.
fn sized((nodes, edge_count): (u64, u64), edges: impl FnOnce() -> Edges) -> Result<Graph> {
    check_size(nodes, edge_count)?;
    let graph = Graph::from_edges(nodes as usize, &edges())?;
    #[cfg(test)]
    assert_eq!(graph.edge_count() as u64, edge_count);
    Ok(graph)
}

/// The same for a family that lists each node's ports.
fn ported((nodes, edge_count): (u64, u64), ports: impl FnOnce() -> Vec<Vec<u32>>) -> Result<Graph> {
    check_size(nodes, edge_count)?;
    let graph = Graph::from_ports(&ports())?;
    #[cfg(test)]
    assert_eq!(graph.edge_count() as u64, edge_count);
    Ok(graph)
}

fn pairs(nodes: u64) -> u64 {
    nodes.checked_mul(nodes - 1).map_or(u64::MAX, |twice| twice / 2)
}

fn power_of_two(exponent: u64) -> u64 {
    if exponent < 64 { 1 << exponent } else { u64::MAX }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_is_connected_and_has_its_known_size() {
        let known = [
            ("path:1", 1, 0, 0),
            ("path:5", 5, 4, 2),
            ("ring:3", 3, 3, 2),
            ("star:6", 6, 5, 5),
            ("complete:5", 5, 10, 4),
            ("grid:3x4", 12, 17, 4),
            ("torus:3x4", 12, 24, 4),
            ("binary-tree:7", 7, 6, 3),
            ("hypercube:4", 16, 32, 4),
            ("bipartite:2,3", 5, 6, 3),
            ("lollipop:4,3", 7, 9, 4),
            ("broom:3,4", 7, 6, 5),
            ("petersen", 10, 15, 3),
            ("comb:4", 9, 8, 3),
            ("convoy:3", 31, 30, 3),
            ("hub:3", 12, 11, 11),
            ("snare:17", 17, 96, 15),
            ("thirds:8", 8, 17, 6),
            ("tournament:4", 125, 124, 3),
            ("relay:4", 147, 260, 16),
            ("relay:8", 2_024, 3_993, 64),
            ("ladder:3", 72, 92, 8),
            ("ladder:6", 4_160, 6_112, 64),
            ("ladder:9", 262_656, 392_960, 512),
        ];
        for (spec, nodes, edges, degree) in known {
            let graph = Graph::family(spec).unwrap();
            assert_eq!((graph.node_count(), graph.edge_count(), graph.max_degree()), (nodes, edges, degree));
            assert_eq!(graph.components().count(), 1, "{spec}");
        }
    }

    #[test]
    fn random_graphs_are_connected_at_every_density() {
        for nodes in 1..=12 {
            for edges in nodes - 1..=pairs(nodes) {
                let graph = family(&format!("random:{nodes},{edges}"), edges).unwrap();
                assert_eq!((graph.edge_count() as u64, graph.components().count()), (edges, 1));
            }
        }
        assert_eq!(family("tree:30", 1), family("tree:30", 1));
        assert_ne!(family("tree:30", 1), family("tree:30", 2));
    }

    #[test]
    fn the_relay_has_the_size_that_it_states_and_a_robot_for_each_node() {
        for levels in 2..8 {
            let graph = Graph::family(&format!("relay:{levels}")).unwrap();
            assert_eq!(relay::size(levels), (graph.node_count() as u64, graph.edge_count() as u64));
            let robots: u32 = relay::placement(levels as u32).iter().map(|&(_, count)| count).sum();
            assert_eq!(robots as usize, graph.node_count());
        }
    }

    #[test]
    fn the_ladder_has_a_robot_for_each_node() {
        let placement = family_placement("ladder:3").unwrap();
        assert_eq!(
            placement,
            [(0, 9), (8, 9), (17, 18), (35, 36)].map(|(node, count)| (NodeId(node), count))
        );
        let ports = Graph::family("ladder:1").unwrap().to_ports();
        assert_eq!(ports, [vec![1, 4], vec![0], vec![3], vec![2, 4], vec![3, 0, 5], vec![4]]);
    }

    /// Published figures depend on every port and on the order of the sources.
    #[test]
    fn the_slow_families_of_degree_three_keep_their_ports_and_sources() {
        for (spec, nodes, digest) in [
            ("turnstile:1", 699, 0x4cdb_91b7_4b2d_a029),
            ("turnstile:2", 2_774, 0x873c_325c_d068_41ba),
            ("turnstile:3", 11_047, 0xbb88_4e7f_1cdb_b8eb),
            ("carousel:16", 3_993, 0x3d30_c1f6_7d12_5998),
            ("carousel:23", 7_549, 0x626a_61f0_4178_73a6),
            ("carousel:32", 13_796, 0x744c_ba8b_7e2a_d45f_u64),
        ] {
            let graph = Graph::family(spec).unwrap();
            let ports = graph.to_ports().into_iter().flat_map(|row| [vec![row.len() as u32], row].concat());
            let sources =
                family_placement(spec).unwrap().into_iter().flat_map(|(node, count)| [node.0, count]);
            let mix = |sum: u64, number: u32| sum.wrapping_mul(1_000_003).wrapping_add(number.into());
            assert_eq!((graph.node_count(), graph.max_degree()), (nodes, 3), "{spec}");
            assert_eq!(ports.chain(sources).fold(0, mix), digest, "{spec}");
        }
    }

    #[test]
    fn impossible_members_are_refused_with_the_cause() {
        for (spec, cause) in [
            ("complete:10000000", "49999995000000 edges; the limit is"),
            ("grid:99999999999x99999999999", "too many nodes"),
            ("ladder:99999999999999999999999", "too many nodes"),
            ("relay:250", "nodes"),
            ("relay:251", "too many nodes"),
            ("tournament:61", "nodes"),
            ("turnstile:10", "the largest is turnstile:9"),
            ("carousel:5", "G of at least 6"),
            ("hypercube:64", "too many nodes"),
            ("ring:2", "N of at least 3"),
            ("grid:3", "as grid:RxC"),
            ("path:-1", "whole numbers"),
            ("random:5,3", "4 to 10 edges"),
            ("rign:5", "did you mean `ring`?"),
        ] {
            let error = Graph::family(spec).unwrap_err().to_string();
            assert!(error.contains(cause), "{spec}: {error}");
        }
    }
}
