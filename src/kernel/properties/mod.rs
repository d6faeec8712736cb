//! What should hold of every state. Properties read a state from outside, and nothing flows back to a robot.
//!
//! | file | job |
//! |---|---|
//! | `property` | the names of properties |
//! | `snapshot`, `gather` | a state in the form that all properties read |
//! | `violation`, `waits` | the general invariants, and the wait-for graph |
//! | `goal` | an algorithm's own goal |
//! | `invariant`, `scene`, `places` | an algorithm's own invariants, and what they see |

mod gather;
mod goal;
mod invariant;
mod places;
mod property;
mod scene;
mod snapshot;
mod violation;
mod waits;

pub(crate) use goal::Condition;
pub use goal::Goal;
pub use invariant::Invariant;
pub(crate) use invariant::Invariants;
pub use places::{GraphNode, SeenRobot};
pub use property::Property;
pub(crate) use property::PropertySet;
pub(crate) use scene::{Change, LazyEdges, UntypedScene};
pub use scene::{Scene, SeenNode, SeenParty, SeenStep, SeenTurn};
pub(crate) use snapshot::{LookView, NodeView, PartyView, RobotView, Role, Snapshot, Status};
pub(crate) use violation::Violation;
