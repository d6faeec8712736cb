//! From the names in flags, scenarios and traces to an algorithm that is ready to use.

use std::collections::HashSet;
use std::sync::Arc;

use crate::algorithm::{
    BelieveOnce, Dfs, IdPriority, Independent, Passes, PortOne, PortOneMerge, Probe, Restart, RingTurn,
    Zombie,
};
use crate::kernel::{Protocol, caught};
use crate::run::Runner;
use crate::wording::listed;
use crate::{Algorithm, Error, Exclusive, Result, Scenario, Subsume};

/// An algorithm in each form that a command needs.
#[derive(Clone)]
pub(crate) struct Choice {
    pub(crate) protocol: Protocol,
    pub(crate) runner: Arc<dyn Runner>,
}

/// An algorithm with no flaw switched on, and its type hidden.
trait Entry {
    fn name(&self) -> &str;
    fn flaws(&self) -> Vec<&'static str>;
    /// With those of its flaws that are `wanted`, in its own order, so that equal choices have equal names.
    fn choice(&self, wanted: &[String]) -> Choice;
}

impl<A: Algorithm> Entry for Arc<A> {
    fn name(&self) -> &str {
        A::name(self)
    }

    fn flaws(&self) -> Vec<&'static str> {
        caught(|| A::flaws(self)).unwrap_or_default().into_iter().map(|(name, _)| name).collect()
    }

    fn choice(&self, wanted: &[String]) -> Choice {
        let (mut algorithm, mut names) = (Arc::clone(self), Vec::new());
        for name in Entry::flaws(self).into_iter().filter(|name| wanted.iter().any(|flaw| flaw == name)) {
            if let Some((_, flawed)) = A::flaws(&algorithm).into_iter().find(|flaw| flaw.0 == name) {
                algorithm = Arc::new(flawed);
                names.push(name.to_owned());
            }
        }
        let sound = || Protocol::new(Arc::clone(self), &[]);
        let mut protocol = Protocol::new(Arc::clone(&algorithm), &names).flawed_from(sound);
        if let Err(panic) = caught(|| A::flaws(self)) {
            protocol = protocol.always_failing_with(panic);
        }
        Choice { protocol, runner: algorithm }
    }
}

fn entry(algorithm: impl Algorithm) -> Box<dyn Entry + Send + Sync> {
    let entry = Arc::new(algorithm);
    // This declares the names of its invariants, before any argument is read.
    entry.choice(&[]);
    Box::new(entry)
}

/// The algorithms that this program knows, the default first.
pub(crate) struct Catalog {
    entries: Vec<Box<dyn Entry + Send + Sync>>,
    /// The first is a user's.
    has_own: bool,
}

impl Catalog {
    pub(crate) fn built_in() -> Self {
        let entries = vec![
            entry(Subsume::default()),
            entry(Subsume::by_volume()),
            entry(Subsume::default().linear()),
            entry(Subsume::by_volume().linear()),
            entry(Exclusive::new("subsume-overlap", Subsume::default().linear())),
            entry(Dfs),
            entry(Independent),
            entry(IdPriority),
            entry(Passes::default()),
            entry(Zombie),
            entry(Restart::default()),
            entry(Probe::SYNC),
            entry(Probe::ASYNC),
            entry(PortOne::default()),
            entry(PortOneMerge::default()),
            entry(BelieveOnce::default()),
            entry(RingTurn::default()),
        ];
        Self { entries, has_own: false }
    }

    /// The user's algorithm is the default, and takes the place of a built-in one of its name.
    pub(crate) fn with(algorithm: impl Algorithm) -> Self {
        let mut catalog = Self::built_in();
        catalog.entries.retain(|entry| entry.name() != algorithm.name());
        catalog.entries.insert(0, entry(algorithm));
        Self { has_own: true, ..catalog }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.name())
    }

    #[cfg(test)]
    pub(crate) fn flaws_of(&self, name: &str) -> Vec<&'static str> {
        self.entries.iter().filter(|entry| entry.name() == name).flat_map(|entry| entry.flaws()).collect()
    }

    /// What `--help` says about `--algorithm`.
    pub(crate) fn help(&self) -> String {
        let names: Vec<_> = self.names().collect();
        format!("One of {} [default: {}]", names.join(", "), names[0])
    }

    /// What `--help` says about `--flaw`. Algorithms with the same flaws share a line.
    pub(crate) fn flaw_help(&self) -> String {
        let mut text = "Switch a repair or rule off, in place of a scenario's flaws; `none` clears them. \
                        May be repeated.\n"
            .to_owned();
        for same in self.entries.chunk_by(|one, other| one.flaws() == other.flaws()) {
            let (names, flaws): (Vec<_>, _) =
                (same.iter().map(|entry| entry.name()).collect(), same[0].flaws());
            if !flaws.is_empty() {
                text += &format!("\n[flaws of {}: {}]", listed(&names), flaws.join(", "));
            }
        }
        text
    }

    /// The named algorithm, or the default.
    pub(crate) fn choose(&self, name: Option<&str>, flaws: &[String]) -> Result<Choice> {
        self.admit_flaws(flaws)?;
        let name = name.unwrap_or(self.entries[0].name());
        let entry = self.entries.iter().find(|entry| entry.name() == name);
        let mut choice = entry.ok_or_else(|| Error::unknown("algorithm", name, self.names()))?.choice(flaws);
        choice.protocol.is_built_in = !self.has_own || name != self.entries[0].name();
        let Some(flaw) = flaws.iter().find(|flaw| *flaw != "none" && !choice.protocol.flaws().contains(flaw))
        else {
            return Ok(choice);
        };
        Err(Error::new(match self.owner(flaw).filter(|&owner| owner != name) {
            Some(owner) => format!("{flaw} is a flaw of {owner}, not of {name}: clear it with --flaw none"),
            None => format!("{name} cannot have the flaw {flaw} together with the others"),
        }))
    }

    /// Whether the named algorithm, or the default, is known and needs all robots on one node.
    pub(crate) fn needs_one_source(&self, name: Option<&str>) -> bool {
        self.choose(name, &[]).is_ok_and(|choice| choice.protocol.claims().single_source)
    }

    fn owner(&self, flaw: &str) -> Option<&str> {
        self.entries.iter().find(|entry| entry.flaws().contains(&flaw)).map(|entry| entry.name())
    }

    /// Refuses a flaw that no algorithm has.
    fn admit_flaws(&self, flaws: &[String]) -> Result<()> {
        let named = || flaws.iter().filter(|flaw| *flaw != "none");
        if let Some(unknown) = named().find(|flaw| self.owner(flaw).is_none()) {
            let mut seen = HashSet::new();
            let known = self.entries.iter().flat_map(|entry| entry.flaws()).filter(|&flaw| seen.insert(flaw));
            return Err(Error::unknown("flaw", unknown, known));
        }
        if (1..flaws.len()).contains(&named().count()) {
            return Err(Error::new("the flaw `none` cannot be combined with others"));
        }
        Ok(())
    }

    /// The `algorithm` and the `flaws` that are asked for, or else what the scenario does.
    pub(crate) fn choose_for(
        &self,
        algorithm: Option<&str>,
        flaws: &[String],
        scenario: &Scenario,
    ) -> Result<Choice> {
        // A mistake in the file is reported even if a flag overrides it.
        self.admit_flaws(&scenario.flaws).map_err(|error| scenario.locate("flaws", error))?;
        if algorithm.is_none() {
            self.choose(scenario.algorithm.as_deref(), &[]).map_err(|e| scenario.locate("algorithm", e))?;
        }
        let name = algorithm.or(scenario.algorithm.as_deref());
        if flaws.is_empty() && algorithm.is_none() {
            return self.choose(name, &scenario.flaws).map_err(|error| scenario.locate("flaws", error));
        }
        self.choose(name, if flaws.is_empty() { &scenario.flaws } else { flaws })
    }
}
