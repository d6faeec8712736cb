//! The states of one instance at party grain. A state lists only the nodes that have robots on them.

mod crash;

use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_128;

use super::Reductions;
use super::labelling::Labelling;
use super::memories::{Actor, Call, Carried, Done, Memories, MemoryId, Question, Turn};
use super::space::{CRASH, Concrete, Expansion, Identity, Move, Pace, Space, Stride};
use crate::graph::NodeId;
use crate::observe::{Snapshot, Status};
use crate::world::{Fault, Instance, Label, Outcome, RobotId, Step, System};

/// A set of robots is one word, with a bit for each in the order of their IDs.
pub(super) const MOST_ROBOTS: usize = u64::BITS as usize;

/// A node with a settled robot or parked ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Site {
    node: NodeId,
    memory: MemoryId,
    settled: u64,
    parked: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Band {
    robots: u64,
    actor: Actor,
    node: NodeId,
    entry: Option<u32>,
    /// Where ports are only names: the one that its leader has bookmarked.
    anchor: Option<(NodeId, u8)>,
    /// Under the synchronous schedule: its turn in this round is still to come.
    due: bool,
    /// If its leader has crashed since the round began: that robot's bit, which still gives it its place.
    former: Option<u8>,
    /// The fingerprint of all else, in halves, which need less padding.
    print: [u64; 2],
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct State {
    /// In order of their nodes.
    sites: Vec<Site>,
    /// The sites' fingerprints, joined by XOR, so that a step hashes only the one that it changes.
    sites_print: u128,
    bands: SmallVec<[Band; 6]>,
    /// How many robots have crashed. They are those that the rest leaves out.
    crashed: u8,
    /// Empty if ports are as the graph numbers them.
    labelling: Labelling,
}

impl Clone for State {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            sites: self.sites.clone(),
            sites_print: self.sites_print,
            bands: SmallVec::from_slice(&self.bands),
            crashed: self.crashed,
            labelling: self.labelling.clone(),
        }
    }
}

/// What a party could do, over all answers to its questions.
struct Options {
    status: Status,
    commutes: bool,
}

pub(crate) struct Fixed {
    system: System,
    memories: Memories,
    reductions: Reductions,
    ids: Vec<RobotId>,
    answers: Vec<u8>,
    bytes: Vec<u8>,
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
            memories,
            reductions,
            ids: system.instance.ids(),
            answers: Vec::new(),
            bytes: Vec::new(),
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
        Step::Act { node: band.node, leader: self.leader(band) }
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

    /// Appends what the party's turn can lead to. A turn that turns out to be none, after deciding
    /// something about the ports, leads to the same state with that decided.
    fn act(
        &mut self,
        state: &State,
        party: u8,
        decided: bool,
        moves: &mut Vec<Move<State>>,
        options: &mut Options,
    ) {
        let band = state.bands[usize::from(party)];
        let site = state.site(band.node);
        let call = Call {
            actor: band.actor,
            settled: site.memory,
            entry: band.entry,
            degree: (!self.reductions.lazy_ports).then(|| self.system.graph().degree(band.node)),
            party: band.robots.count_ones() as u8,
            parked: site.parked.count_ones() as u8,
        };
        let question = match self.memories.turn(call, &self.answers) {
            Turn::Asks(question) => question,
            Turn::Done(mut done) => {
                let portless = || self.system.graph().degree(band.node) == 0;
                if done.carried == Carried::Confused
                    || matches!(done.outcome, Outcome::Moved(_)) && portless()
                {
                    done.outcome = Outcome::Faulted(Fault::NoSuchPort);
                }
                self.coverage |= done.effects.branches;
                options.commutes &= self.memories.commutes(&done);
                if !done.acts() && !decided {
                    return options.status = done.outcome.into();
                }
                moves.push(Move {
                    state: state.clone(),
                    party,
                    also: 0,
                    stride: Stride::None,
                    pace: done.outcome.into(),
                });
                if let Some(step) = moves.last_mut().filter(|_| done.acts()) {
                    self.apply(&mut step.state, party, site, &done);
                }
                return;
            }
        };
        let answers = match (question, band.anchor) {
            (Question::Recall, Some((node, port))) if node == band.node => SmallVec::from_slice(&[port]),
            // On another node, the port depends on how both are numbered. This is a lead, to be confirmed.
            (Question::Recall, _) => {
                options.commutes = false;
                return options.status = Status::Faulty(Fault::NoSuchPort);
            }
            _ => state.labelling.answers(self.system.graph(), band.node, question),
        };
        for &answer in &answers {
            self.answers.push(answer);
            if answers.len() == 1 {
                self.act(state, party, decided, moves, options);
            } else {
                let mut state = state.clone();
                state.labelling.decide(self.system.graph(), band.node, question, answer);
                self.act(&state, party, true, moves, options);
            }
            self.answers.pop();
        }
    }

    fn apply(&self, state: &mut State, party: u8, mut site: Site, done: &Done) {
        if self.system.synchronous && matches!(state.bands[usize::from(party)].actor, Actor::Led(_)) {
            self.cross_off(state, party);
        }
        let band = &mut state.bands[usize::from(party)];
        band.actor = Actor::Led(done.leader);
        band.anchor = done.carried.anchor(band.anchor, |port| (band.node, port));
        let before = site;
        site.memory = done.settled;
        done.exchange(&mut band.robots, &mut site.settled, &mut site.parked);
        if let Outcome::Moved(port) = done.outcome {
            let (to, entry) = self.system.graph().follow(band.node, port);
            (band.node, band.entry) = (to, Some(entry.number()));
        }
        band.print = self.band_print(band);
        if band.robots == 0 {
            state.bands.remove(party.into());
        }
        self.rewrite(state, before, site);
    }

    #[inline]
    fn rewrite(&self, state: &mut State, before: Site, site: Site) {
        if site == before {
            return;
        }
        state.sites_print ^= self.site_print(&before) ^ self.site_print(&site);
        match (state.sites.binary_search_by_key(&site.node, |site| site.node), site.settled | site.parked) {
            (Ok(place), 0) => _ = state.sites.remove(place),
            (Ok(place), _) => state.sites[place] = site,
            (Err(_), 0) => {}
            (Err(place), _) => state.sites.insert(place, site),
        }
    }

    /// What a fingerprint says of a set of robots.
    fn who(&self, robots: u64) -> u64 {
        if self.reductions.robot_ids { robots.count_ones().into() } else { robots }
    }

    fn band_print(&self, band: &Band) -> [u64; 2] {
        let place = u64::from(band.node.0) << 32 | u64::from(band.entry.unwrap_or(u32::MAX));
        let anchor =
            band.anchor.map_or(0, |(node, port)| 1 << 40 | u128::from(node.0) << 8 | u128::from(port));
        let print = print(self.memories.leader(band.actor).digest ^ anchor, place, self.who(band.robots));
        [print as u64, (print >> 64) as u64]
    }

    /// 0 for a node without robots, which a state does not list.
    fn site_print(&self, site: &Site) -> u128 {
        if site.settled | site.parked == 0 {
            return 0;
        }
        let digest = self.memories.settled.get(site.memory).map_or(0, |memory| memory.digest);
        let place = u64::from(site.node.0) << 8 | u64::from(self.who(site.settled).trailing_zeros());
        print(digest, place, self.who(site.parked))
    }

    /// The party with the greatest of these goes first in a synchronous round.
    fn precedence(&self, band: &Band) -> (Option<Label>, RobotId) {
        let leader = band.former.map_or_else(|| self.leader(band), |bit| self.ids[usize::from(bit)]);
        (self.memories.leader(band.actor).facts.label(), leader)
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

    fn describe(&self, state: &State, found: &mut Expansion) {
        let (snapshot, budget) = (&mut found.snapshot, self.system.budget);
        let (mut everyone, mut count, mut settled) = (0, 0, 0);
        for site in &state.sites {
            if let Some(memory) = self.memories.settled.get(site.memory) {
                let degree = self.system.graph().degree(site.node);
                snapshot.set_node(settled, site.node, &memory.held, degree, site.parked.count_ones());
                settled += 1;
                snapshot.over_budget |= !budget.allows(memory.footprint);
            }
            everyone |= site.settled | site.parked;
            count += site.settled.count_ones() + site.parked.count_ones();
        }
        snapshot.nodes.truncate(settled);
        for band in &state.bands {
            snapshot.over_budget |= !budget.allows(self.memories.leader(band.actor).footprint);
            everyone |= band.robots;
            count += band.robots.count_ones();
        }
        snapshot.unsettled = count - snapshot.nodes.len() as u32;
        snapshot.miscounted =
            count + u32::from(state.crashed) != self.ids.len() as u32 || everyone.count_ones() != count;
    }

    /// The states that a party's start on its source can lead to. A party whose start faults is lost.
    fn launch(&mut self, states: Vec<State>, node: NodeId, group: &[RobotId]) -> Vec<State> {
        let robots = group.iter().fold(0, |set, robot| set | 1 << self.ids.partition_point(|id| id < robot));
        let band = Band {
            robots,
            actor: Actor::New(Label(group[0].0)),
            node,
            entry: None,
            anchor: None,
            due: false,
            former: None,
            print: [0; 2],
        };
        let mut moves = Vec::new();
        for mut state in states {
            state.bands.push(band);
            let mut options = Options { status: Status::Ready, commutes: false };
            self.act(&state, state.bands.len() as u8 - 1, true, &mut moves, &mut options);
        }
        let mut states: Vec<_> = moves.into_iter().map(|step| step.state).collect();
        states.iter_mut().for_each(|state| state.bands.retain(|band| matches!(band.actor, Actor::Led(_))));
        states
    }
}

impl Space for Fixed {
    type State = State;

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

    fn expand(&mut self, state: &State, moves: &mut Vec<Move<State>>, found: &mut Expansion) {
        found.reset(state.bands.len());
        let from = moves.len();
        let mut alone: Option<&Band> = None;
        for (party, band) in (0..).zip(&state.bands) {
            let mut options = Options { status: Status::Ready, commutes: self.reductions.partial_order };
            self.act(state, party, false, moves, &mut options);
            // The choice among several must not depend on IDs, which the fingerprint may leave out.
            let key = |band: &Band| (band.node, band.entry, self.memories.leader(band.actor).digest);
            if options.commutes && alone.is_none_or(|other| key(band) < key(other)) {
                alone = Some(band);
            }
            let (memory, robots) = (&self.memories.leader(band.actor).held, band.robots.count_ones());
            found.snapshot.set_party(
                party.into(),
                self.leader(band),
                memory,
                robots,
                band.node,
                options.status,
            );
        }
        if self.system.synchronous {
            let ready = moves[from..].iter().map(|step| &state.bands[usize::from(step.party)]);
            alone = ready.max_by_key(|band| (band.due, self.precedence(band)));
        }
        self.describe(state, found);
        found.coverage |= self.coverage;
        let alone = alone.and_then(|alone| state.bands.iter().position(|band| band.robots == alone.robots));
        found.violated = found.snapshot.violated(&self.system);
        found.conclude(moves, from, alone.map(|party| party as u8));
        let Snapshot { unsettled, over_budget, .. } = found.snapshot;
        if u32::from(state.crashed) < self.system.adversary.crashes && unsettled > 0 && !over_budget {
            self.crashes(state, moves);
        }
    }

    fn identify(&mut self, state: &State) -> Identity {
        let mut order: SmallVec<[u8; 16]> = SmallVec::new();
        let key = |party: u8| {
            let band = &state.bands[usize::from(party)];
            (band.print, u8::from(band.due) + band.former.map_or(0, |bit| bit + 1))
        };
        for party in 0..state.bands.len() as u8 {
            order.push(party);
        }
        order.sort_unstable_by_key(|&party| key(party));
        let bytes = &mut self.bytes;
        bytes.clear();
        bytes.extend_from_slice(&state.sites_print.to_le_bytes());
        for (print, due) in order.iter().map(|&party| key(party)) {
            bytes.extend_from_slice(print.map(u64::to_le_bytes).as_flattened());
            bytes.push(due);
        }
        bytes.extend_from_slice(state.labelling.bytes());
        Identity { fingerprint: xxh3_128(bytes), order }
    }
}

#[inline]
fn print(memory: u128, place: u64, robots: u64) -> u128 {
    xxh3_128([memory, u128::from(place) << 64 | u128::from(robots)].map(u128::to_le_bytes).as_flattened())
}

impl State {
    /// Under the synchronous schedule: whether the party's turn, or the crash, belongs to this round.
    pub(crate) fn is_due(&self, party: u8) -> bool {
        self.bands.get(usize::from(party)).is_none_or(|band| band.due)
    }

    #[inline]
    fn site(&self, node: NodeId) -> Site {
        let free = Site { node, memory: MemoryId::NONE, settled: 0, parked: 0 };
        self.sites.iter().find(|site| site.node == node).copied().unwrap_or(free)
    }
}
