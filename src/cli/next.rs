//! The command that a user will want after a failure.

use std::path::Path;

use clap::{Args, Command};

use super::explore::ExploreArgs;
use super::limits::LimitArgs;
use super::shell;

/// How to open a failure in the browser: from its trace if one was saved, and else from its input, with
/// those of this process's options that say which instance and which algorithm are meant.
pub(super) fn explore(input: &str, trace: Option<&Path>) -> Option<String> {
    let instance = || [input.to_owned()].into_iter().chain(for_explore(shell::arguments())).collect();
    trace.and_then(shell::explore_trace).or_else(|| (input != "-").then(|| shell::explore(instance())))
}

fn for_explore(words: Vec<String>) -> Vec<String> {
    let [explore, limits] =
        [ExploreArgs::augment_args, LimitArgs::augment_args].map(|add| add(Command::new("")));
    let (mut words, mut kept) = (words.into_iter(), Vec::new());
    while let Some(word) = words.next() {
        let Some(name) = word.strip_prefix("--").and_then(|rest| rest.split('=').next()) else { continue };
        let is_it = |arg: &&clap::Arg| arg.get_long() == Some(name);
        if let (Some(arg), None) = (explore.get_arguments().find(is_it), limits.get_arguments().find(is_it)) {
            let value = (arg.get_action().takes_values() && !word.contains('=')).then(|| words.next());
            kept.extend([word].into_iter().chain(value.flatten()));
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_options_that_name_the_instance_are_kept() {
        let typed = "check --engine packed ring:4 --place 0=2 --json --flaw=no-inform --timeout 5 --seed 3";
        let kept = super::for_explore(typed.split(' ').map(str::to_owned).collect());
        assert_eq!(kept.join(" "), "--place 0=2 --flaw=no-inform --seed 3");
    }
}
