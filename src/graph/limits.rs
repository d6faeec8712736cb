//! Bounds on what we accept, tested before memory is set aside for it.

use crate::host::memory;
use crate::wording::{counted, grouped};
use crate::{Error, Result};

pub(crate) const MAX_NODES: u64 = 50_000_000;
/// Counted before repeats are merged.
pub(super) const MAX_EDGES: u64 = 200_000_000;
/// Of a file, after decompression.
pub(super) const MAX_BYTES: u64 = 4 << 30;
/// Of lists, elements or subgraphs within each other.
const MAX_DEPTH: usize = 100;

pub(super) fn check_depth(depth: usize) -> Result<()> {
    if depth > MAX_DEPTH {
        return Err(Error::new(format!("this is nested deeper than the limit of {MAX_DEPTH} levels")));
    }
    Ok(())
}

/// Refuses a graph that is too large for us or for the memory, and otherwise returns its node count.
pub(super) fn check_size(nodes: u64, edges: u64) -> Result<u32> {
    let refuse = |count: u64, what: &str, limit: u64| {
        // Callers saturate where a size overflows.
        let count = if count == u64::MAX { "too many".to_owned() } else { count.to_string() };
        Err(Error::new(format!("the graph would have {count} {what}; the limit is {limit}")))
    };
    if nodes > MAX_NODES {
        return refuse(nodes, "nodes", MAX_NODES);
    }
    if edges > MAX_EDGES {
        return refuse(edges, "edges", MAX_EDGES);
    }
    // Building it takes a list of the edges beside the ports. Running it takes a cache line for each node.
    memory::admit((8 * nodes + 32 * edges).max(108 * nodes + 16 * edges), || {
        let sizes = [(nodes, "node"), (edges, "edge")].into_iter().filter(|&(count, _)| count > 0);
        let sizes: Vec<_> = sizes.map(|(count, unit)| counted(grouped(count), unit)).collect();
        format!("a graph of {}", sizes.join(" and "))
    })?;
    Ok(nodes as u32)
}
