"""What select() returns."""

import datetime
from typing import Any, NamedTuple

import numpy as np

from .results import Array, Vertex


class Row(NamedTuple):
    """A vertex, with the figures of the last hop's edges that reached it."""
    id: Vertex
    count: int  # type: ignore[assignment]
    weight: float | None
    time: datetime.datetime | None  # Of the newest edge.
    via: Vertex | None  # The other end of that edge.


class Totals(NamedTuple):
    vertices: int
    edges: int
    weight: float | None


class Selection(list[Row]):
    """One page of rows. pandas.DataFrame(page.columns()) makes a data frame of it."""
    next_page_token = ""  # Empty on the last page.
    totals: Totals | None = None  # With totals=True, in place of the rows.
    plan: tuple[str, ...] = ()  # With explain=True.
    edges_read = 0
    revision = 0
    text_ids = False

    def columns(self) -> dict[str, Array]:
        """An array for each field of Row. A missing weight is NaN, and a missing time NaT."""
        ids: Any = object if self.text_ids else np.uint64
        vias = [row.via for row in self]
        return {"id": np.array([row.id for row in self], ids),
                "count": np.array([row.count for row in self], np.int64),
                "weight": np.array([row.weight for row in self], np.float64),
                "time": np.array([row.time and row.time.replace(tzinfo=None) for row in self],
                                 "datetime64[us]"),
                "via": np.array(vias, object if None in vias else ids)}
