//! The unfolding: lazy edges on a graph that is not known, so that one search covers all graphs up to a degree.
//!
//! The first wiring has only the sources. An open port can lead to any open port of a node that is not yet a
//! neighbour, or to any port of a new node. That node's degree is decided once something depends on it. Nothing is
//! forgotten. So every run on a real graph is a path of the search, and every path is a run on each graph that
//! agrees with its last wiring.

use std::sync::OnceLock;

use super::pieces::Piece;
use super::state::State;
use super::wiring::{OpenPort, Row, Wiring};
use super::{Concrete, Expansion, InternedSpace, Order, Pace, Space, Successor};
use crate::graph::NodeId;
use crate::kernel::{Budget, Instance, Node, Port, PropertySet, RobotId, Source, System};
use crate::plan::{Plan, Reductions, Shortcut};

/// The search gives up on a run that comes across more nodes than this.
const MOST_NODES: usize = 64;

/// What all threads of one search over the unfolding share.
pub(crate) struct Family<'a> {
    /// Its algorithm, schedule and robots are those of the search. Its graph and placement mean nothing.
    pub(crate) system: &'a System,
    /// For each placement, the robots on each source.
    pub(crate) placements: &'a [Vec<Vec<RobotId>>],
    pub(crate) max_degree: u32,
    /// For each degree, the least budget of any graph that has a node of that degree.
    pub(crate) budgets: &'a [Budget],
    pub(crate) reductions: Reductions,
    pub(crate) lead: &'a OnceLock<Lead>,
}

/// An instance that has the run to the first suspect of a search.
pub(crate) struct Lead {
    pub(crate) instance: Instance,
    /// Whether the run has come across so many nodes that the search gave up.
    pub(crate) is_too_far: bool,
}

pub(crate) struct Unfolding<'a> {
    family: &'a Family<'a>,
    space: InternedSpace,
    renames: bool,
    /// For each initial state, the index of its placement.
    origins: Vec<usize>,
}

impl<'a> Unfolding<'a> {
    /// The size of a small state with a wiring of its own.
    pub(crate) const STATE_BYTES: usize = size_of::<State>() + size_of::<Wiring>();

    pub(crate) fn new(family: &'a Family<'a>) -> Self {
        let space = InternedSpace::new(family.system, Reductions { lazy_ports: false, ..family.reductions });
        let renames = Plan::of(family.system, family.reductions).uses(Shortcut::Renaming);
        Self { family, space, renames, origins: Vec::new() }
    }

    /// How many further nodes can be counted on behind an open port. A path as long as the number of robots has room
    /// for them all, but at degree 1 only a single node is possible.
    fn longest_path(&self) -> u32 {
        if self.family.max_degree > 1 { self.family.system.instance.robot_count() as u32 } else { 1 }
    }

    /// Whether the component of this node can have as many nodes as robots, in some graph that agrees with the
    /// wiring. No instance has any other component.
    fn has_room(&self, wiring: &Wiring, state: &State, node: NodeId) -> bool {
        let component = wiring.breadth_first(Row::from_elem(node, 1), [].into_iter());
        let open = component.iter().flat_map(|&node| wiring.open_ports(node)).count() as u32;
        let inside = state.filled().filter(|(_, slot)| component.contains(&slot.node));
        let robots: u32 = inside.map(|(_, slot)| self.space.pieces[slot.piece].robots.count_ones()).sum();
        robots <= component.len() as u32 + open * self.longest_path()
    }

    /// Finds a node whose degree must be decided now, and returns its last port. That is so if a robot has settled
    /// there, or if the turn of a party that is there or on its way is not the same for all degrees.
    fn needed_degree(&mut self, state: &State, wiring: &Wiring) -> Option<OpenPort> {
        let InternedSpace { system, pieces, turns, .. } = &mut self.space;
        state.filled().find_map(|(robot, slot)| {
            let port = wiring.doubtful_port(slot.node)?;
            let is_needed = match pieces[slot.piece].piece {
                Piece::Party(_) => {
                    let greatest = turns.of(system, pieces, state, robot);
                    wiring.degrees(slot.node).any(|degree| {
                        let turn = turns.with_degree(system, pieces, state, robot, degree);
                        turn != greatest && turns[turn] != turns[greatest]
                    })
                }
                Piece::Settled(..) => true,
                Piece::Parked(_) | Piece::None => false,
            };
            is_needed.then_some(port)
        })
    }

    /// Does the work of [`Space::steps`], unless a port or a degree must be decided first.
    fn try_steps(
        &mut self,
        state: &State,
        successors: &mut Vec<Successor<State>>,
        found: &mut Expansion,
    ) -> Result<(), OpenPort> {
        let wiring = wiring_of(state);
        self.needed_degree(state, wiring).map_or(Ok(()), Err)?;
        self.space.try_steps(state, successors, found)?;
        // A state that is over the least budget has no steps. Its true budget may depend on any degree.
        if found.snapshot.over_budget {
            return wiring.nodes().find_map(|node| wiring.doubtful_port(node)).map_or(Ok(()), Err);
        }
        Ok(())
    }

    /// Adds a successor for each place that the port can lead to. If the node may not have that port, it adds
    /// one for each degree instead. Those that keep the graph small come last, and so are searched first.
    fn decide(&self, state: &State, wiring: &Wiring, open: OpenPort, successors: &mut Vec<Successor<State>>) {
        let (OpenPort(node, port), most) = (open, self.family.max_degree);
        let mut add = |wiring: Wiring| {
            if self.has_room(&wiring, state, node) {
                successors.push(Successor::new(self.with_wiring(state, wiring), 0, Pace::Idle));
            }
        };
        if port.0 >= *wiring.degrees(node).start() {
            return wiring.degrees(node).rev().map(|degree| wiring.with_degree(node, degree)).for_each(add);
        }
        let mut larger = wiring.clone();
        let new = larger.add_node_of_any_degree(most);
        let new_ends = (0..most).rev().map(|entry| (&larger, OpenPort(new, Port(entry))));
        let known = wiring.nodes().filter(|&far| wiring.may_join(node, far));
        for (wiring, entry) in
            new_ends.chain(known.flat_map(|far| wiring.open_ports(far)).map(|end| (wiring, end)))
        {
            let mut joined = wiring.clone();
            joined.join(open, entry);
            add(joined);
        }
    }

    /// The state on a larger wiring. Its nodes are named in breadth-first order, so that it does not matter in
    /// which order the robots came across them.
    fn with_wiring(&self, state: &State, mut wiring: Wiring) -> State {
        let (mut next, row) = (state.clone(), wiring.breadth_first(wiring.sources.clone(), [].into_iter()));
        if self.renames && !row.is_sorted() {
            let mut names = row.clone();
            (0..).zip(&row).for_each(|(name, node)| names[node.index()] = NodeId(name));
            wiring = wiring.renamed(|node| names[node.index()], row.iter().map(|&node| wiring.degree(node)));
            next.rename(&self.space.pieces, |node| names[node.index()]);
        }
        next.wiring = Some(wiring.shared());
        next
    }

    /// The initial states of a placement: one for each choice of the sources' degrees.
    fn starts_of(&mut self, placement: &[Vec<RobotId>]) -> Vec<State> {
        let Family { system, max_degree, .. } = *self.family;
        let sources = (0..placement.len() as u32).map(NodeId).collect();
        let mut starts =
            vec![(State::empty(system.instance.robot_count()), Wiring::undecided(sources, 0..0))];
        for robots in placement {
            let mut larger = Vec::new();
            for degree in 0..=max_degree {
                let source = Node::source(&system.protocol, degree, robots);
                for (mut state, mut wiring) in starts.iter().cloned() {
                    let node = wiring.add_node(degree);
                    state.place(&mut self.space.pieces, node, &source);
                    // A start that is a fault loses robots, so the state does not say how many there are.
                    if robots.len() as u32 <= 1 + degree * self.longest_path() {
                        larger.push((state, wiring));
                    }
                }
            }
            starts = larger;
        }
        starts.into_iter().map(|(state, wiring)| self.with_wiring(&state, wiring)).collect()
    }
}

fn wiring_of(state: &State) -> &Wiring {
    state.wiring.as_ref().expect("every state of the unfolding has a wiring")
}

impl Space for Unfolding<'_> {
    type State = State;
    type Delta = State;

    fn starts(&mut self) -> Vec<State> {
        let mut starts = Vec::new();
        self.origins.clear();
        for (index, placement) in self.family.placements.iter().enumerate() {
            starts.append(&mut self.starts_of(placement));
            self.origins.resize(starts.len(), index);
        }
        starts
    }

    fn steps(&mut self, state: &State, successors: &mut Vec<Successor<State>>, found: &mut Expansion) {
        let wiring = wiring_of(state);
        let degree = wiring.nodes().map(|node| *wiring.degrees(node).start()).max().unwrap_or(0);
        self.space.budget = self.family.budgets[degree as usize];
        match self.try_steps(state, successors, found) {
            Ok(()) => {}
            Err(open) if wiring.node_count() < MOST_NODES => {
                found.violated = PropertySet::default();
                self.decide(state, wiring, open, successors);
            }
            // For all that the search knows, the robots walk on for ever.
            Err(_) => found.violated = PropertySet::from_iter([self.family.system.protocol.goal()]),
        }
    }

    #[inline]
    fn follow(&mut self, state: &State, step: &Successor<State>, next: &mut State) {
        self.space.follow(state, step, next);
    }

    /// The number of robots is mixed in, so that a state that has lost robots cannot pass for a finished state
    /// of the search with fewer.
    #[inline]
    fn fingerprint(&mut self, state: &State) -> u128 {
        state.fingerprint() ^ (state.slots().len() as u128) << 32
    }

    #[inline]
    fn fingerprint_after(&mut self, _: &State, step: &Successor<State>) -> u128 {
        self.fingerprint(&step.state)
    }

    fn order(&mut self, state: &State) -> Order {
        self.space.order(state)
    }

    fn suspect(&mut self, start: usize, state: &State) {
        let (wiring, placement) = (wiring_of(state), &self.family.placements[self.origins[start]]);
        let sources = wiring.sources.iter().zip(placement);
        let sources = Vec::from_iter(sources.map(|(&node, robots)| Source { node, robots: robots.clone() }));
        let with_paths = |length| Instance::new(wiring.with_paths(length), sources.clone()).ok();
        // The paths are no longer than they must be to give the robots room.
        if let Some(instance) = (1..=self.longest_path()).find_map(with_paths) {
            self.family.lead.get_or_init(|| Lead { instance, is_too_far: wiring.node_count() >= MOST_NODES });
        }
    }
}
