//! DFS(k), Algorithm 1, on its own: the robots of one source walk depth first, and leave one of their
//! number on each free node. Every occupied node is their own, so there is nobody to meet.

use super::cases::{branches, running, symmetric};
use super::mark::{Heading, Mark, ends_here, store};
use crate::{Action, Algorithm, Branch, Budget, Claims, Here, Label, NodeFacts, PartyFacts, Scale};

const DFS: &str = "DFS";

branches! {
    Settle: DFS "settle" "finds the node free";
    Revisit: DFS "revisit" "finds its own tree and backtracks";
    Advance: DFS "advance" "goes on to the next port";
}

/// The single-source traversal.
pub(crate) struct Dfs;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Settled {
    tree: Label,
    mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Leader {
    tree: Label,
    heading: Heading,
}

impl Algorithm for Dfs {
    type Settled = Settled;
    type Leader = Leader;

    fn name(&self) -> &str {
        "dfs"
    }

    fn start(&self, tree: Label, here: &mut Here<'_, Settled>) -> Leader {
        here.settle(Settled { tree, mark: Mark::ROOT });
        Leader { tree, heading: Heading::Back }
    }

    fn step(&self, me: &mut Leader, here: &mut Here<'_, Settled>) -> Action {
        let (case, mut mark) = match (here.settled(), me.heading) {
            (None, _) => (Case::Settle, Mark::below(here)),
            (Some(node), Heading::Back) => (Case::Advance, node.mark),
            (Some(_), Heading::Forward) => {
                here.note(Case::Revisit as u8);
                me.heading = Heading::Back;
                return here.entry().map_or(Action::Stay, Action::Move);
            }
        };
        here.note(case as u8);
        let action = if ends_here(here) { Action::Stay } else { Action::Move(mark.advance(here)) };
        me.heading = mark.heading();
        store(here, Settled { tree: me.tree, mark });
        action
    }

    /// A label and two optional ports, and no numbers.
    fn budget(&self, _: Scale) -> Budget {
        Budget::new(5, 0)
    }

    fn claims(&self) -> Claims {
        let mut claims = symmetric();
        claims.single_source = true;
        claims
    }

    fn branches(&self) -> &'static [Branch] {
        BRANCHES
    }

    fn node_facts(&self, node: &Settled) -> NodeFacts {
        node.mark.facts(node.tree)
    }

    fn party_facts(&self, me: &Leader) -> PartyFacts {
        let mut facts = running(DFS, Some(me.tree));
        facts.inside = (me.heading == Heading::Back).then_some(me.tree);
        facts
    }
}
