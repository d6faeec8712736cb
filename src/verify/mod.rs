//! Exhaustive searches: the actor model, fair cycles, the packed engine, sweeps and the any-graph proof.

pub(crate) mod actor;
#[cfg(test)]
mod adversary_tests;
#[cfg(test)]
mod company_tests;
mod confirm;
mod engine;
pub(crate) mod fair;
mod findings;
mod limits;
pub(crate) mod longest;
pub(crate) mod packed;
pub(crate) mod prove;
#[cfg(test)]
mod random;
mod shard;
mod shrink;
pub(crate) mod steps;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;
mod trust;

pub(crate) use engine::{Engine, Searched};
pub use findings::Verdict;
pub(crate) use findings::{Findings, Longest, Slowest};
pub(crate) use limits::{Cutoff, Limits, peak_memory, resident_memory};
pub(crate) use shard::Shard;
pub(crate) use shrink::{Shrunk, shrink};
pub(crate) use trust::Trust;
