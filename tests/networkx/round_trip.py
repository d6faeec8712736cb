"""Writes graphs with networkx, and compares the edges that disperse reads with those that were written.

Usage: round_trip.py DISPERSE
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import networkx as nx
import numpy as np

WORDS = ["Zürich", "語", "007", "7", "a&b", "<c>", "it's", "x=1", "-3", "1.5", "graph", "a/b"]
PHRASES = ["St. Gallen", "Biel, Bienne", "a; b", "Gate #4", "{x} y", "100 %", "a -- b", "[1, 2]"]


def graphs():
    """Each graph without attributes, and then with attributes that could be taken for syntax."""
    lone = nx.lollipop_graph(4, 2)
    lone.add_node(9)
    plain = {
        "numbers": nx.petersen_graph(),
        "path": nx.path_graph(5),
        "star": nx.star_graph(4),
        "lone": lone,
        "arcs": nx.DiGraph([(0, 1), (1, 0), (2, 1), (2, 3), (3, 4), (0, 4), (0, 2)]),
        "repeats": nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 3), (3, 0), (3, 4)]),
        "tuples": nx.grid_2d_graph(2, 3),
        "words": nx.relabel_nodes(nx.wheel_graph(len(WORDS)), dict(enumerate(WORDS))),
        "phrases": nx.relabel_nodes(nx.wheel_graph(len(PHRASES)), dict(enumerate(PHRASES))),
    }
    for kind, graph in plain.items():
        yield kind, graph
        rich = graph.copy()
        nx.set_node_attributes(rich, "red, or blue", "colour")
        for number, (*_, data) in enumerate(rich.edges(data=True)):
            data.update({"weight": number + 1.5, "kind": "door; open, 1 2", "from": "1990", "to": "1995"})
        yield kind, rich


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def numbered(graph):
    return nx.convert_node_labels_to_integers(nx.Graph(graph))


def write_matrix(graph, path):
    np.savetxt(path, nx.to_numpy_array(graph))


def write_dot(graph, path):
    # pydot leaves the quoting to its caller.
    names = {node: json.dumps(str(node), ensure_ascii=False) for node in graph}
    quoted = type(graph)()
    quoted.add_nodes_from(names.values())
    for a, b, data in graph.edges(data=True):
        quoted.add_edges_from([(names[a], names[b], {key: f'"{value}"' for key, value in data.items()})])
    nx.nx_pydot.write_dot(quoted, path)


def without_lone_nodes(graph):
    return graph.subgraph(node for node in graph if graph.degree(node))


def with_tuples_as(spelling):
    def rename(node):
        return spelling.format(*node) if isinstance(node, tuple) else node

    return lambda graph: nx.relabel_nodes(graph, rename)


def whole(graph):
    return graph


# The file, its writer, what it keeps of a graph, and whether it can tell a space from a separator.
FORMATS = [
    ("g.edgelist", nx.write_edgelist, without_lone_nodes, False),
    ("g.edgelist.gz", nx.write_weighted_edgelist, without_lone_nodes, False),
    ("g.tsv", lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t"), without_lone_nodes, True),
    ("g.adjlist", nx.write_adjlist, whole, False),
    ("multiline.adjlist", nx.write_multiline_adjlist, whole, True),
    ("g.gml", lambda graph, path: nx.write_gml(graph, path, stringizer=str), whole, True),
    ("g.graphml", nx.write_graphml, whole, True),
    ("g.gexf", nx.write_gexf, whole, True),
    ("g.net", nx.write_pajek, whole, True),
    ("g.dot", write_dot, whole, True),
    ("g.json", as_json(nx.node_link_data), with_tuples_as("[{},{}]"), True),
    ("g.cyjs", as_json(nx.cytoscape_data), whole, True),
    ("g.g6", lambda graph, path: nx.write_graph6(numbered(graph), str(path)), numbered, True),
    ("g.s6", lambda graph, path: nx.write_sparse6(numbered(graph), str(path)), numbered, True),
    ("matrix.txt", write_matrix, numbered, True),
]


def contents(nodes, edges):
    return {str(node) for node in nodes}, {frozenset(map(str, edge)) for edge in edges}


def read(disperse, path, source):
    """The nodes and edges in the first line of a trace, or None if the file is refused, and the notes."""
    trace = path.with_name("trace.jsonl")
    with path.open("rb") as file:
        command = [disperse, "run", source, "--robots", "1", "--trace", trace]
        ran = subprocess.run(command, stdin=file, capture_output=True, text=True)
    if ran.returncode == 2:
        return None, ran.stderr
    ran.check_returncode()
    header = json.loads(trace.read_text().splitlines()[0])
    names = header.get("names", range(len(header["ports"])))
    edges = [(names[here], names[far]) for here, row in enumerate(header["ports"]) for far in row]
    return contents(names, edges), ran.stderr


def main(disperse, folder):
    failures = count = 0
    for kind, graph in graphs():
        for name, write, keep, holds_spaces in FORMATS:
            path = folder / name
            write(graph, path)
            kept = keep(graph)
            # A file that has lost the bounds of its names must be refused, and never read as another graph.
            expected = None if kind == "phrases" and not holds_spaces else contents(kept, kept.edges())
            for source in (path, "-"):
                found, notes = read(disperse, path, source)
                count += 1
                if found != expected:
                    failures += 1
                    print(f"{kind} in {name}, from {source}: {found}, not {expected}\n{notes}")
    print(f"{count - failures} of {count} readings of networkx's files are right.")
    return failures > 0


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(main(sys.argv[1], Path(scratch)))
