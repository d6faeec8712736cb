//! Determine_Master (Algorithm 4), read off one state.
//!
//! The paper compares two times: t1, when a traversal's explorers come home from a larger parent, and
//! t2, when a child locks it. The earlier one decides its *heir*: the parent if t1 < t2, and the child
//! if t2 < t1. (The paper prints the first condition twice.) A state shows which has come first, if
//! either has, and nothing undoes it. The master is found by following heirs to one that has none.
//!
//! So the robots of a tree always reach its predicted master. That master may itself get an heir
//! later. It cannot once every tree outside its component is smaller and has no unsettled robots:
//! then the prediction is final, and the robots end the run in the master's tree.

use std::collections::{BTreeMap, BTreeSet};

use super::Scene;
use super::forest::{Forest, part_in_meeting};
use crate::Label;
use crate::algorithm::subsume::describe::Part;

/// A master and the traversals that are bound to be subsumed into it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Prediction {
    pub(super) master: Label,
    /// In order, and not empty.
    pub(super) bound: Vec<Label>,
    /// No schedule can subsume the master any more.
    pub(super) is_final: bool,
}

/// In order of the masters. A traversal that is bound to nobody is its own master, for now. One
/// whose heirs run in a circle, which takes a flaw, has none.
pub(super) fn determine_masters(scene: &Scene<'_>, forest: &Forest) -> Vec<Prediction> {
    let subsumptions =
        scene.parties().filter_map(|party| part_in_meeting(&party)).filter_map(Part::subsumption);
    let heirs: BTreeMap<_, _> = subsumptions.map(|(heir, loser)| (loser, heir)).collect();
    let mut losers = BTreeMap::<Label, Vec<Label>>::new();
    heirs.iter().for_each(|(&loser, &heir)| losers.entry(heir).or_default().push(loser));
    let masters: Vec<_> = losers.keys().copied().filter(|heir| !heirs.contains_key(heir)).collect();
    // An heir, or the tree that collapses into it, has unsettled robots. So a second master rules it out.
    let alone = masters.len() == 1;
    let predict = |master| {
        let (mut component, mut next) = (BTreeSet::new(), vec![master]);
        while let Some(member) = next.pop() {
            component.insert(member);
            next.extend(losers.remove(&member).unwrap_or_default());
        }
        let is_final = alone && is_unrivalled(scene, forest, master, &component);
        component.remove(&master);
        Prediction { master, bound: component.into_iter().collect(), is_final }
    };
    masters.into_iter().map(predict).collect()
}

fn is_unrivalled(scene: &Scene<'_>, forest: &Forest, master: Label, component: &BTreeSet<Label>) -> bool {
    let top = forest.get(master).map(|tree| tree.standing());
    let parked = scene.nodes().filter(|node| node.parked() > 0).map(|node| node.memory().label);
    let mut unsettled = scene.parties().map(|party| party.memory().label).chain(parked);
    unsettled.all(|tree| component.contains(&tree)) && forest.iter().all(|tree| Some(tree.standing()) <= top)
}
