"""The conditions and writes that transact() takes, and its result.

Each names its graph. Conditions are tested on the graphs as they are before the writes.
"""

import dataclasses

from ._inputs import Time
from .results import Outcome, Vertex


@dataclasses.dataclass(frozen=True)
class _Pair:
    graph: str
    u: Vertex
    v: Vertex


@dataclasses.dataclass(frozen=True)
class Present(_Pair):
    """The pair is an edge. If a time or a weight is given, get() would return exactly that."""
    time: Time | None = None
    weight: float | None = None


@dataclasses.dataclass(frozen=True)
class Absent(_Pair):
    """The pair is not an edge."""


@dataclasses.dataclass(frozen=True)
class DegreeBelow:
    """The vertex has fewer than `limit` edges out of it, or into it. Shards refuse it."""
    graph: str
    vertex: Vertex
    limit: int
    incoming: bool = False


@dataclasses.dataclass(frozen=True)
class HasPath(_Pair):
    """A path of at most `max_hops` edges leads from u to v. Shards refuse it."""
    max_hops: int = 6


@dataclasses.dataclass(frozen=True)
class NoPath(_Pair):
    """No path of at most `max_hops` edges leads from u to v. Shards refuse it."""
    max_hops: int = 6


@dataclasses.dataclass(frozen=True)
class Insert(_Pair):
    """A write with the meaning of insert()."""
    time: Time | None = None
    weight: float | None = None


@dataclasses.dataclass(frozen=True)
class Delete(_Pair):
    """A write with the meaning of delete()."""
    time: Time | None = None


Condition = Present | Absent | DegreeBelow | HasPath | NoPath
Write = Insert | Delete


@dataclasses.dataclass(frozen=True)
class TransactionResult:
    """It counts as true if the writes were applied."""
    applied: bool
    failed: int | None  # The position of the first condition that did not hold.
    outcomes: list[Outcome]  # What each write did, if they were applied.

    def __bool__(self) -> bool:
        return self.applied
