//! What may stop a search early, and how it shows its progress.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::host::memory::search_limit;
pub(crate) use crate::host::memory::{peak_memory, resident_memory};

/// Why a search did not see everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Cutoff {
    StateLimit,
    Timeout,
    MemoryLimit,
    Interrupt,
    /// States that break `memory-bound` are not expanded, as there may be no end to them.
    Unbounded,
    /// A suspected violation could not be reproduced on an instance.
    Unconfirmed,
    /// A search over many instances stopped at the first that failed.
    FirstFailure,
    /// Stateright took two states for one, so some state was never expanded.
    Collision,
    /// The engine cannot represent the instance.
    Unsupported,
    /// The audit found a claim of the algorithm to be false.
    Breach,
    /// Only random runs were taken.
    Sampled,
    /// One of them neither dispersed nor failed in very many steps.
    EndlessRun,
    /// In the unfolding of all graphs, a run came across too many nodes.
    TooFar,
}

impl Cutoff {
    /// Whether the same search might finish another time.
    pub(crate) fn ran_out(self) -> bool {
        matches!(self, Self::StateLimit | Self::Timeout | Self::MemoryLimit | Self::Interrupt)
    }

    /// Whether the search has met something that may be a violation, but has no instance to show for it.
    pub(crate) fn is_suspicion(self) -> bool {
        matches!(self, Self::Unconfirmed | Self::TooFar)
    }
}

impl fmt::Display for Cutoff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::StateLimit => "the search reached --max-states",
            Self::Timeout => "the search reached --timeout",
            Self::MemoryLimit => "the search reached its memory limit",
            Self::Interrupt => "the search was interrupted",
            Self::Unbounded => "the search does not go past states that break memory-bound",
            Self::Unconfirmed => "the search suspects a violation, but has found no instance that shows it",
            Self::Collision => "two states had one fingerprint in stateright's checker",
            Self::Unsupported => "the packed engine cannot hold an instance of this kind or size",
            Self::Breach => "the algorithm breaks a claim that searches rely on",
            Self::Sampled => "only random runs were taken",
            Self::EndlessRun => {
                "a run has not ended after very many steps, though no state was seen to repeat"
            }
            Self::TooFar => {
                "on some graphs the robots, or an invariant, go further than the search can follow"
            }
            Self::FirstFailure => "the search stopped once it had a failing instance",
        })
    }
}

/// The limits of a search. Clones share the flags and the progress counter.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub(crate) threads: usize,
    pub(crate) max_states: Option<u64>,
    /// A limit on states that searches side by side share: the highest value that `progress` may reach.
    pub(crate) max_progress: Option<u64>,
    /// The most memory, in bytes.
    pub(crate) max_memory: Option<u64>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) interrupt: Arc<AtomicBool>,
    /// The number of states seen so far. Engines add to it.
    pub(crate) progress: Arc<AtomicU64>,
    /// The packed search sets this as soon as it suspects a violation, even if a limit then hides that.
    pub(crate) has_suspect: Arc<AtomicBool>,
}

impl Default for Limits {
    /// The default uses all cores, and most of the memory that is free now.
    fn default() -> Self {
        let threads = Self::cores();
        Self {
            threads,
            max_states: None,
            max_progress: None,
            max_memory: search_limit(None, threads),
            deadline: None,
            interrupt: Arc::default(),
            progress: Arc::default(),
            has_suspect: Arc::default(),
        }
    }
}

impl Limits {
    pub(crate) fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    /// The limit that a search has reached, if any, when it has stored `states` states in about `bytes`
    /// bytes. This reads the clock, so call it only once in a few hundred states.
    pub(crate) fn exceeded(&self, states: u64, bytes: u64) -> Option<Cutoff> {
        if self.interrupt.load(Relaxed) {
            Some(Cutoff::Interrupt)
        } else if self.max_states.is_some_and(|most| states > most)
            || self.max_progress.is_some_and(|most| self.progress.load(Relaxed) > most)
        {
            Some(Cutoff::StateLimit)
        } else if self.max_memory.is_some_and(|most| bytes > most) {
            Some(Cutoff::MemoryLimit)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Some(Cutoff::Timeout)
        } else {
            None
        }
    }
}
