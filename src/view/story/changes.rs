//! What a step changed in the memories. It is read off their `Debug` text, so it needs no help from
//! the algorithm.

use std::fmt::Debug;

use crate::kernel::{Activation, System};
use crate::wording::capped;

/// A memory as `Debug` prints it. Where robots act alone or see each other, a label is told as the robot whose ID
/// it is, and not as a traversal.
pub(in crate::view) fn shown(system: &System, memory: &impl Debug) -> String {
    let (text, claims) = (format!("{memory:?}"), system.protocol.claims());
    if claims.solitary || claims.face_to_face { text.replace("DFS ", "robot ") } else { text }
}

/// A value as `Debug` prints it, rewritten for a sentence: `Up { to: Some(2), lock: None }` is "Up (to 2, no lock)".
pub(super) fn in_words(value: &str) -> String {
    let item = |item| match named(item).map(|(name, value)| (name, in_words(value))) {
        None => in_words(item),
        Some((name, value)) => match value.as_str() {
            "none" => format!("no {name}"),
            "true" => name.to_owned(),
            "false" => format!("not {name}"),
            // The value says what it is, as "port 2" does.
            _ if value.to_lowercase().starts_with(&format!("{name} ")) => value,
            _ => format!("{name} {value}"),
        },
    };
    match parts(value) {
        None => if value == "None" { "none" } else { value }.to_owned(),
        Some(("Some", items)) if items.len() == 1 => in_words(items[0]),
        Some((_, items)) if items == [""] => "none".to_owned(),
        Some((kind, items)) => {
            let items: Vec<_> = items.into_iter().map(item).collect();
            format!("{} ({})", kind.trim(), items.join(", ")).trim_start().to_owned()
        }
    }
}

/// A line for each memory that a turn changed, such as "node: count 0 → 1".
pub(super) fn changes(system: &System, activation: &Activation) -> Vec<String> {
    let Some(change) = &activation.change else { return Vec::new() };
    let [before, after] = &change.leader;
    let leader = (before != after && !change.is_last)
        .then(|| format!("leader: {}", differences(system, before, after)));
    let node = match &change.settled {
        [Some(before), Some(after)] if before != after => {
            Some(format!("node: {}", differences(system, before, after)))
        }
        [None, Some(new)] => Some(format!("node: now {}", shown(system, new))),
        _ => None,
    };
    let sent = activation.interactions.sent.iter().filter_map(|(party, _)| {
        let held = activation.interactions.overwritten.iter().find(|(leader, _)| *leader == party.leader);
        let written = match held {
            Some((_, held)) if *held == party.memory => return None,
            Some((_, held)) => differences(system, held, &party.memory),
            None => format!("now {}", shown(system, &party.memory)),
        };
        Some(format!("{}: {written}", super::robots(&party.members)))
    });
    leader.into_iter().chain(node).chain(capped(sent)).collect()
}

fn differences(system: &System, before: &impl Debug, after: &impl Debug) -> String {
    let fields = differing(&shown(system, before), &shown(system, after));
    let told = fields.iter().map(|[name, old, new]| format!("{name} {old} → {new}").trim_start().to_owned());
    told.collect::<Vec<_>>().join(", ")
}

/// The innermost fields in which two values differ, each as its name and its two values.
pub(super) fn differing(one: &str, other: &str) -> Vec<[String; 3]> {
    let (mut found, mut open) = (Vec::new(), vec![(String::new(), one, other)]);
    while let Some((path, one, other)) = open.pop() {
        match (parts(one), parts(other)) {
            _ if one == other => {}
            (Some((kind, own)), Some((same, theirs))) if kind == same && have_same_length(&own, &theirs) => {
                let is_wrapper = own.len() == 1;
                for (place, (one, other)) in own.into_iter().zip(theirs).enumerate().rev() {
                    let (name, one, other) = match (named(one), named(other)) {
                        (Some((name, one)), Some((same, other))) if name == same => {
                            (name.to_owned(), one, other)
                        }
                        _ => (if is_wrapper { String::new() } else { place.to_string() }, one, other),
                    };
                    open.push((format!("{path}.{name}").trim_matches('.').to_owned(), one, other));
                }
            }
            _ => found.push([path, one.to_owned(), other.to_owned()]),
        }
    }
    found
}

/// [`parts`] gives an empty list one empty item.
fn have_same_length(one: &[&str], other: &[&str]) -> bool {
    one.len() == other.len() && (one == [""]) == (other == [""])
}

/// A value as a table of names and values. A struct or a variant with named fields is opened.
pub(in crate::view) fn fields(value: &str) -> Vec<(String, String)> {
    let (mut rows, mut open) = (Vec::new(), vec![(String::new(), value)]);
    while let Some((path, value)) = open.pop() {
        let (kind, items) = parts(value).unwrap_or_default();
        let inner: Option<Vec<_>> = items.iter().map(|item| named(item)).collect();
        match (inner, &items[..]) {
            (Some(inner), [_, ..]) => {
                let path_of = |name| format!("{path}.{name}").trim_start_matches('.').to_owned();
                open.extend(inner.into_iter().rev().map(|(name, value)| (path_of(name), value)));
                rows.push((path, kind.trim().to_owned()));
            }
            (_, [only]) if kind == "Some" && only.ends_with('}') => open.push((path, only)),
            _ => rows.push((path, value.to_owned())),
        }
    }
    rows
}

/// What comes before a value's brackets, and the items inside them.
fn parts(value: &str) -> Option<(&str, Vec<&str>)> {
    let (kind, inside) = value.strip_suffix([')', ']', '}'])?.split_once(['(', '[', '{'])?;
    let mut depth = 0;
    let items = inside.split(|c| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    });
    Some((kind, items.map(str::trim).collect()))
}

fn named(item: &str) -> Option<(&str, &str)> {
    item.split_once(": ").filter(|(name, _)| name.chars().all(|c| c.is_alphanumeric() || c == '_'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_becomes_a_row_for_each_field() {
        let rows = |value| fields(value).iter().map(|row| format!("{}={}", row.0, row.1)).collect::<Vec<_>>();
        let value = "M { a: Some(2), b: Some(Up { x: (1, 2) }), v: [] }";
        assert_eq!(rows(value), ["=M", "a=Some(2)", "b=Up", "b.x=(1, 2)", "v=[]"]);
        assert_eq!(rows("()"), ["=()"]);
    }

    #[test]
    fn a_value_in_a_sentence_has_none_of_the_syntax_of_rust() {
        let value = "M { a: Some(Up { port: port 1, x: None }), task: Scout(port 1, OnY), v: [1, 2], w: [], ok: false }";
        assert_eq!(
            in_words(value),
            "M (a Up (port 1, no x), task Scout (port 1, OnY), v (1, 2), no w, not ok)"
        );
        assert_eq!(["Some(Nonesuch)", "None", "é)"].map(in_words), ["Nonesuch", "none", "é)"]);
    }

    #[test]
    fn only_the_innermost_fields_that_differ_are_named() {
        let told = |one, other| differing(one, other).iter().map(|field| field.join("|")).collect::<Vec<_>>();
        let before = "Some(M { a: 1, mark: Mark { p: None, c: Some(2) }, phase: Up { x: (1, 2) }, v: [1] })";
        let after = "Some(M { a: 1, mark: Mark { p: None, c: Some(3) }, phase: Down, v: [1, 2] })";
        assert_eq!(told(before, after), ["mark.c|2|3", "phase|Up { x: (1, 2) }|Down", "v|[1]|[1, 2]"]);
        assert_eq!(told("(DFS 1, 0)", "(DFS 1, 1)"), ["1|0|1"]);
        assert_eq!(told("W { v: [port 0] }", "W { v: [] }"), ["v|[port 0]|[]"]);
        assert_eq!(told("é)", "(é"), ["|é)|(é"]);
    }
}
