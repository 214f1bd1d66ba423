"""Sends a Select to the server, which alone parses and evaluates it."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np

from . import _inputs
from ._inputs import EPOCH, MICROSECOND
from ._messages import Message, message_class
from ._remote import Remote
from .errors import BadValueError, WrongShardError
from .results import Vertex
from .selection import Row, Selection, Totals

Order = Literal["id", "newest", "weight", "count"]
# In the order of the API's enum.
_ORDERS = ("id", "newest", "weight", "count")
_Param = message_class("vane.v1.SelectParam")


def _text(value: Any, what: str) -> str:
    if isinstance(value, str):
        return str(_inputs.vertex(value, what))
    if isinstance(value, (datetime.datetime, np.datetime64)):
        return (EPOCH + _inputs.micros(value, what) * MICROSECOND).isoformat()
    if isinstance(value, (int, np.integer)) and not isinstance(value, (bool, np.timedelta64)):
        return str(int(value))
    if isinstance(value, (float, np.floating)):
        # With its decimal point, a float that may have been rounded cannot pass for an id.
        return np.format_float_positional(value, trim="0")
    raise BadValueError(f"{what} is {value!r:.80}; it must be an id, a list of ids, a time or a "
                        "number")


def _values(value: Any, name: str) -> list[str]:
    several = isinstance(value, Iterable) and not isinstance(value, (str, bytes, bytearray))
    return [_text(one, f"the parameter {name}") for one in (value if several else [value])]


def _optional(message: Message, field: str) -> Any:
    return getattr(message, field) if message.HasField(field) else None


def _read(response: Message) -> Selection:
    def vertex(text: str) -> Vertex:
        return text if response.text_ids else int(text)

    page = Selection(Row(vertex(row.id), row.count, _optional(row, "weight"),
                         EPOCH + row.time * MICROSECOND if row.HasField("time") else None,
                         vertex(row.via) if row.via else None) for row in response.rows)
    page.next_page_token, page.plan = response.next_page_token, tuple(response.plan)
    page.edges_read, page.revision = response.edges_read, response.revision
    page.text_ids = response.text_ids
    if totals := _optional(response, "totals"):
        page.totals = Totals(totals.vertices, totals.edges, _optional(totals, "weight"))
    return page


async def select(remote: Remote, params: Mapping[str, Any], order: Order,
                 **fields: Any) -> Selection:
    fields["order"] = _inputs.choice(order, "order", _ORDERS)
    fields["params"] = {name: _Param(values=_values(value, name)) for name, value in params.items()}
    remote.refuse_filter()
    if await remote.cluster.shard_count() > 1:
        raise WrongShardError("on shards, send a Select to the gateway (`vane gateway`, POST "
                              "/v1/select), or use the CLI or the C++ library")
    return _read(await Remote(remote.cluster).call(0, "Select", **fields))
