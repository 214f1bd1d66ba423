"""Learns which server holds which shard, and which of them work. It follows the C++ client."""

import collections
import contextlib
import dataclasses
import random
import secrets
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from typing import TypeVar

from ._limits import MAX_SHARDS
from ._messages import HEALTH_CHECK, METHODS, Message
from ._runtime import Connection, Runtime, is_transient
from ._settings import addresses_behind
from .errors import FailedPreconditionError, OldServerError, UnavailableError, VaneError

T = TypeVar("T")

FIRST_PAUSE, LONGEST_PAUSE = 0.01, 0.5
# Longer than a replica takes to give up on a write by itself.
REPLICA_PATIENCE = 6
PROBE_PATIENCE = 2
# It does not disturb a program's seeded random numbers, and differs between forked processes.
_JITTER = random.SystemRandom()


@dataclasses.dataclass(eq=False)
class Target:
    """A server, and what it said of itself some time after `asked`."""
    connection: Connection
    stats: Message
    asked: float
    reached: int  # A revision that this very server has reported.

    @property
    def replicated(self) -> bool:
        return bool(self.stats.journal == "jetstream")


def _best(targets: list[Target]) -> Target:
    """The first replica that is not cut off, or else the newest."""
    sound = [target for target in targets if not target.stats.cut_off]
    return sound[0] if sound else max(targets, key=lambda target: int(target.stats.revision))


def _same_store(one: Message, other: Message) -> bool:
    # A release 1 replica gives no store id.
    return bool(one.journal_id == other.journal_id
                and (one.store_id == other.store_id or not one.store_id or not other.store_id))


class HighWater:
    """The latest revision that a stream has had from a shard."""

    def __init__(self) -> None:
        self._stats: Message = None
        self._revision, self._noted = 0, 0.0

    def note(self, target: Target, revision: int) -> None:
        self._stats, self._revision, self._noted = target.stats, revision, time.monotonic()

    def lost_by(self, target: Target) -> bool:
        """Whether it is another store, or has gone back. A replica may merely be behind."""
        went_back = (not target.replicated and target.asked > self._noted
                     and target.stats.revision < self._revision)
        return self._stats is not None and (went_back or not _same_store(target.stats, self._stats))


class Writer:
    """The id under which one call or stream at a time writes: see WriteId in the API."""

    def __init__(self) -> None:
        self._id = secrets.randbits(64) | 1
        self._sequence = self._request = 0

    def number(self, request: Message) -> None:
        self._request += 1
        request.write_id.writer, request.write_id.request = self._id, self._request

    def stamp(self, request: Message, target: Target, oldest: Message) -> None:
        """Call before each try. `oldest` is the first request that still awaits its answer."""
        write_id = request.write_id
        write_id.first_try = write_id.sequence == 0
        if write_id.first_try:
            write_id.known_revision = target.reached
        write_id.answered = oldest.write_id.request - 1
        # A request that was never sent has used up a number, but no sequence.
        write_id.sequence = self._sequence = max(self._sequence + 1, write_id.request)


class Retry:
    """Paces the tries of one operation."""

    def __init__(self, cluster: "Cluster") -> None:
        self._cluster = cluster
        self._start, self._pause = time.monotonic(), FIRST_PAUSE

    def allowance(self, target: Target | None = None) -> float:
        """The time for the next try: less than all, if there is a replica to turn to."""
        left = self._start + self._cluster.settings.timeout - time.monotonic()
        can_turn = target is not None and target.replicated and self._cluster.has_several
        return min(left, REPLICA_PATIENCE) if can_turn else left

    async def pause_or_raise(self, error: VaneError) -> None:
        if is_transient(error):
            self._cluster.runtime.check_usable()  # The cause may be a close().
        settings = self._cluster.settings
        limit = (settings.timeout if self._cluster.ever_answered
                 else min(settings.timeout, settings.connect_timeout))
        # A try needs some time of its own, or its error would hide this one.
        if not is_transient(error) or time.monotonic() + self._pause >= self._start + 0.9 * limit:
            raise error
        await self._cluster.runtime.sleep(self._pause * _JITTER.uniform(0.5, 1))
        self._pause = min(2 * self._pause, LONGEST_PAUSE)


class Cluster:
    """Safe to share among threads, or among the tasks of one event loop."""

    def __init__(self, runtime: Runtime) -> None:
        self.runtime, self.settings = runtime, runtime.settings
        self.ever_answered = False
        self.has_text_ids: dict[str, bool] = {}  # For each graph, when it was last asked.
        self._shard_count = 0
        # From each address to the given name that it was found behind, if any.
        self._addresses = dict.fromkeys(self.settings.servers, "")
        self._heard: dict[str, Message] = {}
        self._current: dict[int, Target] = {}
        self._suspected: dict[int, str] = {}
        self._seen: dict[int, int] = collections.defaultdict(int)
        self._spare_writers: list[Writer] = []
        self._mutex = threading.Lock()  # Never held while waiting.
        # One caller at a time asks around, for each shard, and the others use what it finds.
        self._discovering = runtime.lock()
        self._picking = [runtime.lock()]

    @property
    def has_several(self) -> bool:
        return len(self._addresses) > 1

    async def _look_up_names(self) -> bool:
        """Returns whether any given name has several addresses."""
        given = self.settings.servers
        found = await self.runtime.compute(
            lambda: {address: name for name in given for address in addresses_behind(name)})
        if found:
            with self._mutex:
                self._addresses = dict.fromkeys(given, "") | found
                # An address may pass to another server.
                self._heard = {address: stats for address, stats in self._heard.items()
                               if address in given and address not in found.values()}
        return bool(found)

    async def _probe(self, address: str, retry: Retry) -> Target:
        connection = await self.runtime.dial(address, self._addresses.get(address, ""))
        timeout = min(retry.allowance(), PROBE_PATIENCE) if self.has_several else retry.allowance()
        method, asked = METHODS["Stats"], time.monotonic()
        try:
            stats = await self.runtime.call(connection, method, method.request(server_only=True),
                                            timeout)
        except VaneError as error:
            self.ever_answered |= bool(error.reason)
            raise
        self.ever_answered = True
        if not stats.shard_index < stats.shard_count <= MAX_SHARDS:
            raise FailedPreconditionError(f"{address} names no valid shard")
        if self._shard_count not in (0, stats.shard_count):
            raise FailedPreconditionError(f"{address} is one of {stats.shard_count} shards, and "
                                          f"the cluster had {self._shard_count}")
        with self._mutex:
            for known, other in self._heard.items():
                both = f"{known} and {address}"
                if other.shard_count != stats.shard_count:
                    raise FailedPreconditionError(f"{both} disagree on the number of shards")
                if (known != address and other.shard_index == stats.shard_index
                        and not _same_store(other, stats)):
                    raise FailedPreconditionError(
                        f"{both} are separate stores, neither replicas nor different shards")
            self._heard[address] = stats
        return Target(connection, stats, asked, stats.revision)

    async def _discover(self, retry: Retry) -> None:
        await self._look_up_names()
        found, failures = [], []
        for address in self._addresses:
            try:
                found.append(await self._probe(address, retry))
            except VaneError as error:
                if not is_transient(error):
                    raise
                failures.append(error)
        if not found:
            raise failures[0]
        for shard in {target.stats.shard_index for target in found}:
            self._current[shard] = _best([one for one in found if one.stats.shard_index == shard])
        self._picking = [self.runtime.lock() for _ in range(found[0].stats.shard_count)]
        self._shard_count = len(self._picking)

    async def shard_count(self) -> int:
        self.runtime.check_usable()
        if not self._shard_count:
            retry = Retry(self)
            while not self._shard_count:
                try:
                    async with self._discovering:
                        if not self._shard_count:
                            await self._discover(retry)
                except VaneError as error:
                    await retry.pause_or_raise(error)
        return self._shard_count

    def _ready(self, shard: int, level: int) -> Target | None:
        target = self._current.get(shard)
        # A channel that has lost its connection makes another by itself, perhaps to an older
        # program. So a level holds only while the connection does, and no call, however basic,
        # may make the next one unnoticed.
        if target is None or not self.runtime.is_connected(target.connection):
            return None
        return None if target.stats.api_level < level else target

    async def _pick(self, shard: int, level: int, retry: Retry) -> Target:
        if target := self._ready(shard, level):
            return target
        async with self._picking[shard]:
            self.runtime.check_usable()
            target = self._ready(shard, level) or await self._search(shard, level, retry)
            self._current[shard] = target
            return target

    async def _search(self, shard: int, level: int, retry: Retry) -> Target:
        """Asks each server that may hold the shard, and the one that failed last of all."""
        with self._mutex:
            addresses = [address for address in self._addresses if address not in self._heard
                         or self._heard[address].shard_index == shard]
        if self._suspected.get(shard) in addresses:
            after = addresses.index(self._suspected[shard]) + 1
            addresses = addresses[after:] + addresses[:after]
        failure: VaneError = FailedPreconditionError(
            f"none of the addresses holds shard {shard}/{self._shard_count}; give every server of "
            "the cluster")
        cut_off, answered = [], False
        for address in addresses:
            try:
                target = await self._probe(address, retry)
            except VaneError as error:
                failure, answered = error, answered or not is_transient(error)
                continue
            if target.stats.shard_index != shard:
                continue
            answered = True
            if target.stats.api_level < level:
                failure = OldServerError(
                    f"{address} has API level {target.stats.api_level}, and this call or option "
                    f"needs level {level}; upgrade the server")
            elif target.stats.cut_off:
                cut_off.append(target)
            else:
                return target
        # The shard's servers may have moved, or not be listed yet.
        if await self._look_up_names() and not answered:
            raise UnavailableError(str(failure))
        if not cut_off:
            raise failure
        return _best(cut_off)

    def _suspect(self, target: Target) -> None:
        """Has the next call ask again, starting with another replica."""
        shard = target.stats.shard_index
        with self._mutex:
            if self._current.get(shard) is target:
                self._suspected[shard] = target.connection.address
                del self._current[shard]

    async def attempt(self, shard: int, level: int,
                      action: Callable[[Target, float], Awaitable[T]],
                      target: Target | None = None) -> T:
        """Runs `action`, which gets a server and a time limit, until it succeeds or cannot.

        The first try goes to `target`, if one is given.
        """
        retry = Retry(self)
        while True:
            self.runtime.check_usable()
            try:
                target = target or await self._pick(shard, level, retry)
                return await action(target, retry.allowance(target))
            except VaneError as error:
                if target and is_transient(error):
                    self._suspect(target)
                target = None
                await retry.pause_or_raise(error)

    async def find_all_shards(self, level: int) -> int:
        """The number of shards, once each has a server that can take the call."""
        async def nothing(_target: Target, _allowance: float) -> None:
            pass

        for shard in range(await self.shard_count()):
            await self.attempt(shard, level, nothing)
        return self._shard_count

    async def health(self) -> dict[str, bool]:
        self.runtime.check_usable()
        await self._look_up_names()
        serving = {}
        for address, name in self._addresses.items():
            try:
                answer = await self.runtime.call(
                    await self.runtime.dial(address, name), HEALTH_CHECK, HEALTH_CHECK.request(),
                    min(self.settings.timeout, PROBE_PATIENCE))
                serving[address] = answer.status == 1
            except VaneError:
                self.runtime.check_usable()
                serving[address] = False
        return serving

    def observe(self, target: Target, revision: int) -> None:
        shard = target.stats.shard_index
        with self._mutex:
            target.reached = max(target.reached, revision)
            self._seen[shard] = max(self._seen[shard], revision)

    def seen(self, shard: int) -> int:
        return self._seen.get(shard, 0)

    def min_revision(self, target: Target) -> int:
        """What a read must wait for. A lone server is never behind itself, and may restart at 0."""
        shard, given = int(target.stats.shard_index), self.settings.min_revisions
        return max(self.seen(shard) if target.replicated else 0,
                   given[shard] if shard < len(given) else 0)

    @contextlib.contextmanager
    def writer(self) -> Iterator[Writer]:
        """Writers are reused, because servers remember only so many."""
        with self._mutex:
            writer = self._spare_writers.pop() if self._spare_writers else Writer()
        try:
            yield writer
        finally:
            self._spare_writers.append(writer)
