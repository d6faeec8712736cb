//! The options that bound a search, and the progress line.

use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar};

pub(super) use super::signals::interrupt_flag;
use super::watchdog::{self, Watchdog};
use crate::host::memory::{self, search_limit};
use crate::verify::Limits;

/// More than any machine has, and few enough that asking for them cannot exhaust the system.
const MAX_THREADS: usize = 1024;

/// When the command began.
static START: LazyLock<Instant> = LazyLock::new(Instant::now);

// A doc comment here would replace the description of each command that includes these options.
#[derive(clap::Args, Clone, Debug, Default)]
pub(super) struct LimitArgs {
    /// Number of threads [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    threads: Option<NonZeroUsize>,

    /// Give up, inconclusive, after this many states
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_states: Option<u64>,

    /// Give up, inconclusive, at this much memory, such as 512M or 16G [default: 3/4 of what is free]
    #[arg(long, value_name = "SIZE", value_parser = bytes, help_heading = "Limits")]
    max_memory: Option<u64>,

    /// Give up, inconclusive, after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<Duration>,
}

impl LimitArgs {
    /// Does the work that comes before a search, within these limits.
    pub(super) fn prepare<T>(&self, work: impl FnOnce() -> T) -> T {
        let Self { timeout, max_memory, .. } = *self;
        Watchdog { timeout, max_memory, verdict: None }.watch("preparing the search", work)
    }

    /// Refuses `what`, a search whose first states take about so many bytes, if they cannot fit.
    pub(super) fn admit(&self, bytes: u64, what: impl Fn() -> String) -> crate::Result<()> {
        memory::admit(bytes, &what)?;
        memory::admit_within(self.max_memory, bytes, what)
    }

    /// Makes a signal stop the search and not the process.
    pub(super) fn start(&self) -> Limits {
        let threads = threads(self.threads.map_or_else(Limits::cores, usize::from));
        Limits {
            threads,
            max_states: self.max_states,
            max_progress: None,
            max_memory: search_limit(self.max_memory, threads),
            deadline: deadline(self.timeout),
            interrupt: interrupt_flag(),
            progress: Default::default(),
            has_suspect: Default::default(),
        }
    }

    /// As [`start`](Self::start), with a lower default for the memory.
    pub(super) fn start_within(&self, bytes: u64) -> Limits {
        let limits = self.start();
        let most = self.max_memory.unwrap_or(bytes);
        Limits { max_memory: Some(limits.max_memory.map_or(most, |limit| limit.min(most))), ..limits }
    }
}

pub(super) fn start_clock() {
    LazyLock::force(&START);
}

/// A timeout counts from the start of the command.
pub(super) fn deadline(timeout: Option<Duration>) -> Option<Instant> {
    START.checked_add(timeout?)
}

fn threads(asked: usize) -> usize {
    memory::threads_within(asked.min(MAX_THREADS))
}

/// A pool of so many threads, or else one for each core.
pub(super) fn thread_pool(asked: Option<NonZeroUsize>) -> crate::Result<rayon::ThreadPool> {
    let threads = threads(asked.map_or_else(Limits::cores, usize::from));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| crate::Error::new(format!("cannot start threads: {error}")))
}

/// Runs `search`, showing its count of states if it takes long and standard error is a terminal.
pub(super) fn with_progress<T>(what: &str, limits: &Limits, search: impl FnOnce() -> T) -> T {
    with_count(what, "states", &limits.progress, search)
}

/// As [`with_progress`], for work that counts something else.
pub(super) fn with_count<T>(what: &str, unit: &str, count: &AtomicU64, work: impl FnOnce() -> T) -> T {
    let (line, before) = (ProgressBar::new_spinner(), count.load(Relaxed));
    let show = || {
        let so_far = HumanCount(count.load(Relaxed) - before);
        line.set_message(format!("{what}: {so_far} {unit} in {} s", line.elapsed().as_secs()));
        line.tick();
    };
    let result = watchdog::beside(Duration::from_millis(400), show, work);
    line.finish_and_clear();
    result
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 30 or 0.5")
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let upper = text.to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(char::is_alphabetic).unwrap_or(upper.len()));
    let power = match unit.trim_end_matches('B').trim_end_matches('I') {
        "" => Some(0),
        "K" => Some(1),
        "M" => Some(2),
        "G" => Some(3),
        "T" => Some(4),
        _ => None,
    };
    let bytes =
        number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024f64.powi(power));
    bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64).ok_or("expected a size such as 512M or 16G")
}
