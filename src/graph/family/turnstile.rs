//! `turnstile:L`: rings play a knock-out tournament of L rounds, and each loser queues in one host.
//!
//! A player fills its ring and meets whatever lies behind the exit. That is the ring of its next opponent,
//! or, in the round that it is to lose, the host: a long path at rest. There it waits for its turn to explore,
//! and meanwhile its opponent locks it. So its robots go to the opponent and not to the host, and they pay
//! for another trip in the next round. The host serves the same share of all robots L times.

use super::gadget::{Layout, Ring};

/// The next member has too many nodes.
pub(super) const MOST_LEVELS: u64 = 9;
/// Tournaments are played side by side, so that the host is small among all the robots.
const TOURNAMENTS: u32 = 8;

pub(super) fn layout(levels: u32) -> Layout {
    let mut layout = Layout::default();
    let (field, players) = (1 << levels, TOURNAMENTS << levels);
    // The rings are of nearly one size, and the later of two wins.
    let ring_size = |player: u32| 2 * players + player;
    let wins = |player: u32| player.trailing_ones().min(levels);
    let mut rings: Vec<Ring> =
        (0..players).map(|player| layout.ring(ring_size(player), levels + 1)).collect();

    // A winner takes over the rings of all whom it has beaten, directly or not, and comes out of the last.
    let mut ways_out = Vec::new();
    for player in 0..players {
        let home = rings[player as usize].next_door();
        layout.place(home.entry, ring_size(player) + 1);
        let beaten = (player + 1 - (1 << wins(player))..player).rev();
        ways_out
            .push(beaten.fold(home.exit, |node, ring| layout.lead_through(node, &mut rings[ring as usize])));
    }
    layout.shut(rings);

    // The host is just larger than the largest loser, with whatever that one has gained.
    let largest_loser: u32 = (players - field..players - field / 2).map(ring_size).sum();
    let host_size = largest_loser + field * (levels + 1) + 1;
    let host = layout.path(host_size + field);
    layout.place(host.first, host_size);
    let losers = (0..levels).flat_map(|round| (0..players).filter(move |&player| wins(player) == round));
    for (place, loser) in (0..).zip(losers) {
        layout.join(ways_out[loser as usize], host.node(place));
    }

    // The last champion ends at the host, and the others have room for the robots that they have left.
    layout.join(ways_out[players as usize - 1], host.first);
    for champion in (0..players - 1).filter(|&player| wins(player) == levels) {
        layout.siding(ways_out[champion as usize], field);
    }
    layout
}
