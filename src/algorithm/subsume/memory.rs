//! What robots hold: a fixed set of labels, counts, ports and flags.

use crate::{Bookmark, Label, Port};

/// Whether a node is the tip of its tree, the node on top of the DFS stack, with the growth halted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Head {
    /// Not a tip, or the tip of a tree that is growing.
    #[default]
    Open,
    /// The tree's unsettled robots have met another tree and will come back.
    Blocked,
    /// The tree has no unsettled robots of its own.
    Resting,
}

/// The weight of a tree: its number of nodes, or the sum of their degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Size(pub(super) u32);

/// One pointer of a path that leads from a tree's root out of the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Trail {
    pub(super) port: Port,
    /// This is the path's last pointer: the node behind it is in another tree.
    pub(super) exits: bool,
}

/// What a settled robot of [`Subsume`](super::Subsume) holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Settled {
    pub(super) label: Label,
    /// `None` at the root.
    pub(super) parent: Option<Port>,
    /// The port by which the traversal last went on, or `None` if it ended here.
    pub(super) child: Option<Port>,
    pub(super) rank: Size,
    /// At most the tree's size, and exactly that on a doomed node and on a halted tip.
    pub(super) stamp: Size,
    pub(super) head: Head,
    /// On the tip: a larger traversal will take this tree apart.
    pub(super) locked: bool,
    /// The tree is going to be taken apart.
    pub(super) doomed: bool,
    /// The way home for the explorers of the named traversal.
    pub(super) retrace: Option<(Trail, Label)>,
    /// The way out for the robots of a collapse.
    pub(super) collapse: Option<Trail>,
    /// How many guests rely on this robot staying where it is.
    pub(super) pins: u32,
    /// A rider has stepped off this node and will be back in a moment.
    pub(super) ferry: bool,
}

impl Settled {
    /// The number of fields when every option is filled. A leader holds fewer.
    pub(super) const FIELDS: u64 = 19;

    pub(super) fn new(label: Label, parent: Option<Port>, size: Size) -> Self {
        Self {
            label,
            parent,
            child: None,
            rank: size,
            stamp: size,
            head: Head::Open,
            locked: false,
            doomed: false,
            retrace: None,
            collapse: None,
            pins: 0,
            ferry: false,
        }
    }

    /// The traversal has gone back to the parent, and will not come here again.
    pub(super) fn is_finished(&self) -> bool {
        self.parent.is_some() && self.child == self.parent
    }

    /// Whoever dooms a node knows the tree's true size, and leaves it for later visitors.
    pub(super) fn doom(&mut self, size: Size) {
        self.doomed = true;
        self.stamp = size;
    }
}

/// What the leader of a party of [`Subsume`](super::Subsume) holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Leader {
    /// Its own tree. A rider has none, and goes by its host's label.
    pub(super) label: Label,
    /// The size of its own tree.
    pub(super) size: Size,
    pub(super) phase: Phase,
}

/// What an explorer found out about its host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Finding {
    Larger,
    /// Smaller, but already claimed: by another locker, or by its own collapse.
    Doomed,
}

/// A tree that this party alone may take apart, with its true size.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Victim {
    pub(super) label: Label,
    pub(super) size: Size,
}

/// What an explorer that leaves no pointers remembers of the node on which it met its host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Junction {
    /// No two nodes of a tree have the same.
    pub(super) rank: Size,
    /// The junction's port that leads to the own tip.
    pub(super) home: Bookmark,
}

/// Why a party walks over a whole tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Errand {
    /// To tell each node of the victim that it is doomed.
    Inform(Victim),
    /// Collapse_Into_Child: to collect the victim's robots.
    IntoChild(Victim),
    /// Collapse_Into_Parent: to collect the robots of its own tree.
    IntoParent { host: Label },
}

/// Where a party is on an errand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Leg {
    /// On the way up to the root, where every tour starts.
    ToRoot,
    /// Behind a port that may or may not lead to a child.
    Probe,
    /// Back from such a port.
    Back,
    /// Done with all children of this node.
    Leave,
    /// On the collapse path, after the tour.
    Sweep,
    /// On a node that it has yet to go below.
    Enter,
}

/// What a party will do on the node that it is at or heading for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    /// On its source, with the first robot settled.
    Depart,
    Forward,
    Backtrack,
    /// Stepping back from the junction to mark its own tip.
    Block {
        host: Label,
    },
    /// Going up to the host's root, starting at the junction.
    Climb {
        host: Label,
        at_junction: bool,
    },
    /// Going down to the host's tip. When probing, the node may not be the host's at all.
    Descend {
        host: Label,
        probing: bool,
    },
    /// Going back up to the host's root, where the way home starts.
    Ascend {
        host: Label,
        finding: Finding,
    },
    /// Following its retrace pointers.
    Retrace {
        host: Label,
        finding: Finding,
    },
    /// Back on its own tip.
    Home {
        host: Label,
        finding: Finding,
    },
    /// Stepping to the junction to take its pin away.
    Unpin {
        host: Label,
    },
    /// Going down to the tip that it has locked, or waiting there.
    Await {
        victim: Victim,
        informed: bool,
    },
    Tour {
        errand: Errand,
        leg: Leg,
    },
    /// Back on its own tip, holding no pin.
    Rejoin,
    /// On the junction, to become a rider.
    Board,
    /// A rider on a node that it has pinned.
    Ride,
    /// A rider behind a `child` port, looking for the next node to pin.
    Reach {
        upward: bool,
    },
    /// A rider back on the node that it reached from.
    Fetch {
        found: bool,
    },
    /// Back on the junction, to explore from there. This and what follows take the place of `Climb`,
    /// `Descend`, `Ascend`, `Retrace` and `Await` where explorers do not queue.
    Scout {
        host: Label,
    },
    /// Going down to the host's tip. When probing, the node may not be the host's at all.
    Down {
        host: Label,
        junction: Junction,
        probing: bool,
    },
    /// Going back up to the junction.
    Up {
        host: Label,
        junction: Junction,
        finding: Finding,
    },
    /// Waiting on the tip that it has locked.
    Hold {
        victim: Victim,
        junction: Junction,
    },
    /// Going back up to the junction with the lock.
    Withdraw {
        victim: Victim,
        junction: Junction,
    },
}
