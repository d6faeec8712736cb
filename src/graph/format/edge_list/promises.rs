//! What the comments at the top of an edge list say about it, in the manner of SNAP and KONECT.

use crate::Result;
use crate::graph::format::numeric::miscount;

#[derive(Default)]
pub(super) struct Promises {
    /// A line, and the number of edges that it gives.
    edges: Option<(usize, u64)>,
    /// Whether the two columns number different nodes.
    pub(super) is_bipartite: bool,
}

impl Promises {
    pub(super) fn find(text: &str) -> Self {
        let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty()).take(50);
        let (mut promises, mut previous) = (Self::default(), String::new());
        for (number, line) in lines.filter(|(_, line)| line.starts_with(['#', '%'])) {
            let line = line.trim_start_matches(['#', '%']).to_lowercase();
            let words: Vec<_> = line.split([' ', '\t']).filter(|word| !word.is_empty()).take(6).collect();
            let edges = match (&*previous, &words[..]) {
                (_, ["nodes:", _, "edges:", edges, ..])
                | ("sym" | "asym" | "bip", [edges, _, _] | [edges, _])
                | ("matrixmarket", [_, _, edges]) => edges.replace(',', "").parse().ok(),
                _ => None,
            };
            promises.edges = promises.edges.or(edges.map(|edges| (number, edges)));
            promises.is_bipartite |= previous.is_empty() && matches!(words[..], ["bip"] | ["bip", _]);
            previous = words.first().copied().unwrap_or_default().to_owned();
        }
        promises
    }

    /// A count of edges may be of both directions, so more rows than promised are no fault.
    pub(super) fn check(&self, rows: u64) -> Result<()> {
        match self.edges {
            Some((line, promised)) if rows < promised => Err(miscount("edges", promised, rows).at_line(line)),
            _ => Ok(()),
        }
    }
}
