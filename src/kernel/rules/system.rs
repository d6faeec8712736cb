//! The transition relation: the steps that a state allows, and the state that each leads to.

use crate::graph::{Graph, NodeId};
use crate::kernel::{
    Activation, Adversary, Budget, Change, Event, Grain, Instance, Node, Outcome, Party, Protocol,
};
use crate::kernel::{Actor, Fault, Order, Port, Reply, RobotId, Scale, Step, Told, TurnResult, World};
use crate::{Error, Result};

/// Everything that does not change during a run: the instance, the algorithm and the model's options.
#[derive(Clone, Debug)]
pub(crate) struct System {
    pub(crate) instance: Instance,
    pub(crate) protocol: Protocol,
    pub(crate) grain: Grain,
    /// Whether only the synchronous schedule is allowed.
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
    /// A system whose adversary only schedules. Its robots are told what the algorithm asks about the instance.
    pub(crate) fn new(
        instance: Instance,
        protocol: Protocol,
        grain: Grain,
        synchronous: bool,
    ) -> Result<Self> {
        let protocol = protocol.informed(&Told::of(&instance));
        protocol.admit(&instance, synchronous)?;
        let (budget, protocol) = match protocol.budget(Scale::of(&instance)) {
            Ok(budget) => (budget, protocol),
            Err(panic) => (Budget::new(0, 0), protocol.failing_with(panic)),
        };
        Ok(Self { instance, protocol, grain, synchronous, adversary: Adversary::default(), budget })
    }

    /// The same system, with another adversary.
    pub(crate) fn against(self, adversary: Adversary) -> Result<Self> {
        if adversary.crashes > 0 && self.protocol.claims().barrier_by_port {
            return Err(Error::new(
                "a barrier that counts heads cannot know who has crashed: use --crashes 0",
            ));
        }
        if adversary.missing_edges > 0 && !self.synchronous {
            return Err(Error::new(
                "edges go missing round by round, so --missing-edges needs --schedule sync",
            ));
        }
        let system = Self { adversary, protocol: self.protocol.with_overlap(adversary.overlaps()), ..self };
        if adversary.overlaps() {
            // One more invariant may be too many.
            system.protocol.admit(&system.instance, system.synchronous)?;
        }
        let is_sound = !system.protocol.has_panicked();
        match (adversary.byzantine > 0 && is_sound).then(|| system.objection_to_liars()).flatten() {
            Some(objection) => Err(Error::new(format!(
                "--byzantine is for algorithms whose robots act alone and write only to themselves, and {} {objection}",
                system.protocol.name()
            ))),
            None => Ok(system),
        }
    }

    /// The same algorithm and model on another instance.
    pub(crate) fn on(&self, instance: Instance) -> Result<Self> {
        Self::new(instance, self.protocol.clone(), self.grain, self.synchronous)?.against(self.adversary)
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
        let mut world = World::new(nodes);
        world.extensions.is_picking = self.adversary.byzantine > 0;
        world
    }

    /// The robots' steps that can come next, in a fixed order. The synchronous schedule allows at most one.
    pub(crate) fn steps(&self, world: &World) -> Vec<Step> {
        let act = |(node, leader)| match self.adversary.overlaps() {
            true => Step::Look { node, leader },
            false => Step::Act { node, leader },
        };
        // A round takes its commits in this order, so it must not depend on the numbers of nodes.
        let mut looks: Vec<_> = world.extensions.looks.keys().map(|&(node, leader)| (leader, node)).collect();
        looks.sort_unstable();
        let commits = looks.into_iter().rev().map(|(leader, node)| Step::Act { node, leader });
        let later = commits.chain(world.travelling.keys().map(|&robot| Step::Arrive { robot }));
        if self.synchronous {
            return self.upcoming(world).acting.map(act).into_iter().chain(later).take(1).collect();
        }
        let parties = self.parties(world).map(|(node, party)| (node, party.leader));
        parties.filter(|&turn| self.can_act(world, turn)).map(act).chain(later).collect()
    }

    /// All steps that can come next: the robots', and then the adversary's.
    pub(crate) fn choices(&self, world: &World) -> Vec<Step> {
        let mut steps = self.steps(world);
        steps.append(&mut self.lies(world));
        steps.append(&mut self.cuts(world, &steps));
        steps.append(&mut self.crashes(world));
        steps
    }

    /// What each of the [`choices`](Self::choices) does, and the state that it leads to.
    pub(crate) fn successors<'a>(&'a self, world: &'a World) -> impl Iterator<Item = (Event, World)> {
        self.choices(world).into_iter().filter_map(|step| {
            let mut next = world.clone();
            Some((self.apply(&mut next, step)?, next))
        })
    }

    /// Takes a step. If it cannot come next, the result is `None`.
    pub(crate) fn apply(&self, world: &mut World, step: Step) -> Option<Event> {
        if self.synchronous {
            self.advance_round(world, step)?;
        } else if matches!(step, Step::Crash { idle_turns: 1.., .. } | Step::Cut { .. }) {
            return None;
        }
        self.carry_out(world, step)
    }

    /// The same as [`apply`](Self::apply), but without checking or advancing the schedule. The caller must
    /// keep to that itself.
    pub(crate) fn carry_out(&self, world: &mut World, step: Step) -> Option<Event> {
        let event = match step {
            Step::Act { node, leader } if self.adversary.overlaps() => self.commit(world, node, leader),
            Step::Act { node, leader } => self.act(world, node, leader),
            Step::Look { node, leader } => self.look(world, node, leader),
            Step::Corrupt { robot, lie } => return self.corrupt(world, robot, lie),
            Step::Lie { robot, lie, port } => self.lie(world, robot, lie, port),
            Step::Cut { node, port, leader } => self.cut(world, node, Port(port), leader),
            Step::Arrive { robot } => self.arrive(world, robot),
            Step::Crash { robot, idle_turns } => self.crash(world, robot, idle_turns),
        };
        world.extensions.is_picking &= event.is_none();
        event
    }

    /// The leaders of the other parties whose turns `step` would take, by joining or sending them.
    pub(crate) fn taken_over(&self, world: &World, step: Step) -> Vec<RobotId> {
        let Step::Act { node, leader } = step else { return Vec::new() };
        if let Some(look) = world.extensions.looks.get(&(node, leader)) {
            return look
                .orders
                .iter()
                .filter_map(Order::takes_over)
                .filter(|_| look.conflict.is_none())
                .collect();
        }
        world.nodes[node.index()].taken_over(&self.protocol, self.graph().degree(node), leader)
    }

    /// The branches in which parties wait in this state.
    pub(crate) fn waits(&self, world: &World) -> u64 {
        let parties = self.parties(world).filter(|(node, party)| world.may_look(*node, party.leader));
        let replies = parties.map(|(node, party)| self.foresee(node, &world.nodes[node.index()], party));
        replies.fold(0, |all, reply| all | reply.wait_branches())
    }

    /// The parties that stand on nodes.
    pub(crate) fn parties<'a>(
        &self,
        world: &'a World,
    ) -> impl Iterator<Item = (NodeId, &'a Party)> + use<'a> {
        let nodes = self.graph().nodes().zip(&world.nodes);
        nodes.flat_map(|(id, node)| node.parties.iter().map(move |party| (id, party)))
    }

    /// What a party on the node `id` would do, were it to act now.
    #[inline]
    pub(crate) fn foresee(&self, id: NodeId, node: &Node, party: &Party) -> Reply {
        let reply = node.foresee(&self.protocol, self.graph().degree(id), party);
        let is_alone =
            || !reply.effects.changed_node() && reply.orders.is_empty() && reply.outcome != Outcome::Parked;
        if self.adversary.byzantine > 0 && reply.outcome.is_step() && !is_alone() {
            return Reply::unchanged(
                Actor::Led(&party.memory),
                node.memory(),
                Outcome::Faulted(Fault::NotAlone),
            );
        }
        reply
    }

    /// Whether the party with this leader is on the node, may look, and would neither wait nor fault.
    pub(super) fn can_act(&self, world: &World, (node, leader): (NodeId, RobotId)) -> bool {
        let here = &world.nodes[node.index()];
        let party = here.party(leader).filter(|_| world.may_look(node, leader));
        party.is_some_and(|party| self.foresee(node, here, party).outcome.is_step())
    }

    fn act(&self, world: &mut World, node: NodeId, leader: RobotId) -> Option<Event> {
        let here = world.nodes.get(node.index())?;
        let party = here.party(leader).filter(|_| world.may_look(node, leader))?;
        let reply = Some(self.foresee(node, here, party)).filter(|reply| reply.outcome.is_step())?;
        self.enact(world, node, leader, reply).map(Event::Acted)
    }

    /// Writes a party's reply to its node, and sends the robots that leave on their way.
    pub(super) fn enact(
        &self,
        world: &mut World,
        node: NodeId,
        leader: RobotId,
        reply: Reply,
    ) -> Option<Box<Activation>> {
        let here = &mut world.nodes[node.index()];
        let party = here.dismiss(leader)?;
        let (held, found) = (party.memory.clone(), here.memory().cloned());
        let occupant = |here: &Node| here.settled.as_ref().map(|&(robot, _)| robot);
        let previous = occupant(here);
        let TurnResult { party, outcome, effects, mut interactions, figures } = here.commit(party, reply);
        interactions.is_liar = world.extensions.liars.contains(&leader);
        let (settled, lifted) =
            (occupant(here).filter(|_| effects.settled), previous.filter(|_| effects.lifted));
        let (members, before, after) = (party.members.clone(), *held.facts(), *party.memory.facts());
        let change = Some(Change {
            leader: [held, party.memory.clone()],
            settled: [found, here.memory().cloned()],
            is_last: outcome == Outcome::Settled && effects.settled,
        });
        interactions.taken.iter().for_each(|&taken| world.round.hand_over((node, taken), None));
        for (party, outcome) in [(party, outcome)].into_iter().chain(interactions.sent.iter().cloned()) {
            if let Outcome::Moved(port) = outcome {
                interactions.blocked.extend(self.is_missing(world, node, port).then_some(port));
                self.send_off(world, node, port, party);
            }
        }
        let activation = Activation {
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
            interactions,
            figures,
        };
        Some(Box::new(activation))
    }
}
