//! The cases of the transition function, each with the words that tell it.

use std::sync::LazyLock;

use super::rules::Rules;
use crate::Branch;
use crate::algorithm::cases::branches;

pub(super) const DFS: &str = "DFS";
pub(super) const EXPLORATION: &str = "Exploration";
pub(super) const INTO_CHILD: &str = "Collapse_Into_Child";
pub(super) const INTO_PARENT: &str = "Collapse_Into_Parent";
pub(super) const PARENT_COLLAPSING: &str = "Parent_Is_Collapsing";
pub(super) const TOUR: &str = "Tree_Tour";
pub(super) const RIDE: &str = "Ride";

// The commuting cases belong to the party that grows a tree or holds its lock, and read only the shape
// of that tree and the party's own marks. While `lock-uniqueness` and `locked-tree-frozen` hold, nobody
// else can change either.
branches! {
    Depart: DFS "depart" "sets out from its source";
    Settle: DFS "settle" "finds the node free";
    Finish: DFS "finish" "has no robots left, so its tree rests";
    Revisit: DFS "revisit" "finds its own tree and backtracks" commuting;
    Advance: DFS "advance" "goes on to the next port";
    Meet: EXPLORATION "meet" "meets {host} and pins the junction";
    Block: EXPLORATION "block" "marks its own tip as blocked";
    Climb: EXPLORATION "climb" "leaves a retrace pointer in {host}";
    Queue: EXPLORATION "queue" "waits behind other explorers of {host}";
    Descend: EXPLORATION "descend" "follows the child pointer of {host}";
    DescendUp: EXPLORATION "descend-up" "finds this subtree of {host} finished";
    Misstep: EXPLORATION "misstep" "finds no child of {host} here and steps back";
    LargerOnClimb: EXPLORATION "larger-on-climb" "sees that {host} is larger";
    LargerOnDescent: EXPLORATION "larger-on-descent" "sees that {host} is larger";
    DoomedOnClimb: EXPLORATION "doomed-on-climb" "learns that {host} is going to collapse";
    DoomedOnDescent: EXPLORATION "doomed-on-descent" "learns that {host} is going to collapse";
    ToJunction: EXPLORATION "to-junction" "heads back to the junction in {host}";
    LeaveHost: EXPLORATION "leave-host" "knows the junction by its rank, and leaves {host}";
    Ascend: EXPLORATION "ascend" "heads back to the root of {host}";
    Retrace: EXPLORATION "retrace" "clears its retrace pointer in {host}";
    LockResting: EXPLORATION "lock-resting" "locks the resting tip of {host}";
    LockBlocked: EXPLORATION "lock-blocked" "locks the blocked tip of {host}";
    ToTip: EXPLORATION "to-tip" "heads back to the tip of {host}" commuting;
    AwaitExplorers: EXPLORATION "await-explorers" "waits for the explorers of {host} to return";
    FindLocked: INTO_CHILD "find-locked" "comes home to find its own tip locked";
    Unpin: INTO_CHILD "unpin" "takes its pin off the junction";
    IntoChild: INTO_CHILD "begin" "begins to collapse {host}";
    Withdraw: INTO_CHILD "withdraw" "dooms this node of {host} on its way back to the junction";
    UnpinVictim: INTO_CHILD "unpin-victim" "takes its pin off the junction in {host}";
    RiseInVictim: INTO_CHILD "rise" "leaves a collapse pointer";
    Yield: INTO_CHILD "yield" "leaves its robots on its locked tip for the locker";
    Resume: INTO_CHILD "resume" "resumes its DFS";
    IntoParent: INTO_PARENT "begin" "comes home and begins to collapse into {host}";
    Rise: INTO_PARENT "rise" "leaves a collapse pointer";
    AwaitRoot: INTO_PARENT "await-root" "waits for the explorers that hold its root";
    RootFree: INTO_PARENT "root-free" "starts to collect its tree from the root";
    Abandon: PARENT_COLLAPSING "abandon" "comes home and leaves its own tree to join the collapse of {host}";
    ToRoot: TOUR "to-root" "heads for the root" commuting;
    Enter: TOUR "enter" "tours this node" commuting;
    Doom: TOUR "doom" "marks this node as doomed";
    AwaitGuests: TOUR "await-guests" "waits for guests that may be below this node";
    NoGuests: TOUR "no-guests" "finds this node unpinned";
    Probe: TOUR "probe" "looks for a child behind the next port" commuting;
    Bounce: TOUR "bounce" "finds no child here and steps back" commuting;
    Informed: TOUR "informed" "has informed this subtree" commuting;
    AwaitPins: TOUR "await-pins" "waits for guests to unpin this node";
    Collect: TOUR "collect" "collects this node";
    Pass: TOUR "pass" "leaves this node of the collapse path for later";
    Sweep: TOUR "sweep" "sweeps up this node of the collapse path";
    Board: RIDE "board" "joins {host}";
    Reach: RIDE "reach" "reaches towards the head of {host}";
    Pin: RIDE "pin" "pins this node of {host}";
    Miss: RIDE "miss" "finds no child of {host} here and steps back";
    Release: RIDE "release" "unpins the node behind it";
    Merge: RIDE "merge" "waits to be taken along by the rider ahead";
    ParkDoomed: RIDE "park-doomed" "waits to collapse with {host}";
    ParkBlocked: RIDE "park-blocked" "waits on the blocked tip of {host}";
    Wake: RIDE "wake" "wakes the resting {host} and continues its DFS";
}

/// The cases that only one of the two kinds of exploration can take, as bits.
const QUEUEING: u64 = {
    use Case::*;
    bits(&[Climb, Queue, LargerOnClimb, DoomedOnClimb, Ascend, Retrace, ToTip, AwaitRoot, ToRoot, Informed])
};
const LINEAR: u64 = {
    use Case::*;
    bits(&[ToJunction, LeaveHost, Withdraw, UnpinVictim, RiseInVictim, AwaitGuests, NoGuests])
};

const fn bits(cases: &[Case]) -> u64 {
    match cases {
        [first, rest @ ..] => 1 << *first as u8 | bits(rest),
        [] => 0,
    }
}

/// The cases that these rules can take.
pub(super) fn table(rules: Rules) -> &'static [Branch] {
    static TABLES: LazyLock<[Vec<Branch>; 2]> = LazyLock::new(|| {
        [LINEAR, QUEUEING].map(|absent| {
            (0..).zip(BRANCHES).filter(|(bit, _)| absent >> bit & 1 == 0).map(|(_, branch)| *branch).collect()
        })
    });
    &TABLES[usize::from(rules.is_linear())]
}

impl Case {
    /// Its place in the [`table`].
    #[inline]
    pub(super) fn number(self, rules: Rules) -> u8 {
        let among = |absent: u64| (!absent & ((1 << self as u8) - 1)).count_ones() as u8;
        if rules.is_linear() { among(QUEUEING) } else { among(LINEAR) }
    }
}
