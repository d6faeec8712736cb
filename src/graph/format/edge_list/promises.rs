//! What the lines above an edge list say about it: the comments of SNAP and KONECT, or two lone numbers.

use crate::Result;
use crate::graph::format::numeric::miscount;
use crate::graph::format::rows::Row;

#[derive(Default)]
pub(super) struct Promises {
    /// A line, and the number of edges that it gives.
    edges: Option<(usize, u64)>,
    nodes: Option<usize>,
    /// Whether the two columns number different nodes.
    pub(super) is_bipartite: bool,
}

impl Promises {
    pub(super) fn find(text: &str, skipped: &[Row]) -> Self {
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
            if let ["nodes:", nodes, ..] = words[..] {
                promises.nodes = nodes.replace(',', "").parse().ok();
            }
            promises.is_bipartite |= previous.is_empty() && matches!(words[..], ["bip"] | ["bip", _]);
            previous = words.first().copied().unwrap_or_default().to_owned();
        }
        if let [.., nodes, edges] = skipped
            && let (Ok(_), Ok(count)) = (nodes.text.parse::<u64>(), edges.text.parse())
        {
            promises.edges = Some((edges.line, count));
        }
        promises
    }

    /// What the user should know about the nodes that were `found`.
    pub(super) fn note(&self, found: usize) -> Option<String> {
        if self.is_bipartite {
            return Some(
                "the file is bipartite, so its two columns' nodes are named L1, L2, ... and R1, R2, ..."
                    .to_owned(),
            );
        }
        let promised = self.nodes.filter(|&promised| found < promised)?;
        Some(format!(
            "the header gives {promised} nodes, but the edges name only {found}: the others are left out"
        ))
    }

    /// A count of edges may be of both directions, so more rows than promised are no fault.
    pub(super) fn check(&self, rows: u64) -> Result<()> {
        match self.edges {
            Some((line, promised)) if rows < promised => Err(miscount("edges", promised, rows).at_line(line)),
            _ => Ok(()),
        }
    }
}
