//! The commands as functions, and the algorithms by name. The command line adds only options and words.

mod catalog;
mod input;
mod replay;
mod report;
mod searches;
#[cfg(test)]
mod tests;

pub(crate) use catalog::{Catalog, Choice};
pub use replay::{Replay, replay};
pub use report::Report;
pub(crate) use searches::proof_assumptions;
pub use searches::{check, prove, sweep};
