//! The audit of what searches rely on an algorithm for: pure steps, memories that `Hash` and `Eq` tell
//! apart, and the symmetries that it claims.
//!
//! While a search runs, each distinct step is written down once, and each repetition is compared with
//! the record. When it ends, the new steps are taken again: as they were, and with labels and ports in
//! disguise. A search has far fewer distinct steps than states, which is why this costs little.
//!
//! | file | job |
//! |---|---|
//! | `call` | what a step is given, and the answers that it gets about ports |
//! | `met` | the company and the orders of a face-to-face step |
//! | `ledger` | the distinct steps and memories |
//! | `review` | takes the steps again, and says which claim a difference breaks |
//! | `repeats` | the same steps just as they were |
//! | `shadow`, `disguise` | the same steps with other labels and ports |
//! | `breach` | a broken claim, in words |
//! | `transcript` | the ledger in checkpoints and shards' reports |

mod breach;
mod call;
mod disguise;
mod ledger;
mod met;
mod repeats;
mod review;
mod shadow;
mod transcript;

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock, RwLockReadGuard};

pub(crate) use breach::{Breach, Claim};
use call::Listener;
pub(crate) use call::{Ask, Call, Sight as PortSight};
pub(crate) use disguise::caught;
use ledger::Ledger;
use review::Review;
pub(crate) use transcript::Transcript;

use super::erased::{Actor, Erased, Reply};
use super::{Claims, LeaderMemory, Outcome, SettledMemory, Situation};

/// How many steps can be recognised without taking a lock.
const RECENT: usize = 1 << 15;

/// One algorithm's audit, which all searches of it and all their threads share.
pub(crate) struct Audit {
    /// Digests of steps that are in the ledger, each with its result. Unset until a search begins.
    recent: OnceLock<Box<[AtomicU64]>>,
    ledger: RwLock<Ledger>,
    review: Mutex<Review>,
    /// The first breach that voids all findings, and the first false symmetry.
    void: OnceLock<Breach>,
    asymmetry: OnceLock<Breach>,
    /// Some of the steps came from a checkpoint.
    pub(super) is_resumed: AtomicBool,
}

impl Audit {
    pub(super) fn new(algorithm: Arc<dyn Erased>, claims: &Claims) -> Self {
        let mut ledger = Ledger::default();
        ledger.variants.push((None, algorithm));
        Self {
            recent: OnceLock::new(),
            ledger: RwLock::new(ledger),
            review: Mutex::new(Review::new(claims)),
            void: OnceLock::new(),
            asymmetry: OnceLock::new(),
            is_resumed: AtomicBool::new(false),
        }
    }

    /// Steps are noted from now on. A run or a replay has no use for that.
    pub(crate) fn begin(&self) {
        self.recent.get_or_init(|| (0..RECENT).map(|_| AtomicU64::new(0)).collect());
    }

    /// The number of the variant whose robots are told these dimensions. That of the plain one is 0.
    pub(super) fn enrol(&self, told: [u64; 4], algorithm: &Arc<dyn Erased>) -> u32 {
        let variants = &mut self.ledger.write().unwrap_or_else(PoisonError::into_inner).variants;
        variants.iter().position(|variant| variant.0 == Some(told)).unwrap_or_else(|| {
            variants.push((Some(told), Arc::clone(algorithm)));
            variants.len() - 1
        }) as u32
    }

    /// The worst that has been found so far.
    pub(crate) fn breach(&self) -> Option<&Breach> {
        self.void.get().or(self.asymmetry.get())
    }

    /// Whether even a counterexample means nothing, since runs cannot be repeated or states told apart.
    pub(crate) fn is_void(&self) -> bool {
        self.void.get().is_some()
    }

    /// Reviews the steps that are new since the last call, for a search of so many states.
    pub(crate) fn conclude(&self, states: u64, threads: usize) {
        let mut review = self.review.lock().unwrap_or_else(PoisonError::into_inner);
        if self.is_void() {
            return;
        }
        if let Err(breach) = review.catch_up(&self.ledger(), states, threads) {
            self.record(breach);
        }
    }

    /// Shows each distinct step that has been taken since [`begin`](Self::begin), with its result.
    pub(crate) fn for_each_call(&self, mut visit: impl FnMut(&Call<&LeaderMemory, &SettledMemory>, &Reply)) {
        let ledger = self.ledger();
        ledger.steps(0).for_each(|step| visit(&ledger.call(&step), &ledger.reply(&step)));
    }

    fn record(&self, breach: Breach) {
        let place = if breach.claim.is_symmetry() { &self.asymmetry } else { &self.void };
        place.get_or_init(|| breach);
    }

    fn ledger(&self) -> RwLockReadGuard<'_, Ledger> {
        self.ledger.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes a step for a search.
    #[inline]
    pub(super) fn turn(
        &self,
        (variant, algorithm): (u32, &dyn Erased),
        actor: Actor<&LeaderMemory>,
        settled: Option<&SettledMemory>,
        at: Situation<'_>,
    ) -> Reply {
        let Some(recent) = self.recent.get() else { return algorithm.turn(actor, settled, at) };
        let listener = Listener::new(at.ports);
        if let Some(reply) = (self.is_void() && listener.is_asked()).then(|| idle(actor, settled)).flatten() {
            return reply;
        }
        let reply = algorithm.turn(actor, settled, Situation { ports: listener.ports(), ..at });
        let Some(sight) = listener.sight() else { return reply };
        let call = Call::new(variant, actor, settled, at, sight);
        let sketch = call.sketch();
        let slot = &recent[(sketch >> (64 - RECENT.ilog2())) as usize];
        if slot.load(Relaxed) == sketch ^ reply.digest() {
            return reply;
        }
        let reply = self.consult(&call, reply);
        slot.store(sketch ^ reply.digest(), Relaxed);
        reply
    }

    /// The ledger's reply to a call, which is `reply` if the call is new. So an engine meets a function
    /// even if the algorithm is none. Once the audit is void no new step is taken, and searches end.
    #[inline(never)]
    fn consult(&self, call: &Call<&LeaderMemory, &SettledMemory>, reply: Reply) -> Reply {
        let key = call.key();
        if soon(|| self.ledger.try_read().ok()).unwrap_or_else(|| self.ledger()).confirms(key, &reply) {
            return reply;
        }
        let reply = self.is_void().then(|| idle(call.actor, call.settled)).flatten().unwrap_or(reply);
        let first = soon(|| self.ledger.try_write().ok())
            .unwrap_or_else(|| self.ledger.write().unwrap_or_else(PoisonError::into_inner))
            .enter(key, call, &reply);
        let Some(first) = first.filter(|first| first.digest() != reply.digest()) else { return reply };
        // Two memories that were taken for one would explain it.
        self.conclude(0, 1);
        self.record(Breach::impure(call, Ok(&first.plain()), Ok(&reply.plain())));
        first
    }
}

/// Tries for a lock for up to about 0.1 ms. Threads hold the ledger's for less time than it takes to wake one.
fn soon<T>(attempt: impl Fn() -> Option<T>) -> Option<T> {
    for _ in 0..1 << 12 {
        match attempt() {
            None => std::hint::spin_loop(),
            guard => return guard,
        }
    }
    None
}

/// The reply of a party that waits. A party that is starting cannot.
fn idle(actor: Actor<&LeaderMemory>, settled: Option<&SettledMemory>) -> Option<Reply> {
    let Actor::Led(leader) = actor else { return None };
    let (leader, settled) = (leader.clone(), settled.cloned());
    Some(Reply { leader, settled, outcome: Outcome::Waited, effects: Default::default(), orders: Vec::new() })
}

impl fmt::Debug for Audit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Audit").field("breach", &self.breach()).finish_non_exhaustive()
    }
}
