//! A DFS from one source that survives crashes. A crash can only take a node out of the tree. That does
//! no harm until the party backtracks to the gap, and then it starts a new DFS where it stands. Passes
//! are numbered, so that the robots of earlier ones stay settled and are marked afresh.
//!
//! A root never runs out of ports. A pass that got so far would have had a different robot on every node.

use super::cases::{branches, running, symmetric};
use super::mark::{Heading, store};
use crate::{
    Action, Algorithm, Branch, Budget, Claims, Here, Label, NodeFacts, PartyFacts, Port, Scale, SeenStep,
    Symbol,
};

const DFS: &str = "DFS";
const RESTART: &str = "Restart";

branches! {
    Settle: DFS "settle" "finds the node free";
    Adopt: DFS "adopt" "takes a node of an earlier pass into this one";
    Revisit: DFS "revisit" "finds a node of this pass and backtracks";
    Advance: DFS "advance" "goes on to the next port";
    Gap: RESTART "gap" "comes back to a free node and starts a new pass";
    Finished: RESTART "finished" "comes back to a finished node and starts a new pass";
}

/// The single-source traversal that starts again after a crash.
#[derive(Clone, Copy, Default)]
pub(crate) struct Restart {
    /// The flaw `unmarked-finish`.
    ignores_finish: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Settled {
    pass: u32,
    parent: Option<Port>,
    /// The party has backtracked out of this node, so it is off the stack.
    finished: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Leader {
    pass: u32,
    heading: Heading,
}

impl Restart {
    /// The case, and the node's place in the present pass if it can have one.
    fn recognise(self, me: &Leader, here: &Here<'_, Settled>) -> (Case, Option<Settled>) {
        let child = Settled { pass: me.pass, parent: here.entry(), finished: false };
        match (me.heading, here.settled().copied()) {
            (Heading::Forward, None) => (Case::Settle, Some(child)),
            (Heading::Forward, Some(node)) if node.pass != me.pass => (Case::Adopt, Some(child)),
            (Heading::Forward, node) => (Case::Revisit, node),
            (Heading::Back, None) => (Case::Gap, None),
            (Heading::Back, Some(node)) if node.finished && !self.ignores_finish => (Case::Finished, None),
            (Heading::Back, node) => (Case::Advance, node),
        }
    }
}

impl Algorithm for Restart {
    type Settled = Settled;
    type Leader = Leader;

    fn name(&self) -> &str {
        "restart"
    }

    fn start(&self, _: Label, here: &mut Here<'_, Settled>) -> Leader {
        here.settle(Settled { pass: 0, parent: None, finished: false });
        Leader { pass: 0, heading: Heading::Back }
    }

    fn step(&self, me: &mut Leader, here: &mut Here<'_, Settled>) -> Action {
        let (case, place) = self.recognise(me, here);
        here.note(case as u8);
        if let (Case::Revisit, Some(entry)) = (case, here.entry()) {
            me.heading = Heading::Back;
            return Action::Move(entry);
        }
        // The port just tried. A new root has tried none.
        let tried = here.entry().filter(|_| place.is_some());
        me.pass += u32::from(place.is_none());
        let mut node = place.unwrap_or(Settled { pass: me.pass, parent: None, finished: false });
        let port = tried.map_or_else(|| here.first_port(), |port| here.next_port(port));
        node.finished = Some(port) == node.parent;
        me.heading = if node.finished { Heading::Back } else { Heading::Forward };
        store(here, node);
        Action::Move(port)
    }

    /// A pass, an optional port and a flag. Each pass but the first has a crash to answer for it.
    fn budget(&self, scale: Scale) -> Budget {
        Budget::new(4, scale.robots)
    }

    fn claims(&self) -> Claims {
        let mut claims = symmetric();
        claims.single_source = true;
        claims
    }

    fn flaws(&self) -> Vec<(&'static str, Self)> {
        vec![("unmarked-finish", Self { ignores_finish: true })]
    }

    fn branches(&self) -> &'static [Branch] {
        BRANCHES
    }

    fn node_facts(&self, node: &Settled) -> NodeFacts {
        let mut facts = NodeFacts::default();
        (facts.parent, facts.tree) = (node.parent, None);
        facts
    }

    fn party_facts(&self, _: &Leader) -> PartyFacts {
        running(DFS, None)
    }

    fn remark(&self, step: &SeenStep<Settled, Leader>) -> Option<String> {
        let [before, after] = step.leader();
        (after.pass != before.pass).then(|| format!("pass {} begins", after.pass))
    }

    fn marks(&self, node: &Settled) -> Vec<(Symbol, &'static str)> {
        let pass = (node.pass > 0).then_some((Symbol::Badge(node.pass), "pass"));
        pass.into_iter().chain(node.finished.then_some((Symbol::Ring, "finished"))).collect()
    }
}
