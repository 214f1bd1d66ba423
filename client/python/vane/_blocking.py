"""The blocking graph, whose methods run those of AsyncGraph on the blocking runtime."""

import inspect
from collections.abc import AsyncGenerator, Awaitable, Callable, Generator
from types import GenericAlias
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar, get_args, get_origin

from ._blocking_runtime import iterate, run
from ._graph import AsyncGraph
from ._ranks import AsyncRiseFeed
from ._watch import AsyncFeed, Following
from .results import Change, RankGroup

P = ParamSpec("P")
T = TypeVar("T")
U = TypeVar("U")


def _blocking_type(returned: Any) -> Any:
    """What a blocking method returns, if the asynchronous one returns this."""
    if get_origin(returned) is AsyncGenerator:
        return GenericAlias(Generator, (get_args(returned)[0], None, None))
    name = returned if isinstance(returned, str) else getattr(returned, "__name__", "")
    return name.removeprefix("Async") if name.startswith("Async") else returned


def _convert(method: Callable[Concatenate[AsyncGraph, P], T],
             finish: Callable[[T], U]) -> Callable[Concatenate["Graph", P], U]:
    """Keeps the method's signature and docstring, for help() and for type checkers."""
    def blocking(self: "Graph", /, *args: P.args, **kwargs: P.kwargs) -> U:
        return finish(method(self._graph, *args, **kwargs))

    signature = inspect.signature(method)
    returned = _blocking_type(signature.return_annotation)
    blocking.__name__, blocking.__qualname__ = method.__name__, f"Graph.{method.__name__}"
    blocking.__doc__ = method.__doc__
    blocking.__annotations__ = method.__annotations__ | {"return": returned}
    setattr(blocking, "__signature__", signature.replace(return_annotation=returned))
    return blocking


def _call(method: Callable[Concatenate[AsyncGraph, P], Awaitable[T]]
          ) -> Callable[Concatenate["Graph", P], T]:
    finish: Callable[[Awaitable[T]], T] = run
    return _convert(method, finish)


def _iterator(method: Callable[Concatenate[AsyncGraph, P], AsyncGenerator[T, None]]
              ) -> Callable[Concatenate["Graph", P], Generator[T, None, None]]:
    finish: Callable[[AsyncGenerator[T, None]], Generator[T, None, None]] = iterate
    return _convert(method, finish)


class _Following(Generic[T]):
    def __init__(self, feed: Following[T]) -> None:
        self._feed = feed
        self._changes = iterate(feed._changes)

    @property
    def revisions(self) -> tuple[int, ...]:
        """Where to resume: for each shard, the last revision whose items have all come."""
        return self._feed.revisions

    def __iter__(self: U) -> U:
        return self

    def __next__(self) -> T:
        return next(self._changes)

    def close(self) -> None:
        self._changes.close()
        self._feed._close_streams()

    def __enter__(self: U) -> U:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Feed(_Following[Change]):
    """An iterator of changes, from watch(). Close it, or use it in a `with` statement."""


class RiseFeed(_Following[RankGroup]):
    """An iterator of groups, from watch_rises(). Close it, or use it in a `with` statement."""


def _wrapped(graph: AsyncGraph) -> "Graph":
    return Graph(graph)


def _as_graph(step: Awaitable[AsyncGraph]) -> "Graph":
    return Graph(run(step))


def _as_feed(step: Awaitable[AsyncFeed]) -> Feed:
    return Feed(run(step))


def _as_rise_feed(step: Awaitable[AsyncRiseFeed]) -> RiseFeed:
    return RiseFeed(run(step))


class Graph:
    """One graph of a server or of a cluster, from connect(). Threads may share it.

    A vertex is an int, or a str in a graph with text ids. In a directed graph, (u, v) is the edge
    u -> v. A time is a datetime with a zone, a datetime64 in UTC, or seconds since 1970.
    """

    def __init__(self, graph: AsyncGraph) -> None:
        self._graph = graph

    def __repr__(self) -> str:
        return repr(self._graph)

    @property
    def name(self) -> str:
        return self._graph.name

    def graph(self, name: str) -> "Graph":
        """Another graph, over the same connections. Nothing is asked of the server."""
        return Graph(self._graph.graph(name))

    def __enter__(self) -> "Graph":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    create_graph = _convert(AsyncGraph.create_graph, _as_graph)
    where = _convert(AsyncGraph.where, _wrapped)
    watch = _convert(AsyncGraph.watch, _as_feed)
    watch_rises = _convert(AsyncGraph.watch_rises, _as_rise_feed)
    close = _call(AsyncGraph.close)
    alter_graph = _call(AsyncGraph.alter_graph)
    swap_graphs = _call(AsyncGraph.swap_graphs)
    drop_graph = _call(AsyncGraph.drop_graph)
    list_graphs = _call(AsyncGraph.list_graphs)
    options = _call(AsyncGraph.options)
    stats = _call(AsyncGraph.stats)
    health = _call(AsyncGraph.health)
    revisions = _call(AsyncGraph.revisions)
    insert = _call(AsyncGraph.insert)
    delete = _call(AsyncGraph.delete)
    adjacent = _call(AsyncGraph.adjacent)
    get = _call(AsyncGraph.get)
    transact = _call(AsyncGraph.transact)
    insert_many = _call(AsyncGraph.insert_many)
    delete_many = _call(AsyncGraph.delete_many)
    update_many = _call(AsyncGraph.update_many)
    adjacent_many = _call(AsyncGraph.adjacent_many)
    get_many = _call(AsyncGraph.get_many)
    delete_vertex = _call(AsyncGraph.delete_vertex)
    delete_vertices = _call(AsyncGraph.delete_vertices)
    degree = _call(AsyncGraph.degree)
    degree_many = _call(AsyncGraph.degree_many)
    neighbors = _iterator(AsyncGraph.neighbors)
    edges = _iterator(AsyncGraph.edges)
    neighbors_page = _call(AsyncGraph.neighbors_page)
    neighbors_many = _call(AsyncGraph.neighbors_many)
    common_neighbors = _iterator(AsyncGraph.common_neighbors)
    count_common_neighbors = _call(AsyncGraph.count_common_neighbors)
    select = _call(AsyncGraph.select)
    path = _call(AsyncGraph.path)
    path_many = _call(AsyncGraph.path_many)
    cycle = _call(AsyncGraph.cycle)
    cycle_many = _call(AsyncGraph.cycle_many)
    top = _call(AsyncGraph.top)
    suggest = _call(AsyncGraph.suggest)
    triangles_at = _call(AsyncGraph.triangles_at)
    triangles = _call(AsyncGraph.triangles)
    cores = _call(AsyncGraph.cores)
    components = _call(AsyncGraph.components)
    densest = _call(AsyncGraph.densest)
    dense_groups = _call(AsyncGraph.dense_groups)
    dense_subgraph = _call(AsyncGraph.dense_subgraph)
    rank = _call(AsyncGraph.rank)
    rank_many = _call(AsyncGraph.rank_many)
    ranks = _call(AsyncGraph.ranks)
    groups = _call(AsyncGraph.groups)
    export = _call(AsyncGraph.export)
    export_batches = _iterator(AsyncGraph.export_batches)
    subgraph = _call(AsyncGraph.subgraph)
    to_networkx = _call(AsyncGraph.to_networkx)
    from_networkx = _call(AsyncGraph.from_networkx)
