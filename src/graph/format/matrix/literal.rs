//! A matrix in the brackets of a language: `[[0, 1], [1, 0]]`, `A = [0 1; 1 0];` or `{{0, 1}, {1, 0}}`.

use crate::graph::format::numeric::filled_lines;
use crate::{Error, Result};

/// The text from the first bracket on, if that opens the file or is given a name near its top.
fn bracketed(text: &str) -> Option<&str> {
    let is_name = |name: &str| name.trim().chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
    let is_call =
        |call: &str| call.trim().is_empty() || call.trim_end().strip_suffix('(').is_some_and(is_name);
    let opens = |&(place, (_, line)): &(usize, (usize, &str))| {
        let Some((before, _)) = line.split_once(['[', '{']) else { return false };
        before
            .split_once('=')
            .map_or(place == 0 && is_call(before), |(name, call)| is_name(name) && is_call(call))
    };
    let (_, (number, _)) = filled_lines(text).take(5).enumerate().find(opens)?;
    let rest = &text[text.split_inclusive('\n').take(number - 1).map(str::len).sum()..];
    Some(&rest[rest.find(['[', '{'])?..])
}

/// `[1] [2]` is an edge, and `[,1] [,2]` is how R heads its columns.
pub(in crate::graph::format) fn recognise(text: &str) -> bool {
    let Some(rest) = bracketed(text) else { return false };
    let inside = rest.trim_start_matches(|c: char| c.is_whitespace() || "[{".contains(c));
    let is_nested = rest[1..].trim_start().starts_with(['[', '{']);
    let ends_row = |c| "]};".contains(c) || c == '\n' && !is_nested;
    let first_row = &inside[..inside.find(ends_row).unwrap_or(inside.len())];
    let mut cells = first_row.split([' ', '\t', '\n', ',']).filter(|cell| !cell.is_empty());
    let is_alone = !is_nested && inside[first_row.len()..].starts_with([']', '}']);
    !is_alone && cells.clone().count() >= 2 && cells.all(|cell| cell == "..." || super::value(cell).is_some())
}

/// The same matrix with one row a line, and nothing but spaces between its entries.
pub(super) fn unwrap(text: &str) -> Result<String> {
    let rest = bracketed(text).unwrap_or(text);
    // Rows in brackets of their own may run over several lines.
    let is_nested = rest[1..].trim_start().starts_with(['[', '{']);
    let (mut plain, mut depth) = (String::new(), 0usize);
    for (at, c) in rest.char_indices() {
        match c {
            '[' | '{' => depth += 1,
            ']' | '}' if depth == 1 => {
                if filled_lines(&rest[at + 1..]).any(|(_, line)| line.contains(['[', '{'])) {
                    return Err(Error::new("more follows the matrix's last bracket: keep one matrix a file"));
                }
                return Ok(plain);
            }
            ']' | '}' => {
                depth -= 1;
                plain.push('\n');
            }
            ';' => plain.push('\n'),
            '\n' if is_nested => plain.push(' '),
            // MATLAB continues a line with three dots.
            '\n' if plain.trim_end_matches(' ').ends_with("...") => {
                plain.truncate(plain.trim_end_matches(' ').len() - 3);
                plain.push(' ');
            }
            ',' | '\t' => plain.push(' '),
            _ => plain.push(c),
        }
    }
    Err(Error::new("the matrix's bracket is never closed: is it cut short?"))
}
