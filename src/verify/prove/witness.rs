//! Turns a violation in the abstraction into one on a real graph.
//!
//! The abstraction forgets parts of the graph, so it has runs that no graph has. The nodes and edges that a
//! violating run came across are therefore only a guess at a failing instance. A search of that instance,
//! over all of its port labellings, decides whether the guess is right.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::chart::{MOST_NODES, MOST_PORTS, members};
use super::space::AnyGraph;
use super::state::State;
use crate::graph::{Graph, NodeId};
use crate::kernel::{Grain, Instance, RobotId, Source, System};
use crate::plan::Reductions;
use crate::verify::packed::{self, Space, Suspect, breadth_first};
use crate::verify::{Cutoff, Findings, Limits};

/// The limits on the number of violating runs that are examined, on the number of different instances that
/// are tried, and on the states in the search of one instance.
const MOST_RUNS: usize = 20_000;
const MOST_GUESSES: usize = 300;
pub(super) const MOST_STATES_OF_A_GUESS: u64 = 2_000_000;

/// Looks for a failing instance with degrees up to `max_degree`. It follows the shortest violating runs,
/// first from the initial state that led to the suspect, and then from all initial states.
pub(super) fn confirm(
    space: &mut AnyGraph<'_>,
    suspect: Suspect,
    max_degree: Option<u32>,
    limits: &Limits,
) -> Result<Findings, Cutoff> {
    let starts = space.starts();
    match confirm_from(space, &starts[suspect.start..=suspect.start], suspect, max_degree, limits) {
        Err(Cutoff::Unconfirmed) => confirm_from(space, &starts, suspect, max_degree, limits),
        settled => settled,
    }
}

fn confirm_from(
    space: &mut AnyGraph<'_>,
    starts: &[State],
    suspect: Suspect,
    max_degree: Option<u32>,
    limits: &Limits,
) -> Result<Findings, Cutoff> {
    let protocol = space.memories.protocol.clone();
    let reductions = Reductions { partial_order: space.memories.any_commutes(), ..Reductions::ALL };
    let brief = Limits { max_states: Some(MOST_STATES_OF_A_GUESS), ..limits.clone() };
    let (mut tried, mut confirmed) = (Vec::new(), None);
    let mut runs = 0;
    breadth_first(space, starts, limits, |mut reached| {
        let violates = !(reached.found.violated & protocol.properties()).is_empty();
        if !violates && reached.space.fingerprint(reached.state) != suspect.fingerprint {
            return ControlFlow::Continue(());
        }
        let path: Vec<_> =
            reached.path().into_iter().map(|(state, _)| state).chain([*reached.state]).collect();
        let guess = Sketch::of(&path).instance(&path[0], max_degree.unwrap_or(u32::MAX));
        if let Some(instance) = guess.filter(|instance| !tried.contains(instance)) {
            tried.push(instance.clone());
            confirmed = System::new(instance, protocol.clone(), Grain::Party, false)
                .ok()
                .map(|system| packed::check_every_labelling(&system, reductions, &brief))
                .filter(|findings| !findings.counterexamples.is_empty());
        }
        runs += 1;
        if confirmed.is_some() || tried.len() >= MOST_GUESSES || runs >= MOST_RUNS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    confirmed.ok_or(Cutoff::Unconfirmed)
}

/// The graph that a run has revealed so far.
#[derive(Default)]
struct Sketch {
    nodes: u32,
    edges: BTreeSet<(u32, u32)>,
    /// The nodes on which a traversal ran out of ports. Another edge there would change the run.
    exhausted: BTreeSet<u32>,
    /// For each node of the chart, the node of the graph that it is, and the nodes that its ports last led
    /// to.
    names: [Option<u32>; MOST_NODES],
    behind: [[Option<u32>; MOST_PORTS]; MOST_NODES],
}

impl Sketch {
    /// The graph of a path. The sources get the first numbers, in their order.
    fn of(path: &[State]) -> Self {
        let mut sketch = Self::default();
        path.iter().for_each(|state| sketch.draw(state));
        sketch
    }

    fn draw(&mut self, state: &State) {
        for node in 0..MOST_NODES as u8 {
            let index = usize::from(node);
            if state.nodes >> node & 1 == 0 {
                self.names[index] = None;
            } else if self.names[index].is_none() {
                self.names[index] = Some(self.name_for(state, node));
            }
            self.exhausted.extend(self.names[index].filter(|_| state[node].ports.is_sealed()));
        }
        for (node, port) in
            (0..MOST_NODES as u8).flat_map(|node| (0..MOST_PORTS as u8).map(move |p| (node, p)))
        {
            let (ports, behind) =
                (&state[node].ports, &mut self.behind[usize::from(node)][usize::from(port)]);
            let far = ports.far(port).and_then(|far| self.names[usize::from(far.node())]);
            *behind = far.or(*behind).filter(|_| ports.known >> port & 1 == 1);
            if let Some((near, far)) = self.names[usize::from(node)].zip(far) {
                self.edges.insert((near.min(far), near.max(far)));
            }
        }
    }

    /// The graph's node for a newly occupied node of the chart. It is a known node if it lies behind a port
    /// that led to one, and otherwise a new one.
    fn name_for(&mut self, state: &State, node: u8) -> u32 {
        let ports = &state[node].ports;
        let earlier = members(ports.known)
            .filter_map(|port| ports.far(port))
            .find_map(|far| self.behind[usize::from(far.node())][usize::from(far.port())]);
        earlier.filter(|&name| !self.names.contains(&Some(name))).unwrap_or_else(|| self.add_node())
    }

    fn add_node(&mut self) -> u32 {
        self.nodes += 1;
        self.nodes - 1
    }

    fn graph(&self) -> Option<Graph> {
        Graph::from_edges(self.nodes as usize, &self.edges.iter().copied().collect::<Vec<_>>()).ok()
    }

    /// Makes an instance of the graph, adding leaves until each source's component has room for the robots in
    /// it.
    fn instance(mut self, start: &State, max_degree: u32) -> Option<Instance> {
        let source = |node: u8| {
            let parties =
                start.parties().iter().filter(|party| party.end().is_some_and(|end| end.node() == node));
            let robots = parties.fold(start[node].settled, |robots, party| robots | party.robots);
            Source {
                node: NodeId(node.into()),
                robots: members(robots).map(|bit| RobotId(u32::from(bit) + 1)).collect(),
            }
        };
        let sources: Vec<_> = members(start.nodes).map(source).collect();
        loop {
            let graph = self.graph().filter(|graph| graph.max_degree() <= max_degree)?;
            let components = graph.components();
            let together = |one, other| components.first(one) == components.first(other);
            let robots_with =
                |node| sources.iter().filter(move |s| together(s.node, node)).map(|s| s.robots.len());
            let Some(cramped) =
                sources.iter().find(|s| robots_with(s.node).sum::<usize>() > components.size(s.node))
            else {
                return Instance::new(graph, sources).ok();
            };
            let roomy =
                graph.nodes().filter(|&node| together(node, cramped.node) && graph.degree(node) < max_degree);
            let edge = (roomy.max_by_key(|node| !self.exhausted.contains(&node.0))?.0, self.add_node());
            self.edges.insert(edge);
        }
    }
}
