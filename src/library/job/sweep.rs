//! The check of every instance on a set of graphs.

use std::sync::atomic::Ordering::Relaxed;

use crate::kernel::{Adversary, Grain, Protocol, System};
use crate::plan::{Feature, Plan, Reductions, Shortcut};
use crate::rng::Rng;
use crate::store::scenario::Schedules;
use crate::verify::sweep::{Classes, Scheduler, Sweep, SweepResult, Symmetries, Tally, Worklist};
use crate::verify::sweep::{connected_graphs, numbered_graphs};
use crate::verify::{self, Findings, Limits, Promises, Shard, draw};
use crate::{Error, Graph, Result};

/// No graph with up to this many nodes has too many instances to count.
const COUNTABLE_NODES: usize = 8;

pub(crate) enum Graphs {
    /// Every connected graph with so many nodes.
    OfSize(usize),
    /// At least one. Each is connected, and has room for the robots.
    Given(Vec<Graph>),
}

/// The default is that of `disperse sweep`.
#[derive(Clone, Copy, Default)]
pub(crate) struct SweepOptions {
    /// The default is as many as each graph has nodes.
    pub(crate) robots: Option<usize>,
    pub(crate) schedule: Option<Schedules>,
    pub(crate) grain: Option<Grain>,
    pub(crate) adversary: Adversary,
    pub(crate) shard: Option<Shard>,
    /// Whether to go on after an instance that fails.
    pub(crate) keep_going: bool,
    /// Whether to find the slowest run too.
    pub(crate) longest: bool,
    pub(crate) reductions: Reductions,
    pub(crate) no_automorphisms: bool,
    pub(crate) no_id_order: bool,
    pub(crate) no_lazy_ports: bool,
}

pub(crate) struct SweepJob {
    pub(crate) worklist: Worklist,
    pub(crate) options: SweepOptions,
    plan: Plan,
    /// The graphs that the verdict is about. The worklist may have only one of each isomorphism class.
    covered: Vec<Graph>,
    /// It is also about every other numbering of their nodes.
    covers_renumberings: bool,
    /// What was decided for the user.
    pub(crate) notes: Vec<String>,
}

impl SweepJob {
    pub(crate) fn new(graphs: Graphs, protocol: &Protocol, options: SweepOptions) -> Result<Self> {
        let (size, mut covered) = match graphs {
            Graphs::OfSize(nodes) => (Some(nodes), connected_graphs(nodes)?),
            Graphs::Given(graphs) => (None, graphs),
        };
        let (mut notes, all) = (Vec::new(), covered.len());
        let suits = |graph: &Graph| !protocol.claims().ring || graph.is_ring();
        covered.retain(suits);
        if covered.is_empty() {
            return Err(Error::new(format!("{} needs a ring, and there is none to sweep", protocol.name())));
        }
        notes.extend(
            (covered.len() < all)
                .then(|| format!("{} needs a ring, so only rings are swept", protocol.name())),
        );
        let scheduler = scheduler(protocol, &covered, options, &mut notes)?;
        let features = scheduler.features(protocol, &covered, options.robots);
        let plan = Plan { features, reductions: options.reductions };
        if options.longest {
            verify::longest::admit(features)?;
        }
        if protocol.claims().single_source {
            notes.push(format!("{} needs one source, so only such placements are swept", protocol.name()));
        }
        if features.has(Feature::NamedInvariants) {
            notes.push(format!(
                "an invariant{} of {} is not `symmetric`, so each instance is searched",
                if protocol.has_own_goal() { " or the goal" } else { "" },
                protocol.name()
            ));
        }
        let timed = if options.longest { features.with(Feature::Timing) } else { features };
        let sound = Symmetries::of(Plan { features: timed, ..plan });
        let symmetries = Symmetries {
            automorphisms: sound.automorphisms && !options.no_automorphisms,
            ids: sound.ids && !options.no_id_order,
            lazy_ports: sound.lazy_ports && !options.no_lazy_ports,
            ..sound
        };
        // Sorting graphs into classes can take long, so one that has too many instances by itself is refused first.
        for graph in covered.iter().filter(|graph| graph.node_count() > COUNTABLE_NODES) {
            Worklist::new(vec![graph.clone()], options.robots, protocol, scheduler, symmetries)?;
        }
        let searched = match (size, plan.uses(Shortcut::IsomorphicGraphs)) {
            (Some(_), true) | (None, false) => covered.clone(),
            (Some(nodes), false) => numbered_graphs(nodes)?.into_iter().filter(suits).collect(),
            (None, true) => one_of_each_class(&covered)?,
        };
        let worklist = Worklist::new(searched, options.robots, protocol, scheduler, symmetries)?;
        Ok(Self { worklist, options, plan, covered, covers_renumberings: size.is_some(), notes })
    }

    /// How many of the graphs are not searched, since each is isomorphic to an earlier one.
    pub(crate) fn isomorphic_graphs(&self) -> usize {
        self.covered.len().saturating_sub(self.worklist.graphs() as usize)
    }

    /// Runs the sweep, and shows `watch` its tally now and then. `checkpoint` is the tally to go on from, if the
    /// sweep has a checkpoint.
    pub(crate) fn run(
        &self,
        limits: &Limits,
        checkpoint: Option<Tally>,
        watch: impl FnMut(&Tally) -> Result<()>,
    ) -> Result<SweepResult> {
        let mut outcome = self.search(self.options, limits, checkpoint, watch)?;
        let again = |reductions, limits: &Limits| {
            let options = SweepOptions { reductions, longest: false, ..self.options };
            Some(self.search(options, limits, None, |_| Ok(())).ok()?.findings)
        };
        if self.plan.uses(Shortcut::IsomorphicGraphs) || self.plan.uses(Shortcut::AmpleSets) {
            let (reductions, shard) = (self.options.reductions, self.options.shard.unwrap_or(Shard::WHOLE));
            Promises { reductions, limits, shard, draw: &|rng| self.draw(rng) }
                .test(&mut outcome.findings, again);
        }
        for &property in outcome.findings.counterexamples.keys() {
            outcome.found_in.entry(property).or_insert(outcome.tally.next);
        }
        Ok(outcome)
    }

    /// What the `findings` of this job rest on.
    pub(crate) fn assumptions(&self, findings: &Findings) -> Vec<String> {
        let Worklist { scheduler, symmetries, .. } = self.worklist;
        let mut used =
            self.worklist.engine().shortcuts_under(self.plan, scheduler.grain, symmetries.lazy_shortcut());
        let own = [
            (Shortcut::IsomorphicGraphs, self.plan.uses(Shortcut::IsomorphicGraphs)),
            (Shortcut::Automorphisms, symmetries.automorphisms),
            (Shortcut::IdOrder, symmetries.ids),
        ];
        used.extend(own.into_iter().filter_map(|(shortcut, is_used)| is_used.then_some(shortcut)));
        verify::assumptions(self.worklist.variants(), self.plan.features, &used, findings)
    }

    fn search(
        &self,
        SweepOptions { reductions, longest, shard, keep_going, .. }: SweepOptions,
        limits: &Limits,
        checkpoint: Option<Tally>,
        watch: impl FnMut(&Tally) -> Result<()>,
    ) -> Result<SweepResult> {
        let worklist = &self.worklist;
        // A checkpoint holds only whole searches, so one that the limit on states cut short would never end.
        let max_states = limits.max_states.filter(|_| checkpoint.is_none());
        let max_progress = max_states.map(|most| most.saturating_add(limits.progress.load(Relaxed)));
        let engine = &|system: &System, limits: &Limits| {
            let limits = Limits { max_states, max_progress, ..limits.clone() };
            let mut findings = worklist.check(system, reductions, &limits);
            if longest {
                worklist.measure(system, reductions, &limits, &mut findings);
            }
            findings
        };
        let shard = shard.unwrap_or(Shard::WHOLE);
        Sweep { worklist, shard, keep_going, limits, engine }.run(checkpoint.unwrap_or_default(), watch)
    }

    /// One of the instances that the verdict is about.
    fn draw(&self, rng: &mut Rng) -> Option<System> {
        let graph = &self.covered[rng.below(self.covered.len())];
        let graph = if self.covers_renumberings { &draw::renumbered(graph, rng)? } else { graph };
        let (protocol, Scheduler { grain, synchronous, adversary }) =
            (self.worklist.protocol(), self.worklist.scheduler);
        let robots = self.options.robots.unwrap_or(graph.node_count());
        let sources = if protocol.claims().single_source { 1 } else { robots };
        let instance = draw::placement(graph.shuffled_ports(rng.next_u64()), robots, sources, rng)?;
        System::new(instance, protocol.clone(), grain, synchronous).ok()?.against(adversary).ok()
    }
}

/// The schedules that were asked for. The default is all that the algorithm claims to handle, at party grain
/// wherever that stands for robot grain too.
fn scheduler(
    protocol: &Protocol,
    graphs: &[Graph],
    options: SweepOptions,
    notes: &mut Vec<String>,
) -> Result<Scheduler> {
    let SweepOptions { robots, schedule, grain, adversary, .. } = options;
    let needs =
        Scheduler { grain: Grain::Party, synchronous: false, adversary }.features(protocol, graphs, robots);
    let is_synchronous = format!("{} is a synchronous algorithm", protocol.name());
    match schedule.filter(|_| needs.has(Feature::Rounds)) {
        Some(Schedules::All) => return Err(Error::new(format!("{is_synchronous}: use --schedule sync"))),
        None if needs.has(Feature::Rounds) => {
            notes.push(format!("{is_synchronous}, so only that schedule is swept"))
        }
        _ => {}
    }
    let by_port = "barrier-by-port shows only robot by robot";
    let grain = match (grain, Shortcut::PartyGrain.obstacle(needs)) {
        (Some(Grain::Party), Some(Feature::BarrierByPort)) => {
            return Err(Error::new(format!("{by_port}: use --grain robot")));
        }
        (Some(grain), _) => grain,
        (None, None) => Grain::Party,
        (None, Some(Feature::BarrierByPort)) => {
            notes.push(format!("{by_port}, so this sweep uses --grain robot"));
            Grain::Robot
        }
        (None, Some(other)) => {
            notes.push(format!(
                "party grain can miss runs with {}, so this sweep uses --grain robot",
                other.name()
            ));
            Grain::Robot
        }
    };
    Ok(Scheduler {
        grain,
        synchronous: needs.has(Feature::Rounds) || schedule == Some(Schedules::Sync),
        adversary,
    })
}

fn one_of_each_class(graphs: &[Graph]) -> Result<Vec<Graph>> {
    let (mut classes, mut first) = (Classes::default(), Vec::new());
    for graph in graphs {
        first.extend(classes.insert(graph)?.then(|| graph.clone()));
    }
    Ok(first)
}
