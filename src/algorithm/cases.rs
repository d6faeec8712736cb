//! Short ways to declare a transition function's cases, its claims and its parties' facts.

use crate::{Claims, Label, PartyFacts};

/// Labels are only compared, and ports stay on their nodes.
pub(super) fn symmetric() -> Claims {
    let mut claims = Claims::default();
    (claims.ordered_labels, claims.local_ports) = (true, true);
    claims
}

/// A party that is in this procedure, on behalf of this tree.
pub(super) fn running(procedure: &'static str, tree: Option<Label>) -> PartyFacts {
    let mut facts = PartyFacts::default();
    (facts.procedure, facts.tree) = (procedure, tree);
    facts
}

/// Each line gives a case, its procedure, its name and its phrase. Defines the enum `Case`, and the table
/// `BRANCHES` that it indexes.
macro_rules! branches {
    ($($case:ident: $procedure:ident $name:literal $phrase:literal $($mark:ident)?;)*) => {
        /// A step that takes several cases is told in this order.
        #[derive(Clone, Copy)]
        pub(super) enum Case { $($case),* }

        pub(super) const BRANCHES: &[Branch] = &[$(Branch::new($procedure, $name, $phrase)$(.$mark())?),*];
    };
}

pub(super) use branches;
