//! The exhaustive search. It checks invariants and looks for fair cycles in one depth-first pass, on all
//! cores.
//!
//! Each thread runs Tarjan's algorithm, and takes the steps in an order of its own. It keeps its open states
//! to itself. It shares a strongly connected component only when every state that is reachable from it has
//! been checked, and those states are then *finished*. So a thread can skip what another has finished, and no
//! cycle is missed by being split between two threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::component::{ComponentEdge, has_fair_cycle};
use super::finished::{Finished, Reader};
use super::journal::Journal;
use super::open::OpenStates;
use super::sleep::{ReadWriteSet, SleepSets};
use super::space::{Expansion, Space, Stride, Successor};
use crate::kernel::{Property, PropertySet};
use crate::rng::Rng;
use crate::verify::{Cutoff, Limits, resident_memory};

/// Between two checks of the limits, a thread expands at most this many states, and at most this fraction of those
/// that it has expanded so far.
const LIMITS_EVERY: u64 = 256;
const LAG: u64 = 32;

/// A state that violates a property, or seems to lie on a fair cycle. It is not a counterexample until the
/// kernel has replayed a run to it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suspect {
    /// The index of the initial state from which it was reached.
    pub(crate) start: usize,
    pub(crate) fingerprint: u128,
}

/// What a [`DepthFirstSearch`] has found.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SearchResult {
    pub(crate) violated: PropertySet,
    pub(crate) suspect: Option<Suspect>,
    /// The limit that stopped the search, if one did. A search that stops at its first suspect is incomplete
    /// too, although this is `None`.
    pub(crate) cutoff: Option<Cutoff>,
    pub(crate) states: u64,
    pub(crate) coverage: u64,
}

/// The part of a search that all its threads share.
pub(crate) struct DepthFirstSearch<'a> {
    limits: &'a Limits,
    checked: PropertySet,
    past_violations: bool,
    journal: Option<&'a Journal>,
    finished: Finished,
    /// An estimate of the number of finished states, for checking the limits.
    tally: AtomicU64,
    /// The number of finished states that were read from the journal.
    inherited: u64,
    /// The number of finished states that have been dropped from the table.
    forgotten: u64,
    stop: AtomicBool,
    result: Mutex<SearchResult>,
}

impl<'a> DepthFirstSearch<'a> {
    /// A search that stops at its first suspect.
    pub(crate) fn new(checked: PropertySet, limits: &'a Limits) -> Self {
        Self {
            limits,
            checked,
            past_violations: false,
            journal: None,
            finished: Finished::new(),
            tally: AtomicU64::new(0),
            inherited: 0,
            forgotten: 0,
            stop: AtomicBool::new(false),
            result: Mutex::default(),
        }
    }

    /// A search that continues past suspects, to give each property its own verdict.
    pub(crate) fn thorough(checked: PropertySet, limits: &'a Limits) -> Self {
        Self { past_violations: true, ..Self::new(checked, limits) }
    }

    /// A search that takes the states in `journal` as finished, and appends to it. Only the states that it
    /// adds count towards the limit on states, so that each run gets further than the last.
    pub(crate) fn resumed(
        checked: PropertySet,
        limits: &'a Limits,
        journal: &'a Journal,
    ) -> crate::Result<Self> {
        let search = Self { journal: Some(journal), ..Self::new(checked, limits) };
        let coverage = journal.read(|fingerprint| _ = search.finished.insert(fingerprint))?;
        search.record(|result| result.coverage = coverage);
        let inherited = search.finished.len();
        Ok(Self { tally: inherited.into(), inherited, ..search })
    }

    /// Searches a state space. Each thread calls `space` to make its own copy. The results of repeated calls
    /// accumulate.
    pub(crate) fn run<S: Space>(&self, space: impl Fn() -> S + Sync) -> SearchResult {
        let work = |thread| Worker::new(self, space(), thread).run();
        std::thread::scope(|scope| {
            for thread in 1..self.limits.threads {
                // If a thread cannot be started, the search only takes longer.
                let _ = std::thread::Builder::new().spawn_scoped(scope, move || work(thread));
            }
            work(0);
        });
        let result = self.record(|result| *result);
        SearchResult { states: result.states + self.forgotten + self.finished.len(), ..result }
    }

    /// Drops the finished states of earlier calls of `run` from the table, although they are still counted.
    /// If the journal supplied any states, all are kept, because later calls may need those.
    pub(crate) fn forget(&mut self) {
        if self.inherited == 0 {
            self.forgotten += self.finished.len();
            self.finished = self.finished.successor();
        }
    }

    /// Allows the search to be run again after it has found a suspect. The finished states stay valid,
    /// because none of them leads to the suspect.
    pub(crate) fn forgive(&self) {
        self.stop.store(false, Relaxed);
        self.record(|result| *result = SearchResult { coverage: result.coverage, ..SearchResult::default() });
    }

    /// Whether sleep sets may be used. They require that no violation is reachable from a finished state. A
    /// search does not expand a state that is over its memory budget, so such a state must count as a
    /// suspect.
    #[inline]
    fn sleeps(&self) -> bool {
        !self.past_violations && self.checked.contains(Property::MemoryBound)
    }

    fn record<T>(&self, change: impl FnOnce(&mut SearchResult) -> T) -> T {
        change(&mut self.result.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// A state on the depth-first path.
struct Frame {
    /// The state's index among the open states, and the lowest index that it is known to reach (Tarjan's
    /// lowlink).
    index: u32,
    low: u32,
    /// The indices at which the state's entries begin in `pending`, `edges` and `sleep_sets`.
    successors: usize,
    edges: usize,
    sleep_sets: usize,
    entrance: Entrance,
}

/// The step that led to a state.
#[derive(Clone, Copy, Default)]
struct Entrance {
    serves: u64,
    stride: Stride,
    accesses: Option<ReadWriteSet>,
}

/// One thread of a search.
struct Worker<'a, S: Space> {
    search: &'a DepthFirstSearch<'a>,
    space: S,
    /// Thread 0 takes steps in the order in which the space lists them, and the other threads shuffle them.
    shuffler: Option<Rng>,
    start: usize,
    found: Expansion,
    path: Vec<Frame>,
    /// The states of the path, each at the index that `slot` gives. Entries past the end of the path are kept
    /// to be overwritten, which saves allocations.
    states: Vec<S::State>,
    pending: Vec<Successor<S::Delta>>,
    /// The fingerprints of the states that the pending steps lead to.
    fingerprints: Vec<u128>,
    finished: Reader<'a>,
    open: OpenStates,
    edges: Vec<ComponentEdge>,
    sleep_sets: SleepSets,
    expanded: u64,
    /// The value of `expanded` at which the limits are checked next.
    next_check: u64,
}

impl<'a, S: Space> Worker<'a, S> {
    fn new(search: &'a DepthFirstSearch<'a>, space: S, thread: usize) -> Self {
        Self {
            search,
            space,
            shuffler: (thread > 0).then(|| Rng::new(thread as u64)),
            start: 0,
            found: Expansion::default(),
            path: Vec::new(),
            pending: Vec::new(),
            states: Vec::new(),
            fingerprints: Vec::new(),
            finished: search.finished.reader(),
            open: OpenStates::new(),
            edges: Vec::new(),
            sleep_sets: SleepSets::default(),
            expanded: 0,
            next_check: 0,
        }
    }

    fn run(mut self) {
        let mut starts: Vec<_> = self.space.starts().into_iter().enumerate().collect();
        if let Some(shuffler) = &mut self.shuffler {
            shuffler.shuffle(&mut starts);
        }
        for (start, state) in starts {
            if self.search.stop.load(Relaxed) {
                break;
            }
            let fingerprint = self.space.fingerprint(&state);
            if self.finished.contains(fingerprint) {
                continue;
            }
            self.start = start;
            match self.states.first_mut() {
                Some(first) => *first = state,
                None => self.states.push(state),
            }
            self.enter(fingerprint, Entrance::default());
            while let Some(frame) = self.path.last().filter(|_| !self.search.stop.load(Relaxed)) {
                if frame.successors == self.pending.len() { self.leave() } else { self.follow() }
            }
        }
        self.finished.flush();
        self.tally();
        self.search.record(|result| {
            result.coverage |= self.found.coverage;
            result.states = result.states.max(self.open.len() as u64);
        });
    }

    #[inline]
    fn slot(depth: usize) -> usize {
        if S::LOOKS_BACK { depth } else { depth % 2 }
    }

    /// Takes the last of the pending steps, and enters its target if that is a new state.
    #[inline]
    fn follow(&mut self) {
        let Some((step, fingerprint)) = self.pending.last().zip(self.fingerprints.pop()) else { return };
        let (depth, rest) = (self.path.len(), self.pending.len() - 1);
        let (serves, stride, to) = (step.serves(), step.stride, self.open.find(fingerprint));
        let accesses = S::accesses(step).filter(|_| self.search.sleeps());
        if to.is_none() && self.finished.contains(fingerprint) {
            self.sleep_sets.add(accesses);
            return self.pending.truncate(rest);
        }
        if self.states.len() == Self::slot(depth) {
            self.states.push(self.states[Self::slot(depth - 1)].clone());
        }
        let slots = self.states.get_disjoint_mut([depth - 1, depth].map(Self::slot));
        let [state, next] = slots.expect("the path has a state");
        self.space.follow(state, step, next);
        self.pending.truncate(rest);
        let Some(to) = to else { return self.enter(fingerprint, Entrance { serves, stride, accesses }) };
        let (traded, frame) = (self.traded(to), &mut self.path[depth - 1]);
        self.edges.push(ComponentEdge { from: frame.index, to, serves, stride, traded });
        frame.low = frame.low.min(to);
    }

    /// The state just past the end of the path has the same fingerprint as the open state at `index`, so the
    /// two are symmetric. The result has a bit for each party whose index differs between them.
    fn traded(&mut self, index: u32) -> u64 {
        let ours = self.space.order(&self.states[Self::slot(self.path.len())]);
        let open = &mut self.open[index];
        let theirs =
            open.order.get_or_insert_with(|| self.space.order(&self.states[Self::slot(open.depth as usize)]));
        let pairs = ours.iter().zip(theirs.iter());
        pairs.filter(|(ours, theirs)| ours != theirs).fold(0, |mask, (&ours, _)| mask | 1 << ours)
    }

    /// Pushes the state just past the end of the path onto the path, expands it and checks its invariants.
    #[inline]
    fn enter(&mut self, fingerprint: u128, entrance: Entrance) {
        let (depth, successors) = (self.path.len(), self.pending.len());
        let (state, above) =
            (&self.states[Self::slot(depth)], self.path.last().map_or(0, |frame| frame.sleep_sets));
        let sleep_sets;
        (sleep_sets, self.found.asleep) = self.sleep_sets.descend(above, entrance.accesses);
        self.space.steps(state, &mut self.pending, &mut self.found);
        if let Some(shuffler) = &mut self.shuffler {
            let count = self.pending.len() - successors;
            if count > 1 {
                self.pending.swap(successors + shuffler.below(count), successors + count - 1);
            }
        }
        for step in &self.pending[successors..] {
            let next = self.space.fingerprint_after(state, step);
            self.finished.fetch(next);
            self.fingerprints.push(next);
        }
        self.finished.reserve(fingerprint);
        self.space.judge(&mut self.found);
        self.accuse(self.found.violated, fingerprint);
        let index = self.open.push(fingerprint, self.found.excused, depth as u32);
        self.path.push(Frame {
            index,
            low: index,
            successors,
            edges: self.edges.len(),
            sleep_sets,
            entrance,
        });
        self.expanded += 1;
        if self.expanded >= self.next_check {
            self.mind_limits();
        }
    }

    #[inline]
    fn leave(&mut self) {
        let Some(Frame { index, low, edges, sleep_sets, entrance, .. }) = self.path.pop() else { return };
        let (state, Entrance { serves, stride, accesses }) =
            (&self.states[Self::slot(self.path.len())], entrance);
        self.sleep_sets.ascend(sleep_sets);
        if let Some(above) = self.path.last_mut().filter(|_| low < index) {
            above.low = above.low.min(low);
            self.open[index].order.get_or_insert_with(|| self.space.order(state));
            return self.edges.push(ComponentEdge {
                from: above.index,
                to: index,
                serves,
                stride,
                traded: 0,
            });
        }
        if self.edges.len() > edges && self.is_livelock(index, edges) {
            self.accuse(
                self.search.checked.iter().filter(|one| one.is_goal()).collect(),
                self.open[index].fingerprint,
            );
            if self.search.stop.load(Relaxed) {
                return;
            }
        }
        self.edges.truncate(edges);
        let members = self.open.from(index).iter().map(|open| open.fingerprint);
        // The journal is written first, so that it never holds a state without the states that are reachable
        // from it.
        if let Some(journal) = self.search.journal {
            journal.add(members.clone(), self.found.coverage);
        }
        for fingerprint in members {
            self.finished.insert(fingerprint);
        }
        self.open.close(index);
        self.sleep_sets.add(accesses);
    }

    /// Whether there is a fair cycle in the component that consists of the open states from index `first` on,
    /// and the edges from index `edges` on.
    fn is_livelock(&mut self, first: u32, edges: usize) -> bool {
        for edge in &mut self.edges[edges..] {
            (edge.from, edge.to) = (edge.from - first, edge.to - first);
        }
        let members = self.open.from(first);
        let excused: smallvec::SmallVec<[u64; 32]> = members.iter().map(|open| open.excused).collect();
        // Some step leads back to the first state of the component, so its order has been computed.
        let parties = members[0].order.as_ref().map_or(0, |order| order.len());
        has_fair_cycle(parties, &excused, &self.edges[edges..])
    }

    /// Records what is wrong with the state just past the end of the path.
    #[inline]
    fn accuse(&mut self, violated: PropertySet, fingerprint: u128) {
        let violated = violated & self.search.checked;
        if violated.is_empty() {
            return;
        }
        self.space.suspect(self.start, &self.states[Self::slot(self.path.len())]);
        self.search.limits.has_suspect.store(true, Relaxed);
        self.search.stop.fetch_or(!self.search.past_violations, Relaxed);
        self.search.record(|result| {
            result.violated = result.violated | violated;
            result.suspect.get_or_insert(Suspect { start: self.start, fingerprint });
        });
    }

    fn tally(&mut self) -> u64 {
        let new = std::mem::take(&mut self.finished.added);
        self.search.limits.progress.fetch_add(new, Relaxed);
        self.search.tally.fetch_add(new, Relaxed) + new
    }

    fn mind_limits(&mut self) {
        self.next_check = self.expanded + (self.expanded / LAG).clamp(1, LIMITS_EVERY);
        if self.search.limits.max_states.is_some() {
            self.finished.flush();
        }
        let finished = self.tally();
        let states = finished + self.open.len() as u64;
        let counted = self.search.journal.map_or(states, |_| finished - self.search.inherited);
        // A sweep has millions of tiny searches, in which even reading the clock would show.
        let is_due = self.expanded > LIMITS_EVERY || self.expanded == LAG;
        let resident = is_due.then(resident_memory).flatten();
        let bytes = resident.unwrap_or(states.saturating_sub(self.search.forgotten) * 20);
        if let Some(cutoff) = self.search.limits.exceeded(counted, bytes) {
            self.search.stop.store(true, Relaxed);
            self.search.record(|result| result.cutoff = Some(cutoff));
        }
    }
}
