//! The memories of `subsume-linear`, as terms of `proofs/coq/Linear/Step/Memory.v`.
//!
//! The number 7 is written `n7`, which the file that holds the terms must define. Coq's numbers are
//! unary, and named ones share their tails.

use super::super::Subsume;
use super::super::memory::{Errand, Junction, Leader, Phase, Settled, Trail, Victim};
use crate::{Bookmark, Port};

/// Stands for what only queueing explorers hold. Coq has no such name, so it refuses the file.
const FOREIGN: &str = "not_of_subsume_linear";

impl Subsume {
    /// A term of type `Settled`.
    pub(crate) fn settled_in_coq(node: &Settled) -> String {
        let Settled {
            label,
            parent,
            child,
            rank,
            stamp,
            head,
            locked,
            doomed,
            retrace,
            collapse,
            pins,
            ferry,
        } = *node;
        if retrace.is_some() {
            return FOREIGN.to_owned();
        }
        let option = |term: Option<String>| term.map_or("None".to_owned(), |term| format!("(Some {term})"));
        let [parent, child] =
            [parent, child].map(|port| option(port.map(|port| format!("n{}", port.number()))));
        let collapse =
            option(collapse.map(|Trail { port, exits }| format!("(trail n{} {exits})", port.number())));
        let (rank, stamp) = (rank.0, stamp.0);
        format!(
            "settled n{label} {parent} {child} n{rank} n{stamp} {head:?} {locked} {doomed} {collapse} n{pins} {ferry}"
        )
    }

    /// A term of type `Leader`. No algorithm can read a bookmark, so the caller has to.
    pub(crate) fn leader_in_coq(
        &Leader { label, size, phase }: &Leader,
        read: fn(Bookmark) -> Port,
    ) -> String {
        let at = |Junction { rank, home }| format!("(junction n{} n{})", rank.0, read(home).number());
        let prey = |Victim { label, size }| format!("(victim n{label} n{})", size.0);
        let phase = match phase {
            Phase::Depart
            | Phase::Forward
            | Phase::Backtrack
            | Phase::Rejoin
            | Phase::Board
            | Phase::Ride => {
                format!("{phase:?}")
            }
            Phase::Block { host } => format!("Block n{host}"),
            Phase::Scout { host } => format!("Scout n{host}"),
            Phase::Down { host, junction, probing } => format!("Down n{host} {} {probing}", at(junction)),
            Phase::Up { host, junction, finding } => format!("Up n{host} {} {finding:?}", at(junction)),
            Phase::Hold { victim, junction } => format!("Hold {} {}", prey(victim), at(junction)),
            Phase::Withdraw { victim, junction } => format!("Withdraw {} {}", prey(victim), at(junction)),
            Phase::Home { host, finding } => format!("Home n{host} {finding:?}"),
            Phase::Unpin { host } => format!("Unpin n{host}"),
            Phase::Tour { errand: Errand::IntoChild(victim), leg } => {
                format!("Tour (IntoChild {}) {leg:?}", prey(victim))
            }
            Phase::Tour { errand: Errand::IntoParent { host }, leg } => {
                format!("Tour (IntoParent n{host}) {leg:?}")
            }
            Phase::Reach { upward } => format!("Reach {upward}"),
            Phase::Fetch { found } => format!("Fetch {found}"),
            Phase::Tour { errand: Errand::Inform(_), .. }
            | Phase::Climb { .. }
            | Phase::Descend { .. }
            | Phase::Ascend { .. }
            | Phase::Retrace { .. }
            | Phase::Await { .. } => FOREIGN.to_owned(),
        };
        format!("leader n{label} n{} ({phase})", size.0)
    }
}
