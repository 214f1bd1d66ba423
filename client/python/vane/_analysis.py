"""The whole-graph questions of questions.proto, computed from an export with NumPy and SciPy.

A graph here is its number of vertices and two arrays of their indices, with each edge once.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from .results import Array, Components, Cores, Edges, Group

# Paths of two edges that one product of matrices may hold, while counting triangles.
_PATHS_PER_STEP = 1 << 24


class _Graph(NamedTuple):
    size: int
    u: Array
    v: Array

    def matrix(self) -> Any:
        return sparse.csr_matrix((np.ones(len(self.u), np.int32), (self.u, self.v)),
                                 shape=(self.size, self.size))

    def induced(self, kept: Array) -> "_Graph":
        """The graph of the vertices that the mask keeps, numbered in the same order."""
        numbers, rows = kept.cumsum() - 1, kept[self.u] & kept[self.v]
        return _Graph(int(kept.sum()), numbers[self.u[rows]], numbers[self.v[rows]])

    def oriented(self, ranks: Array) -> "_Graph":
        """Each edge leads from its end of lower rank."""
        turn = ranks[self.u] > ranks[self.v]
        return _Graph(self.size, np.where(turn, self.v, self.u), np.where(turn, self.u, self.v))

    def lowest_of_component(self) -> Array:
        _, labels = csgraph.connected_components(self.matrix(), directed=False)
        lowest: Array = np.unique(labels, return_index=True)[1][labels]
        return lowest


def _peel(graph: _Graph) -> tuple[Array, Array]:
    """The core numbers, and each vertex's rank in the order of removal."""
    lists = _Graph(graph.size, np.r_[graph.u, graph.v], np.r_[graph.v, graph.u]).matrix()
    sizes = np.diff(lists.indptr).astype(np.int64)
    degrees, ranks = sizes.copy(), np.full(graph.size, -1)
    cores, left, removed = np.zeros(graph.size, np.int64), np.arange(graph.size), 0
    while len(left):
        core = degrees[left].min()
        going = left[degrees[left] == core]
        while len(going):
            cores[going], ranks[going] = core, np.arange(removed, removed + len(going))
            removed += len(going)
            ends = sizes[going].cumsum()
            entries = np.arange(ends[-1]) + (lists.indptr[going + 1] - ends).repeat(sizes[going])
            touched, losses = np.unique(lists.indices[entries], return_counts=True)
            degrees[touched] -= losses
            going = touched[(degrees[touched] <= core) & (ranks[touched] < 0)]
        left = left[ranks[left] < 0]
    return cores, ranks


def _overloaded(graph: _Graph, density: Fraction) -> Array:
    """The mask of the largest set that maximizes edges - density * vertices (Goldberg, 1984).

    With the density p/q, each edge puts q units on its first end, and can pass them to its
    second. A maximum flow tries to leave no vertex more than p. The set is those that it could
    not relieve any further.
    """
    p, q, size = density.numerator, density.denominator, graph.size
    excess = q * np.bincount(graph.u, minlength=size) - p
    over, under = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
    source, sink = size, size + 1
    capacities = sparse.csr_matrix(
        (np.r_[np.full(len(graph.u), q), excess[over], -excess[under]].astype(np.int32),
         (np.r_[graph.u, np.full(len(over), source), under],
          np.r_[graph.v, over, np.full(len(under), sink)])), shape=(size + 2, size + 2))
    room = (capacities - csgraph.maximum_flow(capacities, source, sink).flow) > 0
    kept = np.ones(size + 2, bool)
    kept[csgraph.breadth_first_order(room.T.tocsr(), sink, return_predecessors=False)] = False
    return kept[:size]


def _densest(graph: _Graph) -> tuple[Array, _Graph]:
    """The union of the densest sets, and its graph. The graph must have an edge."""
    cores, ranks = _peel(graph)
    graph = graph.oriented(ranks)
    # Start from the best of the sets that are left as peeling goes on. Each vertex of a set that
    # is at least as dense has at least that many neighbours in it.
    edges_left = np.bincount(ranks[graph.u], minlength=graph.size)[::-1].cumsum()
    best = int((edges_left / np.arange(1, graph.size + 1)).argmax())
    density = Fraction(int(edges_left[best]), best + 1)
    kept = cores >= math.ceil(density)
    members, graph = np.flatnonzero(kept), graph.induced(kept)
    while True:
        kept = _overloaded(graph, density)
        members, graph = members[kept], graph.induced(kept)
        if Fraction(len(graph.u), graph.size) <= density:
            return members, graph
        density = Fraction(len(graph.u), graph.size)


def _number(ends: Array) -> tuple[Array, Array]:
    """The distinct ids in ascending order, and the position of each end among them."""
    if ends.dtype != object:
        return np.unique(ends, return_inverse=True)
    ids = np.array(sorted(set(ends.tolist())), object)
    index = {name: i for i, name in enumerate(ids.tolist())}
    return ids, np.fromiter(map(index.__getitem__, ends.tolist()), np.int64, len(ends))


class Analysis:
    """Ignores direction. Vertices are numbered by id, and in a bipartite graph sources first."""

    def __init__(self, edges: Edges, bipartite: bool = False) -> None:
        self._targets: Array | None = None
        if bipartite and len(edges):
            (sources, u), (targets, v) = _number(edges.u), _number(edges.v)
            self._ids, v = np.concatenate([sources, targets]), v + len(sources)
            self._targets = np.arange(len(self._ids)) >= len(sources)
        else:
            self._ids, numbers = _number(np.concatenate([edges.u, edges.v]))
            u, v = numbers.reshape(2, len(edges))
        size = len(self._ids)
        keys = np.sort(np.minimum(u, v) * size + np.maximum(u, v))
        keys = keys[np.diff(keys, prepend=-1) != 0]  # A mutual pair is one edge.
        self._graph = _Graph(size, *np.divmod(keys, max(size, 1)))

    def triangles(self) -> int:
        """With edges oriented by degree, each triangle is one path of two edges and a shortcut."""
        graph = self._graph
        degrees = np.bincount(np.r_[graph.u, graph.v], minlength=graph.size)
        matrix = graph.oriented(degrees * graph.size + np.arange(graph.size)).matrix()
        paths = (matrix @ np.diff(matrix.indptr).astype(np.int64)).cumsum()
        cuts = [0, *np.flatnonzero(np.diff(paths // _PATHS_PER_STEP)) + 1, graph.size]
        blocks = (matrix[first:end] for first, end in zip(cuts, cuts[1:]))
        return sum(int((block @ matrix).multiply(block).sum(dtype=np.int64)) for block in blocks)

    def cores(self) -> Cores:
        return Cores(self._ids, _peel(self._graph)[0])._with(targets=self._targets)

    def components(self) -> Components:
        lowest = self._ids[self._graph.lowest_of_component()]
        return Components(self._ids, lowest)._with(targets=self._targets)

    def _group(self, members: Array, edges: int) -> Group:
        return Group(self._ids[members].tolist(), edges)._with(
            targets=None if self._targets is None else self._targets[members].tolist())

    def densest(self) -> Group:
        if self._graph.size == 0:
            return Group([], 0)
        members, part = _densest(self._graph)
        return self._group(members, len(part.u))

    def dense_groups(self, count: int) -> list[Group]:
        groups: list[Group] = []
        left, graph = np.arange(self._graph.size), self._graph
        while len(graph.u) and len(groups) < count:
            members, part = _densest(graph)
            lowest = part.lowest_of_component()
            edges = np.bincount(lowest[part.u], minlength=part.size)
            groups += (self._group(left[members[lowest == root]], int(edges[root]))
                       for root in np.unique(lowest)[:count - len(groups)])
            kept = np.ones(graph.size, bool)
            kept[members] = False
            left, graph = left[kept], graph.induced(kept)
        return groups
