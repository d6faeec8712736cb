//! `disperse merge`: one verdict from the reports of all the shards of a search.

use std::path::PathBuf;

use super::output;
use crate::library::Catalog;
use crate::store::merge::{Merged, merge};
use crate::{Result, Verdict};

const EXAMPLES: &str = "\
Examples:
  disperse sweep --nodes 4 --shard 1/2 --json > shard-1.json
  disperse sweep --nodes 4 --shard 2/2 --json > shard-2.json
  disperse merge shard-*.json";

/// Join the reports of `sweep` or `prove` runs made with --shard I/N --json
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct MergeArgs {
    /// One report for each shard, in any order
    #[arg(value_name = "REPORT", required = true)]
    reports: Vec<PathBuf>,

    /// Accept shards from different executables, which you know to be built from the same source
    #[arg(long)]
    mixed_builds: bool,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl MergeArgs {
    pub(super) fn run(self, catalog: &Catalog) -> Result<Verdict> {
        let own = |name: &str, flaws: &[String]| Some(catalog.choose(Some(name), flaws).ok()?.protocol);
        let Merged { verdict, report, words } = merge(&self.reports, self.mixed_builds, own)?;
        if self.json { output::json(&report) } else { output::result(words) }?;
        Ok(verdict)
    }
}
