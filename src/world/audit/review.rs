//! Takes the ledger's steps again, and works out which claim a difference breaks.

use std::fmt::Write;

use xxhash_rust::xxh3::xxh3_64;

use super::breach::{Breach, Claim, describe};
use super::disguise::{Disguise, Names, Rehearsal};
use super::ledger::{Ledger, Taken};
use super::shadow::{Cause, Shadow, Slip};
use crate::graph::stand_in::{Kind, Lens};
use crate::world::company::Order;
use crate::world::erased::{Actor, Plain};
use crate::world::held::AnyMemory;
use crate::world::{Claims, Field};

/// A comparison with `Port::new(n)` shows only when the port at hand is numbered n. So this many steps
/// are also taken under each of these renumberings, which give each of the first 8 ports each number.
const RENUMBERED_STEPS: usize = 1024;
const RENUMBERINGS: std::ops::Range<u32> = 1..8;

/// What goes wrong only now and then needs many tries. Old steps are repeated once for so many states,
/// and the first searches add some more.
const STATES_FOR_A_REPEAT: u64 = 512;
const EARLY_REPEATS: u64 = 2048;

/// With fewer new steps than this, a second thread is not worth starting.
const STEPS_FOR_A_THREAD: usize = 512;

pub(super) struct Review {
    repeats: Repeats,
    symmetries: Symmetries,
    /// How many of the ledger's steps have been reviewed.
    done: usize,
}

/// The test that steps are pure, and memories distinct.
#[derive(Default)]
struct Repeats {
    count: u64,
    /// A digest of how `Debug` shows each of the ledger's memories, if that has been needed.
    leaders: Vec<Option<u64>>,
    settled: Vec<Option<u64>>,
    text: String,
}

struct Symmetries {
    local_ports: bool,
    /// With stand-ins for all that the algorithm claims not to read. `None` once that has failed.
    hidden: Option<Shadow>,
    renumbered: Vec<Shadow>,
}

impl Review {
    pub(super) fn new(claims: &Claims) -> Self {
        let hide = |claimed| if claimed { Names::Hidden } else { Names::Same };
        let hidden = Disguise { labels: hide(claims.ordered_labels), ports: hide(claims.local_ports) };
        let symmetries = Symmetries {
            local_ports: claims.local_ports,
            hidden: (hidden != Disguise::NONE).then(|| Shadow::new(hidden)),
            renumbered: disguises(Kind::Port).filter(|_| claims.local_ports).map(Shadow::new).collect(),
        };
        Self { repeats: Repeats::default(), symmetries, done: 0 }
    }

    pub(super) fn catch_up(&mut self, ledger: &Ledger, states: u64, threads: usize) -> Result<(), Breach> {
        let Self { repeats, symmetries, done } = self;
        let (from, mut symmetric) = (std::mem::replace(done, ledger.len()), None);
        std::thread::scope(|scope| {
            if threads > 1 && ledger.len() - from >= STEPS_FOR_A_THREAD {
                let test = || symmetric = Some(symmetries.test(ledger, from));
                let _ = std::thread::Builder::new().spawn_scoped(scope, test);
            }
            repeats.test(ledger, from, states)
        })?;
        symmetric.unwrap_or_else(|| symmetries.test(ledger, from)).inspect_err(|_| symmetries.hidden = None)
    }
}

impl Repeats {
    fn test(&mut self, ledger: &Ledger, from: usize, states: u64) -> Result<(), Breach> {
        for step in ledger.steps(from) {
            self.tell_apart(ledger, &step)?;
        }
        let steps = ledger.len() as u64;
        let early = (4 * EARLY_REPEATS).saturating_sub(self.count).min(EARLY_REPEATS).min(128 * steps);
        for _ in 0..if steps > 0 { early + states / STATES_FOR_A_REPEAT } else { 0 } {
            self.count += 1;
            // Striding by a large prime spreads the repeats over the whole ledger.
            let place = self.count.wrapping_mul(2_147_483_647) % steps;
            repeat(ledger, &ledger.step(place as usize))?;
        }
        Ok(())
    }

    /// Repeats a step, and compares the memories that it makes with those that searches take them for.
    fn tell_apart(&mut self, ledger: &Ledger, step: &Taken) -> Result<(), Breach> {
        let result = repeat(ledger, step)?;
        let mut compare =
            |seen: &mut Vec<Option<u64>>, place: u32, kept: &dyn AnyMemory, made: &dyn AnyMemory| {
                if seen.len() <= place as usize {
                    // This is the step that made it first.
                    seen.resize(place as usize + 1, None);
                    return None;
                }
                let mut looks = |memory: &dyn AnyMemory| {
                    self.text.clear();
                    let _ = write!(self.text, "{memory:?}");
                    xxh3_64(self.text.as_bytes())
                };
                if !kept.equals(made) {
                    return Some("`Hash` leaves out a difference that `Eq` sees");
                }
                let same = *seen[place as usize].get_or_insert_with(|| looks(kept)) == looks(made);
                (!same).then_some("`Hash` and `Eq` leave out a difference that `Debug` shows")
            };
        let handed_out = result.orders.iter().filter_map(Order::memory).map(|memory| memory.plain());
        let differs =
            step.leaders().zip([&*result.leader].into_iter().chain(handed_out)).find_map(|(place, made)| {
                Some((compare(&mut self.leaders, place, ledger.leaders.at(place).plain(), made)?, place))
            });
        let (cause, first) = if let Some((cause, place)) = differs {
            (cause, ledger.steps(0).find(|first| first.leaders().any(|made| made == place)))
        } else if let Some((place, made)) = step.settled.zip(result.settled.as_deref())
            && result.effects.changed_node()
            && let Some(cause) = compare(&mut self.settled, place, ledger.settled.at(place).plain(), made)
        {
            (cause, ledger.steps(0).find(|first| first.settled == step.settled))
        } else {
            return Ok(());
        };
        Err(merged(ledger, cause, first.as_ref().unwrap_or(step), step, &result))
    }
}

impl Symmetries {
    fn test(&mut self, ledger: &Ledger, from: usize) -> Result<(), Breach> {
        let Some(hidden) = &mut self.hidden else { return Ok(()) };
        let mut followed = hidden.follow(ledger, usize::MAX);
        for shadow in &mut self.renumbered {
            followed = followed.and_then(|()| shadow.follow(ledger, RENUMBERED_STEPS));
        }
        followed.map_err(|slip| self.blame(ledger, slip))?;
        match ledger.steps(from).find(|step| self.local_ports && carries_a_port(ledger, step)) {
            Some(step) => Err(Breach::new(Claim::LocalPorts, "a leader keeps a port", [ledger.show(&step)])),
            None => Ok(()),
        }
    }

    fn blame(&self, ledger: &Ledger, slip: Slip) -> Breach {
        let step = &ledger.step(slip.step);
        if let Some(breach) = (0..32).find_map(|_| repeat(ledger, step).err()) {
            return breach;
        }
        let claim = |kind| if kind == Kind::Label { Claim::OrderedLabels } else { Claim::LocalPorts };
        let noun = |kind| if kind == Kind::Label { "label" } else { "port" };
        let (claim, cause) = match &slip.cause {
            Cause::Read(kind, place) => {
                let place = place.as_ref().map(|place| format!(" at {place}")).unwrap_or_default();
                let cause = format!("a {}'s number is read{place}", noun(*kind));
                // The reading is breach enough, but a step that it changes says more.
                let telling = |disguise| Shadow::new(disguise).follow(ledger, usize::MAX).err();
                let Slip { step, shown, .. } =
                    disguises(*kind).find_map(telling).unwrap_or(Slip { cause: Cause::Other, ..slip });
                return Breach::new(claim(*kind), cause, [ledger.show(&ledger.step(step)), shown]);
            }
            _ if slip.by_chance => {
                (Claim::Pure, "a step gave another result once, and then did not".to_owned())
            }
            Cause::Looked(kind) => (
                claim(*kind),
                format!("a step goes by a {}'s number, through `Hash`, `Debug` or `Display`", noun(*kind)),
            ),
            Cause::Other if self.local_ports => (
                Claim::LocalPorts,
                "a step goes otherwise when ports have other numbers, as with `Port::new`".to_owned(),
            ),
            Cause::Other => {
                (Claim::OrderedLabels, "a step goes otherwise with other labels in the same order".to_owned())
            }
        };
        Breach::new(claim, cause, [ledger.show(step), slip.shown])
    }
}

/// Other numbers for labels or for ports, which a step may read.
fn disguises(kind: Kind) -> impl Iterator<Item = Disguise> {
    let labels = [(1, 1), (1, 2), (1, 3), (2, 0), (3, 0), (1, 16)]
        .map(|(factor, offset)| Disguise { labels: Names::Stretched(factor, offset), ..Disguise::NONE });
    let ports = RENUMBERINGS.map(|bits| Disguise { ports: Names::Flipped(bits), ..Disguise::NONE });
    labels.into_iter().chain(ports).filter(move |one| (one.ports == Names::Same) == (kind == Kind::Label))
}

/// Takes a step just as it was, and expects the same reply.
fn repeat(ledger: &Ledger, step: &Taken) -> Result<Plain, Breach> {
    let (call, reply) = (ledger.call(step), ledger.gist(step));
    let plain: Option<Rehearsal<'_>> = call.map(|held| Some(held.plain()), |held| Some(held.plain()));
    let result = Disguise::NONE.take(
        ledger.algorithm(step),
        &plain.expect("every memory has this form"),
        &mut Lens::default(),
    );
    match result {
        Ok(result) if Disguise::NONE.agrees(&call.sight, &result, &reply).unwrap_or(false) => Ok(result),
        // Searches keep a leader's old memory if the new one is equal to it.
        Ok(result)
            if matches!(call.actor, Actor::Led(before) if before.digest() == reply.leader
                && before.plain().equals(&*result.leader)
                && Disguise::NONE.digest(&*result.leader) != Some(before.digest())) =>
        {
            let first = ledger.steps(0).find(|first| first.leader == step.leader);
            Err(merged(
                ledger,
                "`Eq` leaves out a difference that `Hash` sees",
                first.as_ref().unwrap_or(step),
                step,
                &result,
            ))
        }
        other => Err(Breach::impure(&call, Ok(&ledger.reply(step).plain()), other.as_ref())),
    }
}

/// `step` gave `result`, of which a memory passes for one that `first` made.
fn merged(ledger: &Ledger, cause: &str, first: &Taken, step: &Taken, result: &Plain) -> Breach {
    Breach::new(Claim::Distinct, cause, [ledger.show(first), describe(&ledger.call(step), Ok(result))])
}

fn carries_a_port(ledger: &Ledger, step: &Taken) -> bool {
    let mut found = false;
    ledger.leaders.at(step.leader).scan(|field| found |= matches!(field, Field::Port(_)));
    found
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::world::{Action, Algorithm, Budget, Here, Label, Ports, Protocol, Scale, Situation};

    /// Reads its label's number if its party has this size.
    struct Peeks(u32);

    impl Algorithm for Peeks {
        type Settled = ();
        type Leader = u32;

        fn name(&self) -> &str {
            "peeks"
        }

        fn start(&self, label: Label, here: &mut Here<'_, ()>) -> u32 {
            if here.party_size() == self.0 { label.number() } else { 0 }
        }

        fn step(&self, _: &mut u32, _: &mut Here<'_, ()>) -> Action {
            Action::Stay
        }

        fn budget(&self, _: Scale) -> Budget {
            Budget::new(1, 1)
        }

        fn claims(&self) -> Claims {
            Claims { ordered_labels: true, ..Claims::default() }
        }
    }

    #[test]
    fn the_second_thread_finds_what_the_first_would() {
        let steps = 2 * STEPS_FOR_A_THREAD as u32;
        for (threads, size) in [(1, steps), (2, steps), (2, steps + 1)] {
            let protocol = Protocol::new(Arc::new(Peeks(size)), &[]);
            protocol.audit().begin();
            for party in 1..=steps {
                let at =
                    Situation { ports: Ports::Numbered(1), entry: None, party, parked: 0, company: None };
                protocol.start(Label(1), None, at);
            }
            protocol.audit().conclude(0, threads);
            let broken = protocol.audit().breach().map(|breach| breach.claim);
            assert_eq!(broken, (size == steps).then_some(Claim::OrderedLabels));
        }
    }
}
