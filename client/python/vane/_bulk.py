"""Calls about any number of pairs: cut into batches, dealt to shards, and pipelined."""

import collections
import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from . import _catalog, _columns, _hashes, _inputs
from ._cluster import HighWater, Target, Writer
from ._inputs import Column, Pairs
from ._limits import MAX_BATCH, WINDOW
from ._messages import METHODS, Message
from ._remote import Remote
from ._runtime import Stream, may_hide_a_refusal
from .errors import DataLossError, VaneError
from .results import Array, EdgeValues, Outcome

Rows = slice | Array
# Gets the positions of a batch's pairs, their number, and the response.
Take = Callable[[Rows, int, Message], None]

_STREAMS = {"Update": "StreamUpdates", "BatchAdjacent": "StreamAdjacent"}
# Checking fewer rows than this is quicker than handing them to a thread.
_FEW_ROWS = 4096


class _Lane:
    """One shard's stream. After a failure it resends, in order, what was not answered."""

    def __init__(self, remote: Remote, shard: int, name: str, writer: Writer) -> None:
        self._remote, self._cluster = remote, remote.cluster
        self._shard, self._writer = shard, writer
        self._method, self._single_method = METHODS[_STREAMS[name]], METHODS[name]
        self._unanswered: collections.deque[Message] = collections.deque()
        self._open: tuple[Stream, Target] | None = None
        self._acknowledged = HighWater()
        self._level = remote.level_for(self._method)
        # Whether the oldest request must go as a single call, whose error is always the server's.
        self._alone = False

    async def send(self, request: Message) -> None:
        if self._method.writes:
            self._writer.number(request)
        self._unanswered.append(request)
        if self._open:
            self._write(*self._open, request)
        else:
            await self._cluster.attempt(self._shard, self._level, self._connect)

    async def receive(self) -> Message:
        """The answer to the oldest request that has none."""
        return await self._cluster.attempt(self._shard, self._level, self._read,
                                           self._open[1] if self._open else None)

    def close(self) -> None:
        if self._open:
            self._open[0].cancel()
            self._open = None

    def _stamp(self, target: Target, request: Message) -> Message:
        if self._method.writes:
            self._writer.stamp(request, target, oldest=self._unanswered[0])
        else:
            request.min_revision = self._cluster.min_revision(target)
        return request

    def _write(self, stream: Stream, target: Target, request: Message) -> None:
        stream.send(self._stamp(target, request))

    def _check_nothing_lost(self, target: Target) -> None:
        if self._acknowledged.lost_by(target):
            raise DataLossError(f"{target.connection.address} came back without the updates it had "
                                "acknowledged (is it memory-only?); start again from the beginning")

    async def _connect(self, target: Target, _allowance: float) -> tuple[Stream, Target]:
        self._check_nothing_lost(target)
        self._open = self._remote.runtime.open(target.connection, self._method), target
        for request in self._unanswered:
            self._write(*self._open, request)
        return self._open

    async def _read_stream(self, target: Target, allowance: float) -> Message:
        stream, _ = self._open or await self._connect(target, allowance)
        try:
            if (response := await stream.read(allowance)) is None:
                raise target.connection.ended_early()
        except BaseException as error:
            self._alone = isinstance(error, VaneError) and may_hide_a_refusal(error)
            self.close()
            raise
        return response

    async def _read(self, target: Target, allowance: float) -> Message:
        if self._alone:
            self._check_nothing_lost(target)
            response = await self._remote.runtime.call(
                target.connection, self._single_method, self._stamp(target, self._unanswered[0]),
                allowance)
            self._alone = False
        else:
            response = await self._read_stream(target, allowance)
        self._unanswered.popleft()
        self._cluster.observe(target, response.revision)
        if self._method.writes:
            self._acknowledged.note(target, response.revision)
        return response


def _batches(pairs: Pairs, shards: int, size: int) -> Iterator[tuple[int, Rows, Pairs]]:
    """Yields a shard, some positions and their pairs. Each shard gets its pairs in order."""
    start, step = 0, min(size * shards, MAX_BATCH)
    while start < len(pairs):
        ahead = slice(start, start + step)
        stop = start + _columns.rows_that_fit(pairs.u[ahead], pairs.v[ahead])
        part = pairs[start:stop]
        if shards == 1:
            yield 0, slice(start, stop), part
        else:
            homes = _hashes.shards_of(part.u, part.v, shards)
            for shard in range(shards):
                if len(rows := np.flatnonzero(homes == shard)):
                    yield shard, rows + start, part[rows]
        start = stop


async def _exchange(remote: Remote, name: str, pairs: Pairs, take: Take) -> None:
    cluster, size = remote.cluster, remote.cluster.settings.batch_size
    # A missing shard is found before anything is written.
    shards = await (remote.find_all_shards()
                    if METHODS[name].writes and len(pairs) > 1 else cluster.shard_count())
    if name not in _STREAMS or len(pairs) <= size:
        for shard, rows, part in _batches(pairs, shards, size):
            take(rows, len(part), await remote.call(shard, name, **_columns.pair_fields(part)))
        return

    sent: collections.deque[tuple[_Lane, Rows, int]] = collections.deque()

    async def take_oldest() -> None:
        lane, rows, count = sent.popleft()
        take(rows, count, await lane.receive())

    with contextlib.ExitStack() as stack:
        lanes = [_Lane(remote, shard, name, stack.enter_context(cluster.writer()))
                 for shard in range(shards)]
        for lane in lanes:
            stack.callback(lane.close)
        for shard, rows, part in _batches(pairs, shards, size):
            await lanes[shard].send(remote.request(METHODS[name], **_columns.pair_fields(part)))
            sent.append((lanes[shard], rows, len(part)))
            if len(sent) >= WINDOW * shards:
                await take_oldest()
            else:
                await remote.runtime.sleep(0)  # Lets the request leave.
        while sent:
            await take_oldest()


async def checked_pairs(remote: Remote, us: Column, vs: Column | None,
                        **others: Column | None) -> Pairs:
    # Iterables are read in the caller's thread, to which they may be bound.
    u, v = _inputs.gather_pairs(us, vs)
    columns = {what: _inputs.gather(values, what) for what, values in others.items()
               if values is not None}
    if u.size < _FEW_ROWS:
        return _inputs.pairs(u, v, **columns)
    return await remote.runtime.compute(lambda: _inputs.pairs(u, v, **columns))


async def update(remote: Remote, pairs: Pairs) -> Array:
    """An Outcome for each pair. Self-loops are not sent; a bipartite graph has none."""
    outcomes = np.zeros(len(pairs), np.uint8)
    if not (proper := pairs.u != pairs.v).all() and not await _catalog.is_bipartite(remote):
        outcomes[proper] = await update(remote, pairs[proper])
        return outcomes

    def take(rows: Rows, count: int, response: Message) -> None:
        if response.outcomes:
            outcomes[rows] = _columns.small_numbers(response.outcomes, count)
            return
        # With no times or weights, a change is an insert (1) or a delete (2).
        changed = _columns.small_numbers(response.changed, count)
        outcomes[rows] = changed if pairs.remove is None else changed << pairs.remove[rows]

    await _exchange(remote, "Update", pairs, take)
    return outcomes


def changed(outcomes: Array) -> Array:
    result: Array = (outcomes != int(Outcome.UNCHANGED)) & (outcomes != int(Outcome.TOO_OLD))
    return result


async def adjacent(remote: Remote, pairs: Pairs) -> Array:
    if remote.filter:
        return (await values(remote, pairs)).adjacent
    answers = np.zeros(len(pairs), bool)

    def take(rows: Rows, count: int, response: Message) -> None:
        answers[rows] = _columns.small_numbers(response.adjacent, count)

    await _exchange(remote, "BatchAdjacent", pairs, take)
    return answers


async def values(remote: Remote, pairs: Pairs) -> EdgeValues:
    present = np.zeros(len(pairs), bool)
    columns = [np.empty(len(pairs), "M8[us]"), np.empty(len(pairs), np.float64),
               np.empty(len(pairs), np.int64)]
    kept = [True, True, True]

    def take(rows: Rows, count: int, response: Message) -> None:
        present[rows] = _columns.small_numbers(response.adjacent, count)
        events = _columns.varints(response.counts)
        _columns.expect(len(events) in (0, count))
        for i, part in enumerate([*_columns.read_values(response, count),
                                  events if len(events) else None]):
            if part is None:
                kept[i] = False
            else:
                columns[i][rows] = part

    await _exchange(remote, "GetEdges", pairs, take)
    times, weights, counts = columns
    times[~present], weights[~present] = np.datetime64("NaT", "us"), np.nan
    result = EdgeValues(present, times if kept[0] else None, weights if kept[1] else None)
    return result._with(counts=counts if kept[2] else None)
