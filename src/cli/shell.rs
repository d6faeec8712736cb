//! Commands for the user to paste into a shell.

use std::path::{Path, PathBuf};

/// What this program is called. One built on `main_with` has a name of its own.
pub(super) fn program() -> String {
    let path = std::env::args_os().next().map(PathBuf::from);
    path.as_deref().and_then(|path| path.file_stem()?.to_str()).unwrap_or("disperse").to_owned()
}

/// The arguments that this process was given.
pub(super) fn arguments() -> Vec<String> {
    std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect()
}

/// This program with these arguments.
pub(super) fn command(arguments: &[String]) -> String {
    line(&[&[program()], arguments].concat())
}

/// A line with the command that opens a failure in the Explorer.
pub(super) fn explore(mut arguments: Vec<String>) -> String {
    arguments.insert(0, "explore".to_owned());
    format!("See it in the browser: {}", command(&arguments))
}

/// The same for a trace, if it is in a file that can be read again.
pub(super) fn explore_trace(trace: &Path) -> Option<String> {
    trace.is_file().then(|| explore(vec![trace.display().to_string()]))
}

/// As [`command`], with `text`, which ends in a newline, as the input `-`.
pub(super) fn command_reading(arguments: &[String], text: &str) -> String {
    // A node's name must not be able to end the here-document.
    let mut end = "END".to_owned();
    while text.contains(&end) {
        end.push('_');
    }
    format!("{} - <<'{end}'\n{text}{end}", command(arguments))
}

/// Words as a shell would need them typed.
fn line(words: &[String]) -> String {
    let is_plain =
        |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || "-_=:,./+@".contains(c));
    let quote = |word: &String| {
        if is_plain(word) { word.clone() } else { format!("'{}'", word.replace('\'', r"'\''")) }
    };
    words.iter().map(quote).collect::<Vec<_>>().join(" ")
}
