//! The meeting tree and Determine_Master, in words.

use super::ending::capped;
use crate::observe::{Class, Component, Snapshot};
use crate::wording::listed;

/// Who is bound to be subsumed into whom.
pub(super) fn masters(snapshot: &Snapshot) -> Vec<String> {
    capped(snapshot.determine_masters().into_iter().map(|prediction| {
        let bound = listed(&capped(prediction.bound.iter().map(|label| format!("DFS {label}"))));
        let outlook = if prediction.is_final { "and nothing can subsume it" } else { "so far" };
        format!("DFS {} is the master of {bound}, {outlook}", prediction.master)
    }))
}

/// A heading and a line for each inner vertex, or nothing if no tree was subsumed.
pub(super) fn meeting_tree(components: &[Component]) -> Vec<String> {
    let heading = components.first().map(|_| "The meeting tree, as (DFS, level), from the top:".to_owned());
    let mut from_the_top: Vec<_> = components.iter().collect();
    from_the_top.sort_by_key(|component| std::cmp::Reverse(component.master.level));
    let lines = capped(from_the_top.into_iter().map(component));
    heading.into_iter().chain(lines.iter().map(|line| format!("  {line}"))).collect()
}

fn component(component: &Component) -> String {
    let sets = Class::ALL.into_iter().filter_map(|class| {
        let members = component.subsumed.iter().filter(|&&(its, _)| its == class);
        let members = capped(members.map(|(_, vertex)| vertex.to_string()));
        (!members.is_empty()).then(|| format!("{class} = {{{}}}", members.join(", ")))
    });
    format!("{} is {} with {}", component.master, component.previous, listed(&sets.collect::<Vec<_>>()))
}
