//! Kshemkalyani and Ali's algorithm with O(log(k+Δ)) bits, reconstructed.
//!
//! A settled robot keeps the marks of one tree: the one with the highest label to have reached it. A
//! party overwrites lower marks as if the node were new. On higher marks it changes sides, and carries
//! on that traversal from where it stands. Nobody waits and nothing collapses, but a party may change
//! sides ℓ − 1 times, and walk the whole graph again each time.
//!
//! Several parties can thus serve one traversal, at any distance from each other. They share its
//! `child` pointers, and only the first to come back through a port turns the pointer on.

use super::cases::{branches, running, symmetric};
use super::mark::{Heading, Mark, ends_here, store};
use crate::{Action, Algorithm, Branch, Budget, Claims, Here, Label, NodeFacts, PartyFacts, Scale};

const DFS: &str = "DFS";
const SWITCH: &str = "Tree_Switch";

branches! {
    Settle: DFS "settle" "finds the node free";
    Revisit: DFS "revisit" "finds its own tree and backtracks";
    Advance: DFS "advance" "goes on to the next port";
    Overwrite: SWITCH "overwrite" "takes the node into its own tree";
    Defect: SWITCH "defect" "finds a higher label and joins that traversal";
    Follow: SWITCH "follow" "follows a party of its tree that is further on";
}

/// The higher label wins.
pub(crate) struct IdPriority;

/// A robot that started alone is in no tree, so that only the ℓ other sources can win.
type Settled = Option<Member>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Member {
    tree: Label,
    mark: Mark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Leader {
    tree: Label,
    heading: Heading,
}

/// What the party makes of its node, and the mark that it goes on from.
fn judge(me: Leader, here: &Here<'_, Settled>) -> (Case, Member) {
    let fresh = Member { tree: me.tree, mark: Mark::below(here) };
    let node = match here.settled() {
        None => return (Case::Settle, fresh),
        Some(&Some(node)) if node.tree >= me.tree => node,
        Some(_) => return (Case::Overwrite, fresh),
    };
    let case = match me.heading {
        _ if node.tree > me.tree => Case::Defect,
        Heading::Forward if !node.mark.entered_from_parent(here) => Case::Revisit,
        Heading::Back if node.mark.child() == here.entry() => Case::Advance,
        _ => Case::Follow,
    };
    (case, node)
}

impl Algorithm for IdPriority {
    type Settled = Settled;
    type Leader = Leader;

    fn name(&self) -> &str {
        "id-priority"
    }

    fn start(&self, tree: Label, here: &mut Here<'_, Settled>) -> Leader {
        here.settle((here.party_size() > 1).then_some(Member { tree, mark: Mark::ROOT }));
        Leader { tree, heading: Heading::Back }
    }

    fn step(&self, me: &mut Leader, here: &mut Here<'_, Settled>) -> Action {
        let (case, mut node) = judge(*me, here);
        here.note(case as u8);
        let (exit, heading) = match (case, node.mark.child()) {
            (Case::Revisit, _) => (here.entry(), Heading::Back),
            (Case::Defect | Case::Follow, Some(child)) => (Some(child), node.mark.heading()),
            _ if ends_here(here) => (None, me.heading),
            // A root begins with its first port, whoever comes to it first.
            _ => (Some(node.mark.advance_after(None, here)), node.mark.heading()),
        };
        *me = Leader { tree: node.tree, heading };
        store(here, Some(node));
        exit.map_or(Action::Stay, Action::Move)
    }

    /// An optional label with two optional ports, and no numbers.
    fn budget(&self, _: Scale) -> Budget {
        Budget::new(6, 0)
    }

    fn claims(&self) -> Claims {
        symmetric()
    }

    fn branches(&self) -> &'static [Branch] {
        BRANCHES
    }

    fn node_facts(&self, node: &Settled) -> NodeFacts {
        node.map_or_else(NodeFacts::default, |node| node.mark.facts(node.tree))
    }

    fn party_facts(&self, me: &Leader) -> PartyFacts {
        running(DFS, Some(me.tree))
    }
}
