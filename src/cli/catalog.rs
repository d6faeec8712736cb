//! From the names in flags, scenarios and traces to an algorithm that is ready to use.

use std::sync::Arc;

use super::scenario::Scenario;
use crate::algorithm::{Dfs, IdPriority, Independent, Passes, Zombie};
use crate::run::Runner;
use crate::world::{Protocol, Scale};
use crate::{Algorithm, Error, Flaw, Result, Subsume};

const BUILT_IN: &[&str] = &[
    "subsume",
    "subsume-volume",
    "subsume-linear",
    "subsume-linear-volume",
    "dfs",
    "independent",
    "id-priority",
    "passes",
    "zombie",
];

// A doc comment here would replace the description of each command that includes these options.
#[derive(clap::Args, Clone, Debug, Default)]
pub(super) struct AlgorithmArgs {
    /// The algorithm to use
    #[arg(long, value_name = "NAME", help_heading = "Algorithm")]
    pub(super) algorithm: Option<String>,

    /// Switch a repair or rule off, in place of a scenario's flaws; `none` clears them
    #[arg(long = "flaw", value_name = "NAME", value_delimiter = ',', help_heading = "Algorithm",
          long_help = flaw_help())]
    pub(super) flaws: Vec<String>,
}

fn flaw_help() -> String {
    let names: Vec<_> = Flaw::ALL.iter().map(|flaw| flaw.name()).collect();
    format!(
        "Switch a repair or rule of subsume off, in place of a scenario's flaws; `none` clears them. \
         May be repeated.\n\n[flaws: {}]",
        names.join(", ")
    )
}

/// An algorithm in each form that a command needs.
#[derive(Clone)]
pub(super) struct Choice {
    pub(super) protocol: Protocol,
    pub(super) runner: Arc<dyn Runner>,
}

impl Choice {
    fn new(algorithm: impl Algorithm, flaws: &[String]) -> Self {
        let algorithm = Arc::new(algorithm);
        Self { protocol: Protocol::new(Arc::clone(&algorithm), flaws), runner: algorithm }
    }
}

/// The algorithms that this program knows.
pub(super) struct Catalog {
    /// The user's, if the program was started through `main_with`.
    own: Option<Choice>,
}

impl Catalog {
    pub(super) fn built_in() -> Self {
        Self { own: None }
    }

    pub(super) fn with(algorithm: impl Algorithm) -> Self {
        Self { own: Some(Choice::new(algorithm, &[])) }
    }

    /// The default first.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.own.iter().map(|own| own.protocol.name()).chain(BUILT_IN.iter().copied())
    }

    /// What `--help` says about `--algorithm`.
    pub(super) fn help(&self) -> String {
        let names: Vec<_> = self.names().collect();
        format!("One of {} [default: {}]", names.join(", "), names[0])
    }

    /// The named algorithm, or the default. `scale` is for one that is told m, k and Δ beforehand.
    pub(super) fn choose(&self, name: Option<&str>, flaws: &[String], scale: Scale) -> Result<Choice> {
        let flaws = flaws_named(flaws)?;
        let names: Vec<_> = flaws.iter().map(Flaw::to_string).collect();
        let flawed = |base| Choice::new(flaws.iter().copied().fold(base, Subsume::with_flaw), &names);
        let own = self.own.as_ref().filter(|own| name.is_none_or(|name| name == own.protocol.name()));
        let choice = match (own, name.unwrap_or(BUILT_IN[0])) {
            (Some(own), _) => own.clone(),
            (None, "subsume") => return Ok(flawed(Subsume::default())),
            (None, "subsume-volume") => return Ok(flawed(Subsume::by_volume())),
            (None, "subsume-linear") => return Ok(flawed(Subsume::default().linear())),
            (None, "subsume-linear-volume") => return Ok(flawed(Subsume::by_volume().linear())),
            (None, "dfs") => Choice::new(Dfs, &[]),
            (None, "independent") => Choice::new(Independent, &[]),
            (None, "id-priority") => Choice::new(IdPriority, &[]),
            (None, "passes") => Choice::new(Passes::told(scale), &[]),
            (None, "zombie") => Choice::new(Zombie, &[]),
            (None, unknown) => return Err(Error::unknown("algorithm", unknown, self.names())),
        };
        match flaws.first() {
            None => Ok(choice),
            Some(flaw) => Err(Error::new(format!(
                "{flaw} is a flaw of subsume, not of {}: clear it with --flaw none",
                choice.protocol.name()
            ))),
        }
    }

    /// What the flags ask for, or else what the scenario does.
    pub(super) fn choose_for(&self, args: &AlgorithmArgs, scenario: &Scenario) -> Result<Choice> {
        // A mistake in the file is reported even if a flag overrides it.
        flaws_named(&scenario.flaws).map_err(|error| scenario.locate("flaws", error))?;
        let scale = Scale::of(&scenario.instance);
        if args.algorithm.is_none() {
            self.choose(scenario.algorithm.as_deref(), &[], scale)
                .map_err(|e| scenario.locate("algorithm", e))?;
        }
        let name = args.algorithm.as_deref().or(scenario.algorithm.as_deref());
        if args.flaws.is_empty() && args.algorithm.is_none() {
            return self
                .choose(name, &scenario.flaws, scale)
                .map_err(|error| scenario.locate("flaws", error));
        }
        self.choose(name, if args.flaws.is_empty() { &scenario.flaws } else { &args.flaws }, scale)
    }
}

/// In a fixed order and without repeats, so that equal choices have equal names.
fn flaws_named(names: &[String]) -> Result<Vec<Flaw>> {
    let named: Vec<Flaw> =
        names.iter().filter(|name| *name != "none").map(|name| name.parse()).collect::<Result<_>>()?;
    if !named.is_empty() && named.len() < names.len() {
        return Err(Error::new("the flaw `none` cannot be combined with others"));
    }
    Ok(Flaw::ALL.iter().chain(Flaw::LINEAR).copied().filter(|flaw| named.contains(flaw)).collect())
}
