//! The searches that a sweep consists of, smallest instance first.

use std::sync::Arc;

use serde::Serialize;
use xxhash_rust::xxh3::Xxh3;

use super::labellings::{self, Labelling};
use super::placements::{Grouping, Rows};
use crate::graph::{Graph, NodeId};
use crate::verify::packed::{self, Reductions};
use crate::verify::{Findings, Limits, actor, longest};
use crate::world::{Adversary, Claim, Claims, Grain, Instance, Protocol, Source, System};
use crate::{Error, Result};

/// The schedules that a sweep covers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scheduler {
    pub(crate) grain: Grain,
    pub(crate) synchronous: bool,
    pub(crate) adversary: Adversary,
}

impl Scheduler {
    /// All that such an algorithm claims to handle, at the coarsest grain that shows its faults.
    pub(crate) fn usual(claims: &Claims) -> Self {
        let grain = if claims.barrier_by_port { Grain::Robot } else { Grain::Party };
        Self { grain, synchronous: claims.synchronous, adversary: Adversary::default() }
    }
}

/// The ways in which one search stands for several instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Symmetries {
    /// Placements that an automorphism of the graph maps onto each other.
    pub(crate) automorphisms: bool,
    /// Placements with the same counts on the same sources, and the same order of their smallest IDs.
    pub(crate) ids: bool,
    /// All port labellings, which the search reveals as the robots use them.
    pub(crate) lazy_ports: bool,
}

impl Symmetries {
    /// Whether a sweep's searches cover nothing once this claim is broken.
    pub(crate) fn rely_on(self, claim: Claim) -> bool {
        match claim {
            Claim::OrderedLabels => self.ids,
            Claim::LocalPorts => self.lazy_ports,
            Claim::Pure | Claim::Distinct => true,
        }
    }

    /// Those that are sound for such an algorithm and scheduler.
    pub(crate) fn sound_for(claims: &Claims, scheduler: Scheduler) -> Self {
        // IDs other than the labels show in the order of turns within a round, in the labels of
        // solitary robots, and in who is swept along by a barrier that counts heads.
        let only_labels_show = !scheduler.synchronous && !claims.solitary && !claims.barrier_by_port;
        Self {
            automorphisms: !claims.sees_names,
            ids: claims.ordered_labels && only_labels_show,
            lazy_ports: claims.local_ports && scheduler.grain == Grain::Party,
        }
    }
}

/// One graph, with what is to be checked on it.
struct Subject {
    graph: Arc<Graph>,
    robots: usize,
    protocol: Protocol,
    labellings: u128,
}

impl Subject {
    fn most_sources(&self) -> usize {
        if self.protocol.claims().single_source { 1 } else { self.robots }
    }

    fn instances(&self) -> Option<u128> {
        (self.graph.node_count() as u128)
            .checked_pow(self.most_sources() as u32)?
            .checked_mul(self.labellings)
    }
}

/// All that a sweep covers.
pub(crate) struct Plan {
    subjects: Vec<Subject>,
    instances: u128,
    pub(crate) scheduler: Scheduler,
    pub(crate) symmetries: Symmetries,
}

/// One call of an engine.
pub(super) struct Search<'a> {
    subject: &'a Subject,
    sources: Vec<Source>,
    /// `None` for all at once.
    labelling: Option<Labelling>,
    /// The instances that it stands for.
    pub(super) weight: u128,
    pub(super) ends_graph: bool,
}

impl Plan {
    /// `graphs` are connected, no two are isomorphic, there is at least one, and each has room for
    /// `robots`. Without that number, each gets as many as it has nodes.
    pub(crate) fn new(
        mut graphs: Vec<Graph>,
        robots: Option<usize>,
        protocol: &Protocol,
        scheduler: Scheduler,
        symmetries: Symmetries,
    ) -> Result<Self> {
        let too_many = || {
            Error::new("that is more than 10^38 instances: sweep smaller or sparser graphs, or use `prove`")
        };
        graphs.sort_by_cached_key(|graph| (graph.node_count(), graph.edge_count(), graph.max_degree()));
        let mut plan = Self { subjects: Vec::new(), instances: 0, scheduler, symmetries };
        for graph in graphs {
            let labellings = labellings::count(&graph).ok_or_else(too_many)?;
            let graph = Arc::new(graph);
            let robots = robots.unwrap_or(graph.node_count());
            // This refuses more robots than fit.
            Instance::numbered(Arc::clone(&graph), &[(NodeId(0), robots as u32)])?;
            let subject = Subject { protocol: protocol.clone(), graph, robots, labellings };
            plan.instances =
                subject.instances().and_then(|more| more.checked_add(plan.instances)).ok_or_else(too_many)?;
            plan.subjects.push(subject);
        }
        Ok(plan)
    }

    /// The algorithm, before its robots are told of any instance.
    pub(crate) fn protocol(&self) -> &Protocol {
        &self.subjects[0].protocol
    }

    pub(crate) fn graphs(&self) -> u64 {
        self.subjects.len() as u64
    }

    /// What the weights of all searches must add up to. It is never reported as covered.
    pub(crate) fn instances(&self) -> u128 {
        self.instances
    }

    /// Checks one search's system, and all that it stands for, on the fastest engine that can.
    pub(crate) fn check(&self, system: &System, reductions: Reductions, limits: &Limits) -> Findings {
        match self.scheduler.grain {
            Grain::Robot => actor::check_with(system, reductions, limits),
            Grain::Party if self.symmetries.lazy_ports => {
                packed::check_every_labelling(system, reductions, limits)
            }
            Grain::Party => packed::check(system, reductions, limits),
        }
    }

    /// Adds the slowest run of all that the system stands for to the `findings` of its check.
    pub(crate) fn measure(
        &self,
        system: &System,
        reductions: Reductions,
        limits: &Limits,
        findings: &mut Findings,
    ) {
        let reductions = Reductions { lazy_ports: self.symmetries.lazy_ports, ..reductions };
        longest::measure_with(system, reductions, limits, findings);
    }

    /// Tells lists of graphs apart.
    pub(crate) fn digest(&self) -> u128 {
        let mut hasher = Xxh3::new();
        for subject in &self.subjects {
            hasher.update(format!("{:?}", subject.graph.to_ports()).as_bytes());
        }
        hasher.digest128()
    }

    /// By nodes, then edges, then sources. Shards and checkpoints rely on the order being fixed.
    pub(super) fn searches(&self) -> impl Iterator<Item = Search<'_>> + Send {
        self.subjects.iter().flat_map(|subject| {
            let mut searches = self.searches_on(subject).peekable();
            std::iter::from_fn(move || {
                let search = searches.next()?;
                Some(Search { ends_graph: searches.peek().is_none(), ..search })
            })
        })
    }

    fn searches_on<'a>(&self, subject: &'a Subject) -> impl Iterator<Item = Search<'a>> + use<'a> {
        let Symmetries { automorphisms, ids, lazy_ports } = self.symmetries;
        let rows =
            (1..=subject.most_sources()).flat_map(move |n| Rows::new(&subject.graph, n, automorphisms));
        let placements = rows.flat_map(move |(row, rows)| {
            let groupings = Grouping::all(subject.robots, row.len(), ids);
            groupings.map(move |grouping| (grouping.on(&row), rows * grouping.weight()))
        });
        placements.flat_map(move |(sources, placements)| {
            let at_once = lazy_ports.then_some((None, subject.labellings));
            let one_by_one = (!lazy_ports).then(|| labellings::all(&subject.graph).map(|one| (Some(one), 1)));
            at_once.into_iter().chain(one_by_one.into_iter().flatten()).map(move |(labelling, labellings)| {
                let weight = placements * labellings;
                Search { subject, sources: sources.clone(), labelling, weight, ends_graph: false }
            })
        })
    }
}

impl Search<'_> {
    pub(super) fn system(&self, scheduler: Scheduler) -> Result<System> {
        let Subject { graph, protocol, .. } = self.subject;
        let graph = match (&self.labelling, graph.names()) {
            (None, _) => Arc::clone(graph),
            (Some(ports), None) => Arc::new(Graph::from_ports(ports)?),
            (Some(ports), Some(names)) => Arc::new(Graph::from_ports(ports)?.with_names(names)?),
        };
        let instance = Instance::new(graph, self.sources.clone())?;
        System::new(instance, protocol.clone(), scheduler.grain, scheduler.synchronous)?
            .against(scheduler.adversary)
    }
}
