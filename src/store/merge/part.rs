//! One shard's report, read back and checked.

use std::collections::BTreeMap;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::graph::Document;
use crate::store::report;
use crate::store::shard::{self, Stamp};
use crate::verify::Cutoff;
use crate::{Error, Result, Verdict};

pub(super) struct Part {
    pub(super) file: String,
    pub(super) report: Value,
    pub(super) stamp: Stamp,
    pub(super) properties: BTreeMap<String, Verdict>,
    pub(super) coverage: BTreeMap<String, bool>,
    pub(super) cutoff: Option<Cutoff>,
}

impl Part {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let document = Document::open(path)?;
        Self::parse(&document).map_err(|error| error.in_file(&document.name))
    }

    fn parse(document: &Document) -> Result<Self> {
        let report = shard::parse_versioned(&document.text, "--json report", report::VERSION)?;
        if report["shard"].is_null() || !report["job"].is_object() {
            return Err(Error::new(
                "this is not a shard's report: run sweep or prove with --shard I/N --json",
            ));
        }
        let part = Self {
            file: document.name.clone(),
            stamp: field(&report, "shard")?,
            properties: field(&report, "properties")?,
            coverage: field(&report, "coverage")?,
            cutoff: field(&report, "cutoff")?,
            report,
        };
        if !part.stamp.shard.is_valid() {
            return Err(Error::new(format!("there is no shard {}", part.stamp.shard)));
        }
        let cut_yet_holding = part.cutoff.is_some() && part.properties.values().any(|&v| v == Verdict::Holds);
        if cut_yet_holding || part.verdict() != field(&part.report, "verdict")? {
            return Err(Error::new("the report is damaged: its verdicts contradict each other"));
        }
        Ok(part)
    }

    pub(super) fn verdict(&self) -> Verdict {
        self.properties.values().copied().max().unwrap_or(Verdict::Inconclusive)
    }

    pub(super) fn must_match(&self, first: &Self, mixed_builds: bool) -> Result<()> {
        let (own, other, file) = (&self.stamp, &first.stamp, &first.file);
        let cause = if let Some(difference) = shard::difference(&self.report["job"], &first.report["job"]) {
            format!("{difference} in {file}")
        } else if own.shard.count != other.shard.count {
            format!("this is shard {}, and {file} is shard {}", own.shard, other.shard)
        } else if own.summed != other.summed || !self.properties.keys().eq(first.properties.keys()) {
            format!("this one reports other properties or counters than {file}")
        } else if self.report["behaviour"] != first.report["behaviour"] {
            format!("the algorithm behaves differently here than in {file}")
        } else if own.build != other.build && !mixed_builds {
            format!(
                "another executable made this one than {file}; if both are built from the same source, \
                 pass --mixed-builds"
            )
        } else {
            return Ok(());
        };
        Err(Error::new(format!("the shards do not match: {cause}")).in_file(&self.file))
    }
}

fn field<T: DeserializeOwned>(report: &Value, key: &str) -> Result<T> {
    T::deserialize(&report[key])
        .map_err(|error| Error::new(format!("the report is damaged: `{key}`: {error}")))
}
