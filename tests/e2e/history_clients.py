"""Concurrent clients of one shard, which record a history. They write lightly, and fail over."""

import concurrent.futures
import contextlib
import itertools
import random
import subprocess
import threading

import grpc

from api import Code, collect, edge, feed_pb, feed_rpc, pb, query, rpc, update
from history import Feed, History, Read, Write
from programs import BIN, environment
from servers import CHANNEL_OPTIONS

PATIENCE = 5  # Seconds for a call: longer than a replica takes to give up on a write.
PAUSE = 0.15
# What faults may cause. gRPC reports a connection that breaks in mid-call in several ways.
PASSING = {Code.UNAVAILABLE, Code.DEADLINE_EXCEEDED, Code.CANCELLED, Code.UNKNOWN, Code.INTERNAL}
QUICK_RECONNECT = [("grpc.initial_reconnect_backoff_ms", 200),
                   ("grpc.max_reconnect_backoff_ms", 500)]


@contextlib.contextmanager
def may_fail():
    try:
        yield
    except grpc.RpcError as error:
        if error.code() not in PASSING:
            raise


class Clients:
    """Runs from its creation until close(). `first_vertex` is above any that the graph has."""

    def __init__(self, addresses, revision, edges, first_vertex):
        self.addresses = addresses
        self.channels = [grpc.insecure_channel(address, CHANNEL_OPTIONS + QUICK_RECONNECT)
                         for address in addresses]
        self.stubs = [rpc.GraphStoreStub(channel) for channel in self.channels]
        self.history = History(edges, feeds=[Feed(revision, edges, end=revision)])
        self.vertices = itertools.count(first_vertex, 3)
        self.answers = [0] * len(addresses)  # Writes answered by each replica.
        self.recent = []  # Edges that any client has sent.
        self.stop, self.closing = threading.Event(), threading.Event()
        self.pool = concurrent.futures.ThreadPoolExecutor(12)
        self.writers = [self.pool.submit(self._session, random.Random(first_vertex + index))
                        for index in range(3)]
        self.writers += [self.pool.submit(self._streams), self.pool.submit(self._load)]
        self.watcher = self.pool.submit(self._watch)

    def add_writer(self, function, *args):
        self.writers.append(self.pool.submit(function, *args))

    def raise_errors(self):
        for task in [*self.writers, self.watcher]:
            if task.done():
                task.result()

    def stop_writing(self):
        self.stop.set()
        for writer in self.writers:
            writer.result()

    def close(self):
        self.stop.set()
        self.closing.set()
        self.pool.shutdown()
        for channel in self.channels:
            channel.close()

    def _new_write(self, size=2):
        vertex = next(self.vertices)
        write = Write([(vertex, vertex + 1 + i) for i in range(size)])
        self.recent.append(write.edges[0])
        return write

    def _session(self, rng):
        """Writes and reads on any replica. As the library does, it passes on what it has seen."""
        calls, seen, own = [], 0, []
        self.history.sessions.append(calls)
        while not self.stop.wait(2 * PAUSE * rng.random()):
            write, replica = self._new_write(), rng.randrange(len(self.stubs))
            calls.append(write)
            own.append(write.edges[0])
            with may_fail():
                answer = self.stubs[replica].Update(update(write.edges), timeout=PATIENCE)
                write.revision, write.answered = answer.revision, True
                seen = max(seen, answer.revision)
                self.answers[replica] += 1
            asked = own[-3:] + self.recent[-20:]
            with may_fail():
                answer = rng.choice(self.stubs).BatchAdjacent(query(asked, min_revision=seen),
                                                              timeout=1)
                calls.append(Read(answer.revision, dict(zip(asked, answer.adjacent))))
                seen = max(seen, answer.revision)

    def _streams(self):
        """One stream after another. They send in bursts, so that writes share messages."""
        def requests(writes):
            for _ in range(5):
                for write in [self._new_write() for _ in range(4)]:
                    writes.append(write)
                    yield update(write.edges)
                if self.stop.wait(2 * PAUSE):
                    break

        for stub in itertools.cycle(self.stubs):
            if self.stop.wait(PAUSE):
                return
            self.history.streams.append(writes := [])
            with may_fail():
                answers = stub.StreamUpdates(requests(writes), timeout=PATIENCE + 2)
                for index, answer in enumerate(answers):
                    writes[index].revision, writes[index].answered = answer.revision, True

    def _load(self):
        """The CLI, whose one stream must keep its order through every failover."""
        self.history.streams.append(writes := [])
        command = [BIN / "vane", "--server=" + ",".join(self.addresses), "--timeout=300", "load",
                   "-", "--batch-size=1"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True,
                              stderr=subprocess.PIPE, env=environment()) as load:
            load.stdin.write("# 0 0\n")
            while load.poll() is None and not self.stop.wait(PAUSE):
                writes.append(self._new_write(size=1))
                load.stdin.write("1 %d %d\n" % writes[-1].edges[0])
                load.stdin.flush()
            errors = load.communicate()[1]
        assert load.returncode == 0, errors
        for write in writes:
            write.answered = True

    def _watch(self):
        too_old = 0
        for replica in itertools.cycle(range(len(self.channels))):
            if self.closing.wait(PAUSE):
                return
            try:
                with may_fail():
                    if too_old >= len(self.channels):
                        revision, edges = collect(self.stubs[replica].Export(
                            pb.ExportRequest(min_revision=self.history.feeds[-1].end),
                            timeout=PATIENCE))
                        self.history.feeds.append(Feed(revision, edges, end=revision))
                        too_old = 0
                    self._follow(self.channels[replica], self.history.feeds[-1])
                too_old = 0
            except grpc.RpcError as error:
                if error.code() != Code.OUT_OF_RANGE:
                    raise
                too_old += 1

    def _follow(self, channel, feed):
        """For two seconds, so that the feed is resumed often, and on every replica."""
        pending = []
        call = feed_rpc.ChangeFeedStub(channel).Watch(
            feed_pb.WatchRequest(from_revision=feed.end), timeout=2)
        for part in call:
            pending += [(part.revision, edge(u, v), outcome == pb.OUTCOME_INSERTED)
                        for u, v, outcome in zip(part.u, part.v, part.outcomes)]
            if not part.more:
                feed.changes += pending
                feed.end, pending = part.revision, []
