//! Glances and dashes, on algorithms that are made to catch them out.

use std::sync::Arc;

use super::proved;
use crate::verify::Limits;
use crate::verify::packed::{self, Reductions, Search};
use crate::verify::prove::{placements, space::AnyGraph};
use crate::world::{Grain, Protocol, System};
use crate::{Action, Algorithm, Branch, Budget, Claims, Graph, Here, Instance, Label, NodeFacts, PartyFacts};
use crate::{Property, Scale, Subsume, Verdict};

fn symmetric() -> Claims {
    Claims { local_ports: true, ordered_labels: true, ..Claims::default() }
}

type Settled = <Subsume as Algorithm>::Settled;
type Leader = <Subsume as Algorithm>::Leader;

/// `subsume`, after two looks through the first port. It gives up if the robot that it saw there has gone.
/// With three robots none can have, since no other party is there to lift it.
struct LooksTwice(Subsume);

impl Algorithm for LooksTwice {
    type Settled = Settled;
    /// With the turns that it has spent on looking, and whether it saw a robot.
    type Leader = (Leader, u8, bool);

    fn name(&self) -> &str {
        "looks-twice"
    }

    fn start(&self, label: Label, here: &mut Here<'_, Settled>) -> Self::Leader {
        (self.0.start(label, here), 0, false)
    }

    fn step(&self, (me, turns, saw): &mut Self::Leader, here: &mut Here<'_, Settled>) -> Action {
        if *turns == 4 {
            return self.0.step(me, here);
        }
        *turns += 1;
        if *turns % 2 == 1 {
            return Action::Move(here.first_port());
        }
        let is_gone = std::mem::replace(saw, here.settled().is_some()) && !*saw;
        here.entry().filter(|_| !is_gone).map_or(Action::Park, Action::Move)
    }

    fn claims(&self) -> Claims {
        symmetric()
    }

    fn node_facts(&self, settled: &Settled) -> NodeFacts {
        self.0.node_facts(settled)
    }
}

#[test]
fn an_algorithm_that_relies_on_a_glance_is_proved_on_the_full_chart() {
    let protocol = Protocol::new(Arc::new(LooksTwice(Subsume::default())), &[]);
    let (limits, placements) = (Limits::default(), placements(&protocol, 3, Reductions::ALL));
    let space = || AnyGraph::new(&protocol, &placements, Some(2), Reductions::ALL);
    assert!(Search::new(protocol.properties(), &limits).run(space).suspect.is_some());
    assert_eq!(proved(&protocol, 3, Some(2), Reductions::ALL).verdict(), Verdict::Holds);
}

/// Two robots on one node. The unsettled one crosses an edge five times, in steps that commute, and settles.
/// What goes wrong shows in no state but the one in the middle.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Dasher {
    Sound,
    Strays,
    Swells,
    NeverStops,
}

impl Algorithm for Dasher {
    type Settled = ();
    /// Its crossings, and a number to hold.
    type Leader = (u8, u32);

    fn name(&self) -> &str {
        "dasher"
    }

    fn start(&self, _: Label, here: &mut Here<'_, ()>) -> (u8, u32) {
        here.settle(());
        (0, 0)
    }

    fn step(&self, (crossings, held): &mut (u8, u32), here: &mut Here<'_, ()>) -> Action {
        if *crossings == 5 {
            here.settle(());
            return Action::Stay;
        }
        here.note(0);
        *crossings = if (*self, *crossings) == (Self::NeverStops, 3) { 2 } else { *crossings + 1 };
        *held = if (*self, *crossings) == (Self::Swells, 2) { 100 } else { 0 };
        Action::Move(here.entry().unwrap_or_else(|| here.first_port()))
    }

    fn budget(&self, _: Scale) -> Budget {
        Budget::new(4, 10)
    }

    fn claims(&self) -> Claims {
        Claims { single_source: true, ..symmetric() }
    }

    fn branches(&self) -> &'static [Branch] {
        const { &[Branch::new("Dash", "cross", "crosses the edge").commuting()] }
    }

    fn party_facts(&self, &(crossings, _): &(u8, u32)) -> PartyFacts {
        let inside = ((*self, crossings) == (Self::Strays, 2)).then_some(Label(1));
        PartyFacts { inside, ..PartyFacts::default() }
    }
}

#[test]
fn a_dash_saves_states_and_hides_nothing() {
    for (dasher, broken) in [
        (Dasher::Sound, None),
        (Dasher::Strays, Some(Property::NoRobotLost)),
        (Dasher::Swells, Some(Property::MemoryBound)),
        (Dasher::NeverStops, Some(Property::EventualDispersion)),
    ] {
        let protocol = Protocol::new(Arc::new(dasher), &[]);
        let instance = Instance::with_counts(Graph::family("ring:3").unwrap(), &[(0, 2)]).unwrap();
        let system = System::new(instance, protocol.clone(), Grain::Party, false).unwrap();
        let [reduced, full] = [Reductions::ALL, Reductions::NONE].map(|reductions| {
            [
                packed::check(&system, reductions, &Limits::default()),
                packed::check_every_labelling(&system, reductions, &Limits::default()),
                proved(&protocol, 2, Some(2), reductions),
            ]
        });
        for (reduced, full) in reduced.iter().zip(&full) {
            assert_eq!(Vec::from_iter(reduced.counterexamples.keys().copied()), Vec::from_iter(broken));
            assert!(reduced.verdicts().eq(full.verdicts()), "{dasher:?}");
            assert!(broken.is_some() || reduced.verdict() == Verdict::Holds && reduced.states < full.states);
        }
    }
}
