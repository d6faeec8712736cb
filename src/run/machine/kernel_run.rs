//! A run on the kernel's own states, for any system that the flat arrays cannot represent. The kernel takes
//! each step. This module only tells the scheduler who can go next, and takes the measurements.
//!
//! A party that waits sleeps until anything at all happens on its node.

use rustc_hash::{FxHashMap, FxHashSet};

use super::adversary::Choices;
use super::{Alarm, Machine};
use crate::graph::NodeId;
use crate::kernel::{
    Activation, Algorithm, Event, Footprint, Node, Outcome, Party, Passage, RobotId, Step, Whereabouts,
};
use crate::kernel::{Precedence, System, World, digits};
use crate::run::schedule::{Scheduler, Task, Turn};
use crate::run::slab::{Slab, Slot};

/// The kernel's state of a run, with the parties that are awake and asleep in it.
#[derive(Clone)]
pub(super) struct KernelRun {
    pub(super) world: World,
    pub(super) choices: Choices,
    /// The node of each turn that the scheduler holds.
    turns: Slab<NodeId>,
    /// The slots of the turns that are still valid, by their leaders. A party that is joined or sent loses
    /// its turn.
    awake: FxHashMap<RobotId, Slot>,
    asleep: FxHashMap<NodeId, Vec<RobotId>>,
}

impl KernelRun {
    fn node(&self, node: NodeId) -> &Node {
        &self.world.nodes[node.index()]
    }

    /// A new turn for this party, if it is on the node and has neither a turn nor a commit to make.
    fn turn(&mut self, node: NodeId, leader: RobotId) -> Option<Turn> {
        let is_busy =
            self.awake.contains_key(&leader) || self.world.extensions.looks.contains_key(&(node, leader));
        let party = self.node(node).party(leader).filter(|_| !is_busy)?;
        let turn =
            Turn { precedence: party.memory.facts().precedence(leader), slot: self.turns.insert(node) };
        self.awake.insert(leader, turn.slot);
        Some(turn)
    }

    fn enlist(&mut self, node: NodeId, leader: RobotId, scheduler: &mut impl Scheduler) {
        self.turn(node, leader).into_iter().for_each(|turn| scheduler.add(Task::Act(turn)));
    }

    fn enlist_all(&mut self, node: NodeId, scheduler: &mut impl Scheduler) {
        let leaders: Vec<_> = self.node(node).parties.iter().map(|party| party.leader).collect();
        leaders.into_iter().for_each(|leader| self.enlist(node, leader, scheduler));
    }

    fn rouse(&mut self, node: NodeId, scheduler: &mut impl Scheduler) {
        for leader in self.asleep.remove(&node).unwrap_or_default() {
            self.turn(node, leader).into_iter().for_each(|turn| scheduler.wake(turn));
        }
    }

    /// Gives the scheduler the tasks that follow from a turn.
    fn follow_up(&mut self, system: &System, activation: &Activation, scheduler: &mut impl Scheduler) {
        activation.interactions.taken.iter().for_each(|leader| _ = self.awake.remove(leader));
        for (members, outcome) in activation.groups() {
            let Some(leader) = members.leader() else { continue };
            match (outcome, system.passage()) {
                (Outcome::Stayed, _) => self.enlist(activation.node, leader, scheduler),
                (Outcome::Moved(port), Passage::AtOnce) => {
                    let to = system.graph().follow(activation.node, port).0;
                    self.enlist(to, leader, scheduler);
                    self.rouse(to, scheduler);
                }
                (Outcome::Moved(_), Passage::AsOne) => scheduler.add(Task::Arrive(leader)),
                (Outcome::Moved(port), Passage::OneByOne) => {
                    let on_edge = members.iter().filter(|robot| self.world.travelling.contains_key(robot));
                    on_edge.for_each(|robot| scheduler.add(Task::Arrive(robot)));
                    // A party of one robot that moves instantly is already on the far node.
                    self.enlist(system.graph().follow(activation.node, port).0, leader, scheduler);
                }
                _ => {}
            }
        }
        self.rouse(activation.node, scheduler);
    }

    /// The leaders of the parties that are asleep.
    pub(super) fn sleepers(&self) -> impl Iterator<Item = RobotId> {
        self.asleep.values().flatten().copied()
    }

    pub(super) fn positions(&self) -> Vec<(RobotId, NodeId)> {
        let mut positions = Vec::new();
        for (id, node) in (0..).map(NodeId).zip(&self.world.nodes) {
            let parties = node.parties.iter().map(|party| &party.members);
            let groups =
                parties.chain(node.gatherings.iter().map(|part| &part.arrived)).chain([&node.parked]);
            let robots = groups.flat_map(|group| group.iter()).chain(node.settled.as_ref().map(|one| one.0));
            positions.extend(robots.map(|robot| (robot, id)));
        }
        for (to, traveller) in self.world.travelling.values() {
            positions.extend(traveller.robots().map(|robot| (robot, *to)));
        }
        positions.sort_unstable();
        positions
    }

    /// What the party of this turn sees and holds.
    pub(super) fn glimpse(&self, turn: Turn) -> Option<impl std::hash::Hash> {
        let node = self.turns[turn.slot];
        let party = self
            .node(node)
            .party(turn.precedence.leader)
            .filter(|_| self.awake.get(&turn.precedence.leader) == Some(&turn.slot))?;
        Some((node, party.entry, &party.memory, self.node(node).memory()))
    }
}

impl<A: Algorithm> Machine<'_, A> {
    pub(super) fn start_on_kernel(&mut self, scheduler: &mut impl Scheduler) {
        let (world, turns) = (self.system.initial(), Slab::with_capacity(0));
        let mut kernel_run = KernelRun {
            world,
            choices: Choices::default(),
            turns,
            awake: FxHashMap::default(),
            asleep: FxHashMap::default(),
        };
        let mut started = 0;
        for source in self.system.instance.sources() {
            kernel_run.enlist_all(source.node, scheduler);
            let degree = self.system.graph().degree(source.node);
            self.meter.record(&Node::started(&self.system.protocol, degree, &source.robots).1.figures);
            let node = kernel_run.node(source.node);
            self.settled += u64::from(node.settled.is_some());
            started += node.parties.iter().map(|party| u64::from(party.members.len())).sum::<u64>();
            self.weigh_node(node, &node.parties);
        }
        if self.settled + started != self.system.instance.robot_count() as u64 {
            self.alarm = Some(Alarm::FalseStart);
        }
        self.kernel_run = Some(Box::new(kernel_run));
    }

    #[inline(never)]
    pub(super) fn perform_on_kernel(&mut self, task: Task, scheduler: &mut impl Scheduler) {
        let Some(mut kernel_run) = self.kernel_run.take() else { return };
        kernel_run.choices.set_time(scheduler.time());
        let event = match task {
            Task::Act(turn) => self.act_on_kernel(&mut kernel_run, turn, scheduler),
            Task::Commit(node, leader) => {
                self.step_on_kernel(&mut kernel_run, node, Step::Act { node, leader }, scheduler)
            }
            Task::Arrive(robot) => {
                let (node, traveller) = &kernel_run.world.travelling[&robot];
                let (node, leader) = (*node, traveller.leader);
                let event = self.system.carry_out(&mut kernel_run.world, Step::Arrive { robot });
                if kernel_run.node(node).party(leader).is_some() {
                    kernel_run.enlist(node, leader, scheduler);
                    kernel_run.rouse(node, scheduler);
                }
                event
            }
        };
        self.book(event);
        self.kernel_run = Some(kernel_run);
    }

    fn act_on_kernel(
        &mut self,
        kernel_run: &mut KernelRun,
        turn: Turn,
        scheduler: &mut impl Scheduler,
    ) -> Option<Event> {
        let (system, node) = (self.system, kernel_run.turns.remove(turn.slot));
        // A crash may have given the party another leader since the round began.
        let leader = match kernel_run.awake.get(&turn.precedence.leader) {
            Some(&slot) if slot == turn.slot => turn.precedence.leader,
            _ if self.crashed.contains(turn.precedence.leader) => {
                *kernel_run.awake.iter().find(|one| *one.1 == turn.slot)?.0
            }
            _ => return None,
        };
        kernel_run.awake.remove(&leader);
        let is_honest = !kernel_run.world.extensions.liars.contains(&leader);
        let step = match (is_honest, system.adversary.overlaps()) {
            (true, false) => Some(Step::Act { node, leader }),
            (true, true) => Some(Step::Look { node, leader }),
            (false, _) => kernel_run.choices.lie(system, &kernel_run.world, node, leader),
        };
        let event = step.and_then(|step| self.step_on_kernel(kernel_run, node, step, scheduler));
        if event.is_none() {
            let here = kernel_run.node(node);
            match system.foresee(node, here, here.party(leader)?).outcome {
                Outcome::Faulted(fault) if is_honest => self.alarm = Some(Alarm::Fault(leader, fault)),
                _ => self.meter.metrics.idle_turns += 1,
            }
            kernel_run.asleep.entry(node).or_default().push(leader);
        }
        event
    }

    /// Takes a party's step on this node, unless the party waits or faults. Edges may go missing just before.
    fn step_on_kernel(
        &mut self,
        kernel_run: &mut KernelRun,
        node: NodeId,
        step: Step,
        scheduler: &mut impl Scheduler,
    ) -> Option<Event> {
        let system = self.system;
        while system.adversary.missing_edges > 0
            && let Some(cut) = kernel_run.choices.cut(system, &kernel_run.world, node, step)
        {
            self.interpose(&mut kernel_run.world, cut);
        }
        let was_occupied = kernel_run.node(node).settled.is_some();
        let event = system.carry_out(&mut kernel_run.world, step)?;
        if let Event::Looked { figures, .. } = &event {
            self.meter.record(figures);
            scheduler.add(Task::Commit(node, step.robot()));
        }
        let Event::Acted(activation) = event else { return Some(event) };
        self.watch_for_invalid_state(&kernel_run.world, node);
        self.settled =
            self.settled + u64::from(kernel_run.node(node).settled.is_some()) - u64::from(was_occupied);
        self.meter.record(&activation.figures);
        let sent = activation.interactions.sent.iter().map(|(party, _)| party.memory.facts());
        for ((members, outcome), facts) in
            activation.groups().zip([&activation.after].into_iter().chain(sent))
        {
            let crossing = if let Outcome::Moved(_) = outcome { members.len() } else { 0 };
            let is_blocked =
                activation.interactions.blocked.iter().any(|&port| outcome == Outcome::Moved(port));
            let crossing = if is_blocked { 0 } else { crossing };
            self.meter.turn(scheduler.time(), facts.procedure, crossing);
        }
        let own = activation.change.as_ref().zip(activation.members.leader()).map(|(change, leader)| {
            (
                Party {
                    leader,
                    members: activation.members.clone(),
                    entry: None,
                    memory: change.leader[1].clone(),
                },
                activation.outcome,
            )
        });
        let parties = own
            .iter()
            .chain(&activation.interactions.sent)
            .filter(|(_, outcome)| *outcome != Outcome::Parked);
        let parties = parties.filter(|_| !activation.interactions.is_liar);
        self.weigh_node(kernel_run.node(node), parties.map(|(party, _)| party));
        kernel_run.follow_up(system, &activation, scheduler);
        Some(Event::Acted(activation))
    }

    /// Asks [the kernel](System::is_mid_round), which needs to be told the turns that are left. A party that is
    /// asleep would wait, so it need not be among them.
    pub(in crate::run) fn is_mid_round(&self, scheduler: &impl Scheduler) -> bool {
        self.kernel_run.as_ref().is_some_and(|kernel_run| {
            let slots: FxHashSet<_> = scheduler.turns_left().iter().map(|turn| turn.slot).collect();
            let due = kernel_run.awake.iter().filter(|(_, slot)| slots.contains(slot));
            let left: Vec<_> = due.map(|(&leader, &slot)| (kernel_run.turns[slot], leader)).collect();
            self.system.is_mid_round(&kernel_run.world, &left)
        })
    }

    /// Seeds the adversary's choices, and picks the liars. This must be called before any task is performed.
    pub(in crate::run) fn pick_liars(&mut self, seed: u64, scheduler: &mut impl Scheduler) {
        let Some(mut kernel_run) = self.kernel_run.take() else { return };
        let picks;
        (kernel_run.choices, picks) = Choices::draw(self.system, seed);
        picks.into_iter().for_each(|pick| self.interpose(&mut kernel_run.world, pick));
        if self.system.adversary.byzantine > 0 {
            // A liar's place in a round follows from what it shows.
            scheduler.amend(|task| {
                let Task::Act(Turn { precedence: Precedence { leader, .. }, slot }) = task else {
                    return Some(task);
                };
                let party = kernel_run.node(kernel_run.turns[slot]).party(leader)?;
                Some(Task::Act(Turn { precedence: party.memory.facts().precedence(leader), slot }))
            });
        }
        self.kernel_run = Some(kernel_run);
    }

    /// Takes a step of the adversary that leaves every task as it is.
    fn interpose(&mut self, world: &mut World, step: Step) {
        let event = self.system.carry_out(world, step);
        self.meter.metrics.steps += u64::from(event.is_some());
        self.prelude.extend(event.filter(|_| self.narrates));
    }

    fn watch_for_invalid_state(&mut self, world: &World, node: NodeId) {
        if world.extensions.failure.is_some() || world.looks_at(node).any(|(_, look)| look.conflict.is_some())
        {
            self.alarm = Some(Alarm::InvalidState);
        }
    }

    /// Crashes a robot. This must be called at the start of the run, or straight after a turn that was a
    /// step.
    pub(in crate::run) fn crash(&mut self, robot: RobotId, scheduler: &mut impl Scheduler) {
        let Some(mut kernel_run) = self.kernel_run.take() else { return };
        if let Some((node, whereabouts, _)) = kernel_run.world.find(robot) {
            kernel_run.rouse(node, scheduler);
            let escort = kernel_run.world.travelling.get(&robot).and_then(|(_, one)| one.robots().nth(1));
            let heir = kernel_run.world.heir(robot).or(escort);
            let slot = kernel_run.awake.remove(&robot);
            kernel_run.awake.extend(heir.zip(slot));
            scheduler.amend(|task| match task {
                Task::Act(turn) if Some(turn.slot) == slot => heir.map(|leader| {
                    Task::Act(Turn { precedence: Precedence { leader, ..turn.precedence }, ..turn })
                }),
                Task::Commit(node, leader) if leader == robot => heir.map(|heir| Task::Commit(node, heir)),
                Task::Arrive(arriving) if arriving == robot => heir.map(Task::Arrive),
                _ => Some(task),
            });
            let event = self.system.carry_out(&mut kernel_run.world, Step::Crash { robot, idle_turns: 0 });
            self.book(event);
            self.watch_for_invalid_state(&kernel_run.world, node);
            // The rest of the robot's party may have been waiting at the barrier only for this robot.
            kernel_run.enlist_all(node, scheduler);
            self.settled -= u64::from(whereabouts == Whereabouts::Settled);
            self.crashed.insert(robot);
        }
        self.kernel_run = Some(kernel_run);
    }

    fn book(&mut self, event: Option<Event>) {
        self.meter.metrics.steps += u64::from(event.is_some());
        self.event = event.filter(|_| self.narrates);
    }

    /// Measures the memory of the settled robot, and of the leader and the highest follower of each of these
    /// parties.
    fn weigh_node<'p>(&mut self, node: &Node, parties: impl IntoIterator<Item = &'p Party>) {
        if let Some((robot, memory)) = &node.settled {
            self.weigh(*robot, memory.footprint(), 0);
        }
        for Party { leader, members, memory, .. } in parties {
            self.weigh(*leader, memory.footprint(), digits(members.len().into()));
            if let Some(highest) = members.highest().filter(|highest| highest != leader) {
                self.meter.weigh(highest, Footprint::default(), digits(leader.0.into()));
            }
        }
    }
}
