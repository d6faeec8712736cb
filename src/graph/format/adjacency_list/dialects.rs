//! From each way to write an adjacency list to rows whose first cell is a node, and the others its neighbours.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::graph::format::edge_list::ARROWS;
use crate::graph::format::numeric::{count, filled_lines, is_count, lines, miscount};
use crate::graph::format::rows::{Row, Rows, SAMPLE, is_number, is_whole, plainly};
use crate::wording::quoted;
use crate::{Error, Result};

/// networkx opens both of its dialects with the command line and the time.
pub(super) fn is_by_networkx(text: &str) -> bool {
    let mut top = text.lines().filter(|line| !line.trim().is_empty());
    top.next().is_some_and(|line| line.starts_with('#'))
        && top.next().is_some_and(|l| l.starts_with("# GMT "))
}

/// The header of a table, and up to `limit` of its rows. A cell may hold a whole list, as in `1,"2,3"`.
pub(in crate::graph::format) fn plain(text: &str, limit: usize) -> Result<(Option<Row<'_>>, Vec<Row<'_>>)> {
    let mut rows: Vec<Row> = Rows::new(text).take(limit).collect::<Result<_>>()?;
    let header = (!is_by_networkx(text) && has_header(&rows)).then(|| rows.remove(0));
    let heads: FxHashSet<String> = rows.iter().map(|row| row.cell(0).to_owned()).collect();
    let is_numbered = heads.iter().all(|head| is_whole(head));
    for row in &mut rows {
        if ARROWS.contains(&row.cell(1)) {
            row.cells.remove(1);
        }
        let is_node =
            |name: &str| heads.contains(name) || is_numbered && is_count(name) && !is_whole(row.cell(1));
        let names = || pieces(row.cell(1)).map(|name| Cow::from(name.to_owned()));
        if row.cells.len() == 2 && !heads.contains(row.cell(1)) && pieces(row.cell(1)).all(is_node) {
            row.cells = row.cells.iter().take(1).cloned().chain(names()).collect();
        }
        if is_numbered {
            row.cells.iter_mut().for_each(|cell| *cell = plainly(std::mem::take(cell)));
        }
    }
    Ok((header, rows))
}

fn pieces(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(|c| " ,;|[]{}'".contains(c)).filter(|piece| !piece.is_empty())
}

fn has_header(rows: &[Row]) -> bool {
    let Some((first, below)) = rows.split_first().filter(|(_, below)| !below.is_empty()) else {
        return false;
    };
    let opens =
        |column, stems: &[&str]| stems.iter().any(|s| first.cell(column).to_lowercase().starts_with(s));
    let is_familiar =
        opens(0, &["node", "vertex", "id", "source"]) && opens(1, &["neigh", "adj", "port", "target"]);
    let heads_numbers = !first.filled().any(is_number) && below.iter().all(|row| is_whole(row.cell(0)));
    let recurs = |name: &str| below.iter().any(|row| row.filled().any(|cell| cell == name));
    first.cell(0).is_empty() || (is_familiar || heads_numbers) && !first.filled().take(2).any(recurs)
}

/// The node and the neighbours of a line such as `a: b c` or `1:2,3`.
pub(super) fn split_at_colon(line: &str) -> Option<(&str, &str)> {
    let (head, rest) = line.split_once(':')?;
    let is_tight = is_count(head) && pieces(rest).all(is_count);
    let is_spaced = rest.is_empty() || rest.starts_with([' ', '\t']) && !rest.contains(": ");
    let head = head.trim();
    let name = ['"', '\''].iter().find_map(|&quote| head.strip_prefix(quote)?.strip_suffix(quote));
    let is_tuple = head.starts_with('(') && head.ends_with(')');
    let is_name =
        name.is_some() || is_tuple || !head.is_empty() && !head.contains(['\t', ',', ';', '|', '{', '"']);
    (is_name && (is_tight || is_spaced)).then(|| (name.unwrap_or(head), rest.trim()))
}

pub(super) fn has_colons(text: &str) -> bool {
    let top: Vec<_> = filled_lines(text).take(SAMPLE).map(|(_, line)| line).collect();
    let rows: Vec<_> = top.iter().filter_map(|line| split_at_colon(line)).collect();
    let is_wrapped =
        top.first().is_some_and(|line| line.contains(" : ")) && top.iter().any(|l| l.ends_with(';'));
    // `1 2 weight: 3` is an edge, and `1:2` may be a name.
    let is_node = |head: &str| rows.iter().any(|(_, rest)| rest.contains(head));
    let are_spaced = rows.iter().all(|(head, _)| head.contains(' '));
    let are_tight = !top.iter().any(|line| line.contains(": ") || line.contains(":\t"));
    let heads: FxHashSet<_> = rows.iter().map(|&(head, _)| head).collect();
    (3 * rows.len() > 2 * top.len() || is_wrapped && !rows.is_empty())
        && (!are_spaced || heads.iter().any(|head| is_node(head)))
        && (!are_tight || heads.len() == rows.len())
}

/// Whether the rows with colons are about each other, unlike the `key: value` lines of settings.
pub(super) fn are_linked(text: &str) -> bool {
    let rows: Vec<_> = filled_lines(text).take(SAMPLE).filter_map(|(_, line)| split_at_colon(line)).collect();
    let names = |rest: &str, head: &str| {
        rest.contains(head) && (head.contains(' ') || pieces(rest).any(|name| name.trim_matches('"') == head))
    };
    let is_named = |head: &str| rows.iter().any(|(_, rest)| names(rest, head));
    rows.len() == 1
        || rows.iter().all(|(head, _)| is_count(head))
        || rows.iter().any(|(head, _)| is_named(head))
}

/// The rows of each graph. After a blank line, a second row for the first node starts another graph.
pub(super) fn with_colons(text: &str) -> Result<Vec<Vec<Row<'_>>>> {
    let has_semicolons = filled_lines(text).any(|(_, line)| line.ends_with(';'));
    let is_listed = |rest: &str| rest.contains(',') && !rest.starts_with('(') || rest.contains("),");
    let has_words =
        |(head, rest): (&str, &str)| is_listed(rest) || head.contains(' ') && !head.starts_with('(');
    let has_commas = filled_lines(text).filter_map(|(_, line)| split_at_colon(line)).any(has_words);
    let (mut graphs, mut rows) = (Vec::new(), Vec::<Row>::new());
    let (mut after_blank, mut is_open) = (false, false);
    for (number, line) in lines(text) {
        let rest = match split_at_colon(line) {
            _ if line.is_empty() => {
                after_blank = true;
                continue;
            }
            Some((head, rest)) => {
                if after_blank && rows.len() > 1 && rows[0].cell(0) == head && rows[1].cell(0) != head {
                    graphs.push(std::mem::take(&mut rows));
                }
                rows.push(Row { line: number, text: line, cells: [head.into()].into_iter().collect() });
                rest
            }
            None if is_open => line,
            None => {
                let cause = format!("expected `node: neighbours`, but found {}", quoted(line));
                return Err(Error::new(cause).at_line(number));
            }
        };
        (after_blank, is_open) = (false, has_semicolons && !line.ends_with([';', '.']));
        let rest = rest.trim_end_matches([';', ',']);
        let rest = if has_semicolons { rest.trim_end_matches('.') } else { rest };
        let inside =
            [('[', ']'), ('{', '}')].iter().find_map(|&(a, b)| rest.strip_prefix(a)?.strip_suffix(b));
        let rest = inside.unwrap_or(rest);
        let is_spaced = !has_commas || rest.split_whitespace().all(is_count);
        let names = Rows::split(rest, (!is_spaced).then_some(',')).next().transpose();
        let names = names.map_err(|error| error.without_line().at_line(number))?;
        if let (Some(row), Some(names)) = (rows.last_mut(), names) {
            row.cells.extend(names.cells);
        }
    }
    graphs.push(rows);
    Ok(graphs)
}

/// In networkx's multiline dialect, a node and its degree stand above one line for each neighbour.
pub(super) fn is_multiline(text: &str) -> bool {
    let mut top = filled_lines(text).take(SAMPLE).map(|(_, line)| line);
    let is_lonely = |line: &&str| degree(line).is_some_and(|(_, degree)| degree == "0");
    top.find(|line| !is_lonely(line)).and_then(degree).is_some()
        && top.next().and_then(neighbour).is_some_and(|name| {
            is_by_networkx(text) || Rows::split(name, None).sample().iter().all(|row| row.cells.len() == 1)
        })
}

fn degree(line: &str) -> Option<(&str, &str)> {
    line.rsplit_once([' ', '\t', ',']).filter(|(_, degree)| is_count(degree))
}

fn neighbour(line: &str) -> Option<&str> {
    let start = line.find("{'").or_else(|| line.find("{}")).filter(|_| line.ends_with('}'))?;
    line[..start].strip_suffix([' ', '\t', ','])
}

pub(super) fn multiline(text: &str) -> Result<Vec<Row<'_>>> {
    let (mut lines, mut rows) = (filled_lines(text), Vec::new());
    while let Some((number, line)) = lines.next() {
        let misplaced = || Error::new(format!("expected a node and its degree, but found {}", quoted(line)));
        let (head, promised) = degree(line).ok_or_else(|| misplaced().at_line(number))?;
        let promised = count(Some(promised), "a degree")?;
        let names = lines.by_ref().take(promised as usize).map_while(|(_, line)| neighbour(line));
        let row =
            Row { line: number, text: line, cells: [head].into_iter().chain(names).map(Cow::from).collect() };
        if row.cells.len() as u64 - 1 != promised {
            return Err(miscount("neighbours", promised, row.cells.len() as u64 - 1).at_line(number));
        }
        rows.push(row);
    }
    Ok(rows)
}
