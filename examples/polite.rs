//! A rotor walk whose parties take turns, to show what an algorithm can declare: an invariant, waits,
//! marks, words for stories, and a flaw. `docs/your-own-algorithm.md` goes through it.
//!
//! A party books a node in one step, and turns its rotor and leaves in the next. Others wait meanwhile.

use std::process::ExitCode;

use disperse::{Action, Algorithm, Claims, Here, Invariant, Label, NodeFacts, PartyFacts, Port};
use disperse::{Scene, SeenStep, Symbol, Wait};

#[derive(Default)]
struct Polite {
    /// The flaw: parties do not wait for a booked node.
    barges: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Rotor {
    last: Option<Port>,
    booked_by: Option<Label>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Walker {
    label: Label,
    has_booked: bool,
}

fn double_booking(scene: &Scene<'_, Rotor, Walker>) -> Option<String> {
    scene.parties().filter(|party| party.memory().has_booked).find_map(|party| {
        let node = party.node()?;
        let other = node.memory().booked_by.filter(|&label| label != party.memory().label)?;
        Some(format!("{party} has booked {node}, and so has DFS {other}"))
    })
}

impl Algorithm for Polite {
    type Settled = Rotor;
    type Leader = Walker;

    fn name(&self) -> &str {
        "polite"
    }

    fn start(&self, label: Label, here: &mut Here<'_, Rotor>) -> Walker {
        here.settle(Rotor { last: None, booked_by: None });
        Walker { label, has_booked: false }
    }

    fn step(&self, me: &mut Walker, here: &mut Here<'_, Rotor>) -> Action {
        let Some(&(mut rotor)) = here.settled() else {
            here.settle(Rotor { last: here.entry(), booked_by: None });
            return Action::Stay;
        };
        let action = if me.has_booked {
            let exit = rotor.last.map_or_else(|| here.first_port(), |port| here.next_port(port));
            rotor = Rotor { last: Some(exit), booked_by: None };
            Action::Move(exit)
        } else if rotor.booked_by.is_none() || self.barges {
            rotor.booked_by = Some(me.label);
            Action::Stay
        } else {
            return Action::Stay;
        };
        me.has_booked = !me.has_booked;
        *here.settled_mut().expect("the node has a robot") = rotor;
        action
    }

    fn invariants(&self) -> Vec<Invariant<Rotor, Walker>> {
        vec![Invariant::new("one-booking", double_booking).symmetric()]
    }

    fn waits_for(&self, _: &Walker, rotor: Option<&Rotor>) -> Option<Wait> {
        Some(Wait::party(rotor?.booked_by, "turn the rotor"))
    }

    fn flaws(&self) -> Vec<(&'static str, Self)> {
        vec![("barge-in", Self { barges: true })]
    }

    fn marks(&self, rotor: &Rotor) -> Vec<(Symbol, &'static str)> {
        Vec::from_iter(rotor.booked_by.map(|_| (Symbol::Padlock, "booked")))
    }

    fn remark(&self, step: &SeenStep<Rotor, Walker>) -> Option<String> {
        let [_, me] = step.leader();
        me.has_booked.then(|| format!("DFS {} has booked the node", me.label))
    }

    fn claims(&self) -> Claims {
        let mut claims = Claims::default();
        (claims.ordered_labels, claims.local_ports) = (true, true);
        claims
    }

    fn node_facts(&self, rotor: &Rotor) -> NodeFacts {
        let mut facts = NodeFacts::default();
        facts.child = rotor.last;
        facts
    }

    fn party_facts(&self, me: &Walker) -> PartyFacts {
        let mut facts = PartyFacts::default();
        (facts.procedure, facts.tree) = ("Walk", Some(me.label));
        facts
    }
}

fn main() -> ExitCode {
    disperse::main_with(Polite::default())
}
