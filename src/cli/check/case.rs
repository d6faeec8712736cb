//! One instance to check: where it came from, what is expected of it, and how to speak of it.

use std::fs;
use std::path::{Path, PathBuf};

use indicatif::HumanCount;
use serde_json::{Map, Value, json};

use super::CheckArgs;
use crate::cli::input::{DefaultSize, Loaded};
use crate::cli::{output, shell, slowest};
use crate::host::memory;
use crate::library::Catalog;
use crate::store::{longest, report};
use crate::verify::{Engine, Findings, packed};
use crate::wording::counted;
use crate::world::{Grain, System};
use crate::{Error, Instance, Property, Result, Verdict};

/// What the first few states of a search take.
const BYTES_PER_NODE: u64 = 2000;

pub(super) struct Case {
    /// As INPUT.
    pub(super) name: String,
    pub(super) files: Vec<PathBuf>,
    pub(super) description: Option<String>,
    pub(super) system: System,
    /// A property that should be violated, or `None` if all should hold.
    pub(super) expected: Option<Property>,
    /// Once the case is searched, the one that gave the verdict.
    pub(super) engine: Engine,
    /// The packed engine took over from stateright.
    pub(super) turned: bool,
    longest: bool,
}

/// The inputs, with each folder replaced by the scenarios in it and below it, in order of name.
pub(in crate::cli) fn expand(inputs: &[String]) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for input in inputs {
        if !Path::new(input).is_dir() {
            names.push(input.clone());
            continue;
        }
        let found = scenarios_in(input.into()).map_err(|error| Error::new(error).in_file(input))?;
        if found.is_empty() {
            return Err(Error::new("this folder holds no scenario (no .toml file)").in_file(input));
        }
        names.extend(found.iter().map(|path| path.to_string_lossy().into_owned()));
    }
    Ok(names)
}

/// Leaves out hidden entries, and links to folders, which could lead in a circle.
fn scenarios_in(folder: PathBuf) -> std::io::Result<Vec<PathBuf>> {
    let (mut folders, mut found) = (vec![folder], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if entry.file_type()?.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
                found.push(path);
            }
        }
    }
    found.sort();
    Ok(found)
}

/// n, m and k in words.
pub(super) fn size(instance: &Instance) -> String {
    let graph = instance.graph();
    let (nodes, edges) = (counted(graph.node_count(), "node"), counted(graph.edge_count(), "edge"));
    format!("{nodes}, {edges} and {}", counted(instance.robot_count(), "robot"))
}

impl Case {
    pub(super) fn load(name: String, args: &CheckArgs, catalog: &Catalog) -> Result<Self> {
        let Loaded { mut scenario, notes, files } = args.input.load(&name, DefaultSize::Small)?;
        notes.iter().for_each(output::note);
        let protocol = args.algorithm.choose(catalog, &scenario)?.protocol;
        let expected = scenario.expected()?;
        if let Some(property) = args.property.filter(|&property| !protocol.properties().contains(property)) {
            return Err(Error::new(format!("{property} is not a property of {}", protocol.name())));
        }
        scenario.schedule = args.schedule.or(scenario.schedule);
        if scenario.schedule.is_none() && protocol.claims().synchronous {
            output::note(format_args!(
                "{} is synchronous, so only that schedule is checked",
                protocol.name()
            ));
        }
        scenario.adversary = args.adversary.or(scenario.adversary);
        let asked = scenario.grain.replace(args.grain(&scenario, &protocol));
        let system = scenario.system(protocol).map_err(|error| error.in_file(&name))?;
        let bytes = BYTES_PER_NODE * system.graph().node_count() as u64;
        memory::admit(bytes, || format!("{name}: a search on {}", size(&system.instance)))?;
        let engine = args.engine(&system, asked);
        if engine == Engine::Packed {
            packed::admit(&system).map_err(|error| error.in_file(&name))?;
        }
        Ok(Self {
            name,
            files,
            description: scenario.description,
            system,
            expected,
            engine,
            turned: false,
            longest: args.longest,
        })
    }

    /// `Holds` if the findings are what the scenario expects, and `Violated` if they cannot be.
    pub(super) fn meets_expectation(&self, findings: &Findings) -> Verdict {
        match self.expected.map(|property| findings.verdict_on(property)) {
            None => findings.verdict(),
            Some(Verdict::Violated) => Verdict::Holds,
            Some(Verdict::Holds) => Verdict::Violated,
            Some(Verdict::Inconclusive) => Verdict::Inconclusive,
        }
    }

    pub(super) fn collision_bound(&self, findings: &Findings) -> Option<f64> {
        (self.engine == Engine::Packed).then(|| packed::collision_bound(findings.states))
    }

    /// What is being checked.
    pub(super) fn heading(&self) -> String {
        let System { instance, protocol, .. } = &self.system;
        let schedules = if self.system.synchronous { "the synchronous schedule" } else { "every schedule" };
        let grain = if self.system.grain == Grain::Robot { "robot by robot" } else { "party by party" };
        let sources = counted(instance.sources().len(), "source");
        let title = self.description.iter().fold(self.name.clone(), |name, text| format!("{name}: {text}"));
        format!(
            "{title}\n{} from {sources}\n{}, under {schedules}, {grain}{}",
            size(instance),
            report::algorithm(protocol),
            self.system.adversary.qualifier()
        )
    }

    /// The verdict in one line.
    pub(super) fn conclusion(&self, findings: &Findings, expect: bool) -> String {
        let by = if self.turned { ", by the packed engine" } else { "" };
        let states = counted(HumanCount(findings.states), "state") + by;
        let violated: Vec<_> = findings.counterexamples.keys().map(|property| property.name()).collect();
        let mut found = match (findings.verdict(), findings.cutoff) {
            (Verdict::Violated, _) => format!("violated ({states}): {}", violated.join(", ")),
            (verdict, Some(cutoff)) => format!("{verdict} ({states}): {cutoff}"),
            (verdict, None) => format!("{verdict} ({states})"),
        };
        if self.longest {
            let unit = longest::unit(self.system.synchronous);
            found += &format!("; longest: {}", longest::in_words(findings.longest(), unit));
        }
        match (expect.then(|| self.meets_expectation(findings)), self.expected) {
            (Some(Verdict::Holds), Some(_)) => format!("{found}, as expected"),
            (Some(Verdict::Violated), None) => format!("{found}, but was EXPECTED to hold"),
            (Some(Verdict::Violated | Verdict::Inconclusive), Some(property)) => {
                format!("{found}, but was EXPECTED to violate {property}")
            }
            _ => found,
        }
    }

    /// This process's command line, with this case in place of all of its `inputs`.
    pub(super) fn command(&self, inputs: &[String]) -> String {
        let mut words = shell::arguments();
        if let Some(first) = words.iter().position(|word| *word == inputs[0]) {
            for input in &inputs[1..] {
                words.iter().rposition(|word| word == input).map(|place| words.remove(place));
            }
            words[first].clone_from(&self.name);
        }
        shell::command(&words)
    }

    pub(super) fn json(&self, findings: &Findings, expect: bool) -> Value {
        let System { instance, protocol, grain, synchronous, .. } = &self.system;
        let lengths = findings.counterexamples.iter().map(|(property, execution)| {
            (
                property.to_string(),
                json!({ "steps": execution.steps.len(), "loop_start": execution.loop_start }),
            )
        });
        let mut object = report::json(protocol, findings);
        object["input"] = json!(self.name);
        object["nodes"] = json!(instance.graph().node_count());
        object["edges"] = json!(instance.graph().edge_count());
        object["robots"] = json!(instance.robot_count());
        object["sources"] = json!(instance.sources().len());
        object["grain"] = json!(grain);
        object["schedule"] = json!(if *synchronous { "sync" } else { "all" });
        object["moves"] = json!(self.system.adversary.moves);
        object["crashes"] = json!(self.system.adversary.crashes);
        object["counterexamples"] = lengths.collect::<Map<_, _>>().into();
        object["engine"] = json!(self.engine);
        if let Some(bound) = self.collision_bound(findings) {
            object["collision_bound"] = json!(bound);
        }
        if self.longest {
            slowest::add_to(&mut object, findings, None);
        }
        if expect {
            object["expect"] = json!(self.expected.map_or("holds", Property::name));
            object["as_expected"] = json!(self.meets_expectation(findings) == Verdict::Holds);
        }
        object
    }
}
