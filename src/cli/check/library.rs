//! `check` as a function, for a user's own tests.

use std::fmt;
use std::sync::Arc;

use crate::store::report;
use crate::verify::{Findings, Limits, Trust, actor};
use crate::wording::counted;
use crate::world::{Grain, Protocol, System};
use crate::{Algorithm, Instance, Property, Result, Verdict};

/// Checks an algorithm on one instance as `disperse check` does: robot by robot, on all cores, under
/// every schedule that the algorithm claims to handle.
///
/// ```
/// use disperse::{Flaw, Graph, Instance, Property, Subsume, Verdict};
///
/// let instance = Instance::with_counts(Graph::family("path:4")?, &[(0, 3), (2, 1)])?;
/// disperse::check(Subsume::default(), &instance)?.assert_holds();
///
/// let report = disperse::check(Subsume::default().with_flaw(Flaw::WaitForResting), &instance)?;
/// assert_eq!(report.verdict_on(Property::DeadlockFreedom), Some(Verdict::Violated));
/// assert!(report.to_string().contains("Counterexample"));
/// # Ok::<(), disperse::Error>(())
/// ```
///
/// # Errors
/// If the algorithm claims to need a single source, and the instance has several.
pub fn check(algorithm: impl Algorithm, instance: &Instance) -> Result<Report> {
    let protocol = Protocol::new(Arc::new(algorithm), &[]);
    let synchronous = protocol.claims().synchronous;
    let system = System::new(instance.clone(), protocol, Grain::Robot, synchronous)?;
    Ok(Report {
        assumptions: Trust::default().assumptions(&system.protocol),
        findings: actor::check(&system, &Limits::default()),
    })
}

/// What [`check`] found. It prints as each property's verdict, with a counterexample or a broken claim in
/// words, and what is taken on trust.
#[derive(Clone, Debug)]
#[must_use = "a violation is in the report, and is not an error"]
pub struct Report {
    findings: Findings,
    assumptions: Vec<&'static str>,
}

impl Report {
    /// The worst verdict of any property.
    pub fn verdict(&self) -> Verdict {
        self.findings.verdict()
    }

    /// One property's verdict, or `None` if the algorithm does not claim it.
    pub fn verdict_on(&self, property: Property) -> Option<Verdict> {
        self.findings.checked.contains(property).then(|| self.findings.verdict_on(property))
    }

    /// The number of distinct states that were searched.
    pub fn states(&self) -> u64 {
        self.findings.states
    }

    /// Fails a test, with this report as the message.
    ///
    /// # Panics
    /// Unless every property holds.
    #[track_caller]
    pub fn assert_holds(&self) {
        assert!(self.verdict() == Verdict::Holds, "{self}");
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = counted(self.states(), "state");
        write!(f, "{} ({states})\n{}", self.verdict(), report::properties(&self.findings))?;
        if self.findings.cutoff.is_none() {
            write!(f, "\n\n{}", report::assumptions(self.assumptions.iter().copied(), None))?;
        }
        report::tell(&self.findings, None).map_or(Ok(()), |story| write!(f, "\n\n{story}"))
    }
}
