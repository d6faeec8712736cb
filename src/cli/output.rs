//! Results go to standard output, and everything else to standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::signals;
use crate::atomic_file::{self, AtomicFile};
use crate::{Error, Result};

/// Whether an output named `-` has taken standard output.
static STDOUT_IS_TAKEN: AtomicBool = AtomicBool::new(false);
static INCOMPLETE: AtomicBool = AtomicBool::new(false);

/// Prints a result and a newline, on standard error if it would spoil an output named `-`.
pub(super) fn result(text: impl Display) -> Result<()> {
    if !STDOUT_IS_TAKEN.load(Relaxed) {
        return to_stdout(printable(text));
    }
    to_stderr(printable(text));
    Ok(())
}

pub(super) fn json(value: &serde_json::Value) -> Result<()> {
    to_stdout(printable(format_args!("{value:#}")))
}

/// A reader or a terminal that has gone away is no error: the exit code still carries the verdict.
fn to_stdout(text: String) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let Err(error) = writeln!(stdout, "{text}").and_then(|()| stdout.flush()) else { return Ok(()) };
    if error.kind() == ErrorKind::BrokenPipe {
        return Ok(());
    }
    to_stderr(text);
    let is_full = matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded);
    if signals::interrupted() && !is_full {
        return Ok(());
    }
    Err(Error::new(format!("cannot write to standard output: {error}")))
}

fn to_stderr(text: String) {
    // There is nowhere left to report that standard error is closed.
    let _ = writeln!(io::stderr().lock(), "{text}");
}

/// Whether an output was written. If not, the command goes on to its verdict, and then exits with 2.
pub(super) fn saved(outcome: Result<()>) -> bool {
    INCOMPLETE.fetch_or(outcome.is_err(), Relaxed);
    outcome.inspect_err(error).is_ok()
}

/// Writes a file, as [`saved`] has it.
pub(super) fn save(path: &Path, contents: impl AsRef<[u8]>) -> bool {
    saved(atomic_file::write(path, contents))
}

pub(super) fn is_incomplete() -> bool {
    INCOMPLETE.load(Relaxed)
}

pub(super) fn note(text: impl Display) {
    to_stderr(format!("note: {}", printable(text)));
}

pub(super) fn error(error: &Error) {
    to_stderr(format!("error: {}", printable(error)));
}

/// Refuses, before any work, an output file that cannot be written, or that would replace an input or
/// another output. Each comes with its option.
pub(super) fn admit(inputs: &[impl AsRef<Path>], outputs: &[(&str, &Option<PathBuf>)]) -> Result<()> {
    let inputs = inputs.iter().filter_map(|input| input.as_ref().canonicalize().ok());
    let mut taken: Vec<_> = inputs.map(|path| ("the input", path)).collect();
    for &(option, path) in outputs {
        let Some(path) = path else { continue };
        STDOUT_IS_TAKEN.fetch_or(path == Path::new("-"), Relaxed);
        // Opening and closing a pipe would end it for its reader.
        let Some(full) = atomic_file::destination(path) else { continue };
        if let Some((other, _)) = taken.iter().find(|(_, other)| *other == full) {
            let cause = format!("{option} would overwrite this file, which is also {other}");
            return Err(Error::new(cause).in_file(path.display()));
        }
        AtomicFile::create(path)?;
        taken.push((option, full));
    }
    Ok(())
}

/// Escapes the control characters in users' names, so that they cannot drive a terminal. The form of
/// the escape is JSON's, which keeps JSON output valid.
fn printable(text: impl Display) -> String {
    let mut shown = String::new();
    for c in text.to_string().chars() {
        if c.is_control() && !matches!(c, '\n' | '\t') {
            shown += &format!("\\u{:04x}", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown
}
