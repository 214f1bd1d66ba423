"""Conversion to and from NetworkX, whose edges have the attributes "time" and "weight"."""

from typing import Any

from . import _bulk, _catalog, _columns
from ._remote import Remote
from .errors import BadValueError
from .results import Edges


def to_networkx(edges: Edges, directed: bool, vertices: list[Any]) -> Any:
    import networkx

    graph = networkx.DiGraph() if directed else networkx.Graph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(
        (u, v, {key: value for key, value in [("time", time), ("weight", weight)]
                if value is not None})
        for u, v, time, weight in _columns.each_edge(edges))
    return graph


async def insert(remote: Remote, graph: Any, time: str, weight: str) -> int:
    options = await _catalog.options(remote)
    if graph.is_directed() and not options.directed:
        raise BadValueError("the NetworkX graph is directed and this one is not; pass "
                            "graph.to_undirected(), or create one with directed=True")
    if graph.is_multigraph():
        raise BadValueError("a pair has one edge at most; merge the parallel edges first, as "
                            "networkx.Graph(graph) or networkx.DiGraph(graph) does")
    if options.directed:
        graph = graph.to_directed(as_view=True)
    # A request gives a time for all its edges or for none, and the same for weights.
    kinds: dict[tuple[bool, bool], list[tuple[Any, Any, Any, Any]]] = {}
    for u, v, data in graph.edges(data=True):
        kind = options.times and time in data, options.weights and weight in data
        kinds.setdefault(kind, []).append((u, v, data.get(time), data.get(weight)))
    checked = []
    for (timed, weighted), rows in kinds.items():
        us, vs, times, weights = zip(*rows)
        checked.append(await _bulk.checked_pairs(remote, us, vs, times=times if timed else None,
                                                 weights=weights if weighted else None))
    return sum([int(_bulk.changed(await _bulk.update(remote, pairs)).sum()) for pairs in checked])
