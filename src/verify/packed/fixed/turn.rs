//! One party's turn, with the dash that follows it.

use smallvec::SmallVec;

use super::super::memories::{Call, Carried, Done, Question, Turn};
use super::super::space::LONGEST_DASH;
use super::state::{Band, Site, State};
use super::{Actor, Fixed, Labelling, Move, Pace, Stride, Touch};
use crate::graph::NodeId;
use crate::observe::Status;
use crate::world::{Fault, Outcome};

/// All that a party's turn changes.
pub(crate) struct Change {
    pub(super) band: Band,
    /// The node that it was taken on, if that is no longer as it was.
    site: Option<Site>,
    /// If it decided something about ports.
    pub(super) labelling: Option<Labelling>,
    /// The print of the state after it, once it is `complete`.
    pub(super) print: u128,
    pub(super) touch: Option<Touch>,
}

/// What a party could do, over all answers to its questions.
pub(super) struct Options<'a> {
    pub(super) steps: &'a mut Vec<Move<Option<Change>>>,
    pub(super) status: Status,
    pub(super) commutes: bool,
}

impl Fixed {
    #[inline]
    fn call(&self, band: &Band, site: &Site) -> Call {
        Call {
            actor: band.actor,
            settled: site.memory,
            entry: band.entry,
            degree: (!self.reductions.lazy_ports).then_some(site.degree),
            party: band.size,
            parked: site.idle,
        }
    }

    /// Makes this the state at hand.
    #[inline]
    pub(super) fn take_up(&mut self, state: &State) {
        state.sites.iter().zip(0..).for_each(|(site, place)| self.places[site.node.index()] = place);
    }

    /// Of the state at hand.
    #[inline]
    fn site(&self, state: &State, node: NodeId) -> Site {
        let listed = state.sites.get(usize::from(self.places[node.index()]));
        listed
            .filter(|site| site.node == node)
            .copied()
            .unwrap_or_else(|| Site::free(node, self.system.graph().degree(node)))
    }

    /// Appends what the party's turn can change. A turn that turns out to be none, after something about
    /// the ports was `decided`, changes only that.
    #[inline(always)]
    pub(super) fn act(
        &mut self,
        state: &State,
        party: u8,
        decided: Option<&Labelling>,
        options: &mut Options<'_>,
    ) {
        let band = &state.bands[usize::from(party)];
        let before = self.site(state, band.node);
        let mut done = match self.memories.turn(self.call(band, &before), &self.answers) {
            Turn::Asks(question) => return self.answer(question, state, party, decided, options),
            Turn::Done(done) => done,
        };
        if done.carried == Carried::Confused
            || matches!(done.outcome, Outcome::Moved(_)) && before.degree == 0
        {
            (done.outcome, done.commutes) = (Outcome::Faulted(Fault::NoSuchPort), false);
        }
        self.coverage |= done.effects.branches;
        options.commutes &= done.commutes;
        if !done.acts() && decided.is_none() {
            return options.status = done.outcome.into();
        }
        let (mut band, mut site) = (*band, None);
        if done.acts() {
            if done.effects.changed_node() || done.outcome == Outcome::Parked {
                site = Self::leave_behind(&mut band, before, &done);
            }
            self.lead_on(&mut band, &done);
        }
        let may_sleep = self.reductions.partial_order && decided.is_none() && band.robots != 0;
        let touch = may_sleep.then(|| Touch::new(party, before.node, site.is_some()));
        let state = Some(Change { band, site, labelling: decided.cloned(), print: 0, touch });
        options.steps.push(Move { state, party, also: 0, stride: Stride::None, pace: done.outcome.into() });
    }

    /// Exchanges robots with the party's node, and returns that if it has changed.
    #[inline]
    fn leave_behind(band: &mut Band, before: Site, done: &Done) -> Option<Site> {
        let (robots, mut site) = (band.robots, Site { memory: done.settled, ..before });
        done.exchange(&mut band.robots, &mut site.settled, &mut site.parked);
        if (band.robots, site.parked) != (robots, before.parked) {
            (band.size, site.idle) = (band.robots.count_ones() as u8, site.parked.count_ones() as u8);
        }
        (site != before).then_some(site)
    }

    /// Lets the party act on each answer that is still possible.
    #[inline(never)]
    fn answer(
        &mut self,
        question: Question,
        state: &State,
        party: u8,
        decided: Option<&Labelling>,
        options: &mut Options<'_>,
    ) {
        let band = state.bands[usize::from(party)];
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
    pub(super) fn dash(&mut self, state: &State, change: &mut Change) {
        let Change { band, site: changed, labelling, touch, .. } = change;
        for _ in 0..LONGEST_DASH {
            let site =
                changed.filter(|site| site.node == band.node).unwrap_or_else(|| self.site(state, band.node));
            let done = self.sole_step(band, &site, labelling.as_ref().unwrap_or(&state.labelling));
            let is_unseen = || self.memories.is_blameless(band.actor, site.memory, self.system.budget);
            let Some(done) =
                done.filter(|done| done.commutes && done.carried != Carried::Confused && is_unseen())
            else {
                return;
            };
            self.coverage |= done.effects.branches;
            touch.iter_mut().for_each(|touch| touch.read(band.node));
            self.lead_on(band, &done);
        }
    }

    /// The party's next step, if each of its questions has one answer.
    #[inline]
    fn sole_step(&mut self, band: &Band, site: &Site, labelling: &Labelling) -> Option<Done> {
        let call = self.call(band, site);
        match self.memories.turn(call, &[]) {
            Turn::Done(done) => Some(done),
            Turn::Asks(_) => self.sole_answers(call, band, labelling),
        }
    }

    #[inline(never)]
    fn sole_answers(&mut self, call: Call, band: &Band, labelling: &Labelling) -> Option<Done> {
        let mut answers = SmallVec::<[u8; 8]>::new();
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
    pub(super) fn complete(&self, state: &State, change: &mut Change) {
        let Change { band, site, print, .. } = change;
        let difference = site.map_or(0, |after| self.difference(&self.site(state, after.node), &after));
        *print = state.print.wrapping_add(self.reprint(band)).wrapping_add(difference);
    }

    #[inline]
    pub(super) fn apply(&self, state: &mut State, change: &Change, party: u8, pace: Pace) {
        let Change { band, site, labelling, print, .. } = change;
        state.print = *print;
        let place = usize::from(party);
        if self.system.synchronous && pace != Pace::Idle && matches!(state.bands[place].actor, Actor::Led(_))
        {
            self.cross_off(state, party);
        }
        let Band { due, former, .. } = state.bands[place];
        state.bands[place] = Band { due, former, ..*band };
        if band.robots == 0 {
            state.bands.remove(place);
        }
        if let Some(site) = site {
            state.set_site(*site);
        }
        if let Some(labelling) = labelling {
            state.labelling.clone_from(labelling);
        }
    }
}
