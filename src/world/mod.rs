//! Robots, parties, the barrier and the [`Algorithm`] trait.

mod algorithm;
mod bookmark;
mod facts;
mod here;
mod ids;
mod instance;
mod members;
mod memory;
mod node;
mod placement;
mod property;
mod protocol;
mod system;

pub use crate::graph::Port;
pub use algorithm::{Algorithm, Branch, Claims};
pub(crate) use algorithm::{launch, transition};
pub use bookmark::Bookmark;
pub(crate) use facts::{Awaits, Head, Role};
pub use facts::{NodeFacts, PartyFacts};
pub use here::{Action, Here};
pub(crate) use here::{Effects, Fault, Outcome, PortOracle, Ports, Situation};
pub use ids::Label;
pub(crate) use ids::RobotId;
pub use instance::Instance;
pub(crate) use instance::Source;
pub(crate) use members::Members;
pub use memory::{Budget, Memory, Scale};
pub(crate) use memory::{Field, Footprint, digits};
pub(crate) use node::{Node, Party, Traveller, Turn};
pub use property::Property;
pub(crate) use property::PropertySet;
pub(crate) use protocol::{Held, LeaderMemory, Protocol, SettledMemory};
pub(crate) use system::{Deed, Event, Grain, Step, System, World};
