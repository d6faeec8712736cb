//! The reductions that a user can switch off.

use super::Shortcut;

/// Which reductions a search is permitted. It uses one only where the table says that it is sound.
///
/// Checkpoints and the reports of shards store these fields by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Reductions {
    /// Sleep sets, ample sets, and fewer orders of arrival.
    pub(crate) partial_order: bool,
    /// Robot counts.
    pub(crate) robot_ids: bool,
    pub(crate) lazy_ports: bool,
    /// Renaming, automorphisms, and the order of IDs.
    pub(crate) symmetry: bool,
    /// A state that is finished with glances is finished without, and the reverse, so this is not stored.
    #[serde(skip)]
    pub(crate) glances: bool,
}

impl Default for Reductions {
    fn default() -> Self {
        Self::ALL
    }
}

impl Reductions {
    pub(crate) const ALL: Self =
        Self { partial_order: true, robot_ids: true, lazy_ports: true, symmetry: true, glances: true };
    pub(crate) const NONE: Self =
        Self { partial_order: false, robot_ids: false, lazy_ports: false, symmetry: false, glances: false };

    pub(super) fn permit(self, shortcut: Shortcut) -> bool {
        use Shortcut::*;
        match shortcut {
            SleepSets | AmpleSets | OrderedArrivals | PromptArrivals | LateArrivals => self.partial_order,
            RobotCounts => self.robot_ids,
            LazyPorts | LazyEdges => self.lazy_ports,
            Renaming | Automorphisms | IdOrder => self.symmetry,
            Glances => self.glances,
            PartyGrain | PackedSearch | PackedStates | InternedStates | IsomorphicGraphs | AnyGraph
            | Unfolding | LongestPath | FlatRunner | Screening => true,
        }
    }
}
