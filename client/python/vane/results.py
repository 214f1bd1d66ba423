"""What calls return.

An array of ids has the dtype uint64, or object if they are names. An array of times is
datetime64[us], in UTC. Times and weights are None if the graph does not keep them.
"""

import dataclasses
import datetime
import enum
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeVar

import numpy.typing

# An int, or a str in a graph with text ids. Which one is known only when the program runs.
Vertex = Any
Array = numpy.typing.NDArray[Any]
Repeats = Literal["replace", "latest", "add", "keep"]
Clock = Literal["wall", "events"]

_Self = TypeVar("_Self", bound="_Extended")


class _Extended:
    """Gives a named tuple attributes that unpacking leaves out, as os.stat_result has.

    A subclass declares them with their defaults. Those that differ are in the instance's dict.
    """

    def _with(self: _Self, **attributes: Any) -> _Self:
        vars(self).update((name, value) for name, value in attributes.items()
                          if isinstance(value, numpy.ndarray) or value != getattr(self, name))
        return self

    def _asdict(self) -> dict[str, Any]:
        return dict(getattr(super(), "_asdict")(), **vars(self))

    if not TYPE_CHECKING:  # Type checkers know the named tuple's own, more exact signature.
        def _replace(self: _Self, **changes: Any) -> _Self:
            values = self._asdict() | changes
            return type(self)(*map(values.pop, self._fields))._with(**values)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{type(self).__name__}({fields})"

    def __eq__(self, other: object) -> bool:
        return (super().__eq__(other) is True
                and (not isinstance(other, _Extended) or vars(self) == vars(other)))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()


class Outcome(enum.IntEnum):
    """What a write did to one pair."""
    UNCHANGED = 0
    INSERTED = 1
    DELETED = 2
    UPDATED = 3  # The edge was there, and has another time or weight, or one more event.
    EXPIRED = 4  # Deleted because its deadline has passed.
    TOO_OLD = 5  # Not stored, because its time plus the TTL had passed.


class _Edge(NamedTuple):
    u: Vertex
    v: Vertex
    time: datetime.datetime | None
    weight: float | None


class Edge(_Extended, _Edge):
    # The pair's number of events, from get() under repeats="keep".
    count: int | None = None  # type: ignore[assignment]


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


class _EdgeValues(NamedTuple):
    adjacent: Array
    times: Array | None
    weights: Array | None


class EdgeValues(_Extended, _EdgeValues):
    """An entry for each pair. A pair that is no edge has the time NaT and the weight NaN."""
    counts: Array | None = None  # Each pair's number of events, under repeats="keep".


class Page(NamedTuple):
    """Some neighbours of a vertex. The last page has an empty token."""
    vertices: Array
    times: Array | None
    weights: Array | None
    next_page_token: str


class Path(list[Vertex]):
    """The vertices from one end to the other, or none if no path was found."""
    hop_limit_reached = False  # If so, there may be a longer path.
    # Of each edge of a path in order of time.
    times: Array | None = None
    weights: Array | None = None


class TopVertex(NamedTuple):
    vertex: Vertex
    degree: int
    weight: float | None  # The total of its edges.


class Suggestion(NamedTuple):
    vertex: Vertex
    shared: int  # The neighbours that lead to it.


class VertexTriangles(NamedTuple):
    triangles: int
    neighbors: int
    clustering: float


class _Cores(NamedTuple):
    vertices: Array
    cores: Array


class Cores(_Extended, _Cores):
    """Each vertex, in no order, and its core number."""
    targets: Array | None = None  # In a bipartite graph, whether each vertex is a target.


class _Components(NamedTuple):
    vertices: Array
    lowest: Array


class Components(_Extended, _Components):
    """Each vertex, in no order, and the lowest id in its component."""
    # In a bipartite graph, whether each vertex is a target. The lowest id is a source's.
    targets: Array | None = None


class _Group(NamedTuple):
    vertices: list[Vertex]
    edges: int


class Group(_Extended, _Group):
    """A vertex set, in ascending order, and the number of edges with both ends in it."""
    # In a bipartite graph, whether each vertex is a target. The sources come first.
    targets: list[bool] | None = None
    # From dense_subgraph() in any other directed graph. The edges that count are then those from
    # the first of these sets to the second, and the density is over the sum of their sizes.
    source_ids: list[Vertex] | None = None
    target_ids: list[Vertex] | None = None

    @property
    def density(self) -> float:
        if self.source_ids and self.target_ids:
            return self.edges / (len(self.source_ids) + len(self.target_ids))
        return self.edges / max(len(self.vertices), 1)


class _GraphOptions(NamedTuple):
    directed: bool
    text_ids: bool
    times: bool
    weights: bool
    ttl: datetime.timedelta | None
    algorithm: str
    neighbor_index: bool


class GraphOptions(_Extended, _GraphOptions):
    """As create_graph() takes them."""
    repeats: Repeats = "replace"
    grace: datetime.timedelta | None = None
    clock: Clock = "wall"
    bipartite: bool = False


class Ranks(NamedTuple):
    """Vertices, in no order, with their density ranks."""
    vertices: Array
    ranks: Array


class RankGroup(NamedTuple):
    """A connected set of vertices of one density rank. Its lists ascend."""
    vertices: list[Vertex]
    rank: int
    edges: int  # Among the vertices; in a directed graph, from the sources to the targets.
    sources: list[Vertex]  # These two are empty in an undirected graph.
    targets: list[Vertex]
    revision: int  # At which it was listed, or rose.

    @property
    def density(self) -> float:
        """Edges per vertex. One that is a source and a target counts twice."""
        return self.edges / (len(self.sources) + len(self.targets) or len(self.vertices))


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
