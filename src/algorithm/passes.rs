//! The algorithm of Kshemkalyani, Molla and Sharma, reconstructed: synchronous, and told m, k and Δ.
//!
//! All groups count rounds, so they agree on when each pass and each of its two stages begins.
//!
//! 1. **Search**, for as long as one DFS can take. Each group starts a new DFS, overwrites the marks
//!    of earlier passes and of lower labels, and halts on those of a higher label.
//! 2. **Gather**, for k rounds. The halted groups follow `child` pointers. These never lead to a lower
//!    label, so they end on a node where some group settled its last robot. All who get there unite.
//!
//! Each group of the next pass thus stands for one that halted and one that ran out of robots: a pass
//! at least halves their number.

use super::cases::{branches, running, symmetric};
use super::mark::{Heading, Mark, ends_here, store};
use crate::{Action, Algorithm, Branch, Budget, Claims, Here, Label, NodeFacts, PartyFacts, Scale, Told};

const SEARCH: &str = "Search";
const GATHER: &str = "Gather";

branches! {
    Restart: SEARCH "restart" "begins the next pass with all who have gathered here";
    Settle: SEARCH "settle" "finds the node free";
    Overwrite: SEARCH "overwrite" "takes the node into its own tree";
    Revisit: SEARCH "revisit" "finds its own tree and backtracks";
    Advance: SEARCH "advance" "goes on to the next port";
    Halt: SEARCH "halt" "finds a higher label and halts";
    Idle: SEARCH "idle" "counts the rounds until the search is over";
    Follow: GATHER "follow" "follows the child pointer";
    Host: GATHER "host" "is the first to reach the end of the trail";
    Join: GATHER "join" "joins the group that came first";
    Linger: GATHER "linger" "counts the rounds until the pass is over";
}

/// Timed passes. Each leader carries a copy, so that what it was told counts as memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Passes {
    edges: u64,
    robots: u64,
    max_degree: u64,
}

impl Passes {
    /// A DFS tries each port of at most k nodes once, at two moves a try.
    fn search_rounds(self) -> u64 {
        self.edges.saturating_mul(4).min(self.robots.saturating_mul(self.max_degree).saturating_mul(2))
    }

    /// A trail has at most k nodes.
    fn pass_rounds(self) -> u64 {
        self.search_rounds().saturating_add(self.robots)
    }
}

/// One group's DFS in one pass. The greater overwrites the lesser.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Tree {
    pass: u8,
    label: Label,
}

/// A robot that started alone is in no tree.
type Settled = Option<Member>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Member {
    tree: Tree,
    mark: Mark,
    /// A group is waiting here for others to join it.
    hosted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Leader {
    told: Passes,
    tree: Tree,
    /// The rounds of this pass that are over.
    clock: u64,
    phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Searching(Heading),
    Halted,
    Hosting,
}

impl Leader {
    fn search(&mut self, heading: Heading, here: &mut Here<'_, Settled>) -> (Case, Action) {
        match here.settled() {
            None => (Case::Settle, self.go_on(Mark::below(here), here)),
            Some(Some(node)) if node.tree > self.tree => {
                self.phase = Phase::Halted;
                (Case::Halt, Action::Stay)
            }
            Some(Some(node)) if node.tree == self.tree && heading == Heading::Back => {
                (Case::Advance, self.go_on(node.mark, here))
            }
            Some(Some(node)) if node.tree == self.tree => {
                self.phase = Phase::Searching(Heading::Back);
                (Case::Revisit, here.entry().map_or(Action::Stay, Action::Move))
            }
            Some(_) => (Case::Overwrite, self.go_on(Mark::below(here), here)),
        }
    }

    fn go_on(&mut self, mut mark: Mark, here: &mut Here<'_, Settled>) -> Action {
        let action = if ends_here(here) { Action::Stay } else { Action::Move(mark.advance(here)) };
        self.phase = Phase::Searching(mark.heading());
        store(here, Some(Member { tree: self.tree, mark, hosted: false }));
        action
    }

    fn gather(&mut self, node: Member, here: &mut Here<'_, Settled>) -> (Case, Action) {
        match node.mark.child() {
            Some(child) => (Case::Follow, Action::Move(child)),
            None if node.hosted => (Case::Join, Action::Park),
            None => {
                self.phase = Phase::Hosting;
                store(here, Some(Member { hosted: true, ..node }));
                (Case::Host, Action::Stay)
            }
        }
    }

    fn restart(&mut self, here: &mut Here<'_, Settled>) -> (Case, Action) {
        here.pick_up();
        self.tree.pass = self.tree.pass.saturating_add(1);
        self.clock = 0;
        (Case::Restart, self.go_on(Mark::ROOT, here))
    }
}

impl Algorithm for Passes {
    type Settled = Settled;
    type Leader = Leader;

    fn name(&self) -> &str {
        "passes"
    }

    fn start(&self, label: Label, here: &mut Here<'_, Settled>) -> Leader {
        let tree = Tree { pass: 0, label };
        here.settle((here.party_size() > 1).then_some(Member { tree, mark: Mark::ROOT, hosted: false }));
        Leader { told: *self, tree, clock: 0, phase: Phase::Searching(Heading::Back) }
    }

    fn step(&self, me: &mut Leader, here: &mut Here<'_, Settled>) -> Action {
        let (searching, over) = (me.clock < me.told.search_rounds(), me.clock == me.told.pass_rounds());
        let (case, action) = match (me.phase, here.settled()) {
            (Phase::Searching(heading), _) if searching => me.search(heading, here),
            (Phase::Halted, _) if searching => (Case::Idle, Action::Stay),
            (Phase::Halted, Some(&Some(node))) if !over => me.gather(node, here),
            (Phase::Hosting, _) if !over => (Case::Linger, Action::Stay),
            (Phase::Hosting, _) => me.restart(here),
            // A group that overran its stage stops for good, so that checks expose a wrong timetable.
            _ => return Action::Stay,
        };
        here.note(case as u8);
        me.clock += 1;
        action
    }

    /// Eight fields, the largest of which is m or the clock.
    fn budget(&self, scale: Scale) -> Budget {
        Budget::new(8, self.pass_rounds().max(scale.edges))
    }

    fn claims(&self) -> Claims {
        let mut claims = symmetric();
        claims.synchronous = true;
        claims
    }

    fn told(&self, told: &Told) -> Option<Self> {
        Some(Self { edges: told.edges(), robots: told.robots(), max_degree: told.max_degree() })
    }

    fn branches(&self) -> &'static [Branch] {
        BRANCHES
    }

    fn node_facts(&self, node: &Settled) -> NodeFacts {
        node.map_or_else(NodeFacts::default, |node| node.mark.facts(node.tree.label))
    }

    fn party_facts(&self, me: &Leader) -> PartyFacts {
        let searching = me.clock < me.told.search_rounds();
        let procedure = if searching { SEARCH } else { GATHER };
        running(procedure, Some(me.tree.label))
    }
}
