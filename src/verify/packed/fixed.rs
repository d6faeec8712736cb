//! The states of one instance at party grain. A state lists only the nodes that have robots on them.

mod crash;
mod state;

use smallvec::SmallVec;

use self::state::{Band, Site, State, count, labelled_print};
use super::Reductions;
use super::finished::Reader;
use super::labelling::Labelling;
use super::memories::{Actor, Call, Carried, Done, Memories, MemoryId, Question, Turn};
use super::space::{CRASH, Concrete, Expansion, Identity, LONGEST_DASH, Move, Pace, Space, Stride};
use crate::graph::NodeId;
use crate::observe::{Snapshot, Status};
use crate::world::{Fault, Instance, Label, Outcome, RobotId, Step, System};

/// A set of robots is one word, with a bit for each in the order of their IDs.
pub(super) const MOST_ROBOTS: usize = u64::BITS as usize;

/// All that a step changes. Most steps lead to a finished state, which then need not be built.
struct Change {
    band: Band,
    /// The node that it was taken on, before and after.
    site: [Site; 2],
    /// If it decided something about ports.
    labelling: Option<Labelling>,
    /// The print of the state after it, once it is `complete`.
    print: u128,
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
    /// Some steps commute, and are taken with the one before them.
    dashes: bool,
    ids: Vec<RobotId>,
    answers: Vec<u8>,
    changes: Vec<Move<Change>>,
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
            reductions,
            ids: system.instance.ids(),
            answers: Vec::new(),
            changes: Vec::new(),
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

    #[inline]
    fn call(&self, band: &Band, site: &Site) -> Call {
        Call {
            actor: band.actor,
            settled: site.memory,
            entry: band.entry,
            degree: (!self.reductions.lazy_ports).then(|| self.system.graph().degree(band.node)),
            party: band.robots.count_ones() as u8,
            parked: count(site.parked) as u8,
        }
    }

    /// Appends what the party's turn can change. A turn that turns out to be none, after something about
    /// the ports was `decided`, changes only that.
    fn act(&mut self, state: &State, party: u8, decided: Option<&Labelling>, options: &mut Options) {
        let mut band = state.bands[usize::from(party)];
        let before = state.site(band.node);
        let question = match self.memories.turn(self.call(&band, &before), &self.answers) {
            Turn::Asks(question) => question,
            Turn::Done(mut done) => {
                let portless = || self.system.graph().degree(band.node) == 0;
                if done.carried == Carried::Confused
                    || matches!(done.outcome, Outcome::Moved(_)) && portless()
                {
                    (done.outcome, done.commutes) = (Outcome::Faulted(Fault::NoSuchPort), false);
                }
                self.coverage |= done.effects.branches;
                options.commutes &= done.commutes;
                let mut site = before;
                if done.acts() {
                    site.memory = done.settled;
                    done.exchange(&mut band.robots, &mut site.settled, &mut site.parked);
                    self.lead_on(&mut band, &done);
                } else if decided.is_none() {
                    return options.status = done.outcome.into();
                }
                let state = Change { band, site: [before, site], labelling: decided.cloned(), print: 0 };
                let pace = done.outcome.into();
                return self.changes.push(Move { state, party, also: 0, stride: Stride::None, pace });
            }
        };
        let labelling = decided.unwrap_or(&state.labelling);
        let Some(answers) = self.answers_to(question, &band, labelling) else {
            options.commutes = false;
            return options.status = Status::Faulty(Fault::NoSuchPort);
        };
        for &answer in &answers {
            self.answers.push(answer);
            if answers.len() == 1 {
                self.act(state, party, decided, options);
            } else {
                let mut labelling = labelling.clone();
                labelling.decide(self.system.graph(), band.node, question, answer);
                self.act(state, party, Some(&labelling), options);
            }
            self.answers.pop();
        }
    }

    /// `None` if a bookmark is recalled on another node, where the port depends on how both are numbered.
    /// That is a lead, to be confirmed.
    fn answers_to(
        &self,
        question: Question,
        band: &Band,
        labelling: &Labelling,
    ) -> Option<SmallVec<[u8; 8]>> {
        if question != Question::Recall {
            return Some(labelling.answers(self.system.graph(), band.node, question));
        }
        band.anchor.filter(|&(node, _)| node == band.node).map(|(_, port)| SmallVec::from_slice(&[port]))
    }

    #[inline]
    fn lead_on(&self, band: &mut Band, done: &Done) {
        band.actor = Actor::Led(done.leader);
        band.anchor = done.carried.anchor(band.anchor, |port| (band.node, port));
        if let Outcome::Moved(port) = done.outcome {
            let (to, entry) = self.system.graph().follow(band.node, port);
            (band.node, band.entry) = (to, Some(entry.number()));
        }
    }

    /// Lets the party go on for as long as its steps commute, and leave nothing to decide.
    #[inline]
    fn dash(&mut self, state: &State, change: &mut Change) {
        let Change { band, site: [_, changed], labelling, .. } = change;
        for _ in 0..LONGEST_DASH {
            let site = if band.node == changed.node { *changed } else { state.site(band.node) };
            let done = self.sole_step(band, &site, labelling.as_ref().unwrap_or(&state.labelling));
            let is_unseen = || self.memories.is_blameless(band.actor, site.memory, self.system.budget);
            let Some(done) =
                done.filter(|done| done.commutes && done.carried != Carried::Confused && is_unseen())
            else {
                return;
            };
            self.coverage |= done.effects.branches;
            self.lead_on(band, &done);
        }
    }

    /// The party's next step, if each of its questions has one answer.
    #[inline]
    fn sole_step(&mut self, band: &Band, site: &Site, labelling: &Labelling) -> Option<Done> {
        let (call, mut answers) = (self.call(band, site), SmallVec::<[u8; 8]>::new());
        loop {
            match self.memories.turn(call, &answers) {
                Turn::Done(done) => return Some(done),
                Turn::Asks(question) => match self.answers_to(question, band, labelling)?[..] {
                    [answer] => answers.push(answer),
                    _ => return None,
                },
            }
        }
    }

    /// Works out the print that a step leads to.
    #[inline]
    fn complete(&self, state: &State, change: &mut Change) {
        let Change { band, site: [before, after], print, .. } = change;
        *print = state.print.wrapping_add(self.reprint(band)).wrapping_add(self.difference(before, after));
    }

    #[inline]
    fn apply(&self, state: &State, step: &Move<Change>) -> State {
        let (Change { band, site: [before, after], labelling, print }, party) = (&step.state, step.party);
        let mut state = State { print: *print, ..state.clone() };
        let place = usize::from(party);
        if self.system.synchronous
            && step.pace != Pace::Idle
            && matches!(state.bands[place].actor, Actor::Led(_))
        {
            self.cross_off(&mut state, party);
        }
        let Band { due, former, .. } = state.bands[place];
        state.bands[place] = Band { due, former, ..*band };
        if band.robots == 0 {
            state.bands.remove(place);
        }
        if before != after {
            state.set_site(*after);
        }
        if let Some(labelling) = labelling {
            state.labelling = labelling.clone();
        }
        state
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
        let (mut everyone, mut doubled, mut settled) = (0, 0, 0);
        let mut add = |robots: u64| (everyone, doubled) = (everyone | robots, doubled | everyone & robots);
        for site in &state.sites {
            if let Some(memory) = self.memories.settled.get(site.memory) {
                let degree = self.system.graph().degree(site.node);
                snapshot.set_node(settled, site.node, &memory.held, degree, count(site.parked));
                settled += 1;
                snapshot.over_budget |= !budget.allows(memory.footprint);
            }
            add(site.settled);
            add(site.parked);
        }
        snapshot.nodes.truncate(settled);
        for band in &state.bands {
            snapshot.over_budget |= !budget.allows(self.memories.leader(band.actor).footprint);
            add(band.robots);
        }
        let robots = everyone.count_ones();
        snapshot.unsettled = robots.saturating_sub(settled as u32);
        snapshot.miscounted = doubled != 0 || robots + u32::from(state.crashed) != self.ids.len() as u32;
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
        let mut started = Vec::new();
        for mut state in states {
            state.bands.push(band);
            let mut options = Options { status: Status::Ready, commutes: false };
            self.act(&state, state.bands.len() as u8 - 1, Some(&state.labelling), &mut options);
            for mut step in std::mem::take(&mut self.changes) {
                if step.pace == Pace::Idle {
                    (step.state.band.robots, step.state.print) = (0, state.print);
                } else {
                    self.complete(&state, &mut step.state);
                }
                started.push(self.apply(&state, &step));
            }
        }
        started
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
        self.expand_past(state, moves, found, None);
    }

    fn expand_past(
        &mut self,
        state: &State,
        moves: &mut Vec<Move<State>>,
        found: &mut Expansion,
        finished: Option<&mut Reader<'_>>,
    ) {
        found.reset(state.bands.len());
        let mut alone: Option<&Band> = None;
        for (party, band) in (0..).zip(&state.bands) {
            let mut options = Options { status: Status::Ready, commutes: self.reductions.partial_order };
            self.act(state, party, None, &mut options);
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
            let ready = self.changes.iter().map(|step| &state.bands[usize::from(step.party)]);
            alone = ready.max_by_key(|band| (band.due, self.precedence(band)));
        }
        self.describe(state, found);
        let alone = alone.and_then(|alone| state.bands.iter().position(|band| band.robots == alone.robots));
        let mut changes = std::mem::take(&mut self.changes);
        found.conclude(&mut changes, 0, alone.map(|party| party as u8));
        for step in &mut changes {
            if self.dashes && step.pace == Pace::Moves {
                self.dash(state, &mut step.state);
            }
            self.complete(state, &mut step.state);
        }
        found.coverage |= self.coverage;
        let fingerprint = |Move { state: change, .. }: &Move<Change>| {
            labelled_print(change.print, change.labelling.as_ref().unwrap_or(&state.labelling))
        };
        let mut finished = finished.filter(|_| !self.system.synchronous);
        if let Some(finished) = finished.as_ref().filter(|_| !self.reductions.lazy_ports) {
            changes.iter().for_each(|step| finished.fetch(fingerprint(step)));
        }
        // This fills the wait for the table.
        found.violated = found.violated | found.snapshot.violated(&self.system);
        for step in &changes {
            if !finished.as_mut().is_some_and(|finished| finished.contains(fingerprint(step))) {
                let &Move { party, also, stride, pace, .. } = step;
                moves.push(Move { state: self.apply(state, step), party, also, stride, pace });
            }
        }
        changes.clear();
        self.changes = changes;
        let Snapshot { unsettled, over_budget, .. } = found.snapshot;
        if u32::from(state.crashed) < self.system.adversary.crashes && unsettled > 0 && !over_budget {
            self.crashes(state, moves);
        }
    }

    fn identify(&mut self, state: &State) -> Identity {
        let mut order =
            SmallVec::from_buf_and_len(std::array::from_fn(|party| party as u8), state.bands.len().min(16));
        order.extend(16..state.bands.len() as u8);
        order.sort_unstable_by_key(|&party| {
            let band = &state.bands[usize::from(party)];
            (band.print(), band.turn())
        });
        Identity { fingerprint: state.fingerprint(), order }
    }
}
