//! The first state of a run.

use super::{Alarm, Crowd, Edges, FlatNode, FlatParty, Machine, Screen, Trials};
use crate::graph::NodeId;
use crate::host::cache::scattered_copies;
use crate::kernel::{Algorithm, Label, Members, Orders, Outcome, Ports, Remarks, RobotId, Situation, Source};
use crate::kernel::{System, caught, launch};
use crate::plan::{Features, Shortcut};
use crate::run::metrics::Meter;
use crate::run::schedule::Scheduler;
use crate::run::slab::Slab;

impl<'a, A: Algorithm> Machine<'a, A> {
    /// Starts every party, and hands its first turn to the scheduler. A run on flat arrays can have a screen.
    pub(in crate::run) fn start(
        algorithm: &'a A,
        system: &'a System,
        has_screen: bool,
        scheduler: &mut impl Scheduler,
    ) -> Self {
        if Shortcut::FlatRunner.is_sound_for(Features::of(system)) && !system.protocol.has_panicked() {
            let mut machine = Self::empty(algorithm, system, system.graph().node_count());
            machine.screen = has_screen.then(|| Box::new(Screen::new(system)));
            // After a panic, the run starts again on the kernel, which can say which party panicked and why.
            if caught(|| machine.start_flat(scheduler)).is_ok() {
                return machine;
            }
        }
        let mut machine = Self::empty(algorithm, system, 0);
        machine.start_on_kernel(scheduler);
        machine
    }

    fn empty(algorithm: &'a A, system: &'a System, nodes: usize) -> Self {
        let empty = FlatNode { memory: None, robot: RobotId(0), guests: None };
        Self {
            algorithm,
            system,
            is_face_to_face: system.protocol.claims().face_to_face,
            passage: system.passage(),
            orders: Orders::default(),
            nodes: scattered_copies(empty, nodes),
            guests: Slab::with_capacity(0),
            vacant: Vec::new(),
            parties: Slab::with_capacity(system.instance.sources().len()),
            edges: Edges::default(),
            latest: None,
            kernel_run: None,
            screen: None,
            settled: 0,
            crashed: Members::default(),
            meter: Meter::default(),
            alarm: None,
            remarks: Remarks::default(),
            trials: Trials::default(),
            narrates: false,
            event: None,
            prelude: Vec::new(),
        }
    }

    fn start_flat(&mut self, scheduler: &mut impl Scheduler) {
        let system = self.system;
        for Source { node, robots } in system.instance.sources() {
            system
                .protocol
                .claims()
                .starting_parties(robots)
                .for_each(|group| self.launch(*node, group, scheduler));
            // The first state is the one after all starts, and a later start may overwrite what an earlier one wrote.
            self.weigh_settled(*node);
            self.screen_node(*node, true);
        }
    }

    fn launch(&mut self, node: NodeId, robots: &[RobotId], scheduler: &mut impl Scheduler) {
        let ports = Ports::Numbered(self.system.graph().degree(node));
        let (leader, mut settled) = (robots[0], self.nodes[node.index()].memory.clone());
        let (roster, mut remarks) = (self.roster(node), Remarks::default());
        let company = self.is_face_to_face.then(|| self.company(node, leader, &roster));
        let situation = Situation {
            ports,
            entry: None,
            party: robots.len() as u32,
            parked: 0,
            company: company.as_ref(),
        };
        let (memory, outcome, effects) =
            launch(self.algorithm, Label(leader.0), &mut settled, situation, &mut remarks);
        self.remarks = remarks;
        self.record_figures(outcome);
        if let Outcome::Faulted(_) = outcome {
            self.alarm = Some(Alarm::FalseStart);
            return;
        }
        // The kernel asks for the facts of both memories, even if one of them does not last.
        self.algorithm.party_facts(&memory);
        settled.iter().for_each(|memory| _ = self.algorithm.node_facts(memory));
        self.nodes[node.index()].memory = settled;
        let members = Crowd::of(robots);
        let slot = self.parties.insert(FlatParty { node, entry: None, leader, members, memory });
        self.exchange(slot, effects);
        self.weigh_followers(slot);
        if outcome == Outcome::Settled {
            self.parties.free(slot);
        } else {
            self.weigh_leader(slot);
            self.screen_party(slot);
            self.admit(slot, scheduler);
        }
    }
}
