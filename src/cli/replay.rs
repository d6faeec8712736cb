//! `disperse replay`: take the steps of a trace again, and tell what happened.

use serde_json::{Value, json};

use super::catalog::Catalog;
use super::output;
use super::pictures::PictureArgs;
use crate::graph::Document;
use crate::run::trace::Trace;
use crate::run::{Ending, Schedule};
use crate::store::report;
use crate::view::story;
use crate::{Result, Verdict};

/// Execute a trace again and tell its story; exits as the original did
#[derive(clap::Args)]
#[command(after_help = "Examples:
  disperse run ring:8 --place 0=3,2=3 --trace run.jsonl && disperse replay run.jsonl
  disperse replay run.jsonl --full
  disperse replay run.jsonl --html run.html
  disperse replay run.jsonl --svg state.svg --step 10")]
pub(super) struct ReplayArgs {
    /// A file that --trace wrote, gzipped or not, or - for standard input
    trace: String,

    /// Tell every step, and not only the turning points of a long run
    #[arg(long, conflicts_with = "json")]
    full: bool,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    pictures: PictureArgs,
}

impl ReplayArgs {
    pub(super) fn run(self, catalog: &Catalog) -> Result<Verdict> {
        output::admit(&[&self.trace], &[("--html", &self.pictures.html), ("--svg", &self.pictures.svg)])?;
        let trace = read(catalog, &Document::open(&self.trace)?)?;
        self.pictures.admit(&trace.execution.system)?;
        if self.json {
            output::json(&json(&trace))?;
        } else {
            output::result(self.text(&trace))?;
        }
        self.pictures.write(Some(&trace.execution))?;
        Ok(trace.ending.into())
    }

    fn text(&self, trace: &Trace) -> String {
        let tell = if self.full { story::tell_in_full } else { story::tell };
        let schedule = trace.schedule.map_or("an asynchronous schedule".to_owned(), |schedule| {
            format!("the {} schedule", schedule.name())
        });
        let cut_short = match trace.ending {
            Ending::Unfinished => "\nInconclusive: the run was stopped here, by a limit or an interrupt.",
            _ => "",
        };
        format!(
            "Replay of {}, under {schedule}{}.\n{}{cut_short}",
            report::algorithm(&trace.execution.system.protocol),
            trace.execution.system.adversary.qualifier(),
            tell(&trace.execution, trace.ending.property())
        )
    }
}

/// Reads a trace of any algorithm that this program knows.
pub(super) fn read(catalog: &Catalog, document: &Document) -> Result<Trace> {
    Trace::read(document, |name, flaws, scale| Ok(catalog.choose(Some(name), flaws, scale)?.protocol))
}

fn json(trace: &Trace) -> Value {
    let system = &trace.execution.system;
    json!({
        "version": report::VERSION,
        "algorithm": system.protocol.name(),
        "flaws": system.protocol.flaws(),
        "schedule": trace.schedule,
        "grain": system.grain,
        "moves_are": system.adversary.moves,
        "crashes": system.adversary.crashes,
        "verdict": Verdict::from(trace.ending),
        "dispersed": trace.ending == Ending::Dispersed,
        "property": trace.ending.property().map(|property| property.name()),
        "steps": trace.execution.steps.len(),
        "loop_start": trace.execution.loop_start,
        format!("{}s", trace.schedule.unwrap_or(Schedule::Random).unit()): trace.time,
        "moves": trace.moves,
        "crashed": trace.last.crashed.len(),
    })
}
