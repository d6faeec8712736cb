//! The survey: a crew maps the nodes around it, and pays no heed to any other robot.

use rustc_hash::FxHashSet;

use super::crew::{Crew, Next, beacon};
use super::memory::{Card, Link, Member, Name, Role, Sight, Site, Survey, Task};
use super::route::{Route, Walk, one};
use super::words::Case;
use crate::{Action, Port};

impl Sight {
    /// The neighbour's names, one for each beacon seen.
    fn names(self) -> impl Iterator<Item = Name> {
        let route = move |steps: usize| Route::of(self.back.ports().skip(2 - steps).take(steps));
        (0..3).filter_map(move |steps| Some((self.beacons[steps]?, route(steps))))
    }
}

impl Crew<'_, '_> {
    pub(super) fn begin(&mut self) -> Next {
        self.here.note(Case::Begin as u8);
        let robots = self.here.party_size();
        self.here.record("crew", robots.into());
        self.cards = [Card::Site(Site { name: None, link: None, untried: 0 })].into();
        Next::Now(Task::Visit(Survey { goal: robots + robots / 2, head: 0 }))
    }

    pub(super) fn visit(&mut self, survey: Survey) -> Next {
        let head = *self.site(survey.head);
        if self.cards.len() == survey.goal as usize {
            return self.close(survey);
        }
        if head.name.is_none() {
            return Next::After(Route::of([one()]), Task::Post(survey));
        }
        let ports: Vec<_> = self.untried(head).take(self.here.party_size() as usize).collect();
        match head.link {
            _ if !ports.is_empty() => {
                self.here.note(Case::Probe as u8);
                Next::Probe(ports, Task::Confer(survey))
            }
            Some(link) => {
                Next::After(Route::of([link.up]), Task::Visit(Survey { head: link.parent, ..survey }))
            }
            None => self.close(survey),
        }
    }

    /// Leaves a beacon behind ONE of a head that has none within two steps.
    pub(super) fn post(&mut self, survey: Survey) -> Next {
        self.here.note(Case::Post as u8);
        let role = Role::Beacon(survey.head);
        let beacon = Member { crew: self.label, role, walk: Walk::default(), sight: None, cards: Vec::new() };
        self.here.split(1, beacon, Action::Stay);
        self.site(survey.head).name = Some((survey.head, self.back));
        Next::After(self.back, Task::Visit(survey))
    }

    /// Goes on to the first neighbour that has none of the names on the map.
    pub(super) fn confer(&mut self, survey: Survey) -> Next {
        let mut known = FxHashSet::with_capacity_and_hasher(self.cards.len(), Default::default());
        known.extend(self.sites().filter_map(|site| site.name));
        let head = *self.site(survey.head);
        for (down, sight) in self.untried(head).zip(std::mem::take(&mut self.sights)) {
            self.site(survey.head).untried = down.number() + 1;
            if sight.names().all(|name| !known.contains(&name)) {
                self.here.note(Case::Advance as u8);
                let link = sight.back.ports().last().map(|up| Link { parent: survey.head, up, down });
                let head = self.cards.len() as u32;
                self.cards.push_back(Card::Site(Site { name: sight.names().next(), link, untried: 0 }));
                return Next::After(Route::of([down]), Task::Visit(Survey { head, ..survey }));
            }
        }
        Next::Now(Task::Visit(survey))
    }

    /// Takes the beacons back, in one round of the circuit.
    pub(super) fn pack(&mut self, left: u32) -> Next {
        if let Some((_, beacon)) = beacon(self.here, self.label) {
            self.here.note(Case::Pack as u8);
            self.here.join(beacon);
        }
        match left.checked_sub(1) {
            Some(left) => self.go_round(Task::Pack { left }),
            None => Next::Now(Task::Sweep { left: self.cards.len() as u32 - 1, detour: 0 }),
        }
    }

    /// Turns the sites into the legs of a circuit that begins on the head.
    fn close(&mut self, survey: Survey) -> Next {
        self.here.note(Case::Close as u8);
        let links: Vec<_> = self.sites().map(|site| site.link).collect();
        self.cards = circuit(&links, survey.head).map(Card::Leg).collect();
        Next::Now(Task::Pack { left: links.len() as u32 - 1 })
    }

    fn untried(&self, site: Site) -> impl Iterator<Item = Port> + use<> {
        let up = site.link.map(|link| link.up);
        (site.untried..self.here.degree()).map(Port::new).filter(move |&port| Some(port) != up)
    }

    fn sites(&self) -> impl Iterator<Item = &Site> {
        self.cards.iter().filter_map(|card| if let Card::Site(site) = card { Some(site) } else { None })
    }

    fn site(&mut self, index: u32) -> &mut Site {
        match &mut self.cards[index as usize] {
            Card::Site(site) => site,
            Card::Leg(_) => unreachable!("a survey has no legs"),
        }
    }
}

/// The legs of a closed walk from `first` that stops once on each node of a tree. The nodes are in preorder.
///
/// A walk round the tree stops on a node of even depth when it first comes to it, and on one of odd depth when it
/// leaves it for good. So it never crosses more than three edges between two stops.
fn circuit(links: &[Option<Link>], first: u32) -> impl Iterator<Item = Route> + use<> {
    let (mut legs, mut stops, mut ports) = (Vec::new(), vec![0], Vec::new());
    let mut stack: Vec<(u32, Link)> = Vec::new();
    let mut cross = |port, stop: Option<u32>, is_past: bool| {
        if !is_past {
            ports.push(port);
        }
        if let Some(stop) = stop {
            stops.push(stop);
            legs.push(Route::of(ports.drain(..)));
        }
        if is_past {
            ports.push(port);
        }
    };
    for node in 1..=links.len() as u32 {
        let link = links.get(node as usize).copied().flatten();
        while let Some((left, edge)) = stack.pop_if(|top| link.is_none_or(|link| link.parent != top.0)) {
            cross(edge.up, stack.len().is_multiple_of(2).then_some(left), true);
        }
        if let Some(link) = link {
            stack.push((node, link));
            cross(link.down, stack.len().is_multiple_of(2).then_some(node), false);
        }
    }
    legs.push(Route::of(ports));
    legs.rotate_left(stops.iter().position(|&stop| stop == first).unwrap_or(0));
    legs.into_iter()
}
