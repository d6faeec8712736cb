//! The invariants of `docs/port-one-merge.md`.

use rustc_hash::FxHashSet;

use super::memory::{Card, Climb, Member, Role, Seat, Task, Way};
use super::route::Route;
use crate::{GraphNode, Invariant, Label, Scene};

type State<'a, 'b> = &'a Scene<'b, Seat, Member>;
type Place<'a> = GraphNode<'a, Seat>;

pub(super) fn all() -> Vec<Invariant<Seat, Member>> {
    vec![
        Invariant::new("true-map", true_map).symmetric(),
        Invariant::new("whole-tree", whole_tree).symmetric(),
        Invariant::new("pins-held", pins_held).symmetric(),
    ]
}

fn follow(from: Place<'_>, route: Route) -> Option<Place<'_>> {
    route.ports().try_fold(from, |node, port| Some(node.behind(port)?.0))
}

/// Each crew's label and task.
fn tasks(scene: State<'_, '_>) -> impl Iterator<Item = (Label, Task)> {
    scene.parties().filter_map(|party| match party.memory().role {
        Role::Lead { task, .. } => Some((party.memory().crew, task)),
        _ => None,
    })
}

/// As a crew comes to the last stop of its packing, its legs lead once through distinct nodes and back.
fn true_map(scene: State<'_, '_>) -> Option<String> {
    let is_due = |lead: &Member| {
        matches!(lead.role, Role::Lead { task: Task::Pack { left: 0 }, .. }) && lead.is_ready()
    };
    scene.parties().filter(|party| is_due(party.memory())).find_map(|lead| {
        let crew = lead.memory().crew;
        let mut members: Vec<_> =
            scene.parties().map(|party| party.memory()).filter(|one| one.crew == crew).collect();
        members.sort_by_key(|member| if let Role::Hand(place) = member.role { place } else { 0 });
        let mut seen = FxHashSet::default();
        let end = members.iter().flat_map(|member| &member.cards).try_fold(lead.location(), |node, card| {
            let Card::Leg(leg) = *card else { return None };
            follow(node, leg).filter(|next| seen.insert(next.index()))
        });
        let is_closed = end.is_some_and(|end| end.index() == lead.location().index());
        (!is_closed).then(|| format!("the circuit of crew {crew} repeats a node, or does not close"))
    })
}

/// A settled robot's parent is settled, unless its line is still being laid.
fn whole_tree(scene: State<'_, '_>) -> Option<String> {
    scene.nodes().find_map(|node| {
        let seat = node.memory();
        let Way::Up(route) = seat.way else { return None };
        let parent = follow(node.location(), route).and_then(GraphNode::settled);
        let is_whole = parent.is_some_and(|parent| seat.grafted || parent.memory().line == seat.line)
            || tasks(scene)
                .any(|(crew, task)| crew == seat.line && matches!(task, Task::Lay | Task::Graft { .. }));
        (!is_whole).then(|| format!("{node} has lost its parent"))
    })
}

/// The nodes have just as many pins as the crews hold.
fn pins_held(scene: State<'_, '_>) -> Option<String> {
    let held = tasks(scene).map(|(_, task)| match task {
        Task::Climb(Climb::Unpin, _) => 2,
        Task::Climb(..) | Task::Graft { .. } => 1,
        _ => 0,
    });
    let (held, pins) = (held.sum::<u32>(), scene.nodes().map(|node| node.memory().pins).sum::<u32>());
    (held != pins).then(|| format!("the crews hold {held} pins, and the nodes have {pins}"))
}
