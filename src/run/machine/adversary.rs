//! What the liars do in a single run, and which edges go missing. The seed decides both.
//!
//! Each choice is a hash of the seed and of the situation at hand. At first the time is part of that too. From some
//! time on it is not, so that the adversary keeps to one strategy, and a run in rounds can come back to a state.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::graph::NodeId;
use crate::kernel::{RobotId, Step, System, World};
use crate::rng::Rng;

/// Keeps these choices unrelated to the schedule that the same seed makes.
const ADVERSARY_STREAM: u64 = 0x7768_696d_7369_6361;

#[derive(Clone, Debug, Default, Hash)]
pub(super) struct Choices {
    seed: u64,
    /// The time from which the choices no longer change.
    horizon: u64,
    /// The present time, or the horizon if that is earlier.
    time: u64,
    /// Whether a liar acts alike on all nodes and at all times.
    is_steady: bool,
}

impl Choices {
    /// The choices of one run, with the steps in which it picks as many liars as `system` allows.
    pub(super) fn draw(system: &System, seed: u64) -> (Self, Vec<Step>) {
        let (mut rng, mut robots) = (Rng::new(seed ^ ADVERSARY_STREAM), system.instance.ids());
        rng.shuffle(&mut robots);
        robots.truncate(system.adversary.byzantine as usize);
        let lies = system.protocol.lies().len();
        let picks =
            robots.into_iter().map(|robot| Step::Corrupt { robot, lie: rng.below(lies) as u32 }).collect();
        let is_steady = rng.below(2) == 0;
        let horizon = if is_steady { 0 } else { rng.below(4 * system.graph().node_count()) as u64 };
        (Self { seed: rng.next_u64(), horizon, time: 0, is_steady }, picks)
    }

    pub(super) fn set_time(&mut self, time: u64) {
        self.time = time.min(self.horizon);
    }

    fn about(&self, situation: impl Hash) -> Rng {
        Rng::new(FxBuildHasher.hash_one((self.seed, self.time, situation)))
    }

    /// A liar's turn, unless it lets that pass. Its port is drawn relative to the one that it came in by.
    pub(super) fn lie(&self, system: &System, world: &World, node: NodeId, robot: RobotId) -> Option<Step> {
        let (party, degree) = (world.nodes[node.index()].party(robot)?, system.graph().degree(node));
        let (mut rng, lies) =
            (self.about((robot, (!self.is_steady).then_some(node))), system.protocol.lies());
        let (lie, onward) = (rng.below(lies.len()), rng.below(degree as usize + 1) as u32);
        let port = (onward < degree).then(|| (party.entry.map_or(0, |entry| entry.0 + 1) + onward) % degree);
        (port.is_some() || lies[lie] != party.memory).then_some(Step::Lie { robot, lie: lie as u32, port })
    }

    /// An edge to take away before a step on this node, which would use it.
    pub(super) fn cut(&self, system: &System, world: &World, node: NodeId, step: Step) -> Option<Step> {
        let mut rng = self.about((node, step.robot(), world.extensions.missing.len()));
        let cuts = (system.has_cuts_left(world) && rng.below(2) == 0).then(|| system.cuts(world, &[step]))?;
        cuts.get(rng.below(cuts.len().max(1))).copied()
    }
}
