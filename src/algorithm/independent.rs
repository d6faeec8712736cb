//! Kshemkalyani and Ali's algorithm with O(k log Δ) bits, reconstructed.
//!
//! Every robot runs a DFS of its own, and docks on the first free node that it finds. A docked robot
//! remembers, for each visitor, the port by which it first came. No traversal disturbs another, so each
//! ends within the time of a single DFS, and the price is a list with an entry for every robot.

use super::cases::{branches, running};
use super::mark::Heading;
use crate::{Action, Algorithm, Branch, Budget, Claims, Here, Label, PartyFacts, Port, Scale};

const DFS: &str = "DFS";

branches! {
    Dock: DFS "dock" "finds the node free";
    Register: DFS "register" "leaves its mark with the docked robot";
    Revisit: DFS "revisit" "finds its own mark and backtracks";
    Advance: DFS "advance" "goes on to the next port";
}

/// One DFS for each robot.
pub(crate) struct Independent;

/// A docked robot's visitors, in ascending order of ID.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Visitors(Vec<Visitor>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Visitor {
    /// Its ID less the previous visitor's. With IDs up to k these take O(k) bits in all, where the IDs
    /// themselves would take k log k.
    gap: u32,
    parent: Option<Port>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Walker {
    id: Label,
    heading: Heading,
}

impl Visitors {
    /// The parent port of a robot that has been here. For another, its place in the list and its gap.
    fn find(&self, robot: Label) -> Result<Option<Port>, (usize, u32)> {
        let mut gap = robot.number();
        for (place, visitor) in self.0.iter().enumerate() {
            match gap.checked_sub(visitor.gap) {
                None => return Err((place, gap)),
                Some(0) => return Ok(visitor.parent),
                Some(rest) => gap = rest,
            }
        }
        Err((self.0.len(), gap))
    }

    fn insert(&mut self, place: usize, visitor: Visitor) {
        if let Some(next) = self.0.get_mut(place) {
            next.gap -= visitor.gap;
        }
        self.0.insert(place, visitor);
    }
}

impl Algorithm for Independent {
    type Settled = Visitors;
    type Leader = Walker;

    fn name(&self) -> &str {
        "independent"
    }

    fn start(&self, id: Label, here: &mut Here<'_, Visitors>) -> Walker {
        if here.settled().is_none() {
            here.settle(Visitors::default());
        }
        Walker { id, heading: Heading::Forward }
    }

    fn step(&self, me: &mut Walker, here: &mut Here<'_, Visitors>) -> Action {
        let entry = here.entry();
        let (case, parent) = match here.settled().map(|visitors| visitors.find(me.id)) {
            None => {
                here.note(Case::Dock as u8);
                here.settle(Visitors::default());
                return Action::Stay;
            }
            Some(Ok(_)) if me.heading == Heading::Forward => {
                here.note(Case::Revisit as u8);
                me.heading = Heading::Back;
                return entry.map_or(Action::Stay, Action::Move);
            }
            Some(Ok(parent)) => (Case::Advance, parent),
            Some(Err((place, gap))) => {
                if let Some(visitors) = here.settled_mut() {
                    visitors.insert(place, Visitor { gap, parent: entry });
                }
                (Case::Register, entry)
            }
        };
        here.note(case as u8);
        let exit = entry.map_or_else(|| here.first_port(), |port| here.next_port(port));
        me.heading = if parent == Some(exit) { Heading::Back } else { Heading::Forward };
        Action::Move(exit)
    }

    /// The list's length, and a gap and an optional port for each other robot. A gap is at most an ID.
    fn budget(&self, scale: Scale) -> Budget {
        Budget::new(3 * scale.robots, u32::MAX.into())
    }

    /// Gaps are arithmetic on labels, so the order of the labels does not determine the memories.
    fn claims(&self) -> Claims {
        let mut claims = Claims::default();
        (claims.solitary, claims.local_ports) = (true, true);
        claims
    }

    fn branches(&self) -> &'static [Branch] {
        BRANCHES
    }

    fn party_facts(&self, me: &Walker) -> PartyFacts {
        running(DFS, Some(me.id))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_visitor_finds_its_own_port_in_whatever_order_they_came() {
        let ids = [7, u32::MAX, 0, 9, 8, 3];
        let mut visitors = Visitors::default();
        for id in ids {
            let (place, gap) = visitors.find(Label(id)).unwrap_err();
            visitors.insert(place, Visitor { gap, parent: Some(Port::new(id)) });
        }
        assert_eq!(ids.map(|id| visitors.find(Label(id))), ids.map(|id| Ok(Some(Port::new(id)))));
        assert_eq!(visitors.find(Label(5)), Err((2, 2)));
    }
}
