//! The states of one instance at party grain. A state lists only the nodes that have robots on them.
//!
//! | file | job |
//! |---|---|
//! | `pieces` | parties and occupied nodes by number, with their prints |
//! | `state` | a state of those, and its fingerprint |
//! | `link` | what comes of a party on a node |
//! | `turn`, `crash` | the steps of a state |

mod crash;
mod link;
mod pieces;
mod state;
#[cfg(test)]
mod tests;
mod turn;

use smallvec::SmallVec;

use self::link::Links;
use self::pieces::{Pieces, Stand};
use self::state::{Band, State, labelled_print};
use self::turn::{Change, Options};
use super::Reductions;
use super::labelling::Labelling;
use super::memories::{Actor, Memories};
use super::sleep::Touch;
use super::space::{CRASH, Concrete, Expansion, Move, Order, Pace, Space, Stride};
use crate::graph::NodeId;
use crate::observe::{Snapshot, Status};
use crate::world::{Instance, Label, RobotId, Step, System};

/// A set of robots is one word, with a bit for each in the order of their IDs.
pub(super) const MOST_ROBOTS: usize = u64::BITS as usize;

pub(crate) struct Fixed {
    system: System,
    memories: Memories,
    pieces: Pieces,
    links: Links,
    reductions: Reductions,
    /// Some steps commute, and are taken with the one before them.
    dashes: bool,
    ids: Vec<RobotId>,
    /// To the questions of the turn at hand.
    answers: SmallVec<[u8; 8]>,
    /// For each node, its place among the sites of the state at hand, if it is one of them.
    places: Vec<u8>,
    coverage: u64,
}

impl Concrete for Fixed {
    /// With `lazy_ports`, the space covers every port labelling of the system's graph.
    fn new(system: &System, mut reductions: Reductions) -> Self {
        assert!(
            !system.protocol.claims().face_to_face,
            "a packed state has no room for what such robots see"
        );
        // The synchronous schedule has no choices to reduce, and breaks its ties by ID.
        reductions.partial_order &= !system.synchronous;
        // No step is known to commute with a crash.
        reductions.partial_order &= system.adversary.crashes == 0;
        reductions.robot_ids &= !system.synchronous && !system.protocol.claims().sees_names;
        let memories = Memories::new(&system.protocol);
        Self {
            system: system.clone(),
            dashes: reductions.partial_order && memories.any_commutes(),
            memories,
            pieces: Pieces::new(),
            links: Links::default(),
            reductions,
            ids: system.instance.ids(),
            answers: SmallVec::new(),
            places: vec![0; system.graph().node_count()],
            coverage: 0,
        }
    }

    fn system(&self) -> &System {
        &self.system
    }

    fn step(&self, state: &State, party: u8) -> Step {
        if let Some(robot) = self.victim(party) {
            return Step::Crash { robot };
        }
        let band = &state.bands[usize::from(party)];
        Step::Act { node: self.pieces[band.stand].piece.node, leader: self.leader(band) }
    }

    fn digest(&mut self, state: &State) -> u128 {
        self.first_fingerprint(state)
    }
}

impl Fixed {
    /// The system, under some port labelling that agrees with all that `state` has decided.
    pub(crate) fn labelled(&self, state: &State) -> Option<System> {
        let System { instance, .. } = &self.system;
        if !self.reductions.lazy_ports {
            return Some(self.system.clone());
        }
        let graph = state.labelling.clone().complete(instance.graph()).ok()?;
        let instance = Instance::new(graph, instance.sources().to_vec()).ok()?;
        Some(System { instance, ..self.system.clone() })
    }

    fn leader(&self, band: &Band) -> RobotId {
        self.ids[band.robots.trailing_zeros() as usize]
    }

    /// The party with the greatest of these goes first in a synchronous round.
    fn precedence(&self, band: &Band) -> (Option<Label>, RobotId) {
        let leader = band.former.map_or_else(|| self.leader(band), |bit| self.ids[usize::from(bit)]);
        (self.pieces[band.stand].memory.as_ref().and_then(|memory| memory.facts().label()), leader)
    }

    /// Ends the party's turn in this round, or in a new one, and the turns of all before it.
    fn cross_off(&self, state: &mut State, party: u8) {
        let acting = state.bands[usize::from(party)];
        for band in &mut state.bands {
            band.former = band.former.filter(|_| acting.due);
            band.due = (band.due || !acting.due) && self.precedence(band) < self.precedence(&acting);
            band.former = band.former.filter(|_| band.due);
        }
    }

    /// Describes all but the parties' statuses, which are `Ready` so far.
    #[inline]
    fn describe(&self, state: &State, snapshot: &mut Snapshot) {
        let (mut everyone, mut doubled, mut settled, mut over_budget) = (0, 0, 0, false);
        let mut add = |robots: u64| (everyone, doubled) = (everyone | robots, doubled | everyone & robots);
        for site in &state.sites {
            let plot = &self.pieces[site.plot];
            if let Some(memory) = &plot.memory {
                snapshot.set_node(settled, site.node, memory, plot.degree, plot.count.into());
                settled += 1;
            }
            over_budget |= plot.is_over_budget;
            add(site.settled);
            add(site.parked);
        }
        snapshot.nodes.truncate(settled);
        for (place, band) in state.bands.iter().enumerate() {
            let stand = &self.pieces[band.stand];
            let memory = stand.memory.as_ref().expect("every party has started before a search begins");
            snapshot.set_party(
                place,
                self.leader(band),
                memory,
                stand.count.into(),
                stand.piece.node,
                Status::Ready,
            );
            over_budget |= stand.is_over_budget;
            add(band.robots);
        }
        let robots = everyone.count_ones();
        snapshot.over_budget = over_budget;
        snapshot.unsettled = robots.saturating_sub(settled as u32);
        snapshot.miscounted = doubled != 0 || robots + u32::from(state.crashed) != self.ids.len() as u32;
    }

    /// The states that a party's start on its source can lead to. A party whose start faults is lost.
    fn launch(&mut self, states: Vec<State>, node: NodeId, group: &[RobotId]) -> Vec<State> {
        let robots = group.iter().fold(0, |set, robot| set | 1 << self.ids.partition_point(|id| id < robot));
        let actor = Actor::New(Label(group[0].0));
        let stand = self.stand(Stand { actor, node, entry: None, anchor: None, who: self.who(robots) });
        let mut started = Vec::new();
        for mut state in states {
            state.bands.push(Band { robots, stand, due: false, former: None });
            let (party, mut steps) = (state.bands.len() as u8 - 1, Vec::new());
            let mut options = Options { steps: &mut steps, status: Status::Ready, commutes: false };
            self.take_up(&state);
            self.answer(&state, party, Some(&state.labelling), &mut options);
            for mut step in steps {
                let Some(change) = &mut step.state else { continue };
                self.complete(&state, party, change);
                let mut next = state.clone();
                self.apply(&mut next, change, party);
                next.bands.retain(|band| band.stand != stand);
                started.push(next);
            }
        }
        started
    }

    /// The party whose step is followed alone, if any is, of those in the set whose steps commute.
    #[inline]
    fn alone(&self, state: &State, commuting: u64, steps: &[Move<Option<Change>>]) -> Option<u8> {
        let band = |party: u8| &state.bands[usize::from(party)];
        if self.system.synchronous {
            let ready = steps.iter().map(|step| step.party);
            return ready.max_by_key(|&party| (band(party).due, self.precedence(band(party))));
        }
        // The choice among several must not depend on IDs, which the fingerprint may leave out.
        let key = |&party: &u8| {
            let Stand { actor, node, entry, .. } = self.pieces[band(party).stand].piece;
            (node, entry, self.memories.leader(actor).digest)
        };
        (0..(u64::BITS - commuting.leading_zeros()) as u8)
            .filter(|party| commuting >> party & 1 == 1)
            .min_by_key(key)
    }
}

impl Space for Fixed {
    type State = State;
    /// `None` for a crash.
    type Change = Option<Change>;

    fn starts(&mut self) -> Vec<State> {
        let instance = self.system.instance.clone();
        let labelling = self.reductions.lazy_ports.then(|| Labelling::undecided(instance.graph()));
        let mut states = vec![State { labelling: labelling.unwrap_or_default(), ..State::default() }];
        for source in instance.sources() {
            let size = if self.system.protocol.claims().solitary { 1 } else { source.robots.len() };
            for group in source.robots.rchunks(size) {
                states = self.launch(states, source.node, group);
            }
        }
        states
    }

    fn steps(&mut self, state: &State, steps: &mut Vec<Move<Option<Change>>>, found: &mut Expansion) {
        found.reset(state.bands.len());
        self.take_up(state);
        self.describe(state, &mut found.snapshot);
        let (from, mut commuting) = (steps.len(), 0);
        for party in (0..state.bands.len() as u8).filter(|party| found.asleep >> party & 1 == 0) {
            let mut options =
                Options { steps, status: Status::Ready, commutes: self.reductions.partial_order };
            self.act(state, party, &mut options);
            commuting |= u64::from(options.commutes) << party;
            found.snapshot.parties[usize::from(party)].status = options.status;
        }
        found.conclude(steps, from, self.alone(state, commuting, &steps[from..]));
        for step in &mut steps[from..] {
            let Some(change) = &mut step.state else { continue };
            if self.dashes && step.pace == Pace::Moves {
                self.dash(state, change);
            }
            self.complete(state, step.party, change);
        }
        found.coverage |= self.coverage;
        let Snapshot { unsettled, over_budget, .. } = found.snapshot;
        if u32::from(state.crashed) < self.system.adversary.crashes && unsettled > 0 && !over_budget {
            self.crashes(state, steps);
        }
    }

    #[inline]
    fn touch(step: &Move<Option<Change>>) -> Option<Touch> {
        step.state.as_ref()?.touch
    }

    #[inline]
    fn judge(&self, found: &mut Expansion) {
        found.violated = found.violated | found.snapshot.violated(&self.system);
    }

    #[inline]
    fn follow(&mut self, state: &State, step: &Move<Option<Change>>, next: &mut State) {
        next.clone_from(state);
        match &step.state {
            Some(change) => self.apply(next, change, step.party),
            None => self.crash(next, step.party),
        }
    }

    fn fingerprint(&mut self, state: &State) -> u128 {
        self.whole_print(state)
    }

    #[inline]
    fn fingerprint_after(&mut self, state: &State, step: &Move<Option<Change>>) -> u128 {
        if let Some(change) = step.state.as_ref().filter(|_| !self.system.synchronous) {
            return labelled_print(change.print, change.labelling.as_deref().unwrap_or(&state.labelling));
        }
        let mut next = State::default();
        self.follow(state, step, &mut next);
        self.whole_print(&next)
    }

    fn order(&mut self, state: &State) -> Order {
        let mut order: Order = (0..state.bands.len() as u8).collect();
        order.sort_unstable_by_key(|&party| {
            let band = &state.bands[usize::from(party)];
            u64::from(band.stand.0) << 8 | u64::from(band.turn())
        });
        order
    }
}
