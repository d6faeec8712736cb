//! The algorithm seen from outside, in the paper's terms. None of this is known to a robot.
//!
//! | file | what it reads off a state or a run |
//! |---|---|
//! | `forest`, `labels` | the trees with their true sizes, and sets of their names |
//! | `invariants` | what must hold of them, of the locks and of the meeting graph (Definition 1) |
//! | `master`, `meeting_tree` | Determine_Master (Algorithm 4) and the meeting tree (Definitions 2 and 3) |
//! | `words` | the same, for stories |
//! | `abstraction`, `refinement`, `coq` | the states and steps of the protocol that Coq knows |
//! | `gallina` | the memories of `subsume-linear`, as Coq has them |

mod abstraction;
mod coq;
mod forest;
mod gallina;
mod invariants;
mod labels;
mod master;
mod meeting_tree;
mod refinement;
#[cfg(test)]
mod tests;
pub(super) mod words;

pub(super) use invariants::invariants;
pub(crate) use refinement::Observations;

use super::memory::{Leader, Settled};

type Scene<'a> = crate::Scene<'a, Settled, Leader>;
type Party<'a> = crate::SeenParty<'a, Settled, Leader>;
type Step = crate::SeenStep<Settled, Leader>;
