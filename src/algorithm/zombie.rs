//! The algorithm of Shintaku, Sudo, Kakugawa and Masuzawa, reconstructed: synchronous, and told nothing.
//!
//! Groups are ordered by level and then by label. A leader runs a DFS over free nodes and weaker
//! marks. On stronger marks it is beaten: its group becomes a zombie, which follows the winner's
//! `child` pointers. Leaders pause for a round on each node from which they go on, and zombies do not,
//! so a zombie catches up and hands over its robots. If it has the leader's own level, the leader rises
//! a level and starts a new DFS. Each rise uses up two groups of the level below, so there are at most
//! log ℓ of them in a row.
//!
//! Zombies go by no label, so they act last in a round, when the leader ahead has marked the node.

use super::cases::{branches, running, symmetric};
use super::mark::{Heading, Mark, ends_here, store};
use crate::{Action, Algorithm, Branch, Budget, Claims, Here, Label, NodeFacts, PartyFacts, Scale};

const LEAD: &str = "Lead";
const CHASE: &str = "Chase";

branches! {
    Settle: LEAD "settle" "finds the node free";
    Overwrite: LEAD "overwrite" "takes the node into its own tree";
    Revisit: LEAD "revisit" "finds its own tree and backtracks";
    Pause: LEAD "pause" "gives zombies a round to catch up";
    Rise: LEAD "rise" "takes in a zombie of its own level, and starts afresh one level higher";
    Advance: LEAD "advance" "goes on to the next port";
    Beaten: CHASE "beaten" "finds stronger marks and becomes a zombie";
    Follow: CHASE "follow" "follows the winner's trail";
    Misstep: CHASE "misstep" "finds that the leader turned back here";
    Join: CHASE "join" "catches up with the leader";
    Revive: CHASE "revive" "finds that the leader has settled, and takes its place";
}

/// Levels, leaders and zombies.
pub(crate) struct Zombie;

/// One DFS. The greater is the stronger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tree {
    level: u8,
    label: Label,
}

/// A robot that started alone is in no tree.
type Settled = Option<Member>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Member {
    tree: Tree,
    mark: Mark,
    /// The tree's leader is pausing here.
    attended: bool,
    /// The highest level of a zombie that has handed over its robots during the pause.
    guest: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Group {
    Arriving(Tree, Heading),
    Pausing(Tree),
    /// `probing` is the tree whose pointer it has just followed, unless that led up to a parent.
    Zombie {
        level: u8,
        probing: Option<Tree>,
    },
}

impl Group {
    fn arrive(&mut self, tree: Tree, heading: Heading, here: &mut Here<'_, Settled>) -> (Case, Action) {
        let found = here.settled().copied().flatten();
        let (case, mark) = match found.filter(|node| node.tree == tree) {
            Some(_) if heading == Heading::Forward => {
                *self = Self::Arriving(tree, Heading::Back);
                return (Case::Revisit, here.entry().map_or(Action::Stay, Action::Move));
            }
            Some(node) => (Case::Pause, node.mark),
            None if here.settled().is_none() => (Case::Settle, Mark::below(here)),
            None => (Case::Overwrite, Mark::below(here)),
        };
        // Zombies that were waiting for a weaker leader are now this one's.
        let guest = found.and_then(|node| node.guest);
        store(here, Some(Member { tree, mark, attended: !ends_here(here), guest }));
        *self = Self::Pausing(tree);
        (case, Action::Stay)
    }

    fn depart(&mut self, node: Member, here: &mut Here<'_, Settled>) -> (Case, Action) {
        here.pick_up();
        let (case, tree, mut mark) = if node.guest == Some(node.tree.level) {
            (Case::Rise, Tree { level: node.tree.level.saturating_add(1), ..node.tree }, Mark::ROOT)
        } else {
            (Case::Advance, node.tree, node.mark)
        };
        let exit = mark.advance(here);
        store(here, Some(Member { tree, mark, attended: false, guest: None }));
        *self = Self::Arriving(tree, mark.heading());
        (case, Action::Move(exit))
    }

    fn chase(&mut self, level: u8, node: Member, here: &mut Here<'_, Settled>) -> (Case, Action) {
        if let Some(child) = node.mark.child().filter(|_| !node.attended) {
            let probing = (node.mark.heading() == Heading::Forward).then_some(node.tree);
            *self = Self::Zombie { level, probing };
            return (Case::Follow, Action::Move(child));
        }
        store(here, Some(Member { attended: true, guest: node.guest.max(Some(level)), ..node }));
        *self = Self::Pausing(node.tree);
        if node.attended { (Case::Join, Action::Park) } else { (Case::Revive, Action::Stay) }
    }
}

impl Algorithm for Zombie {
    type Settled = Settled;
    type Leader = Group;

    fn name(&self) -> &str {
        "zombie"
    }

    fn start(&self, label: Label, here: &mut Here<'_, Settled>) -> Group {
        let tree = Tree { level: 0, label };
        let root = Member { tree, mark: Mark::ROOT, attended: true, guest: None };
        here.settle((here.party_size() > 1).then_some(root));
        Group::Pausing(tree)
    }

    fn step(&self, me: &mut Group, here: &mut Here<'_, Settled>) -> Action {
        let (case, action) = match (*me, here.settled().copied().flatten()) {
            (Group::Arriving(tree, _) | Group::Pausing(tree), Some(node)) if node.tree > tree => {
                here.note(Case::Beaten as u8);
                me.chase(tree.level, node, here)
            }
            (Group::Arriving(tree, heading), _) => me.arrive(tree, heading, here),
            (Group::Pausing(_), Some(node)) => me.depart(node, here),
            (Group::Zombie { level, probing }, Some(node))
                if probing == Some(node.tree) && !node.mark.entered_from_parent(here) =>
            {
                *me = Group::Zombie { level, probing: None };
                (Case::Misstep, here.entry().map_or(Action::Stay, Action::Move))
            }
            (Group::Zombie { level, .. }, Some(node)) => me.chase(level, node, here),
            // A trail never leaves the marked nodes. Were it to, the checks would report a standstill.
            (_, None) => return Action::Stay,
        };
        here.note(case as u8);
        action
    }

    /// The only numbers are a flag and levels, and there are at most k/2 groups to begin with.
    fn budget(&self, scale: Scale) -> Budget {
        Budget::new(10, (scale.robots / 2).max(2).ilog2().into())
    }

    fn claims(&self) -> Claims {
        let mut claims = symmetric();
        claims.synchronous = true;
        claims
    }

    fn branches(&self) -> &'static [Branch] {
        BRANCHES
    }

    fn node_facts(&self, node: &Settled) -> NodeFacts {
        node.map_or_else(NodeFacts::default, |node| node.mark.facts(node.tree.label))
    }

    fn party_facts(&self, me: &Group) -> PartyFacts {
        match *me {
            Group::Arriving(tree, _) | Group::Pausing(tree) => running(LEAD, Some(tree.label)),
            Group::Zombie { .. } => running(CHASE, None),
        }
    }
}
