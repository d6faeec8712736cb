//! Small pieces of the messages that users read.

use std::borrow::Borrow;
use std::fmt::Display;

/// Escapes the control characters in users' names, so that they cannot drive a terminal. The form of
/// the escape is JSON's, which keeps JSON output valid.
pub(crate) fn printable(text: impl Display) -> String {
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

/// A user's text inside a message: in quotes, cut if long, and harmless on a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}

/// "1 node", "2 nodes".
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    let ending = if count == "1" { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// "a", "a and b", "a, b and c".
pub(crate) fn listed(items: &[impl Borrow<str>]) -> String {
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {}", rest.join(", "), last.borrow()),
        _ => items.concat(),
    }
}

/// The first few of many lines, and then how many are left.
pub(crate) fn capped(mut lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut kept: Vec<_> = lines.by_ref().take(12).collect();
    match lines.count() {
        0 => {}
        rest => kept.push(format!("{rest} more like this")),
    }
    kept
}

/// "1,234,567".
pub(crate) fn grouped(count: impl Into<u128>) -> String {
    let mut digits = count.into().to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    digits
}

/// What to say after "unknown ...": the word that was probably meant, or else all the choices.
pub(crate) fn suggestion(word: &str, choices: &[&str]) -> String {
    let word = word.to_lowercase();
    let nearest = choices.iter().map(|choice| (strsim::damerau_levenshtein(&word, choice), choice)).min();
    match nearest {
        Some((distance, choice)) if distance <= choice.len().div_ceil(3) => {
            format!("did you mean `{choice}`?")
        }
        _ => format!("the choices are {}", choices.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoting_disarms_escape_sequences_and_cuts_long_text() {
        assert_eq!(quoted("a\x1b[2J"), r#""a\u{1b}[2J""#);
        assert_eq!(quoted(&"é".repeat(99)), format!("\"{}\"...", "é".repeat(60)));
    }

    #[test]
    fn only_a_near_word_is_suggested() {
        assert_eq!(suggestion("Flaw", &["flaws", "ports"]), "did you mean `flaws`?");
        assert_eq!(suggestion("colour", &["flaws", "ports"]), "the choices are flaws, ports");
    }
}
