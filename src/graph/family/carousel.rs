//! `carousel:G`: the same G² robots fill a ring G times, and each time hold up the queue in one host.
//!
//! The host is a path at rest. In each turn a *blocker* fills a ring, explores the host for twice the ring's
//! length, and collapses into it. Behind it in the queue waits a small *decoy*, which its *heir* has locked.
//! The host's party takes the blocker's robots, meets that decoy, finds it doomed, and gives them away. So
//! they fall to the heir, which has waited for the decoy all along, and it is the blocker of a later turn.

use super::gadget::{Layout, Ring};

/// A larger member would come too near the limit on nodes.
pub(super) const MOST_TURNS: u64 = 2_000;
/// This many loads of robots go round at once, so that a blocker is always ready.
const RINGS: u32 = 6;

pub(super) fn layout(turns: u32) -> Layout {
    let mut layout = Layout::default();
    let load = turns * turns;
    // Blockers of doubling size keep the queue busy while the first rings are filled.
    let warm_up = load.ilog2() - 3;
    let all_turns = warm_up + turns;
    let mut rings: Vec<Ring> = (0..RINGS).map(|_| layout.ring(load, turns / RINGS + 1)).collect();
    let host = layout.stem(load + 4 * all_turns, 0);

    // The host's tip moves on through each decoy that gives its place to a blocker.
    let (mut host_tip, mut last_heir) = (host.last, None);
    for turn in 0..all_turns {
        let blocker = match turn.checked_sub(warm_up) {
            None => layout.stem(8 << turn, 1).last,
            Some(loaded) => {
                let start = last_heir.unwrap_or_else(|| layout.stem(loaded + 1, load + 1).last);
                layout.lead_through(start, &mut rings[(turn % RINGS) as usize])
            }
        };
        layout.join(blocker, host.node((2 * turn).saturating_sub(1)));

        let decoy_size = 3 * turn + 6;
        let (decoy, heir) = (layout.stem(decoy_size, 1), layout.stem(decoy_size + 3, 1));
        layout.join(decoy.last, host.node(2 * turn));
        layout.join(heir.last, decoy.first);
        if (warm_up + RINGS - 1..all_turns - 1).contains(&turn) {
            layout.join(host_tip, decoy.node(2));
            (host_tip, last_heir) = (decoy.node(1), Some(decoy.first));
        } else {
            layout.siding(decoy.first, decoy_size + 1);
        }
    }
    layout.shut(rings);
    layout.make_room(host_tip);
    layout
}
