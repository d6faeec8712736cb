//! The options that bound a search, and the progress line.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar};

pub(super) use super::signals::interrupt_flag;
use crate::host::memory::search_limit;
use crate::verify::Limits;

/// More than any machine has, and few enough that asking for them cannot exhaust the system.
const MAX_THREADS: usize = 1024;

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
    /// Starts the clock, and makes a signal stop the search and not the process.
    pub(super) fn start(&self) -> Limits {
        let threads = self.threads.map_or_else(Limits::cores, usize::from).min(MAX_THREADS);
        Limits {
            threads,
            max_states: self.max_states,
            max_memory: search_limit(self.max_memory, threads),
            deadline: self.timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            interrupt: interrupt_flag(),
            progress: Default::default(),
        }
    }

    /// As [`start`](Self::start), with a lower default for the memory.
    pub(super) fn start_within(&self, bytes: u64) -> Limits {
        let limits = self.start();
        let most = self.max_memory.unwrap_or(bytes);
        Limits { max_memory: Some(limits.max_memory.map_or(most, |limit| limit.min(most))), ..limits }
    }
}

/// A pool of so many threads, or else one for each core.
pub(super) fn thread_pool(threads: Option<NonZeroUsize>) -> crate::Result<rayon::ThreadPool> {
    let threads = threads.map_or(0, usize::from).min(MAX_THREADS);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| crate::Error::new(format!("cannot start threads: {error}")))
}

/// Runs `search`, showing its count of states if it takes long and standard error is a terminal.
pub(super) fn with_progress<T>(what: &str, limits: &Limits, search: impl FnOnce() -> T) -> T {
    with_count(what, "states", &limits.progress, search)
}

/// As [`with_progress`], for work that counts something else.
pub(super) fn with_count<T>(what: &str, unit: &str, count: &AtomicU64, work: impl FnOnce() -> T) -> T {
    let (finished, waiting) = mpsc::channel::<()>();
    let (start, before) = (Instant::now(), count.load(Relaxed));
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let line = ProgressBar::new_spinner();
            while waiting.recv_timeout(Duration::from_millis(400)) == Err(RecvTimeoutError::Timeout) {
                let so_far = HumanCount(count.load(Relaxed) - before);
                line.set_message(format!("{what}: {so_far} {unit} in {} s", start.elapsed().as_secs()));
                line.tick();
            }
            line.finish_and_clear();
        });
        let _finished = finished;
        work()
    })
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
