//! Adjacency lists: a row for each node, which names it and then its neighbours.
//!
//! An edge may be listed at one end, as networkx does, or at both, as nauty does.

mod dialects;
mod listg;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::Parsed;
use super::builder::Builder;
use super::rows::{Row, is_number, is_whole};
use crate::wording::quoted;
use crate::{Error, Result};

pub(super) use self::dialects::plain;

/// The dialects that say what they are. The others are plain tables.
pub(super) fn recognise(text: &str) -> bool {
    listg::recognise(text)
        || dialects::has_colons(text) && dialects::are_linked(text)
        || dialects::is_multiline(text)
        || dialects::is_by_networkx(text)
}

pub(super) fn read(text: &str) -> Result<Vec<Parsed>> {
    if listg::recognise(text) {
        return listg::read(text);
    }
    if dialects::is_multiline(text) {
        return Ok(vec![graph(&dialects::multiline(text)?)?]);
    }
    if dialects::has_colons(text) {
        return dialects::with_colons(text)?.iter().map(|rows| graph(rows)).collect();
    }
    let (header, rows) = plain(text, usize::MAX)?;
    let first = rows.first().filter(|row| row.text == (rows.len() - 1).to_string());
    let is_unused = |first: &&Row| rows[1..].iter().all(|row| row.filled().all(|name| name != first.text));
    if let Some(first) = first.filter(is_unused).filter(|_| !dialects::is_by_networkx(text)) {
        let cause = "may be a node or the number of nodes: put # before it, or move it down";
        return Err(first.error(format!("{} {cause}", first.text)));
    }
    if dialects::is_by_networkx(text) {
        refuse_lost_rows(text, &rows)?;
    }
    let mut parsed = graph(&rows)?;
    let note = |row: Row| format!("skipped line {} ({}) as a header", row.line, quoted(row.text));
    parsed.notes.splice(0..0, header.map(note));
    Ok(vec![parsed])
}

/// networkx gives each node one row, and neither quotes names nor writes comments below its first three.
fn refuse_lost_rows(text: &str, rows: &[Row]) -> Result<()> {
    let mut heads = FxHashSet::default();
    let repeated = rows.iter().find(|row| !heads.insert(row.cell(0))).map(|row| (row.line, row.cell(0)));
    let rowless = Agreement::of(rows).rowless.map(|(place, name)| (rows[place].line, name));
    let mut words =
        (1..).zip(text.lines()).skip(3).filter_map(|(n, line)| Some((n, line.split(' ').next()?)));
    let hidden =
        words.find(|(_, word)| word.len() > 1 && (word.starts_with(['#', '%']) || word.starts_with("//")));
    match repeated.or(rowless).or(hidden) {
        Some((line, name)) => Err(Error::new(format!(
            "networkx gives each node one row, but not {}: is the file cut short, or does a name hold a space or #?",
            quoted(name)
        ))
        .at_line(line)),
        None => Ok(()),
    }
}

/// How the rows of a list agree with each other.
#[derive(Default)]
pub(super) struct Agreement<'r> {
    /// Mentions of a neighbour whose own row returns them.
    pub(super) returned: usize,
    /// Mentions of a neighbour whose own row does not.
    pub(super) one_way: usize,
    /// The first neighbour that has no row, and the place of the row that names it.
    pub(super) rowless: Option<(usize, &'r str)>,
    /// Whether no node has two rows, and no row has a node twice.
    pub(super) is_simple: bool,
}

impl<'r> Agreement<'r> {
    pub(super) fn of(rows: &'r [Row]) -> Self {
        let heads: FxHashSet<&str> = rows.iter().map(|row| row.cell(0)).collect();
        let mentions = || {
            let rows = rows.iter().enumerate();
            rows.flat_map(|(place, row)| row.filled().skip(1).map(move |far| (place, row.cell(0), far)))
        };
        let pairs: FxHashSet<_> = mentions().map(|(_, here, far)| (here, far)).collect();
        let is_simple = heads.len() == rows.len() && pairs.len() == mentions().count();
        let mut agreement = Self { is_simple, ..Self::default() };
        for (place, here, far) in mentions() {
            match (heads.contains(far), pairs.contains(&(far, here))) {
                _ if here == far => agreement.is_simple = false,
                (false, _) => agreement.rowless = agreement.rowless.or(Some((place, far))),
                (true, false) => agreement.one_way += 1,
                (true, true) => agreement.returned += 1,
            }
        }
        agreement
    }

    /// Whether at least two edges are listed at both ends, and so is every other that could be.
    pub(super) fn is_mutual(&self) -> bool {
        self.one_way == 0 && self.returned >= 4
    }
}

fn graph(rows: &[Row]) -> Result<Parsed> {
    let agreement = Agreement::of(rows);
    let is_numbered = rows.len() > 1 && rows.iter().all(|row| is_whole(row.cell(0)));
    if let Some((place, name)) = agreement.rowless.filter(|_| agreement.is_mutual()) {
        return Err(rows[place].error(format!(
            "the other edges are listed at both ends, but {} has no row: is the file cut short?",
            quoted(name)
        )));
    }
    let heads: FxHashSet<_> = rows.iter().map(|row| row.cell(0)).collect();
    // As in `7:0.5`, `b(3)` or `b 3`.
    let has_weight = |name: &str| {
        let is_weighted = |(node, weight): (&str, &str)| {
            heads.contains(node) && is_number(weight.trim_matches([' ', '(', ')']))
        };
        !heads.contains(name)
            && !is_whole(name)
            && (is_numbered && name.contains(['.', ':', '(', '[', '{', '='])
                || name.split_once([' ', ':', '(', '=']).is_some_and(is_weighted))
    };
    let mut builder = Builder::new();
    let mut has_row = FxHashSet::default();
    for row in rows {
        if row.cell(0).is_empty() {
            return Err(row.error("this row does not start with a node"));
        }
        if let Some(name) = row.filled().find(|name| has_weight(name)) {
            return Err(row.error(format!("{} is more than a node: leave the weights out", quoted(name))));
        }
        let here = builder.node(Cow::Borrowed(row.cell(0)))?;
        for name in row.filled().skip(1) {
            let far = builder.node(name.into())?;
            // The second mention of an edge is no repeat to report.
            if !(agreement.one_way == 0 && agreement.is_simple && has_row.contains(&far)) {
                builder.listed.push(here, far)?;
            }
        }
        has_row.insert(here);
    }
    builder.finish()
}
