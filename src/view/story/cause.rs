//! Why a run went wrong: what broke, the decision that led there, and the evidence for it.

use std::fmt::Debug;

use super::changes::differing;
use super::sentence::{doing, sentence};
use super::settled_robot;
use super::{breaches, outcome};
use crate::observe::Snapshot;
use crate::run::Execution;
use crate::wording::listed;
use crate::world::{Event, Node, Property, Step, System, World};

/// The first breach is looked for only in a run of at most so many steps times nodes.
const MOST_SEARCHED: usize = 200_000;

#[derive(Default)]
pub(crate) struct Cause {
    /// Empty if the run does not break the property.
    pub(crate) clauses: Vec<String>,
    /// The place of the step that they single out.
    pub(crate) step: Option<usize>,
}

/// With a flaw on, the step is the first that the flaw changes. Otherwise it is the last turn before the
/// first breach, or the first turn of the loop.
pub(crate) fn cause(execution: &Execution, property: Property) -> Cause {
    let Execution { system, steps, loop_start } = execution;
    let last = Snapshot::of(system, &world_after(execution, steps.len()));
    let mut clauses = outcome(execution, &last, Some(property));
    clauses.retain(|clause| clause.starts_with(property.name()));
    clauses.truncate(1);
    if clauses.is_empty() {
        return Cause::default();
    }
    let first = first_breach(execution, property);
    let is_turn = |&place: &usize| matches!(steps[place], Step::Act { .. });
    let (step, otherwise) = match (deviation(execution), &first, loop_start) {
        (Some((step, otherwise)), ..) => (step, Some(otherwise)),
        (None, None, &Some(start)) => ((start..steps.len()).find(is_turn), None),
        (None, ..) => ((0..first.as_ref().map_or(steps.len(), |first| first.0)).rfind(is_turn), None),
    };
    clauses.extend(step.and_then(|place| decision(execution, place)).unwrap_or_default());
    clauses.extend(otherwise);
    if let Some((count, Some(words))) = first {
        clauses.push(format!("the first breach of all comes with step {count}, when {words}"));
    }
    Cause { clauses, step }
}

fn world_after(execution: &Execution, count: usize) -> World {
    let mut world = execution.system.initial();
    execution.steps[..count].iter().for_each(|&step| drop(execution.system.apply(&mut world, step)));
    world
}

/// After how many steps some invariant is first broken, with the breach in words unless `told` is broken too.
fn first_breach(execution: &Execution, told: Property) -> Option<(usize, Option<String>)> {
    let Execution { system, steps, .. } = execution;
    if steps.len().saturating_mul(system.graph().node_count()) > MOST_SEARCHED {
        return None;
    }
    let (mut world, mut count) = (system.initial(), 0);
    loop {
        let snapshot = Snapshot::of(system, &world);
        let violated = snapshot.violated(system);
        if !violated.is_empty() {
            let other = breaches(system, &snapshot, None).into_iter().next();
            // A standstill ends the run as it breaks `deadlock-freedom`, so neither comes first.
            return Some((count, other.filter(|_| !violated.contains(told) && count < steps.len())));
        }
        system.apply(&mut world, *steps.get(count)?)?;
        count += 1;
    }
}

/// A step, and what the party went by.
fn decision(execution: &Execution, place: usize) -> Option<Vec<String>> {
    let (system, before) = (&execution.system, world_after(execution, place));
    let event = system.apply(&mut before.clone(), execution.steps[place])?;
    let found = before.nodes[event.node().index()].settled.as_ref();
    let found = found
        .map(|(robot, memory)| format!("it finds the node with {}", settled_robot(system, *robot, memory)));
    let evidence = event.change().and_then(|change| system.protocol.observer().reason_for(change).or(found));
    Some(
        [format!("in step {}, {}", place + 1, sentence(system, &event))]
            .into_iter()
            .chain(evidence)
            .collect(),
    )
}

/// The place of the first step that would have gone otherwise without the flaws, unless the start would
/// have, and how.
fn deviation(execution: &Execution) -> Option<(Option<usize>, String)> {
    let Execution { system, steps, .. } = execution;
    let sound = System { protocol: system.protocol.without_flaws(&system.instance)?, ..system.clone() };
    let flaws = system.protocol.flaws();
    let without = format!("without the flaw{} {}", if flaws.len() == 1 { "" } else { "s" }, listed(flaws));
    let (mut world, mut twin) = (system.initial(), sound.initial());
    for (node, (own, sounder)) in system.graph().nodes().zip(world.nodes.iter().zip(&twin.nodes)) {
        if own != sounder {
            let name = system.graph().name(node);
            return Some((
                None,
                format!("{without}, the start on node {name} would {}", leave(own, sounder)),
            ));
        }
    }
    for (place, &step) in steps.iter().enumerate() {
        let (event, other) = (system.apply(&mut world, step)?, sound.apply(&mut twin, step));
        let [own, sounder] = [&world, &twin].map(|world| &world.nodes[event.node().index()]);
        let instead = match (&event, &other) {
            (_, None) => "it would wait here".to_owned(),
            (Event::Acted(deed), Some(Event::Acted(other)))
                if doing(system, deed) != doing(system, other) =>
            {
                format!("it {}", doing(system, other))
            }
            (Event::Arrived { .. }, _) if own != sounder => {
                "no party would go on without its own robots".to_owned()
            }
            (_, Some(other)) => match event.change().zip(other.change()) {
                Some((flawed, sound)) if flawed.leader != sound.leader => {
                    format!("it would remember {}", fields(&flawed.leader[1], &sound.leader[1]))
                }
                _ if own != sounder => format!("it would {}", leave(own, sounder)),
                _ => continue,
            },
        };
        return Some((
            Some(place),
            format!("this is the first step that would differ: {without}, {instead}"),
        ));
    }
    None
}

fn leave(flawed: &Node, sound: &Node) -> String {
    match flawed.memory().zip(sound.memory()) {
        Some((flawed, sound)) if flawed != sound => format!("leave the node with {}", fields(flawed, sound)),
        _ => "leave other robots behind".to_owned(),
    }
}

/// "count = 1, not 2".
fn fields(flawed: &impl Debug, sound: &impl Debug) -> String {
    let fields = differing(&format!("{sound:?}"), &format!("{flawed:?}"));
    let told = fields.iter().map(|[name, sound, flawed]| format!("{name} = {sound}, not {flawed}"));
    told.map(|field| field.trim_start_matches(" = ").to_owned()).collect::<Vec<_>>().join(", and ")
}
