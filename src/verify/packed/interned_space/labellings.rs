//! Lazy edges: a port labelling that is decided one edge at a time, so that one search covers all labellings of
//! a graph. Any choice of a neighbour and a port that are both still unused extends to a labelling.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::pieces::Pieces;
use super::state::State;
use super::wiring::{OpenPort, Row, Wiring};
use crate::graph::{Graph, NodeId};
use crate::kernel::Instance;
use crate::verify::shape::Shape;

/// Decides the wirings of one graph. Its own port numbers mean nothing here.
pub(super) struct Labellings {
    instance: Instance,
    /// This is there if states that an automorphism maps onto each other count as one.
    shape: Option<Shape>,
    /// For a row that begins with the sources, the row that stands for all its images that begin so too.
    images: FxHashMap<Row, Vec<NodeId>>,
}

impl Labellings {
    /// The graph must be connected, and fit into a wiring.
    pub(super) fn new(instance: &Instance, up_to_automorphism: bool) -> Self {
        let shape = up_to_automorphism.then(|| Shape::of(instance.graph()));
        Self { instance: instance.clone(), shape, images: FxHashMap::default() }
    }

    pub(super) fn undecided(&self) -> Arc<Wiring> {
        let (graph, sources) = (self.instance.graph(), self.instance.sources().iter());
        let degrees = graph.nodes().map(|node| graph.degree(node));
        Wiring::undecided(sources.map(|source| source.node).collect(), degrees).shared()
    }

    /// Calls `visit` on each state that differs from this one in that the port is decided.
    pub(super) fn decide(
        &mut self,
        pieces: &Pieces,
        state: &State,
        open: OpenPort,
        mut visit: impl FnMut(State),
    ) {
        let Some(wiring) = &state.wiring else { return };
        for far in self.unused_neighbours(wiring, open.0).collect::<Row>() {
            for entry in wiring.open_ports(far) {
                let (mut wiring, mut next) = (Wiring::clone(wiring), state.clone());
                wiring.join(open, entry);
                self.rename(pieces, &mut wiring, &mut next);
                next.wiring = Some(wiring.shared());
                visit(next);
            }
        }
    }

    /// The graph with some labelling that agrees with all that was decided.
    pub(super) fn complete(&self, wiring: &Wiring) -> Graph {
        let mut unused: Vec<Row> =
            wiring.nodes().map(|node| self.unused_neighbours(wiring, node).collect()).collect();
        let labelled =
            Graph::from_ports(&wiring.to_ports(|OpenPort(node, _)| unused[node.index()].remove(0)));
        let names = self.instance.graph().names();
        let named = labelled.and_then(|labelled| names.into_iter().try_fold(labelled, Graph::with_names));
        named.expect("only the order of each node's neighbours has changed")
    }

    fn unused_neighbours(&self, wiring: &Wiring, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.instance.graph().neighbours(node).filter(move |&far| wiring.may_join(node, far))
    }

    /// Replaces a state with its image under an automorphism that fixes each source. States that such
    /// automorphisms map onto each other mostly get the same image, and always if no invariant has decided an
    /// edge out of the robots' reach.
    fn rename(&mut self, pieces: &Pieces, wiring: &mut Wiring, state: &mut State) {
        let Some(shape) = &self.shape else { return };
        let wired = wiring.nodes().filter(|&node| wiring.neighbours(node).next().is_some());
        let row = wiring.breadth_first(wiring.sources.clone(), wired);
        let image =
            self.images.entry(row.clone()).or_insert_with(|| shape.least_image(&row, wiring.sources.len()));
        if image[..] != row[..] {
            let name = |node: NodeId| {
                image[row
                    .iter()
                    .position(|&one| one == node)
                    .expect("robots get only to where wired edges lead")]
            };
            *wiring = wiring.renamed(name, wiring.nodes().map(|node| wiring.degree(node)));
            state.rename(pieces, name);
        }
    }
}
