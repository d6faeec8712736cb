//! What column headings say about where an edge's two nodes are.

use crate::graph::format::rows::{Row, is_number};

/// Headings that nobody would give to two neighbouring nodes.
const SURE: &[(&str, &str)] = &[("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest")];
/// Headings that may also be the names of nodes.
const LIKELY: &[(&str, &str)] = &[
    ("source", "destination"),
    ("source", "dest"),
    ("source", "sink"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("start", "end"),
    ("tail", "head"),
    ("parent", "child"),
    ("node", "neighbor"),
    ("node", "neighbour"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("vertex1", "vertex2"),
    ("id1", "id2"),
    ("v1", "v2"),
    ("u", "v"),
    ("i", "j"),
];
/// Headings of columns that hold no nodes.
const OTHER: &[&str] = &[
    "",
    "id",
    "index",
    "unnamed0",
    "no",
    "nr",
    "row",
    "edge",
    "edgeid",
    "key",
    "weight",
    "cost",
    "length",
    "distance",
    "capacity",
    "value",
    "type",
    "label",
    "date",
    "time",
    "timestamp",
    "port",
];

/// `From Node ID` and `from` are the same heading.
fn plain(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn find(row: &Row, pairs: &[(&str, &str)]) -> Option<[usize; 2]> {
    const ENDINGS: [&str; 7] = ["", "id", "nodeid", "node", "vertex", "name", "label"];
    let headings: Vec<_> = row.cells.iter().map(|cell| plain(cell)).collect();
    let column =
        |stem, ending| headings.iter().position(|heading| heading.strip_prefix(stem) == Some(ending));
    let mut spellings = ENDINGS.iter().flat_map(|&ending| pairs.iter().map(move |&pair| (pair, ending)));
    spellings.find_map(|((a, b), ending)| Some([column(a, ending)?, column(b, ending)?]))
}

/// The columns of the two nodes, if this row is certainly a header.
pub(super) fn sure_columns(row: &Row) -> Option<[usize; 2]> {
    find(row, SURE)
}

/// The columns of the two nodes, if this row reads like a header.
pub(super) fn likely_columns(row: &Row) -> Option<[usize; 2]> {
    find(row, LIKELY)
}

/// For a header with unfamiliar words: its first two columns that are not known to hold something else.
pub(super) fn guessed_columns(row: &Row) -> Option<[usize; 2]> {
    let columns = |skip: &dyn Fn(&str) -> bool| {
        let mut columns = (0..row.cells.len()).filter(|&column| !skip(row.cell(column)));
        Some([columns.next()?, columns.next()?])
    };
    columns(&|heading| OTHER.contains(&&*plain(heading))).or_else(|| columns(&str::is_empty))
}

/// Whether these are the headings of nodes and their properties, as Gephi exports them beside the edges.
pub(super) fn heads_nodes(row: &Row) -> bool {
    const PROPERTIES: [&str; 9] =
        ["label", "name", "x", "lat", "latitude", "lon", "longitude", "degree", "group"];
    let headings: Vec<_> = row.filled().map(plain).collect();
    let is_property = |heading: &String| PROPERTIES.contains(&&**heading);
    let is_node = |heading: &String| ["id", "node", "nodeid", "vertex"].contains(&&**heading);
    likely_columns(row).is_none()
        && matches!(&headings[..], [first, second, ..] if is_node(first) && is_property(second))
}

pub(super) fn is_measure(heading: &str) -> bool {
    ["weight", "cost", "length", "distance", "capacity"].contains(&&*plain(heading))
}

/// Whether some column has a word in this row and numbers all the way `below`.
pub(super) fn heads_numbers(row: &Row, below: &[Row]) -> bool {
    let heads = |column| {
        let heading = row.cell(column);
        !heading.is_empty() && !is_number(heading) && below.iter().all(|row| is_number(row.cell(column)))
    };
    !below.is_empty() && (0..row.cells.len()).any(heads)
}
