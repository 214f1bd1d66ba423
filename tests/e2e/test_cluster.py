"""Two shards of two replicas on three NATS servers, with writers running through each fault.

test_histories.py has the random faults.
"""

import concurrent.futures
import contextlib
import itertools
import random
import signal
import subprocess
import threading
import time

import grpc
import pytest

import model
from api import Code, fails, reason, update
from jetstream import LOG, JetStream
from programs import BIN, environment, real_graphs, run
from servers import Server, eventually


def patiently(read):
    """An election can leave a replica behind a purge, and it refuses reads while it reloads."""
    def attempt():
        try:
            return [read()]
        except grpc.RpcError as error:
            assert reason(error) == "LOADING"
    return eventually(attempt)[0]


class Cluster:
    def __init__(self, nats, shards):
        self.nats, self.shards = nats, shards
        self.flag = "--server=" + ",".join(s.address for shard in shards for s in shard)
        self.edges = set()
        self.seeds = itertools.count()

    def write(self, seed, stop):
        """One `vane load`, which keeps rewriting a few edges of its own, so order matters."""
        rng, edges = random.Random(seed), set()
        command = [BIN / "vane", self.flag, "--timeout=120", "load", "-", "--batch-size=100"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                              text=True, env=environment()) as load:
            load.stdin.write("# 0 0\n")
            for _ in range(20000):
                request = model.random_update(rng, 100, 60, first=10**9 + 100 * seed, deletes=0.5)
                model.apply(edges, request)
                load.stdin.writelines(f"{int(not r)} {u} {v}\n" for u, v, r in
                                      zip(request.u, request.v, request.remove))
                load.stdin.flush()
                if stop.wait(0.01):
                    break
        assert load.returncode == 0
        return edges

    def await_progress(self, server):
        before = patiently(server.stats).revision
        try:
            eventually(lambda: patiently(server.stats).revision > before + 30, 120)
        except AssertionError:
            for replica in itertools.chain(*self.shards):
                print(replica.address, replica.log()[-2000:], sep="\n")
            raise

    @contextlib.contextmanager
    def writers(self):
        stop = threading.Event()
        with concurrent.futures.ThreadPoolExecutor() as pool:
            loads = [pool.submit(self.write, next(self.seeds), stop) for _ in range(3)]
            try:
                self.await_progress(self.shards[0][0])
                yield
                self.await_progress(self.shards[0][0])
            finally:
                stop.set()
                self.edges.update(*(load.result() for load in loads))
        for index, replicas in enumerate(self.shards):
            wanted = {e for e in self.edges if model.shard_of(*e, 2) == index}
            eventually(lambda: all(replica.serving() for replica in replicas))
            revision = max(patiently(replica.stats).revision for replica in replicas)
            for replica in replicas:
                assert patiently(lambda: replica.export(min_revision=revision))[1] == wanted


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        nats = stack.enter_context(contextlib.closing(JetStream(tmp_path_factory.mktemp("nats"))))
        yield Cluster(nats, [[stack.enter_context(contextlib.closing(Server(
            f"--journal={nats.urls}", f"--shard={index}/2", f"--algorithm={algorithm}",
            "--snapshot-after=20000", "--purge-delay=2", "--metrics-listen=127.0.0.1:0")))
            for algorithm in ("optimal", "bfs:depth=2")] for index in range(2)])


class TestFaults:
    def test_a_majority_pauses(self, cluster):
        server = cluster.shards[0][0]
        absent = next(p for p in model.path(0, 20) if model.shard_of(*p, 2) == 0)
        with cluster.writers():
            majority = [0, 1]
            cluster.nats.pause(majority)
            try:
                time.sleep(0.2)
                fails(lambda: server.stub.Update(update([absent], True)),
                      Code.UNAVAILABLE, "OUTCOME_UNKNOWN", "unknown")
                eventually(lambda: not server.serving() and server.stats().cut_off)
                eventually(lambda: server.metrics()["vane_journal_cut_off"] == 1)
                assert server.serving("liveness") and server.edges()
            finally:
                cluster.nats.pause(majority, False)

    @pytest.mark.parametrize("how", ["restarted", "paused"])
    def test_a_replica_rejoins_after_a_purge(self, cluster, how):
        first, second = cluster.shards[0]
        with cluster.writers():
            loads = second.log().count("loading the snapshot")
            second.kill() if how == "restarted" else second.process.send_signal(signal.SIGSTOP)
            try:
                if how == "paused":
                    # Otherwise NATS would hold the missed messages for it in a socket buffer.
                    cluster.nats.drop_consumers(LOG)
                revision = cluster.nats.info(LOG)["state"]["last_seq"]
                eventually(lambda: cluster.nats.info(LOG)["state"]["first_seq"] > revision + 1)
            finally:
                if how == "restarted":
                    second.start()
                else:
                    second.process.send_signal(signal.SIGCONT)
            eventually(lambda: second.log().count("loading the snapshot") > loads)


@pytest.mark.parametrize("graph", real_graphs()[:2])
def test_a_real_graph_exports_as_from_one_server(cluster, server, graph):
    before = model.parse(run("vane", cluster.flag, "export").stdout)
    run("vane", cluster.flag, "load", graph["file"])
    server.vane("load", graph["file"])
    assert model.parse(run("vane", cluster.flag, "export").stdout) == before | server.edges()
