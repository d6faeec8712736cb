//! From INPUT and its options to a scenario: find the graph, number its ports, place the robots.

mod placing;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;

use super::scenario::{Files, Scenario, is_scenario};
use crate::graph::{self, Document, Format, Graph, Parsed};
use crate::host::memory;
use crate::{Error, Instance, Result};

/// Keeps shuffled ports unrelated to a random graph made from the same seed.
const PORT_STREAM: u64 = 0x706f_7274_7368_7566;

// The options that say how to read INPUT and where the robots start. A doc comment here would replace
// the description of each command that includes them.
#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct InputArgs {
    /// Format of the graph file [default: told from its content and extension]
    #[arg(long, value_enum, ignore_case = true, help_heading = "Input")]
    pub(crate) format: Option<Format>,

    /// Which graph of a file that holds several, counted from 1 [default: 1]
    #[arg(long, value_name = "I", help_heading = "Input")]
    pub(crate) index: Option<usize>,

    /// Code page of a file that is not Unicode, such as shift_jis [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = code_page, help_heading = "Input")]
    pub(crate) encoding: Option<&'static Encoding>,

    /// How each node numbers its ports
    #[arg(long, value_enum, value_name = "ORDER", default_value_t, help_heading = "Input")]
    pub(crate) ports: PortOrder,

    /// Robots on named nodes, such as 0=3,5=2
    #[arg(long, value_name = "NODE=COUNT,...", conflicts_with_all = ["robots", "sources"], help_heading = "Input")]
    pub(crate) place: Vec<String>,

    /// Number of robots, spread evenly over the sources
    #[arg(long, value_name = "K", help_heading = "Input")]
    pub(crate) robots: Option<usize>,

    /// Number of nodes that robots start on, drawn from the largest component
    #[arg(long, value_name = "S", help_heading = "Input")]
    pub(crate) sources: Option<usize>,

    /// Seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Input")]
    pub(crate) seed: u64,
}

fn code_page(name: &str) -> std::result::Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("the names are those of the web, such as windows-1251, iso-8859-2, gbk, shift_jis and euc-kr")
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum PortOrder {
    /// In the order in which the node's edges first appear
    #[default]
    #[value(alias = "file")]
    Given,
    /// Shuffled, by --seed
    Random,
}

/// How many robots to place when the user does not say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DefaultSize {
    /// Few enough to search every schedule, and close enough together to meet.
    Small,
    /// As many as the largest component holds.
    Full,
}

/// What INPUT came to.
#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub(crate) scenario: Scenario,
    /// What was changed or chosen on the user's behalf, for standard error.
    pub(crate) notes: Vec<String>,
    /// The files that were read, which no output may replace.
    pub(crate) files: Vec<PathBuf>,
}

/// A graph as its input gave it, before the options are applied.
pub(super) struct Subject {
    pub(super) graph: Arc<Graph>,
    /// The input's own robots.
    pub(super) placed: Option<Instance>,
    /// What to tell the user if those are used.
    pub(super) placement_note: Option<String>,
    /// The graph file, if there is one.
    pub(super) file: Option<PathBuf>,
    notes: Vec<String>,
}

impl Subject {
    pub(super) fn bare(graph: Graph) -> Self {
        Self { graph: Arc::new(graph), placed: None, placement_note: None, file: None, notes: Vec::new() }
    }

    pub(super) fn family(spec: &str, seed: u64) -> Result<Self> {
        let mut subject = Self::bare(graph::family(spec, seed)?);
        if let Some(counts) = graph::family_placement(spec) {
            let instance = Instance::numbered(Arc::clone(&subject.graph), &counts)?;
            subject.placement_note = Some(format!("{}, as {spec} prescribes", placing::describe(&instance)));
            subject.placed = Some(instance);
        }
        Ok(subject)
    }

    pub(super) fn read(parsed: Parsed, path: &Path) -> Self {
        Self { notes: parsed.notes, file: Some(path.to_owned()), ..Self::bare(parsed.graph) }
    }
}

impl InputArgs {
    /// Loads a scenario, a graph file, `-` for standard input, or a family.
    pub(crate) fn load(&self, input: &str, default: DefaultSize) -> Result<Loaded> {
        let path = Path::new(input);
        if !names_a_family(input, path)? {
            return self.load_document(&open(path)?, path, default);
        }
        self.refuse_file_options("a family")?;
        self.load_subject(Subject::family(input, self.seed)?, default)
    }

    /// Loads a scenario or a graph that was read from `path`.
    pub(super) fn load_document(
        &self,
        document: &Document,
        path: &Path,
        default: DefaultSize,
    ) -> Result<Loaded> {
        let document = &*document.decoded_as(self.encoding)?;
        if self.format.is_none() && is_scenario(document) {
            return self.load_scenario(document, path, default);
        }
        self.load_subject(Subject::read(graph::read_one(document, self.format, self.index)?, path), default)
    }

    fn load_subject(&self, subject: Subject, default: DefaultSize) -> Result<Loaded> {
        let (mut notes, files) = (Vec::new(), Vec::from_iter(subject.file.clone()));
        let instance = self.instance(subject, default, &mut notes)?;
        Ok(Loaded { scenario: Scenario::new(instance), notes, files })
    }

    pub(super) fn load_scenario(
        &self,
        document: &Document,
        path: &Path,
        default: DefaultSize,
    ) -> Result<Loaded> {
        self.refuse_file_options("a scenario")?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut notes = Vec::from_iter(document.encoding_note());
        let mut files = vec![path.to_owned()];
        let place = |subject: Subject| {
            files.extend(subject.file.clone());
            self.instance(subject, default, &mut notes)
        };
        let scenario = Scenario::parse(document, Files { folder, encoding: self.encoding }, place)?;
        Ok(Loaded { scenario, notes, files })
    }

    fn refuse_file_options(&self, kind: &str) -> Result<()> {
        let option = match (self.format, self.index) {
            (Some(_), _) => "--format",
            (_, Some(_)) => "--index",
            (None, None) => return Ok(()),
        };
        Err(Error::new(format!("{option} applies to graph files, and this input is {kind}")))
    }

    fn instance(&self, subject: Subject, default: DefaultSize, notes: &mut Vec<String>) -> Result<Instance> {
        notes.extend(subject.notes);
        let graph = match self.ports {
            PortOrder::Given => subject.graph,
            PortOrder::Random => {
                memory::admit(40 * subject.graph.edge_count() as u64, || "--ports random".to_owned())?;
                Arc::new(subject.graph.shuffled_ports(self.seed ^ PORT_STREAM))
            }
        };
        if !self.place.is_empty() {
            return placing::by_name(graph, &self.place.join(",")).map_err(|error| error.in_file("--place"));
        }
        match subject.placed {
            Some(own) if self.robots.is_none() && self.sources.is_none() => {
                notes.extend(subject.placement_note);
                match self.ports {
                    PortOrder::Given => Ok(own),
                    PortOrder::Random => Instance::new(graph, own.sources().to_vec()),
                }
            }
            own => placing::choose(self, graph, own.as_ref(), default, notes),
        }
    }
}

/// Reads a file, or standard input for `-`.
pub(super) fn open(path: &Path) -> Result<Document> {
    if path == Path::new("-") && std::io::stdin().is_terminal() {
        return Err(Error::new("`-` reads standard input, which is a terminal: pipe a graph into it"));
    }
    Document::open(path)
}

/// Whether `name` means a family rather than the file at `path`. A file that exists wins. A name that
/// has the shape of a family and is neither is taken for a misspelt family.
pub(super) fn names_a_family(name: &str, path: &Path) -> Result<bool> {
    if path.exists() && !path.is_dir() {
        return Ok(false);
    }
    let is_word =
        |word: &str| word.len() > 1 && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    match name.split_once(':') {
        _ if graph::is_family(name) => Ok(true),
        Some((word, rest)) if is_word(word) && !rest.contains(['/', '\\', '.']) => {
            Err(graph::unknown_family(name))
        }
        _ => Ok(false),
    }
}
