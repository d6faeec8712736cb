//! Sizes, subsumptions, Determine_Master and the meeting tree, in words.

use std::fmt::Display;

use super::forest::Forest;
use super::master::determine_masters;
use super::meeting_tree::{Class, Component, MeetingTree};
use super::{Scene, Step};
use crate::algorithm::subsume::describe::{Part, Role};
use crate::algorithm::subsume::rules::Rules;

pub(in crate::algorithm::subsume) const GLOSSARY: &[(&str, &str)] = &[
    (
        "tip",
        "a tree's own head; blocked while its party is in another tree, and resting once all have settled",
    ),
    ("host", "the tree that a party has met, and in which it is a guest"),
    ("pin", "a guest's claim on a node, which keeps the robot there from being collected"),
    ("doom", "to tell a node that its tree will collapse"),
    ("stamp", "the size that a node knows its tree to have at least"),
    ("lift", "to unsettle a robot and take it along"),
];

/// Says so if this step lifted the last robot of a tree.
pub(in crate::algorithm::subsume) fn subsumption(step: &Step) -> Option<String> {
    let [before, after] = step.leader().map(Part::of);
    let is_over = before.role != after.role && before.role != Role::Locking;
    let (winner, loser) = before.subsumption().filter(|_| is_over)?;
    Some(format!("DFS {winner} has subsumed DFS {loser}"))
}

/// What an explorer compares on a node of its host.
pub(in crate::algorithm::subsume) fn comparison(step: &Step, rules: Rules) -> Option<String> {
    let ([me, _], [node, _]) = (step.leader(), step.settled());
    let part = Part::of(me);
    let node = node.filter(|node| part.role == Role::Exploring && part.host == Some(node.label))?;
    let (host, size, rank, stamp) = (node.label, me.size.0, node.rank.0, node.stamp.0);
    let shown = if rules.goes_by_rank(node) {
        format!("the node's rank, {rank}, although the node knows that DFS {host} has size {stamp} or more")
    } else {
        format!("that of DFS {host}, which the node knows to be {stamp} or more")
    };
    let tie = format!("; the sizes tie, and the labels are {} and {host}", me.label);
    let doom = format!("; the node is marked, as DFS {host} is going to collapse");
    let notes = [(size == if rules.goes_by_rank(node) { rank } else { stamp }, tie), (node.doomed, doom)]
        .into_iter()
        .filter(|note| note.0);
    Some(notes.fold(format!("it compares its own size, {size}, with {shown}"), |told, note| told + &note.1))
}

/// The trees with their true sizes, and who is bound to be subsumed into whom.
pub(in crate::algorithm::subsume) fn standing(scene: &Scene<'_>, rules: Rules) -> Vec<String> {
    let forest = Forest::of(scene, rules);
    let sizes = some(forest.iter().map(|tree| format!("DFS {} has size {}", tree.label, tree.size)));
    let masters = some(determine_masters(scene, &forest).into_iter().map(|prediction| {
        let bound = all_of(some(prediction.bound.iter().map(|label| format!("DFS {label}"))));
        let outlook = if prediction.is_final { "and nothing can subsume it" } else { "so far" };
        format!("DFS {} is the master of {bound}, {outlook}", prediction.master)
    }));
    (!sizes.is_empty()).then(|| all_of(sizes)).into_iter().chain(masters).collect()
}

/// A heading and a line for each inner vertex, or nothing if no tree was subsumed.
pub(in crate::algorithm::subsume) fn meeting_tree(steps: impl Iterator<Item = Step>) -> Vec<String> {
    let mut components = MeetingTree::of(steps);
    let heading = components.first().map(|_| "The meeting tree, as (DFS, level), from the top:".to_owned());
    components.sort_by_key(|component| std::cmp::Reverse(component.master.level));
    let lines = some(components.iter().map(component));
    heading.into_iter().chain(lines.iter().map(|line| format!("  {line}"))).collect()
}

fn component(component: &Component) -> String {
    let sets = Class::ALL.into_iter().filter_map(|class| {
        let members = some(component.subsumed.iter().filter(|pair| pair.0 == class).map(|pair| pair.1));
        (!members.is_empty()).then(|| format!("{class} = {{{}}}", members.join(", ")))
    });
    format!("{} is {} with {}", component.master, component.previous, all_of(sets.collect()))
}

/// A dozen at most, and a count of the rest.
fn some(mut items: impl Iterator<Item = impl Display>) -> Vec<String> {
    let shown: Vec<_> = items.by_ref().take(12).map(|item| item.to_string()).collect();
    let rest = Some(items.count()).filter(|&rest| rest > 0);
    shown.into_iter().chain(rest.map(|rest| format!("{rest} more like this"))).collect()
}

fn all_of(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
