//! What a run is asked for, and what it returns.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::{Ending, Metrics, Schedule};
use crate::Result;
use crate::graph::NodeId;
use crate::kernel::Execution;
use crate::kernel::RobotId;

/// The default is a synchronous run that only measures.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) schedule: Schedule,
    pub(crate) seed: u64,
    /// Check every invariant after every step, at a cost linear in the instance each time.
    pub(crate) checks_every_step: bool,
    /// Stop those checks after so many steps.
    pub(crate) most_checked_steps: Option<u64>,
    /// Screen the run: test the same more quickly, but with false alarms. A run that disperses has kept every
    /// invariant, and any other result says nothing. The plan must allow this.
    pub(crate) is_screened: bool,
    /// Stream the steps to this file.
    pub(crate) trace: Option<PathBuf>,
    /// Keep the execution, unless it has more steps than this.
    pub(crate) record: Option<usize>,
    /// Say where each robot ends.
    pub(crate) positions: bool,
    /// Takes the place of the bound on time without progress.
    pub(crate) max_steps: Option<u64>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) interrupt: Arc<AtomicBool>,
    /// The steps so far, for a display to read.
    pub(crate) progress: Arc<AtomicU64>,
    /// Takes what the user should know before the run ends.
    pub(crate) warn: Option<fn(String)>,
}

impl Settings {
    /// Whether an interrupt or the deadline has come.
    pub(crate) fn called_off(&self) -> Option<Halt> {
        if self.interrupt.load(Relaxed) {
            return Some(Halt::Interrupt);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Halt::Timeout)
    }

    /// For the same run, with nobody looking at its steps.
    pub(super) fn unwatched(&self) -> Self {
        Self {
            checks_every_step: false,
            is_screened: false,
            trace: None,
            record: None,
            positions: false,
            ..self.clone()
        }
    }
}

/// Why a run is unfinished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Halt {
    StepLimit,
    Timeout,
    Interrupt,
    NoProgress,
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::StepLimit => "the run reached --max-steps",
            Self::Timeout => "the run reached --timeout",
            Self::Interrupt => "the run was interrupted",
            Self::NoProgress => {
                "the robots have made no progress for a very long time, though no state has been seen to \
                 repeat; --max-steps lets them go on"
            }
        })
    }
}

/// One execution, from start to end.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) ending: Ending,
    pub(crate) metrics: Metrics,
    /// How many writes left a party asleep on the word of `watched` alone.
    pub(crate) untested_writes: u64,
    /// The step after which invariants were no longer checked, if they were at first.
    pub(crate) checked_until: Option<u64>,
    pub(crate) halt: Option<Halt>,
    /// If it was asked for, and is short enough.
    pub(crate) execution: Option<Execution>,
    /// The round or epoch of each of its steps.
    pub(crate) times: Vec<u64>,
    /// If they were asked for: each robot, in order, with the node that it is on or heading for.
    pub(crate) positions: Vec<(RobotId, NodeId)>,
    /// Whether the trace could be written, if one was asked for.
    pub(crate) traced: Result<()>,
}
