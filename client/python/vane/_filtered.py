"""Filters of edges, and the questions that only a server answers: batches of paths and cycles, and
the top vertices.
"""

from typing import Any, Literal

from . import _catalog, _columns, _inputs, _limits, _writes
from ._inputs import Column, Time
from ._messages import WRITES_LEVEL, Message
from ._remote import Remote
from .errors import BadValueError, LengthMismatchError, WrongShardError
from .results import Array, Path, TopVertex

By = Literal["edges", "weight"]
# With the longest names, that many pairs take half of a message.
_NAMED_QUERIES_PER_CALL, _QUERIES_PER_CALL = 1024, 8192


def where(remote: Remote, since: Time | None, until: Time | None, min_weight: float | None,
          max_weight: float | None, min_count: int) -> Remote:
    fields: dict[str, Any] = {}
    for name, time in [("since", since), ("until", until)]:
        if time is not None:
            fields[name] = _inputs.micros(time, name)
    for name, weight in [("min_weight", min_weight), ("max_weight", max_weight)]:
        if weight is not None:
            fields[name] = _inputs.weight(weight)
    if _inputs.count(min_count, "min_count", 2**64 - 1, least=0) > 1:
        fields["min_count"] = int(min_count)
    return Remote(remote.cluster, remote.graph, WRITES_LEVEL if fields else 0, fields)


async def _one_server(remote: Remote) -> Remote:
    if await remote.cluster.shard_count() > 1:
        raise WrongShardError("this package asks one server for this; on shards use the CLI, the "
                              "C++ library or `vane gateway`")
    return remote.needing(WRITES_LEVEL)


def _path(found: Message, named: bool) -> Path:
    if not found.ids and not found.hop_limit_reached:
        return Path()
    path = Path(found.ids if named else map(int, found.ids))
    path.hop_limit_reached = found.hop_limit_reached
    if found.times:
        path.times, path.weights = _columns.read_values(found, len(path) - 1)
    return path


async def routes(remote: Remote, ends: dict[str, Array], max_hops: int, in_time_order: bool,
                 **windows: Column | None) -> list[Path]:
    """Paths between the columns `u` and `v` of `ends`, or without `v` cycles."""
    max_hops = _inputs.count(max_hops, "max_hops", 2**32 - 1)
    size, named = len(ends["u"]), ends["u"].dtype == object
    columns: dict[str, list[Any]] = {name: list(map(str, ids.tolist()))
                                     for name, ids in ends.items()}
    for name, given in windows.items():
        if given is not None:
            times = _inputs.gather(given, name)
            if times.shape != (size,):
                raise LengthMismatchError(f"{name} has the shape {times.shape}; it must have a "
                                          f"time for each of the {size} searches")
            columns[name] = _inputs.times(times, name).tolist()
    remote = await _one_server(remote)
    if size > 0:
        await _writes.check_id_kind(remote, named)
    paths: list[Path] = []
    most = count = _NAMED_QUERIES_PER_CALL if named else _QUERIES_PER_CALL
    while len(paths) < size:
        rows = zip(*(column[len(paths):len(paths) + count] for column in columns.values()))
        queries = [dict(zip(columns, row)) for row in rows]
        response = await remote.call(0, "FindPaths" if "v" in ends else "FindCycles",
                                     queries=queries, max_hops=max_hops,
                                     in_time_order=bool(in_time_order))
        _columns.expect(0 < len(response.paths) <= len(queries))
        paths += (_path(found, named) for found in response.paths)
        # Sending all the rest each time would take quadratic time.
        count = min(2 * len(response.paths), most)
    return paths


async def top(remote: Remote, limit: int, incoming: bool, by: By) -> list[TopVertex]:
    if by not in ("edges", "weight"):
        raise BadValueError(f'by is {by!r:.80}; it must be "edges" or "weight"')
    limit = _inputs.count(limit, "limit", _limits.MAX_TOP_VERTICES)
    remote = await _one_server(remote)
    named = (await _catalog.options(remote)).text_ids
    response = await remote.call(0, "TopVertices", limit=limit, incoming=bool(incoming),
                                 by_weight=by == "weight")
    degrees = _columns.varints(response.degrees).tolist()
    weights = _columns.fixed(response.weights, "<f8").tolist() or [None] * len(degrees)
    _columns.expect(len(response.ids) == len(degrees) == len(weights))
    return list(map(TopVertex, response.ids if named else map(int, response.ids), degrees, weights))
