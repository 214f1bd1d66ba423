"""The client of Vane, a store for live graphs.

    with vane.connect("127.0.0.1:50051") as g:
        g.insert(1, 2)
        g.adjacent_many([2, 2], [1, 3])     # array([ True, False])

connect_async() gives the same calls for asyncio. The exceptions are in vane.errors.
"""

from . import errors
from ._blocking import Feed, Graph, RiseFeed
from ._connect import connect, connect_async
from ._graph import AsyncGraph
from ._ranks import AsyncRiseFeed
from ._watch import AsyncFeed
from .errors import VaneError
from .results import (Change, Components, Cores, Edge, Edges, EdgeValues, GraphOptions,
                      GraphSummary, Group, Outcome, Page, Path, RankGroup, Ranks, ShardStats,
                      Stats, Suggestion, TopVertex, VertexTriangles)
from .selection import Row, Selection, Totals
from .transactions import (Absent, Condition, DegreeBelow, Delete, HasPath, Insert, NoPath, Present,
                           TransactionResult, Write)

__all__ = ["Absent", "AsyncFeed", "AsyncGraph", "Change", "Components", "Condition", "Cores",
           "DegreeBelow", "Delete", "Edge", "EdgeValues", "Edges", "Feed", "Graph", "GraphOptions",
           "GraphSummary", "Group", "HasPath", "Insert", "NoPath", "Outcome", "Page", "Path",
           "Present", "ShardStats", "Stats", "Suggestion", "TopVertex", "TransactionResult",
           "VaneError", "VertexTriangles", "Write", "connect", "connect_async", "errors",
           "AsyncRiseFeed", "RankGroup", "Ranks", "RiseFeed", "Row", "Selection", "Totals"]
