//! Pajek: `*Vertices N`, their labels, and sections of edges, arcs, lists or a matrix.
//!
//! A project file holds several networks, and between them partitions and vectors, which are skipped.

use rustc_hash::FxHashMap;

use super::Parsed;
use super::builder::Listed;
use super::numeric::{count, filled_lines, is_count, miscount, node};
use crate::graph::limits::check_size;
use crate::wording::quoted;
use crate::{Error, Result};

/// A line that starts with `*`, and the lines up to the next.
struct Section<'a, L> {
    line: usize,
    keyword: String,
    arguments: Vec<&'a str>,
    body: L,
}

struct Network<'a> {
    line: usize,
    nodes: u32,
    /// In a network of two modes, how many nodes the first has.
    first_mode: Option<u32>,
    labels: FxHashMap<u32, &'a str>,
    /// `None` until a section of edges comes.
    listed: Option<Listed>,
}

fn keyword(line: &str) -> Option<String> {
    Some(line.strip_prefix('*')?.split_whitespace().next()?.to_lowercase())
}

pub(super) fn recognise(text: &str) -> bool {
    let first = filled_lines(text).next().and_then(|(_, line)| keyword(line));
    first.is_some_and(|keyword| keyword == "vertices" || keyword == "network")
}

pub(super) fn read(text: &str) -> Result<Vec<Parsed>> {
    let (mut graphs, mut network, mut skipping) = (Vec::new(), None, false);
    let mut lines = filled_lines(text);
    while let Some((line, heading)) = lines.next() {
        let misplaced = || Error::new(format!("expected `*Vertices N`, but found {}", quoted(heading)));
        let keyword = keyword(heading).ok_or_else(|| misplaced().at_line(line))?;
        let length = lines.clone().take_while(|(_, line)| !line.starts_with('*')).count();
        let arguments = heading[1..].split_whitespace().skip(1).take(2).collect();
        let section = Section { line, keyword, arguments, body: lines.clone().take(length) };
        lines.by_ref().take(length).for_each(drop);
        match &*section.keyword {
            "network" => skipping = false,
            "partition" | "vector" | "permutation" | "cluster" | "hierarchy" => skipping = true,
            _ if skipping => {}
            "vertices" => {
                let next = Network::new(section).map_err(|error| error.at_line(line))?;
                graphs.extend(network.replace(next).map(Network::finish).transpose()?);
            }
            _ => {
                let added = network.as_mut().ok_or_else(misplaced).and_then(|network| network.add(section));
                added.map_err(|error| error.at_line(line))?;
            }
        }
    }
    graphs.extend(network.map(Network::finish).transpose()?);
    Ok(graphs)
}

impl<'a> Network<'a> {
    fn new(section: Section<impl Iterator<Item = (usize, &'a str)>>) -> Result<Self> {
        let nodes = check_size(count(section.arguments.first().copied(), "the number of nodes")?, 0)?;
        let first_mode = section.arguments.get(1).and_then(|word| word.parse().ok()).filter(|&n| n < nodes);
        let mut labels = FxHashMap::default();
        for (number, line) in section.body {
            let (id, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            let node = node(Some(id), nodes).map_err(|error| error.at_line(number))?;
            if labels.insert(node, label(rest.trim_start()).unwrap_or(id)).is_some() {
                let cause = format!("node {id} is listed twice: is the line `*Edges` missing?");
                return Err(Error::new(cause).at_line(number));
            }
        }
        Ok(Self { line: section.line, nodes, first_mode, labels, listed: None })
    }

    fn add(&mut self, section: Section<impl Iterator<Item = (usize, &'a str)> + Clone>) -> Result<()> {
        let (nodes, listed) = (self.nodes, self.listed.get_or_insert_default());
        let is_list = match &*section.keyword {
            "edges" | "arcs" | "links" => false,
            "edgeslist" | "arcslist" => true,
            "matrix" => return matrix(section.body, nodes, self.first_mode, listed),
            other => return Err(Error::new(format!("the Pajek section {} is not read", quoted(other)))),
        };
        let mut found = 0;
        for (number, line) in section.body {
            let mut words = line.split_whitespace();
            let mut row = || {
                let here = node(words.next(), nodes)?;
                if !is_list {
                    return listed.push(here, node(words.next(), nodes)?);
                }
                words.try_for_each(|word| listed.push(here, node(Some(word), nodes)?))
            };
            row().map_err(|error| error.at_line(number))?;
            found += 1;
        }
        listed.directed |= found > 0 && section.keyword.starts_with("arcs");
        match section.arguments.first().filter(|word| is_count(word)).and_then(|word| word.parse().ok()) {
            Some(promised) if !is_list && found < promised => Err(miscount("edges", promised, found)),
            _ => Ok(()),
        }
    }

    fn finish(self) -> Result<Parsed> {
        let cut_short = || Error::new("no `*Edges` or `*Arcs` follow these nodes: is the file cut short?");
        let parsed = self.listed.ok_or_else(cut_short).and_then(|listed| listed.numbered(self.nodes, 1));
        let labels = (0..self.nodes).map_while(|node| Some((*self.labels.get(&node)?).to_owned()));
        Ok(parsed.map_err(|error| error.at_line(self.line))?.labelled(labels.collect()))
    }
}

/// Quotes within a quoted label are not escaped, so only one before white space ends it.
fn label(rest: &str) -> Option<&str> {
    let closes = |inside: &str, at: usize| inside[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let in_quotes = rest.strip_prefix('"').and_then(|inside| {
        inside.match_indices('"').find(|&(at, _)| closes(inside, at)).map(|(at, _)| inside[..at].trim())
    });
    in_quotes.or_else(|| rest.split_whitespace().next())
}

fn matrix<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    nodes: u32,
    first_mode: Option<u32>,
    listed: &mut Listed,
) -> Result<()> {
    let (rows, first_column) = first_mode.map_or((nodes, 0), |first| (first, first));
    let mut cells = (0..rows).flat_map(|row| (first_column..nodes).map(move |column| (row, column)));
    let mut found = 0;
    for (number, word) in lines.flat_map(|(number, line)| line.split_whitespace().map(move |w| (number, w))) {
        let no_number = |_| Error::new(format!("expected a number, but found {}", quoted(word)));
        let value: f64 = word.parse().map_err(|error| no_number(error).at_line(number))?;
        if let Some((a, b)) = cells.next().filter(|_| value != 0.0) {
            listed.push(a, b)?;
        }
        found += 1;
    }
    let promised = u64::from(rows) * u64::from(nodes - first_column);
    if found == promised { Ok(()) } else { Err(miscount("entries", promised, found)) }
}
