//! The formats of nauty: one graph a line, six bits to a printable character.
//!
//! A line starts with the number of nodes. graph6 goes on with the upper triangle of the adjacency
//! matrix, digraph6 (marked `&`) with all of it, and sparse6 (marked `:`) with a list of edges.

use super::Parsed;
use super::builder::Listed;
use crate::graph::limits::check_size;
use crate::wording::counted;
use crate::{Error, Result};

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];
/// The character that stands for six zero bits.
const ZERO: u8 = b'?';

/// The lines that hold a graph, each with its number.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Send {
    let bare = |line| HEADERS.iter().fold(line, |line, header| str::trim_start_matches(line, header));
    let lines = (1..).zip(text.lines().map(str::trim).map(bare).map(str::trim_start));
    // geng writes `>A` and `>Z` remarks to standard error, which often ends up in the same file.
    lines.filter(|(_, line)| {
        !line.is_empty() && !["#", ">A ", ">Z "].iter().any(|mark| line.starts_with(mark))
    })
}

pub(super) fn recognise(text: &str) -> bool {
    let in_alphabet = |line: &str| line.trim_start_matches([':', '&', ';']).bytes().all(is_digit);
    // `a|b` is an edge, `{}` is JSON, and so is `{` above `}`.
    let has_rival = |line: &str| line.contains('|') || line.starts_with(['{', '[']);
    let fits = |line: &str| line.starts_with([':', '&']) || matrix(line.as_bytes(), false).is_ok();
    HEADERS.iter().any(|header| text.trim_start().starts_with(header))
        || lines(text)
            .next()
            .is_some_and(|(_, first)| in_alphabet(first) && (!has_rival(first) || fits(first)))
            && lines(text).take(20).all(|(_, line)| in_alphabet(line))
}

pub(super) fn decode(line: &str) -> Result<Parsed> {
    let (mark, digits) = match line.as_bytes() {
        [mark @ (b':' | b'&' | b';'), digits @ ..] => (Some(*mark), digits),
        digits => (None, digits),
    };
    if let Some(at) = digits.iter().position(|&byte| !is_digit(byte)) {
        let stray = line[line.len() - digits.len() + at..].chars().next().unwrap_or_default();
        return Err(Error::new(format!("graph6 and sparse6 use the characters ? to ~, and not {stray:?}")));
    }
    match mark {
        Some(b';') => Err(Error::new("incremental sparse6 is not read: convert it with nauty's `copyg -s`")),
        Some(b':') => sparse(digits),
        _ => dense(digits, mark.is_some()),
    }
}

fn is_digit(byte: u8) -> bool {
    (ZERO..=b'~').contains(&byte)
}

fn bits(digits: &[u8]) -> impl Iterator<Item = bool> {
    digits.iter().flat_map(|digit| (0..6).rev().map(move |bit| (digit - ZERO) >> bit & 1 == 1))
}

/// The next `width` bits as a number, if there are that many.
fn take(bits: &mut impl Iterator<Item = bool>, width: u32) -> Option<u64> {
    (0..width).try_fold(0, |number, _| Some(number << 1 | u64::from(bits.next()?)))
}

/// The number of nodes, and the digits after it.
fn order(digits: &[u8]) -> Result<(u32, &[u8])> {
    let (skip, length) = match digits {
        [b'~', b'~', ..] => (2, 6),
        [b'~', ..] => (1, 3),
        _ => (0, 1),
    };
    let nodes = take(&mut bits(&digits[skip..]), 6 * length as u32)
        .ok_or_else(|| Error::new("the line ends within its number of nodes"))?;
    Ok((check_size(nodes, 0)?, &digits[skip + length..]))
}

/// The number of nodes, and the digits of a matrix of that size.
fn matrix(digits: &[u8], directed: bool) -> Result<(u32, &[u8])> {
    let (nodes, rest) = order(digits)?;
    let n = u64::from(nodes);
    let needed = if directed { n * n } else { n * n.saturating_sub(1) / 2 }.div_ceil(6);
    if rest.len() as u64 != needed {
        let (nodes, needed) = (counted(nodes, "node"), counted(needed, "character"));
        let name = if directed { "digraph6" } else { "graph6" };
        let found = rest.len();
        return Err(Error::new(format!("{name} for {nodes} has {needed} after the size, not {found}")));
    }
    Ok((nodes, rest))
}

fn dense(digits: &[u8], directed: bool) -> Result<Parsed> {
    let (nodes, digits) = matrix(digits, directed)?;
    let mut listed = Listed { directed, ..Listed::default() };
    let cells = (0..nodes).flat_map(|b| (0..if directed { nodes } else { b }).map(move |a| (a, b)));
    for ((a, b), _) in cells.zip(bits(digits)).filter(|&(_, present)| present) {
        listed.push(a, b)?;
    }
    listed.numbered(nodes, 0)
}

/// Each item is a bit, which steps the current node on, and a node: a later one becomes the current
/// node, and any other is its neighbour. Padding is an incomplete item, or leads past the last node.
fn sparse(digits: &[u8]) -> Result<Parsed> {
    let (nodes, digits) = order(digits)?;
    let width = nodes.next_power_of_two().trailing_zeros();
    let (mut bits, mut listed, mut current) = (bits(digits), Listed::default(), 0);
    while let (Some(step), Some(other)) = (bits.next(), take(&mut bits, width)) {
        current += u32::from(step);
        if current.max(other as u32) >= nodes {
            break;
        } else if other as u32 > current {
            current = other as u32;
        } else {
            listed.push(other as u32, current)?;
        }
    }
    // Some writers pad with whole characters, whose bits are all set.
    if bits.skip(5).any(|bit| !bit) {
        return Err(Error::new(format!("this sparse6 line goes on past the last of its {nodes} nodes")));
    }
    listed.numbered(nodes, 0)
}
