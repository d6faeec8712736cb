//! `--junit`, `--traces`, and what a check tells GitHub Actions.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::atomic_file::cannot_write;
use crate::cli::output;
use crate::store::ci::{self, Test};
use crate::{Error, Result};

// A doc comment here would replace the description of the command.
#[derive(clap::Args)]
pub(super) struct CiArgs {
    /// Write JUnit XML, with a test case for each scenario
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub(super) junit: Option<PathBuf>,

    /// Make this folder, and save in it a trace for each scenario that is violated
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    traces: Option<PathBuf>,
}

impl CiArgs {
    /// Makes the folder of `--traces`, and gives each input a file in it that is named after it.
    pub(super) fn trace_paths(&self, names: &[String]) -> Result<Vec<Option<PathBuf>>> {
        let Some(folder) = &self.traces else { return Ok(vec![None; names.len()]) };
        let refusal =
            |error| Error::new(format!("cannot make this folder: {error}")).in_file(folder.display());
        fs::create_dir_all(folder).map_err(refusal)?;
        let mut taken = HashSet::new();
        let path = |name: &String| {
            let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
            let stem = stem.replace(|c: char| !c.is_alphanumeric() && !"-_.".contains(c), "_");
            let mut stems = [stem.clone()].into_iter().chain((2..).map(|copy| format!("{stem}-{copy}")));
            // Some file systems ignore case.
            stems.find(|stem| taken.insert(stem.to_lowercase())).map(|stem| folder.join(stem + ".jsonl"))
        };
        Ok(names.iter().map(path).collect())
    }

    /// `stdout_is_data` keeps annotations off an output that a program will read.
    pub(super) fn publish(&self, tests: impl Iterator<Item = Test>, stdout_is_data: bool) {
        if self.junit.is_none() && !output::in_github_actions() {
            return;
        }
        let tests: Vec<_> = tests.collect();
        self.junit.iter().for_each(|path| _ = output::save(path, ci::junit(&tests)));
        if !output::in_github_actions() {
            return;
        }
        tests
            .iter()
            .filter_map(Test::annotation)
            .for_each(|line| output::workflow_command(line, stdout_is_data));
        if let Some(path) = std::env::var_os("GITHUB_STEP_SUMMARY").filter(|path| !path.is_empty()) {
            // The step's other commands write to the same file. Nobody asked for it, so it fails nothing.
            let file = File::options().create(true).append(true).open(&path);
            let written = file.and_then(|mut file| file.write_all(ci::summary(&tests).as_bytes()));
            written.unwrap_or_else(|error| output::note(cannot_write(path.as_ref(), &error)));
        }
    }
}
