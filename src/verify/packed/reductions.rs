//! The ways in which a search may skip states. `docs/reductions.md` says why each is sound.

/// Which reductions a search may use. One that the algorithm's claims do not support is not applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Reductions {
    /// A step that commutes with all others is taken first and alone, and if it can be, with the one before it.
    pub(crate) partial_order: bool,
    /// States count robots, and do not say which they are.
    pub(crate) robot_ids: bool,
    /// A sweep decides the order of a node's ports only when a robot asks.
    pub(crate) lazy_ports: bool,
    /// What differs only in the names of nodes, ports and labels is searched once.
    pub(crate) symmetry: bool,
    /// `prove` first tries charts that keep nothing of what a party only glanced at. A state that is finished
    /// either way is finished for both, so checkpoints and reports leave this out.
    #[serde(skip)]
    pub(crate) glances: bool,
}

impl Reductions {
    pub(crate) const ALL: Self =
        Self { partial_order: true, robot_ids: true, lazy_ports: true, symmetry: true, glances: true };
    pub(crate) const NONE: Self =
        Self { partial_order: false, robot_ids: false, lazy_ports: false, symmetry: false, glances: false };
}
