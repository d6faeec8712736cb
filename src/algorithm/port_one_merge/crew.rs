//! The barrier, and the sharing out of a crew's map among its robots.
//!
//! The lead waits until every hand has ended its walk. In one step it then joins them, decides with all their
//! cards before it, deals the cards out again, and sends everybody on their way.

use std::collections::VecDeque;

use super::memory::{CARDS, Card, Member, Role, Sight, Task};
use super::route::{Route, Walk, one};
use super::{Flaws, Node};
use crate::{Action, Label, Other, Port};

/// The crew within one step of its lead.
pub(super) struct Crew<'a, 'b> {
    pub(super) here: Node<'a, 'b>,
    pub(super) flaws: Flaws,
    pub(super) label: Label,
    pub(super) cards: VecDeque<Card>,
    /// The scouts' reports, in the order of their ports.
    pub(super) sights: Vec<Sight>,
    /// The route to where the last walk began.
    pub(super) back: Route,
}

pub(super) enum Next {
    /// Go on within this step.
    Now(Task),
    /// Walk this route first. An empty one ends the step.
    After(Route, Task),
    /// Send a scout through each of these ports first.
    Probe(Vec<Port>, Task),
    /// The crew ends. Its robots stay here, parked unless they have all settled.
    End,
    Fail(&'static str),
}

impl Member {
    pub(super) fn is_ready(&self) -> bool {
        self.walk.is_over() && self.sight.is_none_or(|sight| !sight.back.is_empty())
    }

    /// One edge of a walk. A scout on its way out looks for a beacon first, and turns at the end.
    fn stride(&mut self, here: Node<'_, '_>) -> Action {
        if let Some(sight) = self.sight.as_mut().filter(|sight| sight.back.is_empty()) {
            sight.beacons[self.walk.passed()] = beacon(here, self.crew).map(|(number, _)| number);
            if self.walk.is_over() {
                sight.back = self.walk.back(here.entry());
                let (walk, action) = Walk::along(sight.back);
                self.walk = walk;
                return action;
            }
        }
        self.walk.go_on(here.entry())
    }
}

/// The crew's beacon on this node, with its number.
pub(super) fn beacon<'b>(here: Node<'_, 'b>, crew: Label) -> Option<(u32, Other<'b, Member>)> {
    here.others::<Member>().find_map(|other| match other.memory().role {
        Role::Beacon(number) if other.memory().crew == crew => Some((number, other)),
        _ => None,
    })
}

pub(super) fn step(flaws: Flaws, me: &mut Member, here: Node<'_, '_>) -> Action {
    if !me.is_ready() {
        return me.stride(here);
    }
    let Role::Lead { hands, mut task } = me.role else { return Action::Stay };
    let present = here.others::<Member>().filter_map(|other| match other.memory().role {
        Role::Hand(place) if other.memory().crew == me.crew && other.memory().is_ready() => {
            Some((place, other))
        }
        _ => None,
    });
    let mut ready = Vec::with_capacity(hands as usize);
    ready.extend(present.take(hands as usize));
    if ready.len() < hands as usize || super::lift::must_wait(flaws, task, here) {
        return Action::Stay;
    }
    ready.sort_unstable_by_key(|&(place, _)| place);
    ready.iter().for_each(|&(_, hand)| here.join(hand));
    let members = || [&*me].into_iter().chain(ready.iter().map(|(_, hand)| hand.memory()));
    let mut cards = Vec::with_capacity(CARDS * (1 + ready.len()) + 1);
    members().for_each(|member| cards.extend_from_slice(&member.cards));
    let mut crew = Crew {
        flaws,
        label: me.crew,
        cards: cards.into(),
        sights: members().filter_map(|member| member.sight).collect(),
        back: me.walk.back(here.entry()),
        here,
    };
    loop {
        match crew.perform(task) {
            Next::Now(next) => task = next,
            Next::After(route, next) => return crew.deal(me, next, route, &[]),
            Next::Probe(ports, next) => return crew.deal(me, next, Route::default(), &ports),
            Next::End => return Action::Park,
            Next::Fail(why) => return crew.here.fail(why),
        }
    }
}

impl Crew<'_, '_> {
    fn perform(&mut self, task: Task) -> Next {
        match task {
            Task::Begin => self.begin(),
            Task::Visit(survey) => self.visit(survey),
            Task::Confer(survey) => self.confer(survey),
            Task::Post(survey) => self.post(survey),
            Task::Pack { left } => self.pack(left),
            Task::Sweep { left, detour } => self.sweep(left, detour),
            Task::Lay => self.lay(self.back),
            Task::Graft { sibling } => self.graft(sibling),
            Task::Climb(stage, trail) => self.climb(stage, trail),
            Task::Lift(stage, trail) => self.lift(stage, trail),
        }
    }

    /// Splits off as many hands as the cards and the ports need. The lead has the first of each.
    fn deal(mut self, me: &mut Member, task: Task, route: Route, ports: &[Port]) -> Action {
        let parties = self.cards.len().div_ceil(CARDS).max(ports.len()).max(1);
        if parties > self.here.party_size() as usize {
            return self.here.fail("the crew has too few robots for its cards");
        }
        let mut cards = self.cards.make_contiguous().chunks(CARDS);
        let mut member = |place: usize, role| {
            let port = ports.get(place);
            let (walk, action) = Walk::along(port.map_or(route, |&port| Route::of([port, one(), one()])));
            let (sight, cards) = (port.map(|_| Sight::default()), cards.next().unwrap_or_default().to_vec());
            (Member { crew: self.label, role, walk, sight, cards }, action)
        };
        let (lead, action) = member(0, Role::Lead { hands: parties as u32 - 1, task });
        for place in 1..parties {
            let (hand, action) = member(place, Role::Hand(place as u32));
            self.here.split(1, hand, action);
        }
        *me = lead;
        action
    }
}
