"""Churn on ever-new ids at a constant edge count, among clients that stall or vanish.

They read, watch and ask questions, while another graph's edges expire. Fails unless memory and disk
stay flat, and memory within its limit. Start it with scripts/bench soak [SECONDS].
"""

import collections
import contextlib
import itertools
import multiprocessing
import pathlib
import random
import re
import sys
import threading
import time

import grpc

from harness import resident, vane
from api import MODULES, feed_pb, feed_rpc, names, pb, query, reads_pb, reads_rpc, rpc, update
from servers import CHANNEL_OPTIONS

WINDOW = 1_000_000
BATCH = 2000
GROUPS = 10
GROUP_SIZE = 20
LIMIT_MIB = 256
# Edges go into the graph "recent" at this rate, and expire after this time.
RECENT_PER_SECOND = 10_000
TTL_SECONDS = 5
questions_pb, questions_rpc = MODULES["questions_pb2"], MODULES["questions_pb2_grpc"]


def edges_of(batch):
    rng = random.Random(batch)
    first = batch * BATCH // 4
    return [(first + i // 4, first + BATCH + i % 4 * 1000 + rng.randrange(1000))
            for i in range(BATCH)]


def churn(stop):
    for batch in itertools.takewhile(lambda _: not stop.is_set(), itertools.count()):
        if batch >= WINDOW // BATCH:
            yield update(edges_of(batch - WINDOW // BATCH), True)
        yield update(edges_of(batch))


def recent(stop):
    for batch in itertools.takewhile(lambda _: not stop.wait(0.1), itertools.count()):
        count = RECENT_PER_SECOND // 10
        yield pb.UpdateRequest(graph="recent", u_names=names(f"user:{i}" for i in range(count)),
                               v_names=names(f"post:{batch}:{i % 50}" for i in range(count)))


def watch(feed, stop, seen):
    """Counts a feed's outcomes, until the writes have stopped and every edge has expired."""
    for response in feed:
        seen.update(response.outcomes)
        if stop.is_set() and seen[pb.OUTCOME_INSERTED] == seen[pb.OUTCOME_EXPIRED]:
            return


def client(address, role, until):
    options = [*CHANNEL_OPTIONS, ("grpc.http2.bdp_probe", 0)]
    channel = grpc.insecure_channel(address, options)
    stub, questions = rpc.GraphStoreStub(channel), questions_rpc.QuestionsStub(channel)
    request = query(edges_of(0))
    while time.monotonic() < until:
        stalled = None
        with contextlib.suppress(grpc.RpcError):
            if role == 0:
                stalled = stub.Export(pb.ExportRequest())
            elif role <= 2:
                stalled = stub.StreamAdjacent(itertools.repeat(request, 1000))
            elif role <= 6:
                stalled = feed_rpc.ChangeFeedStub(channel).Watch(
                    feed_pb.WatchRequest(graph="recent" if role % 2 else ""))
            elif role == 7:
                questions.Suggest(questions_pb.SuggestRequest(graph="recent", name="user:1"))
            elif role == 8:
                reads_rpc.BatchReadsStub(channel).BatchNeighbors(reads_pb.BatchNeighborsRequest(
                    graph="recent", names=names(f"user:{i}" for i in range(1000)), page_size=20))
            elif role == 9:
                list(questions.DenseGroups(
                    questions_pb.DenseGroupsRequest(graph="recent", groups=2)))
            else:
                stub.BatchAdjacent(request, timeout=30)
        time.sleep(90 if stalled else 1)


def group(address, until):
    for role in range(GROUP_SIZE):
        threading.Thread(target=client, args=(address, role, until), daemon=True).start()
    time.sleep(max(0, until - time.monotonic()))


def main(seconds):
    spawner = multiprocessing.get_context("spawn")
    until, stop, samples = time.monotonic() + seconds, threading.Event(), []
    # The clients that stall have an export each, and questions need places too.
    with vane(f"--max-memory={LIMIT_MIB}M", f"--max-exports={GROUPS + 2}", durable=True) as server:
        server.vane("graph", "create", "recent", "--ids=text", f"--ttl={TTL_SECONDS}s")
        seen = collections.Counter()
        feed = server.feed.Watch(feed_pb.WatchRequest(graph="recent"), timeout=seconds + 60)
        next(feed)

        def new_group():
            process = spawner.Process(target=group, args=(server.address, until), daemon=True)
            process.start()
            return process

        groups = collections.deque(new_group() for _ in range(GROUPS))
        threads = [threading.Thread(target=collections.deque,
                                    args=(server.stub.StreamUpdates(requests(stop)), 0))
                   for requests in (churn, recent)]
        threads.append(threading.Thread(target=watch, args=(feed, stop, seen)))
        for thread in threads:
            thread.start()
        try:
            for second in range(seconds):
                time.sleep(max(0, until - seconds + second + 1 - time.monotonic()))
                samples.append((resident(server.process.pid),
                                sum(file.stat().st_size for file in server.folder.iterdir())))
                if second % 10 == 9:
                    groups.popleft().kill()
                    groups.append(new_group())
            assert all(thread.is_alive() for thread in threads)
        finally:
            stop.set()
            for process in groups:
                process.kill()
        for thread in threads:
            thread.join()
        stats = server.stats()
        status = pathlib.Path(f"/proc/{server.process.pid}/status").read_text()
    assert stats.edges == WINDOW
    inserted, expired = seen[pb.OUTCOME_INSERTED], seen[pb.OUTCOME_EXPIRED]
    print(f"a watcher saw {inserted:,} edges come and {expired:,} expire")
    assert inserted == expired > 0
    peak = int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024
    print(f"peak memory {peak:.0f} MiB, under a limit of {LIMIT_MIB}")
    assert peak <= LIMIT_MIB + 100
    print(f"{stats.inserts + stats.deletes:,} updates among {GROUPS * GROUP_SIZE} clients")
    fifths = [samples[i * seconds // 5:(i + 1) * seconds // 5] for i in range(5)]
    for name, column in [("memory", 0), ("disk", 1)]:
        peaks = [max(sample[column] for sample in fifth) / 2**20 for fifth in fifths]
        print(f"peak {name} in each fifth, MiB:", *(f"{peak:.0f}" for peak in peaks))
        assert peaks[-1] <= 1.15 * max(peaks[:2]), f"{name} grew"


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 600)
