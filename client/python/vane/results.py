"""What calls return.

An array of ids has the dtype uint64, or object if they are names. An array of times is
datetime64[us], in UTC. Times and weights are None if the graph does not keep them.
"""

import dataclasses
import datetime
import enum
from typing import Any, NamedTuple

import numpy.typing

# An int, or a str in a graph with text ids. Which one is known only when the program runs.
Vertex = Any
Array = numpy.typing.NDArray[Any]


class Outcome(enum.IntEnum):
    """What a write did to one pair."""
    UNCHANGED = 0
    INSERTED = 1
    DELETED = 2
    UPDATED = 3  # The edge was there, and its time or weight has changed.
    EXPIRED = 4  # Only in a change feed.
    TOO_OLD = 5  # Not stored, because its time plus the TTL had passed.


class Edge(NamedTuple):
    u: Vertex
    v: Vertex
    time: datetime.datetime | None
    weight: float | None


class Change(NamedTuple):
    """The time and weight are those that the edge has now, or had when it went."""
    outcome: Outcome
    u: Vertex
    v: Vertex
    time: datetime.datetime | None
    weight: float | None
    shard: int
    revision: int


@dataclasses.dataclass(frozen=True, eq=False)
class Edges:
    """The edges u[i] -> v[i]. `revisions` is what watch() takes to go on from an export."""
    u: Array
    v: Array
    times: Array | None = None
    weights: Array | None = None
    revisions: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.u)


class EdgeValues(NamedTuple):
    """An entry for each pair. A pair that is no edge has the time NaT and the weight NaN."""
    adjacent: Array
    times: Array | None
    weights: Array | None


class Page(NamedTuple):
    """Some neighbours of a vertex. The last page has an empty token."""
    vertices: Array
    times: Array | None
    weights: Array | None
    next_page_token: str


class Path(list[Vertex]):
    """The vertices from one end to the other, or none if no path was found."""
    hop_limit_reached = False  # If so, there may be a longer path.


class Suggestion(NamedTuple):
    vertex: Vertex
    shared: int  # The neighbours that lead to it.


class VertexTriangles(NamedTuple):
    triangles: int
    neighbors: int
    clustering: float


class Cores(NamedTuple):
    """Each vertex, in no order, and its core number."""
    vertices: Array
    cores: Array


class Components(NamedTuple):
    """Each vertex, in no order, and the lowest id in its component."""
    vertices: Array
    lowest: Array


class Group(NamedTuple):
    """A vertex set, in ascending order, and the number of edges with both ends in it."""
    vertices: list[Vertex]
    edges: int

    @property
    def density(self) -> float:
        return self.edges / max(len(self.vertices), 1)


class GraphOptions(NamedTuple):
    """As create_graph() takes them."""
    directed: bool
    text_ids: bool
    times: bool
    weights: bool
    ttl: datetime.timedelta | None
    algorithm: str
    neighbor_index: bool


class GraphSummary(NamedTuple):
    name: str
    options: GraphOptions
    vertices: int | None  # None on shards, which share vertices.
    edges: int
    memory_bytes: int
    missing_shards: int  # Above 0 if creating or dropping it failed part of the way.


class ShardStats(NamedTuple):
    """A graph on one server. StatsResponse, in graph_store.proto, describes the fields."""
    address: str
    options: GraphOptions
    out_degree_histogram: list[int]
    vertices: int
    edges: int
    max_out_degree: int
    lower_bound: int
    memory_bytes: int
    revision: int
    inserts: int
    deletes: int
    flips: int
    queries: int
    shard_index: int
    shard_count: int
    journal: str
    journal_id: str
    store_id: str
    cut_off: bool
    lag: int
    max_memory_bytes: int
    version: str
    api_level: int


class Stats(NamedTuple):
    """A graph on all its shards."""
    vertices: int | None  # None on shards, which share vertices.
    edges: int
    max_out_degree: int
    lower_bound: int
    memory_bytes: int
    shards: list[ShardStats]
