//! One step: finds out where the party stands, and hands it to the procedure that it is in.

use super::memory::{Leader, Phase, Settled};
use super::rules::Rules;
use super::visit::{Visit, step_back};
use super::{describe, grow};
use crate::{Action, Here};

#[inline]
pub(super) fn step(rules: Rules, me: &mut Leader, here: &mut Here<'_, Settled>) -> Action {
    let found = here.settled().copied();
    if describe::relies_on(me).is_some_and(|tree| found.is_none_or(|node| node.label != tree)) {
        // Only a flaw can strand a party outside the tree that it is following. It has no way back.
        return Action::Stay;
    }
    let Some(node) = found else {
        return match me.phase {
            Phase::Forward => grow::settle(rules, me, here),
            _ => step_back(rules, me, here),
        };
    };
    let mut visit = Visit { rules, me, node, entry: here.entry(), here };
    let action = visit.act();
    let written = visit.node;
    if written != node
        && let Some(memory) = here.settled_mut()
    {
        *memory = written;
    }
    action
}
