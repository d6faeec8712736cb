//! The state space of one instance, or of all its port labellings, for parties that may see each other, split
//! and join.
//!
//! A state has a slot for each robot, with the number of an interned [piece](pieces) and a node. The kernel works
//! out each distinct turn once. Without reductions, the states correspond one to one to the kernel's. A step is
//! known by the index of its robot in the order of IDs, and fairness applies to robots.
//!
//! | file | job |
//! |---|---|
//! | `pieces`, `state` | the parts of a state, and the state itself |
//! | `turns` | the cache of turns |
//! | `describe` | a state's snapshot and its violations |
//! | `wiring` | the part of a graph that has been decided |
//! | `labellings`, `unfolding` | lazy edges on one graph, and on all graphs |

mod describe;
mod labellings;
mod pieces;
mod state;
#[cfg(test)]
mod tests;
mod turns;
mod unfolding;
mod wiring;

use smallvec::SmallVec;

use self::labellings::Labellings;
use self::pieces::Pieces;
use self::state::{Slot, State, bits};
use self::turns::{TurnId, Turns};
pub(crate) use self::unfolding::{Family, Lead, Unfolding};
use self::wiring::OpenPort;
use super::space::{Concrete, Expansion, Labelled, Order, Pace, Space, Successor};
use crate::kernel::{Budget, Instance, Outcome, Passage, PropertySet, RobotId, Round, Step, System};
use crate::plan::{Plan, Reductions, Shortcut};

/// For each robot that leads a party on a node, that party's turn.
type Foresight = SmallVec<[(u8, TurnId); 16]>;

pub(super) struct InternedSpace {
    system: System,
    budget: Budget,
    pieces: Pieces,
    turns: Turns,
    /// Whether a party that moves is on its edge until a further step.
    is_delayed: bool,
    has_late_arrivals: bool,
    /// This is there if the edges of the system's graph are decided lazily.
    labellings: Option<Labellings>,
}

impl Concrete for InternedSpace {
    fn new(system: &System, reductions: Reductions) -> Self {
        let plan = Plan::of(system, reductions);
        let labellings = || Labellings::new(&system.instance, plan.uses(Shortcut::Automorphisms));
        Self {
            system: system.clone(),
            budget: system.budget,
            pieces: Pieces::new(system),
            turns: Turns::default(),
            is_delayed: system.passage() != Passage::AtOnce,
            has_late_arrivals: plan.uses(Shortcut::LateArrivals),
            labellings: plan.uses(Shortcut::LazyEdges).then(labellings),
        }
    }

    fn system(&self) -> &System {
        &self.system
    }

    fn step<T>(&self, state: &State, step: &Successor<T>) -> Step {
        let robot = self.pieces.id(step.party);
        if state.is_on_edge(step.party) {
            Step::Arrive { robot }
        } else {
            Step::Act { node: state.slot(step.party).node, leader: robot }
        }
    }

    fn taken_over(&self, state: &State, step: Step) -> Vec<RobotId> {
        let Step::Act { node, leader } = step else { return Vec::new() };
        let here = self.pieces.node(state, self.pieces.index_of(leader));
        here.taken_over(&self.system.protocol, self.system.graph().degree(node), leader)
    }
}

impl Labelled for InternedSpace {
    fn can_cover(system: &System, plan: Plan) -> bool {
        plan.uses(Shortcut::LazyEdges) && system.graph().node_count() <= wiring::MOST_NODES
    }

    fn labelled(&self, state: &State) -> Option<System> {
        let graph = self.labellings.as_ref()?.complete(state.wiring.as_ref()?);
        let instance = Instance::new(graph, self.system.instance.sources().to_vec()).ok()?;
        Some(System { instance, ..self.system.clone() })
    }
}

impl Space for InternedSpace {
    type State = State;
    type Delta = State;
    const LOOKS_BACK: bool = false;

    fn starts(&mut self) -> Vec<State> {
        let world = self.system.initial();
        let mut state = State::empty(self.system.instance.robot_count());
        state.wiring = self.labellings.as_ref().map(Labellings::undecided);
        for source in self.system.instance.sources() {
            state.place(&mut self.pieces, source.node, &world.nodes[source.node.index()]);
        }
        vec![state]
    }

    fn steps(&mut self, state: &State, successors: &mut Vec<Successor<State>>, found: &mut Expansion) {
        if let Err(port) = self.try_steps(state, successors, found) {
            let labellings = self.labellings.as_mut().expect("only lazy edges leave a port open");
            labellings.decide(&self.pieces, state, port, |next| {
                successors.push(Successor::new(next, 0, Pace::Idle))
            });
        }
    }

    #[inline]
    fn follow(&mut self, _: &State, step: &Successor<State>, next: &mut State) {
        next.clone_from(&step.state);
    }

    fn fingerprint(&mut self, state: &State) -> u128 {
        state.fingerprint()
    }

    #[inline]
    fn fingerprint_after(&mut self, _: &State, step: &Successor<State>) -> u128 {
        step.state.fingerprint()
    }

    fn order(&mut self, state: &State) -> Order {
        (0..state.slots().len() as u8).collect()
    }
}

impl InternedSpace {
    /// Does the work of [`Space::steps`], unless that depends on a port that has not been decided. The state
    /// then gets no successors and no verdict, since it is expanded again for each place that the port can lead to.
    #[inline]
    fn try_steps(
        &mut self,
        state: &State,
        successors: &mut Vec<Successor<State>>,
        found: &mut Expansion,
    ) -> Result<(), OpenPort> {
        let from = successors.len();
        self.add_steps(state, successors, found).inspect_err(|_| {
            successors.truncate(from);
            found.violated = PropertySet::default();
        })
    }

    fn add_steps(
        &mut self,
        state: &State,
        successors: &mut Vec<Successor<State>>,
        found: &mut Expansion,
    ) -> Result<(), OpenPort> {
        let from = successors.len();
        self.turns.forget_if_large();
        let standing = bits(state.leaders & !state.on_edge);
        let foresight: Foresight = standing
            .map(|robot| (robot, self.turns.of(&self.system, &mut self.pieces, state, robot)))
            .collect();
        self.describe(state, &foresight, found);
        if self.system.synchronous {
            self.add_step_of_round(state, &foresight, successors, found)?;
        } else if !found.snapshot.over_budget {
            self.add_all_steps(state, &foresight, successors, found)?;
        }
        found.violated = self.violated(state, &found.snapshot)?;
        found.conclude(successors, from, None);
        found.excused =
            successors[from..].iter().fold(u64::MAX, |excused, step| excused & !(1 << step.party));
        Ok(())
    }

    fn add_all_steps(
        &mut self,
        state: &State,
        foresight: &Foresight,
        successors: &mut Vec<Successor<State>>,
        found: &mut Expansion,
    ) -> Result<(), OpenPort> {
        for &(robot, turn) in foresight {
            if self.turns[turn].outcome.is_step() {
                successors.push(self.act(state, robot, turn, found)?);
            }
        }
        for robot in bits(state.on_edge) {
            successors.push(match self.turn_on_arrival(state, robot) {
                Some(turn) => self.act(state, robot, turn, found)?,
                None => self.arrive(state, robot),
            });
        }
        Ok(())
    }

    /// Late arrivals: the turn that a party on an edge will take, if its arrival can be part of that turn.
    ///
    /// That is so if its node is *quiet*: every party that is on the node or heading for it could take a step
    /// there, and none of those steps depends on which of the others have arrived.
    fn turn_on_arrival(&mut self, state: &State, robot: u8) -> Option<TurnId> {
        let Self { system, pieces, turns, has_late_arrivals: true, .. } = self else { return None };
        let (parties, mut own) = (state.leaders & state.bound_for(state.slot(robot).node), None);
        for party in bits(parties) {
            let turn = if parties.count_ones() == 1 {
                turns.of(system, pieces, state, party)
            } else {
                turns.unless_it_reads_others(system, pieces, state, party)?
            };
            // A party that relies on being in a tree can be found astray only once it has arrived.
            let may_be_astray = pieces.party(state.slot(party).piece).memory.facts().inside.is_some();
            if !turns[turn].outcome.is_step() || may_be_astray {
                return None;
            }
            own = own.or((party == robot).then_some(turn));
        }
        own
    }

    /// Adds the one step that the synchronous schedule allows, and tells the snapshot whose turn is when.
    fn add_step_of_round(
        &mut self,
        state: &State,
        foresight: &Foresight,
        successors: &mut Vec<Successor<State>>,
        found: &mut Expansion,
    ) -> Result<(), OpenPort> {
        let step_of = |robot: u8| {
            let (_, turn) = *foresight.iter().find(|&&(leader, _)| leader == robot)?;
            self.turns[turn].outcome.is_step().then_some(turn)
        };
        let upcoming = state.round.upcoming(|| self.next_round(state), |robot| step_of(robot).is_some());
        let (usual, exceptions) = state.round.timings(&upcoming);
        let mut timings = [usual; u64::BITS as usize];
        exceptions.for_each(|(robot, timing)| timings[usize::from(robot)] = timing);
        for (robot, party) in bits(state.leaders).zip(&mut found.snapshot.parties) {
            party.set_timing(timings[usize::from(robot)]);
        }
        let acting = upcoming.acting.and_then(|robot| Some((robot, step_of(robot)?)));
        let mut step = match (acting, bits(state.on_edge).next()) {
            _ if found.snapshot.over_budget => return Ok(()),
            (Some((robot, turn)), _) => self.act(state, robot, turn, found)?,
            (None, Some(robot)) => self.arrive(state, robot),
            (None, None) => return Ok(()),
        };
        step.state.round.pass(upcoming.turns(), || self.next_round(state));
        bits(step.also).for_each(|taken| step.state.round.hand_over(taken, None));
        successors.push(step);
        Ok(())
    }

    fn next_round(&self, state: &State) -> Round<u8> {
        let leaders = bits(if state.on_edge == 0 { state.leaders } else { 0 });
        Round::of(leaders.map(|robot| {
            let party = self.pieces.party(state.slot(robot).piece);
            (party.memory.facts().precedence(party.leader), robot)
        }))
    }

    #[inline]
    fn act(
        &mut self,
        state: &State,
        robot: u8,
        turn: TurnId,
        found: &mut Expansion,
    ) -> Result<Successor<State>, OpenPort> {
        let (turn, node, mut next) = (&self.turns[turn], state.slot(robot).node, state.clone());
        let mut pace = Pace::Stays;
        for change in &turn.changes {
            let Outcome::Moved(port) = change.outcome else {
                next.set(&self.pieces, change.robot, Slot { piece: change.piece, node }, false);
                continue;
            };
            let (to, entry) = match &state.wiring {
                Some(wiring) => wiring.follow(node, port)?,
                None => self.system.graph().follow(node, port),
            };
            let piece = self.pieces.entering(change.piece, entry);
            next.set(&self.pieces, change.robot, Slot { piece, node: to }, self.is_delayed);
            pace = Pace::Moves;
        }
        found.coverage |= turn.branches;
        Ok(Successor { also: turn.taken, ..Successor::new(next, robot, pace) })
    }

    #[inline]
    fn arrive(&self, state: &State, robot: u8) -> Successor<State> {
        let mut next = state.clone();
        next.set(&self.pieces, robot, state.slot(robot), false);
        Successor::new(next, robot, Pace::Stays)
    }
}
