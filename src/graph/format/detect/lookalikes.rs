//! Tables that have two columns to read, and yet are no edge lists nor anything else that we read.
//! Reading on would give a wrong graph without a word, so each is refused by name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::format::edge_list::{ARROWS, Layout};
use crate::graph::format::matrix::value;
use crate::graph::format::rows::{Row, Rows, SAMPLE, is_number, is_whole, plainly};

/// A table of ports is recognised only whole, and one that is longer is not.
const LONGEST: usize = 100_000;

/// What the table seems to be, with what to do about it.
pub(super) fn find(text: &str, layout: Option<&Layout>) -> Option<&'static str> {
    if is_tgf(text) {
        return Some("this looks like Trivial Graph Format: keep only the edges, below the `#`");
    }
    if is_lgl(text) {
        return Some("this looks like LGL, in which `#` starts a node: export an edge list");
    }
    let layout = layout?;
    let body = &layout.edges.sample()[..];
    let is_unheaded = layout.header.is_none();
    let numbers = whole_numbers(layout, body);
    let numbers = numbers.as_deref();
    Some(match () {
        () if layout.heads_nodes() => "this looks like a table of nodes: give the table of edges",
        () if layout.has_likely_header() => return None,
        () if is_unheaded && numbers.is_some_and(is_transposed) => {
            "this may be an array with one edge a column: transpose it"
        }
        () if is_grid(layout, body) => {
            "this looks like an incidence matrix, a grid of cells or a part of an adjacency matrix: give the \
             edges, a square adjacency matrix or a MovingAI map"
        }
        () if numbers.is_some_and(|rows| lists_ports(rows) || numbers_ports(rows)) => {
            "this may be a table of ports: give it as `ports` in a scenario"
        }
        () if is_unheaded && numbers.is_some_and(states_degrees) => {
            "this may be an adjacency list with a column of degrees: remove that column"
        }
        () if is_unheaded && numbers.is_some_and(is_cut_short) => {
            "the first row may give the numbers of nodes and edges, and then the file is cut short"
        }
        () if are_measurements(layout, body) => "this looks like coordinates or measurements, not like edges",
        () => return None,
    })
}

/// As in `a likes b` or `a -> b -> c`, or where a name holds the separator.
pub(super) fn third_node(layout: &Layout) -> Option<&'static str> {
    let ([first, second], body) = (layout.columns, layout.edges.sample());
    let is_node = |name: &str| !is_number(name) && body.iter().any(|row| row.cell(first) == name);
    let has_arrow = |row: &Row| ARROWS.contains(&row.cell(first + 1));
    let is_third = |row: &Row| {
        let name = row.cell(second + 1);
        !name.is_empty() && (is_node(name) || has_arrow(row) && ARROWS.contains(&name))
    };
    let is_headed = layout.header.as_ref().is_some_and(|header| header.cells.len() > second + 1);
    (!is_headed && body.iter().any(is_third)).then_some(
        "there are nodes in a third column: quote names that hold spaces, and write one edge a line under the \
         headings `source` and `target`",
    )
}

/// Nodes and their labels, a line that is only `#`, and edges between those nodes.
fn is_tgf(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let (mut ids, mut labels) = (FxHashSet::default(), Vec::new());
    for line in lines.by_ref().take_while(|&line| line != "#").take(LONGEST) {
        let mut words = line.split_whitespace();
        if line.starts_with('#') || !ids.insert(words.next()) {
            return false;
        }
        labels.push(words.next());
    }
    let is_edge =
        |line: &str| line.split_whitespace().take(2).filter(|&id| ids.contains(&Some(id))).count() == 2;
    ids.len() < LONGEST
        && 2 * labels.iter().filter(|label| ids.contains(label)).count() < labels.len()
        && lines.clone().next().is_some()
        && lines.all(is_edge)
}

/// `# a` above the neighbours of `a`, one a line with its weight.
fn is_lgl(text: &str) -> bool {
    let top = || text.lines().take(SAMPLE);
    let heads = || top().filter_map(|line| line.strip_prefix("# "));
    let rows = Rows::split(text, None).sample();
    let is_in = |column, name: &str| rows.iter().any(|row| row.cell(column) == name);
    text.starts_with("# ")
        && heads().all(|head| !head.contains(' '))
        && heads().any(|head| is_in(0, head))
        && top().zip(top().skip(1)).any(|(a, b)| !a.is_empty() && !a.starts_with('#') && b.starts_with("# "))
        && rows.iter().all(|row| row.cells.len() == 1 || row.cells.len() == 2 && is_number(row.cell(1)))
        && !heads().filter(|head| is_in(0, head)).any(|head| is_followed_by_itself(text, head))
}

/// As where `# 1` is a remark above the edges of node 1.
fn is_followed_by_itself(text: &str, head: &str) -> bool {
    let below = text.lines().skip_while(|line| line.strip_prefix("# ") != Some(head)).nth(1);
    below.and_then(|line| line.split_whitespace().next()) == Some(head)
}

/// The table's rows, if they hold nothing but whole numbers and are not too many.
fn whole_numbers(layout: &Layout, body: &[Row]) -> Option<Vec<Vec<u64>>> {
    let numbers = |row: &Row| row.filled().map(|cell| plainly(cell.into()).parse().ok()).collect();
    body.iter().all(|row| row.filled().all(is_whole)).then_some(())?;
    let rows: Vec<_> =
        layout.edges.clone().take(LONGEST).map(|row| numbers(&row.ok()?)).collect::<Option<_>>()?;
    (rows.len() < LONGEST).then_some(rows)
}

/// Two rows whose columns are edges, or that are far too long to be edges themselves.
fn is_transposed(rows: &[Vec<u64>]) -> bool {
    let [sources, targets] = rows else { return false };
    let pairs: FxHashSet<_> = sources.iter().zip(targets).filter(|(a, b)| a != b).collect();
    let nodes: FxHashSet<_> = sources.iter().chain(targets).collect();
    let span = nodes.iter().max().zip(nodes.iter().min()).map_or(0, |(high, low)| *high - *low);
    let width = sources.len();
    let is_graph = pairs.len() == width && nodes.len() <= width + 1 && span < nodes.len() as u64;
    width == targets.len() && (width >= 3 && is_graph || width >= 6)
}

/// Numbers only, apart from labels, and too few different ones to name the nodes of so many edges.
fn is_grid(layout: &Layout, body: &[Row]) -> bool {
    let values = |row: &Row| row.filled().skip(1).map(value).collect::<Option<Vec<_>>>();
    let Some(rest) = body.iter().map(values).collect::<Option<Vec<_>>>() else { return false };
    let (height, width) = (body.len(), 1 + rest.iter().map(Vec::len).max().unwrap_or(0));
    let are_units = rest.iter().flatten().all(|value| [-1.0, 0.0, 1.0].contains(value));
    let has_zeros = rest.iter().flatten().any(|&value| value == 0.0);
    let ends = |row: &Row| layout.columns.map(|column| value(row.cell(column)));
    let is_loop = |row: &&Row| ends(row)[0].is_some() && ends(row)[0] == ends(row)[1];
    let loops = body.iter().filter(is_loop).count();
    let is_unit = |end: Option<f64>| end.is_some_and(|end| [-1.0, 0.0, 1.0].contains(&end));
    let has_two_nodes = body.iter().all(|row| ends(row).into_iter().all(is_unit));
    let has_negatives = body.iter().any(|row| ends(row).contains(&Some(-1.0)));
    let labels: FxHashSet<_> = body.iter().map(|row| row.cell(0)).collect();
    let at = |row: usize, column| value(body[row].cell(column));
    let is_top_of_matrix = (0..height).all(|a| at(a, a) == Some(0.0) && (0..a).all(|b| at(a, b) == at(b, a)));
    let is_numeric = body.iter().all(|row| value(row.cell(0)).is_some());
    height >= 2 && width >= 3 && are_units && has_two_nodes && (height >= 3 || width >= 4 || loops > 0)
        || height >= 3 && are_units && has_two_nodes && has_negatives
        || height >= 3
            && width >= 4
            && are_units
            && has_zeros
            && labels.len() == height
            && rest.iter().all(|row| row.len() + 1 == width)
        || height >= 3 && width >= 4 && 3 * loops >= height
        || height >= 2 && width >= 4 && is_top_of_matrix
        || layout.header.is_none() && is_numeric && height >= 2 && width >= 7 && width >= height
}

/// Whether at least two edges are listed, each at both ends and once only.
fn are_mutual(arcs: impl Iterator<Item = (u64, u64)> + Clone) -> bool {
    let set: FxHashSet<_> = arcs.clone().collect();
    set.len() >= 4
        && set.len() == arcs.clone().count()
        && set.iter().all(|&(a, b)| a != b && set.contains(&(b, a)))
}

fn by_place(rows: &[Vec<u64>], first: u64) -> impl Iterator<Item = (u64, u64)> + Clone {
    (first..).zip(rows).flat_map(|(here, row)| row.iter().map(move |&far| (here, far)))
}

/// Row `v` lists the neighbours of node `v`, and does not name it. A triangle is the same either way.
fn lists_ports(rows: &[Vec<u64>]) -> bool {
    let fits = |first: u64| by_place(rows, first).all(|(a, b)| a != b && b < first + rows.len() as u64);
    let is_triangle = rows.len() == 3 && rows.iter().all(|row| row.len() == 2);
    !is_triangle && [0, 1].into_iter().any(|first| fits(first) && are_mutual(by_place(rows, first)))
}

/// `node port neighbour`, or `node port neighbour port`: each node's ports count up without a gap.
fn numbers_ports(rows: &[Vec<u64>]) -> bool {
    let width = rows.first().map_or(0, Vec::len);
    if !(3..=4).contains(&width) || rows.len() < 3 || rows.iter().any(|row| row.len() != width) {
        return false;
    }
    let mut ports: FxHashMap<u64, FxHashSet<u64>> = FxHashMap::default();
    let ends = || rows.iter().flat_map(|row| row.chunks_exact(2));
    let distinct = ends().filter(|end| ports.entry(end[0]).or_default().insert(end[1])).count();
    let count_from =
        |first| ports.values().all(|own| (first..first + own.len() as u64).all(|p| own.contains(&p)));
    let is_each_once = width == 4 && distinct == 2 * rows.len();
    (count_from(0) || count_from(1)) && (is_each_once || are_mutual(rows.iter().map(|row| (row[0], row[2]))))
}

/// `node degree neighbour...`, or `degree neighbour...`.
fn states_degrees(rows: &[Vec<u64>]) -> bool {
    let is_at =
        |at: usize| rows.iter().all(|row| row.get(at).is_some_and(|&n| n == (row.len() - at - 1) as u64));
    let named = || rows.iter().flat_map(|row| row[2..].iter().map(|&far| (row[0], far)));
    let unnamed = || rows.iter().map(|row| row[1..].to_vec()).collect::<Vec<_>>();
    is_at(1) && are_mutual(named()) || is_at(0) && lists_ports(&unnamed())
}

/// `n m` above fewer than m edges between nodes up to n, or above fewer than n lines of METIS.
fn is_cut_short(rows: &[Vec<u64>]) -> bool {
    let Some((&[nodes, edges], below)) = rows.split_first().map(|(first, below)| (&first[..], below)) else {
        return false;
    };
    let found = below.len() as u64;
    let ends = || below.iter().flat_map(|row| row.iter().take(2));
    let is_size =
        nodes <= edges.saturating_add(1) && edges <= nodes.saturating_mul(nodes.saturating_sub(1)) / 2;
    let is_edge = ends().any(|&end| end == edges)
        || edges <= nodes.saturating_add(1) && ends().any(|&end| end == nodes);
    // Two edges that share no node are rather a part of a matching.
    let are_joined = ends().collect::<FxHashSet<_>>().len() < ends().count();
    let is_metis = found < nodes
        && below.iter().any(|row| row.len() != 2)
        && are_mutual(by_place(below, 1).filter(|&(_, far)| far <= found));
    is_size && ends().all(|&end| end <= nodes) && (is_metis || found < edges && are_joined && !is_edge)
}

/// A column of fractions, hardly any of which occurs in the other.
fn are_measurements(layout: &Layout, body: &[Row]) -> bool {
    let column = |side: usize| body.iter().map(move |row| row.cell(layout.columns[side]));
    let is_fraction = |cell: &&str| is_number(cell) && !is_whole(cell);
    let firsts: FxHashSet<_> = column(0).collect();
    body.len() >= 3
        && 2 * column(1).filter(is_fraction).count() > body.len()
        && !column(1).filter(is_fraction).any(|cell| firsts.contains(cell))
}
