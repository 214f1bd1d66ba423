"""Density ranks. The calls go to the first shard, which refuses them unless it is the only one."""

import math
import numbers
from collections.abc import AsyncGenerator, Callable, Iterable
from contextlib import aclosing
from typing import Any

import numpy as np

from . import _catalog, _columns, _inputs
from ._limits import DEFAULT_BATCH, MAX_ID
from ._messages import WRITES_LEVEL, Message
from ._remote import Remote
from ._watch import Following, ShardFeed
from ._whole_graph import OnProgress, answer_parts
from .errors import BadValueError, WrongIdKindError
from .results import Array, RankGroup, Ranks, Vertex

_Parse = Callable[[str], Vertex]


async def _id_parser(remote: Remote) -> _Parse:
    """These calls give every id as a string."""
    if (await _catalog.options(remote.needing(WRITES_LEVEL))).text_ids:
        return str
    return int


def _filter(min_density: float, max_size: int | None) -> dict[str, Any]:
    if not isinstance(min_density, numbers.Real) or not 0 <= float(min_density) < math.inf:
        raise BadValueError(f"min_density is {min_density!r:.80}; it must be a finite number, "
                            "and not negative")
    return {"min_density": min_density,
            "max_size": 0 if max_size is None else _inputs.count(max_size, "max_size", MAX_ID)}


def _join_groups(pieces: Iterable[tuple[int, Message]], parse: _Parse) -> list[RankGroup]:
    """Takes each piece with its revision."""
    groups: list[RankGroup] = []
    for revision, piece in pieces:
        if not piece.continued:
            groups.append(RankGroup([], piece.rank, piece.edges, [], [], revision))
        _columns.expect(bool(groups))
        groups[-1].vertices.extend(map(parse, piece.ids))
        groups[-1].sources.extend(map(parse, piece.sources))
        groups[-1].targets.extend(map(parse, piece.targets))
    return groups


async def ranks_of(remote: Remote, vertices: Array, incoming: bool) -> Array:
    if vertices.dtype == object and not remote.graph:
        raise WrongIdKindError("the default graph's ids are numbers")
    result, start = np.zeros(len(vertices), np.int64), 0
    while start < len(vertices):
        stop = start + _columns.rows_that_fit(vertices[start:start + DEFAULT_BATCH])
        response = await remote.call(0, "GetRanks", incoming=incoming,
                                     ids=map(str, vertices[start:stop].tolist()))
        part = _columns.varints(response.ranks)
        _columns.expect(len(part) == stop - start)
        result[start:stop], start = part, stop
    return result


async def ranks(remote: Remote, min_rank: int, incoming: bool, on_progress: OnProgress) -> Ranks:
    parse = await _id_parser(remote)
    parts = await answer_parts(remote, "ListRanks", on_progress, incoming=incoming,
                               min_rank=_inputs.count(min_rank, "min_rank", 2**32 - 1, least=0))
    vertices = np.array([parse(text) for part in parts for text in part.ids],
                        object if parse is str else np.uint64)
    values = _columns.join([_columns.varints(part.ranks) for part in parts], np.int64)
    _columns.expect(len(values) == len(vertices))
    return Ranks(vertices, values)


async def groups(remote: Remote, min_density: float, max_size: int | None,
                 on_progress: OnProgress) -> list[RankGroup]:
    fields, parse = _filter(min_density, max_size), await _id_parser(remote)
    parts = await answer_parts(remote, "ListGroups", on_progress, **fields)
    return _join_groups(((part.revision, piece) for part in parts for piece in part.groups), parse)


class AsyncRiseFeed(Following[RankGroup]):
    """An iterator of groups, from watch_rises(). Close it, or use it in a `with` statement."""


async def watch_rises(remote: Remote, after: int | None, min_density: float,
                      max_size: int | None) -> AsyncRiseFeed:
    feed = ShardFeed(remote, 0, "WatchRises", **_filter(min_density, max_size))
    if after is not None:
        after = _inputs.count(after, "a revision", MAX_ID, least=0)
    parse = await _id_parser(remote)
    # Rises that come while no stream is open cost the server a copy of the graph.
    position = [await (feed.start_now() if after is None else feed.start(after))]

    async def follow() -> AsyncGenerator[RankGroup, None]:
        async with aclosing(feed.revisions(position[0])) as source:
            async for _, parts in source:
                found = _join_groups(((rise.revision, rise.group) for part in parts
                                      for rise in part.rises), parse)
                for i, group in enumerate(found, 1):
                    if i == len(found) or found[i].revision != group.revision:
                        position[0] = group.revision
                    yield group
                position[0] = parts[-1].revision

    return AsyncRiseFeed(follow, [feed], position)
