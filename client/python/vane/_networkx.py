"""Conversion to and from NetworkX, whose edges have the attributes "time" and "weight"."""

from typing import Any

from . import _bulk, _catalog, _columns
from ._remote import Remote
from .errors import BadValueError
from .results import Edges, GraphOptions


def to_networkx(edges: Edges, options: GraphOptions, vertices: list[Any]) -> Any:
    import networkx

    graph = networkx.DiGraph() if options.directed else networkx.Graph()
    if not options.bipartite:
        graph.add_nodes_from(vertices)
    for u, v, time, weight in _columns.each_edge(edges):
        ends = (("source", u), ("target", v)) if options.bipartite else (u, v)
        # An export under repeats="keep" has each event of a pair.
        if known := graph.get_edge_data(*ends):
            time = max(known["time"], time)
            weight = None if weight is None else known["weight"] + weight
        graph.add_edge(*ends, **{key: value for key, value in [("time", time), ("weight", weight)]
                                 if value is not None})
    return graph


def _id(node: Any, kind: str) -> Any:
    """Takes the nodes that to_networkx() gives a bipartite graph, as well as plain ids."""
    return node[1] if isinstance(node, tuple) and len(node) == 2 and node[0] == kind else node


async def insert(remote: Remote, graph: Any, time: str, weight: str) -> int:
    options = await _catalog.options(remote)
    if graph.is_directed() and not options.directed:
        raise BadValueError("the NetworkX graph is directed and this one is not; pass "
                            "graph.to_undirected(), or create one with directed=True")
    if options.bipartite and not graph.is_directed():
        raise BadValueError("a bipartite graph takes a networkx.DiGraph, whose edges lead from "
                            "the sources to the targets")
    if graph.is_multigraph() and options.repeats == "replace":
        raise BadValueError("a pair has one edge at most; merge the parallel edges first, as "
                            "networkx.Graph(graph) or networkx.DiGraph(graph) does")
    if options.directed:
        graph = graph.to_directed(as_view=True)
    # A request gives a time for all its edges or for none, and the same for weights.
    kinds: dict[tuple[bool, bool], list[tuple[Any, Any, Any, Any]]] = {}
    for u, v, data in graph.edges(data=True):
        kind = options.times and time in data, options.weights and weight in data
        kinds.setdefault(kind, []).append(
            (_id(u, "source"), _id(v, "target"), data.get(time), data.get(weight)))
    checked = []
    for (timed, weighted), rows in kinds.items():
        us, vs, times, weights = zip(*rows)
        checked.append(await _bulk.checked_pairs(remote, us, vs, times=times if timed else None,
                                                 weights=weights if weighted else None))
    return sum([int(_bulk.changed(await _bulk.update(remote, pairs)).sum()) for pairs in checked])
