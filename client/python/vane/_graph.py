"""The calls on a graph, as coroutines. _blocking.py makes the blocking ones from these."""

from collections.abc import AsyncGenerator, Iterable, Mapping, Sequence
from contextlib import aclosing
from typing import Any

import numpy as np

from . import (_bulk, _catalog, _columns, _filtered, _inputs, _limits, _local_questions,
               _neighbors, _networkx, _ranks, _select, _watch, _whole_graph, _writes)
from ._inputs import Column, Duration, Pairs, Time
from ._messages import WRITES_LEVEL
from ._neighbors import Listing
from ._remote import Remote
from ._whole_graph import OnProgress
from ._writes import Side
from .results import (Array, Clock, Components, Cores, Edge, Edges, EdgeValues, GraphOptions,
                      GraphSummary, Group, Outcome, Page, Path, RankGroup, Ranks, Repeats, Stats,
                      Suggestion, TopVertex, Vertex, VertexTriangles)
from .selection import Selection
from .transactions import Condition, TransactionResult, Write


def _ids(vertices: Column) -> Array:
    return _inputs.ids(_inputs.gather(vertices, "vertices"), "vertices")


class AsyncGraph:
    """One graph of a server or of a cluster, for the tasks of one event loop.

    A vertex is an int, or a str in a graph with text ids. In a directed graph, (u, v) is the edge
    u -> v. A time is a datetime with a zone, a datetime64 in UTC, or seconds since 1970.
    """

    def __init__(self, remote: Remote) -> None:
        self._remote = remote

    def __repr__(self) -> str:
        return f"<vane graph {self.name!r} at {','.join(self._remote.cluster.settings.servers)}>"

    @property
    def name(self) -> str:
        return self._remote.graph or "default"

    def graph(self, name: str) -> "AsyncGraph":
        """Another graph, over the same connections. Nothing is asked of the server."""
        return AsyncGraph(Remote(self._remote.cluster, _inputs.graph_name(name)))

    def where(self, *, since: Time | None = None, until: Time | None = None,
              min_weight: float | None = None, max_weight: float | None = None,
              min_count: int = 0) -> "AsyncGraph":
        """The graph with only some of its edges, for listings, questions and exports.

        They have since <= time < until and min_weight <= weight <= max_weight. Under
        repeats="keep" those bounds pick events, and a pair needs `min_count` of them. The filter
        replaces any earlier one. Nothing is asked of the server.
        """
        return AsyncGraph(_filtered.where(self._remote, since, until, min_weight, max_weight,
                                          min_count))

    async def close(self) -> None:
        """Closes the connections, for all graphs that share them."""
        await self._remote.runtime.close()

    async def __aenter__(self) -> "AsyncGraph":
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    # Graphs and servers

    async def create_graph(self, name: str, *, directed: bool = False, text_ids: bool = False,
                           times: bool = False, weights: bool = False, ttl: Duration | None = None,
                           algorithm: str = "", neighbor_index: bool = True,
                           repeats: Repeats = "replace", grace: Duration | None = None,
                           clock: Clock = "wall", bipartite: bool = False,
                           ranks: bool = False) -> "AsyncGraph":
        """Creates a graph, unless it exists with the same options, and returns it.

        repeats: what a second insert of a pair does. It can "replace" the time and weight, count
            only if it is the "latest" by time, "add" its weight, or "keep" one more event.
        grace: under "latest", how long a delete keeps older inserts out. A day by default.
        clock: "events" runs the TTL by the newest time that has been written.
        bipartite: sources and targets are separate kinds of vertex, so 7 -> 7 is an edge.
        ranks: keep each vertex's density rank, with the algorithm "egalitarian".
        """
        graph = self.graph(name)
        await _catalog.create(
            graph._remote, repeats, clock, ranks, directed=directed, text_ids=text_ids, times=times,
            weights=weights, ttl_micros=_inputs.duration(ttl, "ttl"), algorithm=algorithm,
            no_neighbor_index=not neighbor_index, grace_micros=_inputs.duration(grace, "grace"),
            bipartite=bipartite)
        return graph

    async def alter_graph(self, name: str, *, ttl: Duration | None) -> None:
        """Sets the TTL of a graph that has times, for the edges it has too. None removes it."""
        await _catalog.alter(self.graph(name)._remote, _inputs.duration(ttl, "ttl"))

    async def swap_graphs(self, name: str, other: str) -> None:
        """Exchanges the names of two graphs at one revision. Shards refuse it."""
        await _catalog.swap(self.graph(name)._remote, _inputs.graph_name(other))

    async def drop_graph(self, name: str, *, missing_ok: bool = False) -> None:
        """Deletes a graph with all its edges."""
        await _catalog.drop(self.graph(name)._remote, missing_ok)

    async def list_graphs(self) -> list[GraphSummary]:
        """The graphs that the token may read, by name."""
        return await _catalog.summaries(self._remote)

    async def options(self) -> GraphOptions:
        """What kind of graph this is."""
        return await _catalog.options(self._remote)

    async def stats(self, *, settle: bool = False) -> Stats:
        """Counts, and the state of each shard. `settle` finishes deferred work first."""
        return await _catalog.stats(self._remote, settle)

    async def health(self) -> dict[str, bool]:
        """For each address, whether its server is serving."""
        return await self._remote.cluster.health()

    async def revisions(self) -> tuple[int, ...]:
        """For each shard, the latest revision that this client has seen.

        Another client that passes them to connect() as `min_revisions` reads this one's writes.
        """
        cluster = self._remote.cluster
        return tuple(map(cluster.seen, range(await cluster.shard_count())))

    # Single edges

    async def insert(self, u: Vertex, v: Vertex, *, time: Time | None = None,
                     weight: float | None = None) -> bool:
        """Adds an edge, or updates one by the rule for repeats. Returns whether that changed it."""
        response = await self._remote.call_for_pair("InsertEdge", *_inputs.ends(u, v),
                                                    **_inputs.value_fields(time, weight))
        return bool(response.inserted or response.outcome in (Outcome.UPDATED, Outcome.EXPIRED))

    async def delete(self, u: Vertex, v: Vertex, *, time: Time | None = None) -> bool:
        """Removes an edge, and returns whether it did. Only repeats="latest" takes a time."""
        remote = self._remote if time is None else self._remote.needing(WRITES_LEVEL)
        return bool((await remote.call_for_pair("DeleteEdge", *_inputs.ends(u, v),
                                                **_inputs.value_fields(time))).deleted)

    async def adjacent(self, u: Vertex, v: Vertex) -> bool:
        """Whether the edge is there."""
        if self._remote.filter:
            return await self.get(u, v) is not None
        return bool((await self._remote.call_for_pair("Adjacent", *_inputs.ends(u, v))).adjacent)

    async def get(self, u: Vertex, v: Vertex) -> Edge | None:
        """The edge with its time and weight, or None if it is not there.

        Under repeats="keep" they are the newest time and the total weight of `count` events.
        """
        us, vs = (_columns.repeated(end, 1) for end in _inputs.ends(u, v))
        found = await _bulk.values(self._remote, Pairs(us, vs))
        if not found.adjacent[0]:
            return None
        edge = next(_columns.each_edge(Edges(us, vs, found.times, found.weights)))
        return edge if found.counts is None else edge._with(count=int(found.counts[0]))

    async def transact(self, *, require: Iterable[Condition] = (),
                       writes: Iterable[Write] = ()) -> TransactionResult:
        """Applies the writes if all conditions hold: on any graphs, all or nothing.

        A failed condition is a result that counts as false, not an exception. On shards, all the
        pairs must lie on one, as a single pair does in every graph.
        """
        return await _writes.transact(self._remote, require, writes)

    # Many edges. Each call takes two columns of ids, or one of pairs.

    async def insert_many(self, us: Column, vs: Column | None = None, *,
                          times: Column | None = None, weights: Column | None = None) -> Array:
        """Inserts the pairs in order. Returns an array of bool: whether each changed the graph.

        All input is checked before any is sent. Self-loops are skipped.
        """
        return _bulk.changed(await self.update_many(us, vs, times=times, weights=weights))

    async def delete_many(self, us: Column, vs: Column | None = None, *,
                          times: Column | None = None) -> Array:
        """Deletes the pairs in order. Returns an array of bool: whether each was removed.

        Times count only under repeats="latest".
        """
        remote = self._remote if times is None else self._remote.needing(WRITES_LEVEL)
        pairs = await _bulk.checked_pairs(remote, us, vs, times=times)
        pairs.remove = np.ones(len(pairs), bool)
        return _bulk.changed(await _bulk.update(remote, pairs))

    async def update_many(self, us: Column, vs: Column | None = None, *,
                          remove: Column | None = None, times: Column | None = None,
                          weights: Column | None = None) -> Array:
        """Inserts the pairs, or deletes those where `remove` is true, in order.

        Returns an array with the number of an Outcome for each. Up to `batch_size` pairs, with up
        to 2 MiB of names, are applied all or nothing on each shard.
        """
        return await _bulk.update(self._remote, await _bulk.checked_pairs(
            self._remote, us, vs, remove=remove, times=times, weights=weights))

    async def adjacent_many(self, us: Column, vs: Column | None = None) -> Array:
        """An array of bool: whether each pair is an edge."""
        return await _bulk.adjacent(self._remote, await _bulk.checked_pairs(self._remote, us, vs))

    async def get_many(self, us: Column, vs: Column | None = None) -> EdgeValues:
        """For each pair, whether it is an edge, and what get() would tell of it."""
        return await _bulk.values(self._remote, await _bulk.checked_pairs(self._remote, us, vs))

    # Vertices

    async def delete_vertex(self, vertex: Vertex, *, side: Side = None,
                            in_steps: bool = False) -> int:
        """Removes the edges of a vertex, and returns their number.

        `side` is "out" or "in" for only those edges, and a bipartite graph needs it. With
        `in_steps` they go a batch at a time, so that a hub does not hold up other writes. That is
        not atomic, and after an error some edges may be left.
        """
        return await _writes.delete_vertex(self._remote, _inputs.vertex(vertex), side, in_steps)

    async def delete_vertices(self, vertices: Column, *, side: Side = None) -> int:
        """delete_vertex() for many. Up to 65,536 go all or nothing on each shard."""
        return await _writes.delete_vertices(self._remote, _ids(vertices), side)

    async def degree(self, vertex: Vertex, *, incoming: bool = False) -> int:
        """The number of edges out of a vertex, or into it."""
        return await _neighbors.degree(self._remote, _inputs.vertex(vertex), incoming)

    async def degree_many(self, vertices: Column, *, incoming: bool = False) -> Array:
        """An array with the degree of each vertex."""
        return await _neighbors.degrees(self._remote, _ids(vertices), incoming)

    async def neighbors(self, vertex: Vertex, *, incoming: bool = False, newest: bool = False,
                        since: Time | None = None,
                        until: Time | None = None) -> AsyncGenerator[Vertex, None]:
        """Iterates over the neighbours by ascending id, or newest first.

        `since` and `until` keep the edges with since <= time < until, and imply `newest`.
        """
        async for page in _neighbors.pages(self._remote, _inputs.vertex(vertex),
                                           Listing.of(incoming, newest, since, until)):
            for neighbor in page.vertices.tolist():
                yield neighbor

    async def edges(self, vertex: Vertex, *, incoming: bool = False, newest: bool = False,
                    since: Time | None = None,
                    until: Time | None = None) -> AsyncGenerator[Edge, None]:
        """As neighbors(), but yields each edge with its time and weight."""
        vertex = _inputs.vertex(vertex)
        async for others, times, weights, _ in _neighbors.pages(
                self._remote, vertex, Listing.of(incoming, newest, since, until)):
            own = _columns.repeated(vertex, len(others))
            us, vs = (others, own) if incoming else (own, others)
            for edge in _columns.each_edge(Edges(us, vs, times, weights)):
                yield edge

    async def neighbors_page(self, vertex: Vertex, *, page_size: int = 1000, page_token: str = "",
                             incoming: bool = False, newest: bool = False,
                             since: Time | None = None, until: Time | None = None) -> Page:
        """One page of neighbors(). Its token gives the next, to any client at any time."""
        return await _neighbors.page(
            self._remote, _inputs.vertex(vertex), Listing.of(incoming, newest, since, until),
            _inputs.count(page_size, "page_size", _limits.MAX_PAGE_SIZE), page_token)

    async def neighbors_many(self, vertices: Column, *, page_size: int = 1000,
                             incoming: bool = False, newest: bool = False,
                             since: Time | None = None, until: Time | None = None) -> list[Page]:
        """The first page of each vertex. neighbors_page() takes their tokens."""
        return await _neighbors.first_pages(
            self._remote, _ids(vertices), Listing.of(incoming, newest, since, until),
            _inputs.count(page_size, "page_size", _limits.MAX_PAGE_SIZE))

    async def common_neighbors(self, u: Vertex, v: Vertex, *,
                               incoming: bool = False) -> AsyncGenerator[Vertex, None]:
        """Iterates over the neighbours of both, by ascending id."""
        async for part in _neighbors.common(self._remote, *_inputs.ends(u, v), incoming):
            for neighbor in part.tolist():
                yield neighbor

    # Questions

    async def select(self, expression: str, params: Mapping[str, Any] | None = None, *,
                     order: _select.Order = "id", limit: int = 1000, page_token: str = "",
                     totals: bool = False, explain: bool = False) -> Selection:
        """One page of the vertices of an expression over any graphs, all at one revision.

            select("out(posts, out(follows, $me) - out(blocks, $me))", {"me": "ann"},
                   order="newest", limit=20)

        A parameter is an id, a list of ids, or a filter's value. With `totals`, the answer counts
        the vertices, edges and weight, and has no rows. Shards refuse it; the gateway does not.
        """
        return await _select.select(
            self._remote, params or {}, order, expression=expression, page_token=page_token,
            limit=_inputs.count(limit, "limit", _limits.MAX_PAGE_SIZE), totals=totals,
            explain=explain)

    async def count_common_neighbors(self, u: Vertex, v: Vertex, *, incoming: bool = False) -> int:
        """The number of vertices that common_neighbors() would yield."""
        return await _local_questions.count_common(self._remote, *_inputs.ends(u, v), incoming)

    async def path(self, u: Vertex, v: Vertex, *, max_hops: int = 6,
                   in_time_order: bool = False) -> Path:
        """A list of the vertices of a shortest path from u to v. It is empty if none is found.

        With `in_time_order`, no edge is older than the one before it.
        """
        u, v = _inputs.ends(u, v)
        if in_time_order or (self._remote.filter and await self._remote.cluster.shard_count() == 1):
            return (await self.path_many([u], [v], max_hops=max_hops,
                                         in_time_order=in_time_order))[0]
        return await _local_questions.path(self._remote, u, v,
                                           _inputs.count(max_hops, "max_hops", 2**32 - 1))

    async def path_many(self, us: Column, vs: Column | None = None, *, max_hops: int = 6,
                        in_time_order: bool = False, since: Column | None = None,
                        until: Column | None = None) -> list[Path]:
        """path() for each pair, over the edges with since[i] <= time < until[i]."""
        pairs = await _bulk.checked_pairs(self._remote, us, vs)
        return await _filtered.routes(self._remote, {"u": pairs.u, "v": pairs.v}, max_hops,
                                      in_time_order, since=since, until=until)

    async def cycle(self, vertex: Vertex, *, max_hops: int = 6,
                    in_time_order: bool = False) -> Path:
        """A shortest cycle that begins and ends with the vertex, as path() would give it."""
        return (await self.cycle_many([_inputs.vertex(vertex)], max_hops=max_hops,
                                      in_time_order=in_time_order))[0]

    async def cycle_many(self, vertices: Column, *, max_hops: int = 6, in_time_order: bool = False,
                         since: Column | None = None, until: Column | None = None) -> list[Path]:
        """cycle() for each vertex, over the edges with since[i] <= time < until[i]."""
        return await _filtered.routes(self._remote, {"u": _ids(vertices)}, max_hops, in_time_order,
                                      since=since, until=until)

    async def top(self, *, limit: int = 10, incoming: bool = False,
                  by: _filtered.By = "edges") -> list[TopVertex]:
        """The vertices with the most "edges" or "weight", ties by ascending id."""
        return await _filtered.top(self._remote, limit, incoming, by)

    async def suggest(self, vertex: Vertex, *, limit: int = 10) -> list[Suggestion]:
        """The non-neighbours that share the most neighbours with a vertex, ties by ascending id."""
        return await _local_questions.suggest(
            self._remote, _inputs.vertex(vertex),
            _inputs.count(limit, "limit", _limits.MAX_SUGGESTIONS))

    async def triangles_at(self, vertex: Vertex) -> VertexTriangles:
        """The triangles at one vertex. This and the questions below ignore direction."""
        return await _local_questions.triangles_at(self._remote, _inputs.vertex(vertex))

    async def triangles(self, *, on_progress: OnProgress = None) -> int:
        """The number of triangles. on_progress(stage, share) is told how far the work is."""
        return await _whole_graph.triangles(self._remote, on_progress)

    async def cores(self, *, on_progress: OnProgress = None) -> Cores:
        """For each vertex, the largest k such that it is in a subgraph with no degree below k."""
        return await _whole_graph.cores(self._remote, on_progress)

    async def components(self, *, on_progress: OnProgress = None) -> Components:
        """The connected component of each vertex."""
        return await _whole_graph.components(self._remote, on_progress)

    async def densest(self, *, on_progress: OnProgress = None) -> Group:
        """The vertex set with the most edges per vertex. Of several, their union."""
        return await _whole_graph.densest(self._remote, on_progress)

    async def dense_groups(self, count: int, *, on_progress: OnProgress = None) -> list[Group]:
        """Up to `count` disjoint, connected vertex sets, the densest first."""
        return await _whole_graph.dense_groups(
            self._remote, _inputs.count(count, "count", _limits.MAX_DENSE_GROUPS), on_progress)

    async def dense_subgraph(self) -> Group:
        """A set whose density is within 1 of the best, which the server has at hand.

        In a directed graph that holds only of a set of sources and a set of targets: see Group.
        Of a cluster it is the densest of the shards' sets, with that shard's edges only.
        """
        return await _whole_graph.dense_subgraph(self._remote)

    # Copies and changes

    async def export(self) -> Edges:
        """All the edges, as arrays. Each shard's are of one revision."""
        return _columns.join_edges([part async for part in _whole_graph.export(self._remote)])

    async def export_batches(self) -> AsyncGenerator[Edges, None]:
        """export() in parts, in constant memory. The last part has every shard's revision."""
        async with aclosing(_whole_graph.export(self._remote)) as parts:
            async for part in parts:
                yield part

    async def subgraph(self, vertices: Column) -> Edges:
        """The edges with both ends among these vertices."""
        return await _neighbors.subgraph(self._remote, _ids(vertices),
                                         (await self.options()).directed)

    async def watch(self, after: int | Sequence[int] | None = None) -> _watch.AsyncFeed:
        """Follows the changes after these revisions, one for each shard, or else from now on.

        Each shard's changes come in order. None is missed or repeated, through restarts and
        failovers.
        """
        return await _watch.watch(self._remote, after)

    async def rank(self, vertex: Vertex, *, incoming: bool = False) -> int:
        """The density rank of a vertex, in a graph created with ranks=True. 0 if it has no edge.

        In a directed graph this is its rank as a source, or with `incoming` as a target.
        """
        return int((await self.rank_many([_inputs.vertex(vertex)], incoming=incoming))[0])

    async def rank_many(self, vertices: Column, *, incoming: bool = False) -> Array:
        """An array with the rank of each vertex."""
        return await _ranks.ranks_of(self._remote, _ids(vertices), incoming)

    async def ranks(self, min_rank: int = 1, *, incoming: bool = False,
                    on_progress: OnProgress = None) -> Ranks:
        """The vertices of one revision that have at least this rank, with their ranks."""
        return await _ranks.ranks(self._remote, min_rank, incoming, on_progress)

    async def groups(self, *, min_density: float = 0, max_size: int | None = None,
                     on_progress: OnProgress = None) -> list[RankGroup]:
        """The groups within each rank, at one revision, densest first."""
        return await _ranks.groups(self._remote, min_density, max_size, on_progress)

    async def watch_rises(self, after: int | None = None, *, min_density: float = 0,
                          max_size: int | None = None) -> _ranks.AsyncRiseFeed:
        """Follows the groups that rise in rank after this revision, or else from now on.

        As with watch(), none is missed or repeated.
        """
        return await _ranks.watch_rises(self._remote, after, min_density, max_size)

    async def to_networkx(self, vertices: Column | None = None) -> Any:
        """A networkx.Graph or DiGraph of the whole graph, or of these vertices.

        The nodes of a bipartite graph are ("source", id) and ("target", id).
        """
        options = await self.options()
        chosen = _ids(() if vertices is None else vertices)
        edges = await (self.export() if vertices is None
                       else _neighbors.subgraph(self._remote, chosen, options.directed))
        return await self._remote.runtime.compute(
            lambda: _networkx.to_networkx(edges, options, chosen.tolist()))

    async def from_networkx(self, graph: Any, *, time: str = "time", weight: str = "weight") -> int:
        """Inserts the edges of a NetworkX graph, and returns how many changed this one.

        `time` and `weight` name the attributes to use, if this graph keeps them. An undirected
        edge goes into a directed graph in both directions.
        """
        return await _networkx.insert(self._remote, graph, time, weight)
