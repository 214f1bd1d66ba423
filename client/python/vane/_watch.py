"""Following the change feeds of all shards."""

import asyncio
import functools
from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import aclosing
from typing import Any, Generic, TypeVar

from . import _columns, _inputs
from ._cluster import HighWater, Target
from ._limits import MAX_ID
from ._messages import METHODS, NAMED_GRAPHS_LEVEL, Message
from ._remote import Remote
from ._runtime import Stream
from .errors import BadValueError, DataLossError
from .results import Change, Outcome

# A quiet feed has a response each second, whatever the client's timeout is.
SHORTEST_SILENCE = 3
_OUTCOMES = list(Outcome)

T = TypeVar("T")
_Self = TypeVar("_Self")


class ShardFeed:
    """The request always asks for what follows the last revision that was handed over.

    So a broken stream is simply asked for again.
    """

    def __init__(self, remote: Remote, shard: int, name: str = "Watch", **fields: Any) -> None:
        self._remote, self._cluster, self._shard = remote, remote.cluster, shard
        self._method = METHODS[name]
        self._request = remote.request(self._method, **fields)
        self._open: tuple[Stream, Target] | None = None
        self._delivered = HighWater()

    async def start(self, after: int | None) -> int:
        """Fixes where the feed starts, and on which graph. It leaves no stream open."""
        async def first(target: Target, allowance: float) -> int:
            if after is not None:
                self._request.from_revision = after
            else:
                # A replica's own "now" may be before this client's last write.
                stats = METHODS["Stats"]
                request = stats.request(server_only=True,
                                        min_revision=self._cluster.min_revision(target))
                self._request.from_revision = (await self._remote.runtime.call(
                    target.connection, stats, request, allowance)).revision
            stream = self._remote.runtime.open(target.connection, self._method, self._request)
            try:
                if (response := await stream.read(allowance)) is None:
                    raise target.connection.ended_early()
            finally:
                stream.cancel()
            self._request.graph_id = response.graph_id
            self._delivered.note(target, self._request.from_revision)
            return int(self._request.from_revision)

        return await self._cluster.attempt(self._shard, self._method.level, first)

    async def start_now(self) -> int:
        """Starts at the server's present revision, and leaves the stream open."""
        parts = await self._cluster.attempt(self._shard, self._method.level, self._read_revision)
        self._request.graph_id = parts[-1].graph_id
        return int(parts[-1].revision)

    def close(self) -> None:
        if self._open:
            self._open[0].cancel()
            self._open = None

    async def _read_revision(self, target: Target, allowance: float) -> list[Message]:
        if not self._open:
            if self._delivered.lost_by(target):
                raise DataLossError(
                    f"{target.connection.address} came back without the changes it had sent (is it "
                    "memory-only?); export the graph again, and watch from there")
            self._open = (self._remote.runtime.open(target.connection, self._method,
                                                    self._request), target)
        parts: list[Message] = []
        try:
            while not parts or parts[-1].more:
                parts.append(await self._open[0].read(max(allowance, SHORTEST_SILENCE)))
                if parts[-1] is None:
                    raise target.connection.ended_early()
        except BaseException:
            self.close()
            raise
        revision = self._request.from_revision = parts[-1].revision
        self._cluster.observe(target, revision)
        self._delivered.note(target, revision)
        return parts

    async def revisions(self, after: int) -> AsyncGenerator[tuple[int, list[Message]], None]:
        """Yields the shard and the responses of one revision, at least each second."""
        self._request.from_revision = after
        try:
            while True:
                yield self._shard, await self._cluster.attempt(
                    self._shard, self._method.level, self._read_revision,
                    self._open[1] if self._open else None)
        finally:
            self.close()


async def _changes(remote: Remote, feeds: list[ShardFeed],
                   position: list[int]) -> AsyncGenerator[Change, None]:
    """Keeps `position` at the last revisions that have been yielded whole."""
    sources = [feed.revisions(after) for feed, after in zip(feeds, position)]
    async with aclosing(remote.runtime.merge(sources) if feeds[1:] else sources[0]) as merged:
        async for shard, parts in merged:
            revision = parts[-1].revision
            left = sum(len(field) for part in parts for field in part.outcomes)
            for part in parts:
                edges = _columns.read_edges(part)
                outcomes = _columns.small_numbers(part.outcomes, len(edges)).tolist()
                for outcome, edge in zip(outcomes, _columns.each_edge(edges)):
                    if (left := left - 1) == 0:
                        position[shard] = revision
                    yield Change(_OUTCOMES[outcome], *edge, shard, revision)
            position[shard] = revision


class Following(Generic[T]):
    """What feeds share. `follow` starts from `position`, and keeps that up to date."""

    def __init__(self, follow: Callable[[], AsyncGenerator[T, None]], feeds: list[ShardFeed],
                 position: list[int]) -> None:
        self._position, self._feeds, self._follow = position, feeds, follow
        self._changes = self._follow()

    @property
    def revisions(self) -> tuple[int, ...]:
        """Where to resume: for each shard, the last revision whose items have all come."""
        return tuple(self._position)

    def __aiter__(self: _Self) -> _Self:
        return self

    async def __anext__(self) -> T:
        try:
            return await anext(self._changes)
        except asyncio.CancelledError:
            # As under asyncio.wait_for(). It comes between revisions, so the feed can go on.
            self._changes = self._follow()
            raise

    def _close_streams(self) -> None:
        for feed in self._feeds:
            feed.close()

    async def close(self) -> None:
        await self._changes.aclose()
        self._close_streams()

    async def __aenter__(self: _Self) -> _Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()


class AsyncFeed(Following[Change]):
    """An iterator of changes, from watch(). Close it, or use it in a `with` statement."""


async def watch(remote: Remote, after: int | Sequence[int] | None) -> AsyncFeed:
    shards = await remote.cluster.find_all_shards(NAMED_GRAPHS_LEVEL)
    starts: list[int | None] = [None] * shards
    if after is not None:
        starts = [_inputs.count(revision, "a revision", MAX_ID, least=0)
                  for revision in ([after] if isinstance(after, int) else after)]
    if len(starts) != shards:
        raise BadValueError(f"a watch starts from one revision for each shard; there are {shards}, "
                            f"and {len(starts)} were given")
    feeds = [ShardFeed(remote, shard) for shard in range(shards)]
    position = [await feed.start(start) for feed, start in zip(feeds, starts)]
    return AsyncFeed(functools.partial(_changes, remote, feeds, position), feeds, position)
