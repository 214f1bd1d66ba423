"""Questions about the surroundings of one or two vertices.

One server answers them itself. For shards, the searches of core/query are made here.
"""

import collections
import heapq
from collections.abc import AsyncGenerator, Iterable

import numpy as np

from . import _catalog, _columns, _neighbors
from ._limits import MAX_QUESTION_WORK
from ._remote import Remote
from .errors import BipartiteError, WorkLimitError
from .results import Array, Edges, GraphOptions, Path, Suggestion, Vertex, VertexTriangles


def _array(vertices: Iterable[Vertex]) -> Array:
    listed = list(vertices)
    return np.array(listed, object if listed and isinstance(listed[0], str) else np.uint64)


async def _refuse_bipartite(remote: Remote) -> GraphOptions:
    """Returns the options of any other graph."""
    options = await _catalog.options(remote)
    if options.bipartite:
        raise BipartiteError(f"the graph {remote.graph} is bipartite, and this question would "
                             "take its targets for sources")
    return options


class _Reader:
    """Reads the edges for one question, within the limit that a server has."""

    def __init__(self, remote: Remote) -> None:
        self._remote, self._work = remote, 0

    def spend(self, edges: int) -> None:
        self._work += edges
        if self._work > MAX_QUESTION_WORK:
            raise WorkLimitError(f"the question would look at over {MAX_QUESTION_WORK} edges")

    async def edges_at(self, vertices: Iterable[Vertex],
                       incoming: bool = False) -> AsyncGenerator[Edges, None]:
        async for edges in _neighbors.edges_at(self._remote, _array(vertices), incoming):
            self.spend(len(edges))
            yield edges

    async def neighbors(self, vertex: Vertex, incoming: bool = False) -> set[Vertex]:
        return {one async for edges in self.edges_at([vertex], incoming)
                for one in edges.v.tolist()}


async def _search_path(remote: Remote, u: Vertex, v: Vertex, max_hops: int) -> Path:
    """Searches from both ends. The one whose frontier has fewer edges advances a whole level."""
    async def count_edges(end: int) -> int:
        return int((await _neighbors.degrees(remote, _array(frontiers[end]), end == 1)).sum())

    def way_back(end: int, vertex: Vertex) -> list[Vertex]:
        way = [vertex]
        while (vertex := parents[end][vertex]) is not None:
            way.append(vertex)
        return way

    reader, frontiers = _Reader(remote), [[u], [v]]
    parents: list[dict[Vertex, Vertex]] = [{u: None}, {v: None}]
    sizes = [await count_edges(0), await count_edges(1)]
    if u == v:
        return Path([u] if any(sizes) else [])
    for _ in range(max_hops):
        if not all(sizes):
            break
        end = int(sizes[1] < sizes[0])
        level, frontiers[end] = frontiers[end], []
        async for edges in reader.edges_at(level, incoming=end == 1):
            for near, far in zip(edges.u.tolist(), edges.v.tolist()):
                if far not in parents[end]:
                    parents[end][far] = near
                    if far in parents[1 - end]:
                        return Path(way_back(0, far)[::-1] + way_back(1, far)[1:])
                    frontiers[end].append(far)
        sizes[end] = await count_edges(end)
    none = Path()
    none.hop_limit_reached = all(sizes)
    return none


async def path(remote: Remote, u: Vertex, v: Vertex, max_hops: int) -> Path:
    if await remote.cluster.shard_count() > 1:
        await _refuse_bipartite(remote)
        return await _search_path(remote, u, v, max_hops)
    response = await remote.call(0, "ShortestPath", **_columns.end_fields(u, v), max_hops=max_hops)
    found = Path(_columns.read_ids(response.vertices, response.names).tolist())
    found.hop_limit_reached = response.hop_limit_reached
    return found


async def suggest(remote: Remote, vertex: Vertex, limit: int) -> list[Suggestion]:
    if await remote.cluster.shard_count() == 1:
        response = await remote.call(0, "Suggest", **_columns.vertex_fields(vertex), limit=limit)
        return list(map(Suggestion, _columns.read_ids(response.vertices, response.names).tolist(),
                        _columns.varints(response.counts).tolist()))
    await _refuse_bipartite(remote)
    reader = _Reader(remote)
    own = await reader.neighbors(vertex)
    counts: collections.Counter[Vertex] = collections.Counter()
    async for edges in reader.edges_at(own):
        counts.update(edges.v.tolist())
    best = heapq.nsmallest(limit, ((-count, other) for other, count in counts.items()
                                   if other != vertex and other not in own))
    return [Suggestion(other, -count) for count, other in best]


async def count_common(remote: Remote, u: Vertex, v: Vertex, incoming: bool) -> int:
    if await remote.cluster.shard_count() == 1:
        return int((await remote.call(0, "CountCommonNeighbors", **_columns.end_fields(u, v),
                                      incoming=incoming)).count)
    _Reader(remote).spend(int((await _neighbors.degrees(remote, _array([u, v]), incoming)).min()))
    return sum([len(part) async for part in _neighbors.common(remote, u, v, incoming)])


async def triangles_at(remote: Remote, vertex: Vertex) -> VertexTriangles:
    if await remote.cluster.shard_count() == 1:
        response = await remote.call(0, "VertexTriangles", **_columns.vertex_fields(vertex))
        return VertexTriangles(response.triangles, response.neighbors, response.clustering)
    options, reader = await _refuse_bipartite(remote), _Reader(remote)
    own = await reader.neighbors(vertex)
    if options.directed:
        own |= await reader.neighbors(vertex, incoming=True)
    closing: set[tuple[Vertex, Vertex]] = set()
    async for edges in reader.edges_at(own):
        rows = _neighbors.among(edges.v, own)
        closing.update((a, b) if a < b else (b, a)
                       for a, b in zip(edges.u[rows].tolist(), edges.v[rows].tolist()))
    pairs = len(own) * (len(own) - 1) // 2
    return VertexTriangles(len(closing), len(own), len(closing) / max(pairs, 1))
