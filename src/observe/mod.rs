//! The wait-for graph and the general invariants. They read the whole world from outside, and never
//! feed back into it.

mod breach;
mod gather;
mod waits;

pub(crate) use breach::Breach;

pub(crate) use crate::world::{PartyView, Snapshot, Status};
