//! The reference semantics: a whole world, the steps that it can take, and what each one does.
//!
//! Every counterexample and every trace is a list of these steps, whichever engine found it.

use std::collections::BTreeMap;

use super::{Adversary, Budget, Change, Dealings, Effects, Grain, Instance, Members, Moves, Node, Outcome};
use super::{Party, PartyFacts, Port, Post, Protocol, RobotId, Scale, Traveller};
use crate::graph::{Graph, NodeId};
use crate::{Error, Result};

/// How a party that leaves a node gets to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passage {
    /// As part of the step.
    AtOnce,
    /// With one [`Step::Arrive`], which is its leader's.
    AsOne,
    /// With one for each robot.
    OneByOne,
}

/// One choice of the scheduler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Step {
    /// The party with this leader takes its turn.
    Act { node: NodeId, leader: RobotId },
    /// A robot reaches the end of its edge, if the [`Passage`] takes steps.
    Arrive { robot: RobotId },
    /// A robot vanishes. Only the adversary takes this step, and nobody is ever owed it.
    Crash { robot: RobotId },
}

impl Step {
    /// The robot that fairness owes this step to. A party's turn counts as its leader's: members change
    /// only when the party acts or is [taken over](System::taken_over), which is a turn too, so a follower
    /// is starved exactly if its leader is.
    pub(crate) fn robot(self) -> RobotId {
        match self {
            Self::Act { leader: robot, .. } | Self::Arrive { robot } | Self::Crash { robot } => robot,
        }
    }
}

/// What a step did.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    Acted(Box<Deed>),
    Arrived { robot: RobotId, node: NodeId, entry: Port },
    Crashed { robot: RobotId, node: NodeId, post: Post },
}

impl Event {
    /// Where it happened.
    pub(crate) fn node(&self) -> NodeId {
        match self {
            Self::Acted(deed) => deed.node,
            Self::Arrived { node, .. } | Self::Crashed { node, .. } => *node,
        }
    }

    pub(crate) fn change(&self) -> Option<&Change> {
        if let Self::Acted(deed) = self { deed.change.as_ref() } else { None }
    }
}

/// What a party did on a node.
#[derive(Clone, Debug)]
pub(crate) struct Deed {
    pub(crate) node: NodeId,
    /// The leader as the step began.
    pub(crate) leader: RobotId,
    /// The robots that move, stay or park.
    pub(crate) members: Members,
    pub(crate) before: PartyFacts,
    pub(crate) after: PartyFacts,
    pub(crate) outcome: Outcome,
    pub(crate) effects: Effects,
    pub(crate) settled: Option<RobotId>,
    pub(crate) lifted: Option<RobotId>,
    /// `None` from the runner, whose events only go into traces.
    pub(crate) change: Option<Change>,
    pub(crate) dealings: Dealings,
}

impl Deed {
    /// The acting party and then those that it sent, each with what it did.
    pub(crate) fn groups(&self) -> impl Iterator<Item = (&Members, Outcome)> {
        let sent = self.dealings.sent.iter().map(|(party, outcome)| (&party.members, *outcome));
        [(&self.members, self.outcome)].into_iter().chain(sent)
    }

    /// Those of them that left the node.
    pub(crate) fn departures(&self) -> impl Iterator<Item = (Port, &Members)> {
        self.groups().filter_map(|(members, outcome)| match outcome {
            Outcome::Moved(port) => Some((port, members)),
            _ => None,
        })
    }
}

/// Everything that changes during a run.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct World {
    pub(crate) nodes: Vec<Node>,
    /// The robots on edges, each with the node that it is heading for.
    pub(crate) travelling: BTreeMap<RobotId, (NodeId, Traveller)>,
    pub(crate) crashed: Members,
    /// In a synchronous system, the turns left in this round, the next one last.
    pub(super) due: Vec<(NodeId, RobotId)>,
}

impl World {
    /// One in which no round is under way.
    pub(crate) fn new(nodes: Vec<Node>) -> Self {
        Self { nodes, travelling: BTreeMap::new(), crashed: Members::default(), due: Vec::new() }
    }
}

/// Everything that does not: the instance, the algorithm and the kind of scheduler.
#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) instance: Instance,
    pub(crate) protocol: Protocol,
    pub(crate) grain: Grain,
    /// Only the synchronous schedule is allowed.
    pub(crate) synchronous: bool,
    pub(crate) adversary: Adversary,
    pub(crate) budget: Budget,
}

impl Scale {
    pub(crate) fn of(instance: &Instance) -> Self {
        let graph = instance.graph();
        let (robots, edges) = (instance.robot_count() as u64, graph.edge_count() as u64);
        Self { robots, edges, max_degree: graph.max_degree().into() }
    }
}

impl System {
    pub(crate) fn new(
        instance: Instance,
        protocol: Protocol,
        grain: Grain,
        synchronous: bool,
    ) -> Result<Self> {
        let protocol = protocol.told_of(&instance);
        protocol.admit(&instance, synchronous)?;
        let budget = protocol.budget(Scale::of(&instance));
        Ok(Self { instance, protocol, grain, synchronous, adversary: Adversary::default(), budget })
    }

    /// The same system, with another adversary.
    pub(crate) fn against(self, adversary: Adversary) -> Result<Self> {
        if adversary.crashes > 0 && self.protocol.claims().barrier_by_port {
            return Err(Error::new(
                "a barrier that counts heads cannot know who has crashed: use --crashes 0",
            ));
        }
        Ok(Self { adversary, ..self })
    }

    /// The same algorithm, scheduler and adversary on another instance.
    pub(crate) fn on(&self, instance: Instance) -> Result<Self> {
        Self::new(instance, self.protocol.clone(), self.grain, self.synchronous)?.against(self.adversary)
    }

    /// Whether a leader is on the far node as soon as it has taken its turn. At robot grain each
    /// follower then stands on the near node until its own step takes it over. In a synchronous round
    /// all robots move together at the end, so there the option changes nothing.
    pub(crate) fn moves_instantly(&self) -> bool {
        self.adversary.moves == Moves::Instant && !self.synchronous
    }

    /// Unless robots are face to face, nobody can tell a party on an edge from one that has arrived and
    /// not yet acted. If they are, one that moves instantly must never be out of sight.
    pub(crate) fn passage(&self) -> Passage {
        match (self.protocol.claims().face_to_face, self.grain) {
            (true, _) if self.moves_instantly() => Passage::AtOnce,
            (_, Grain::Robot) => Passage::OneByOne,
            (true, Grain::Party) => Passage::AsOne,
            (false, Grain::Party) => Passage::AtOnce,
        }
    }

    pub(crate) fn graph(&self) -> &Graph {
        self.instance.graph()
    }

    pub(crate) fn initial(&self) -> World {
        let mut nodes = vec![Node::default(); self.graph().node_count()];
        for source in self.instance.sources() {
            let degree = self.graph().degree(source.node);
            nodes[source.node.index()] = Node::source(&self.protocol, degree, &source.robots);
        }
        World::new(nodes)
    }

    /// The robots' steps that can come next, in a fixed order. A synchronous system has at most one.
    pub(crate) fn steps(&self, world: &World) -> Vec<Step> {
        let arrivals = world.travelling.keys().map(|&robot| Step::Arrive { robot });
        let can_act = |&(node, leader): &(NodeId, RobotId)| self.can_act(world, node, leader);
        let act = |(node, leader)| Step::Act { node, leader };
        if !self.synchronous {
            return self.turns(world).filter(can_act).map(act).chain(arrivals).collect();
        }
        let this_round = world.due.iter().rev().copied().find(can_act).map(act);
        let next_round = || self.round(world).into_iter().rev().find(can_act).map(act);
        this_round.into_iter().chain(arrivals).next().or_else(next_round).into_iter().collect()
    }

    /// Whether `step`, which comes next in a synchronous system, is the first of a round.
    pub(crate) fn opens_round(&self, world: &World, step: Step) -> bool {
        matches!(step, Step::Act { .. }) && self.round_is_over(world)
    }

    pub(crate) fn round_is_over(&self, world: &World) -> bool {
        !world.due.iter().rev().any(|&(node, leader)| self.can_act(world, node, leader))
    }

    /// The leaders of the parties that a synchronous system offers a turn to in this state: the one that
    /// acts next, and those that are passed over on the way to it.
    pub(crate) fn offered(&self, world: &World) -> Vec<RobotId> {
        let next = if world.travelling.is_empty() { self.round(world) } else { Vec::new() };
        let mut offered = Vec::new();
        for &(node, leader) in world.due.iter().rev().chain(next.iter().rev()) {
            offered.push(leader);
            if self.can_act(world, node, leader) {
                break;
            }
        }
        offered
    }

    /// Takes a step. If it cannot come next, the result is `None` and the world is as it was.
    pub(crate) fn apply(&self, world: &mut World, step: Step) -> Option<Event> {
        if self.synchronous && !matches!(step, Step::Crash { .. }) {
            self.follow_round(world, step)?;
        }
        self.carry_out(world, step)
    }

    /// The other parties, by their leaders, whose turns `step` would take by joining or sending them.
    pub(crate) fn taken_over(&self, world: &World, step: Step) -> Vec<RobotId> {
        let Step::Act { node, leader } = step else { return Vec::new() };
        world.nodes[node.index()].taken_over(&self.protocol, self.graph().degree(node), leader)
    }

    /// The same as [`apply`](Self::apply), for a caller that keeps to the schedule itself.
    pub(crate) fn carry_out(&self, world: &mut World, step: Step) -> Option<Event> {
        match step {
            Step::Act { node, leader } => self.act(world, node, leader),
            Step::Crash { robot } => self.crash(world, robot),
            Step::Arrive { robot } => {
                let (node, traveller) = world.travelling.remove(&robot)?;
                let entry = traveller.entry;
                world.nodes[node.index()].arrive(&self.protocol, traveller);
                Some(Event::Arrived { robot, node, entry })
            }
        }
    }

    fn act(&self, world: &mut World, node: NodeId, leader: RobotId) -> Option<Event> {
        let here = world.nodes.get_mut(node.index())?;
        let (held, found) = (here.party(leader)?.memory.clone(), here.memory().cloned());
        let occupant = |here: &Node| here.settled.as_ref().map(|&(robot, _)| robot);
        let previous = occupant(here);
        let super::Turn { party, outcome, effects, dealings } =
            here.activate(&self.protocol, self.graph().degree(node), leader)?;
        let (settled, lifted) =
            (occupant(here).filter(|_| effects.settled), previous.filter(|_| effects.lifted));
        let (members, before, after) = (party.members.clone(), *held.facts(), *party.memory.facts());
        let change = Some(Change {
            leader: [held, party.memory.clone()],
            settled: [found, here.memory().cloned()],
            is_last: outcome == Outcome::Settled && effects.settled,
        });
        if !dealings.taken.is_empty() {
            world.due.retain(|(_, due)| !dealings.taken.contains(due));
        }
        for (party, outcome) in [(party, outcome)].into_iter().chain(dealings.sent.iter().cloned()) {
            if let Outcome::Moved(port) = outcome {
                self.send_off(world, node, port, party);
            }
        }
        let deed = Deed {
            node,
            leader,
            members,
            before,
            after,
            outcome,
            effects,
            settled,
            lifted,
            change,
            dealings,
        };
        Some(Event::Acted(Box::new(deed)))
    }

    fn send_off(&self, world: &mut World, from: NodeId, port: Port, party: Party) {
        let (to, entry) = self.graph().follow(from, port);
        match self.passage() {
            Passage::AtOnce => world.nodes[to.index()].admit(Party { entry: Some(entry), ..party }),
            Passage::AsOne => _ = world.travelling.insert(party.leader, (to, party.convoy(entry))),
            Passage::OneByOne => {
                world.travelling.extend(party.travellers(entry).map(|one| (one.robot, (to, one))));
                if self.moves_instantly() {
                    self.carry_out(world, Step::Arrive { robot: party.leader });
                }
            }
        }
    }

    /// Checks `step` against the synchronous schedule, and crosses it off.
    fn follow_round(&self, world: &mut World, step: Step) -> Option<()> {
        let over = self.round_is_over(world);
        let Step::Act { node, leader } = step else {
            // Robots land once the round is over, in any order.
            if over && self.protocol.claims().face_to_face {
                // A party that has waited this round out must not act in it on seeing them.
                world.due.clear();
            }
            return over.then_some(());
        };
        let fresh = (over && world.travelling.is_empty()).then(|| self.round(world));
        let due = fresh.as_ref().unwrap_or(&world.due);
        let next = due.iter().rposition(|&(node, leader)| self.can_act(world, node, leader))?;
        if due[next] != (node, leader) {
            return None;
        }
        if let Some(fresh) = fresh {
            world.due = fresh;
        }
        world.due.truncate(next);
        Some(())
    }

    fn turns<'a>(&self, world: &'a World) -> impl Iterator<Item = (NodeId, RobotId)> + use<'a> {
        let nodes = self.graph().nodes().zip(&world.nodes);
        nodes.flat_map(|(id, node)| node.parties.iter().map(move |party| (id, party.leader)))
    }

    fn round(&self, world: &World) -> Vec<(NodeId, RobotId)> {
        let mut turns: Vec<_> = self.turns(world).collect();
        turns.sort_by_cached_key(|&(node, leader)| {
            let party = world.nodes[node.index()].party(leader);
            (party.and_then(|party| party.memory.facts().label()), leader)
        });
        turns
    }

    fn can_act(&self, world: &World, node: NodeId, leader: RobotId) -> bool {
        let here = &world.nodes[node.index()];
        here.party(leader).is_some_and(|party| {
            let outcome = here.foresee(&self.protocol, self.graph().degree(node), party).outcome;
            !matches!(outcome, Outcome::Waited | Outcome::Faulted(_))
        })
    }
}
