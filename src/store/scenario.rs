//! Scenario files: a graph, the robots on it, and what to check, in TOML.

mod fields;
mod robots;
mod source;
#[cfg(test)]
mod tests;

use std::fmt::Write as _;
use std::path::Path;
use std::sync::Arc;

use clap::ValueEnum;
use encoding_rs::Encoding;
use toml::Value;

use self::fields::{Field, Fields};
use self::source::Source;
use super::subject::{Subject, names_a_family};
use crate::graph::{self, Document, Format, Graph};
use crate::wording::quoted;
use crate::{Error, Instance, Result};

/// The newest version of the format, which is the one that we write.
const VERSION: u64 = 1;
const KEYS: &[&str] = &[
    "version",
    "description",
    "ports",
    "names",
    "graph",
    "format",
    "index",
    "seed",
    "algorithm",
    "flaws",
    "expect",
    "robots",
];

/// An instance with the settings that came with it. The names in the settings are not yet validated.
///
/// Make one with `Scenario { flaws, ..Scenario::new(instance) }`.
#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    pub(crate) description: Option<String>,
    pub(crate) instance: Instance,
    pub(crate) algorithm: Option<String>,
    pub(crate) flaws: Vec<String>,
    /// A property that should be among those violated. `None` means that all should hold.
    pub(crate) expect: Option<String>,
    pub(crate) origin: Origin,
}

/// The file that a scenario came from and the line of each key, for [`Scenario::locate`].
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    file: Option<String>,
    lines: Vec<(String, usize)>,
}

/// How to read the graph file that a scenario names.
#[derive(Clone, Copy)]
pub(crate) struct Files<'a> {
    pub(crate) folder: &'a Path,
    pub(crate) encoding: Option<&'static Encoding>,
}

impl Scenario {
    pub(crate) fn new(instance: Instance) -> Self {
        let origin = Origin::default();
        Self { description: None, instance, algorithm: None, flaws: Vec::new(), expect: None, origin }
    }

    /// Reads a scenario's text. `place` turns its graph and robots into the instance.
    pub(crate) fn parse(
        document: &Document,
        files: Files,
        place: impl FnOnce(Subject) -> Result<Instance>,
    ) -> Result<Self> {
        let parse = || {
            let source = Source::new(&document.text)?;
            let fields = Fields::parse(&source)?;
            check_version(&fields)?;
            fields.allow_only(KEYS)?;
            let text = |key| fields.get(key).map(|field| field.text().map(str::to_owned)).transpose();
            Ok(Self {
                description: text("description")?,
                algorithm: text("algorithm")?,
                flaws: fields.get("flaws").map(Field::texts).transpose()?.unwrap_or_default(),
                expect: text("expect")?.filter(|expect| expect != "holds"),
                origin: Origin { file: Some(document.name.clone()), lines: fields.lines() },
                instance: place(subject(&fields, files)?)?,
            })
        };
        parse().map_err(|error: Error| error.in_file(&document.name))
    }

    /// Adds the scenario's file and the line of `key` to an error about that key's value.
    pub(crate) fn locate(&self, key: &str, error: Error) -> Error {
        match (&self.origin.file, self.origin.lines.iter().find(|(name, _)| name == key)) {
            (Some(file), Some(&(_, line))) => error.at_line(line).in_file(file),
            (Some(file), None) => error.in_file(file),
            (None, _) => error,
        }
    }

    /// A file that needs no other: it lists every port and every robot.
    pub(crate) fn to_toml(&self) -> String {
        let graph = self.instance.graph();
        let settings = [
            ("description", self.description.clone().map(Value::from)),
            ("ports", Some(Value::from(graph.to_ports()))),
            ("names", graph.names().map(Value::from)),
            ("algorithm", self.algorithm.clone().map(Value::from)),
            ("flaws", (!self.flaws.is_empty()).then(|| Value::from(self.flaws.clone()))),
            ("expect", self.expect.clone().map(Value::from)),
        ];
        let mut text = format!("version = {VERSION}\n");
        for (key, value) in settings {
            if let Some(value) = value {
                let _ = writeln!(text, "{key} = {value}");
            }
        }
        let robots = self.instance.sources().iter().map(|source| {
            let ids: Vec<u32> = source.robots.iter().map(|robot| robot.0).collect();
            (graph.name(source.node).into_owned(), Value::from(ids))
        });
        format!("{text}\n[robots]\n{}", robots.collect::<toml::Table>())
    }
}

/// Whether a document is a scenario: by its extension, or by a line that no graph format has.
pub(crate) fn is_scenario(document: &Document) -> bool {
    let is_telling = |line: &str| {
        let setting = line.split_once('=').map(|(key, value)| (key.trim(), value.trim_start()));
        line.trim() == "[robots]"
            || setting.is_some_and(|(key, value)| {
                matches!(key, "ports" | "graph") && value.starts_with(['[', '"', '\''])
            })
    };
    document.extension() == "toml" || document.text.lines().take(100).any(is_telling)
}

/// Comes before all else, since a newer file may have keys that we would call misspelt.
fn check_version(fields: &Fields) -> Result<()> {
    let Some(field) = fields.get("version") else { return Ok(()) };
    match field.number::<u64>()? {
        0 => Err(field.error("versions start at 1")),
        1..=VERSION => Ok(()),
        newer => Err(field.error(format!(
            "this scenario has version {newer}, and this release reads up to version {VERSION}: upgrade disperse"
        ))),
    }
}

fn subject(fields: &Fields, files: Files) -> Result<Subject> {
    let mut subject = match (fields.get("ports"), fields.get("graph")) {
        (Some(ports), None) => Subject::bare(listed_graph(fields, ports)?),
        (None, Some(graph)) => named_graph(fields, graph, files)?,
        (Some(_), Some(graph)) => return Err(graph.error("give either `ports` or `graph`, not both")),
        (None, None) => {
            let misplaced = fields.get("robots").map(robots::refuse_settings);
            misplaced.transpose()?;
            return Err(Error::new("there is no graph: add `ports = [[1], [0]]` or `graph = \"ring:8\"`"));
        }
    };
    if let Some(names) = fields.get("names") {
        let texts = names.texts()?;
        let rename = |graph: Arc<Graph>| Arc::unwrap_or_clone(graph).with_names(texts);
        subject = subject.changed(rename).map_err(|error| names.locate(error))?;
    }
    if let Some(table) = fields.get("robots") {
        subject.placed = Some(robots::place(table, &subject.graph)?);
        subject.placement_note = None;
    }
    Ok(subject)
}

/// A key that would have no effect is more likely a mistake than a remark.
fn refuse_options(fields: &Fields, keys: &[&str], proper_use: &str) -> Result<()> {
    match keys.iter().find_map(|key| fields.get(key)) {
        Some(option) => Err(option.error(format!("`{}` goes with {proper_use}", option.key()))),
        None => Ok(()),
    }
}

fn listed_graph(fields: &Fields, ports: Field) -> Result<Graph> {
    refuse_options(fields, &["format", "index", "seed"], "`graph`, not with `ports`")?;
    let rows = ports.rows()?;
    Graph::from_ports_blaming(&rows.lists, |node, error| ports.locate_row(&rows, node, error))
        .map_err(|error| ports.locate(error))
}

fn named_graph(fields: &Fields, field: Field, files: Files) -> Result<Subject> {
    let name = field.text()?;
    let path = files.folder.join(name);
    // These errors are about the name, so they point at the scenario and not at another file.
    if names_a_family(name, &path).map_err(|error| field.error(error))? {
        refuse_options(fields, &["format", "index"], "a graph file, not with a family")?;
        let seed = fields.get("seed").map(Field::number).transpose()?.unwrap_or(0);
        return Subject::family(name, seed).map_err(|error| field.error(error));
    }
    if !path.is_file() {
        let sought = quoted(&path.to_string_lossy());
        return Err(field.error(format!("no graph file {sought}; paths are relative to the scenario")));
    }
    refuse_options(fields, &["seed"], "a family, not with a graph file")?;
    let format = fields.get("format").map(|field| {
        let name = field.text()?;
        Format::from_str(name, true).map_err(|_| field.error(format!("unknown format {}", quoted(name))))
    });
    let index = fields.get("index").map(Field::number).transpose()?;
    let document = Document::open(&path)?;
    if format.is_none() && is_scenario(&document) {
        let name = quoted(name);
        return Err(field.error(format!("{name} is a scenario, not a graph file: copy its graph to here")));
    }
    Ok(Subject::read(
        graph::read_one(&*document.decoded_as(files.encoding)?, format.transpose()?, index)?,
        &path,
    ))
}
