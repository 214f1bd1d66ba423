"""One shard of two replicas on three NATS servers, with a relay on every link, and its faults."""

import contextlib
import itertools
import signal
import time

import grpc

from api import pb, update
from history_clients import Clients, may_fail
from history_rule_clients import RuleClients
from jetstream import LOG, JetStream, free_ports
from relays import Network
from servers import Server, eventually

NODES = range(3)
RECOVERY_SECONDS = 180  # A shard that takes no write for this long after a fault is wedged.


class FaultyCluster(contextlib.ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.first_vertices = folder, itertools.count(10**6, 10**6)
        self.paused = []

    def start(self):
        self.network = self.enter_context(contextlib.closing(Network()))
        self.nats = self.enter_context(
            contextlib.closing(JetStream(self.folder, network=self.network)))
        self.replicas, self.addresses, self.killed = [], [], []
        for index, port in enumerate(free_ports(2)):
            urls = ",".join(
                "nats://127.0.0.1:%d" % self.network.relay(f"vane{index}", f"nats{node}", target)
                for node, target in enumerate(self.nats.ports))
            self.replicas.append(self.enter_context(contextlib.closing(Server(
                f"--journal={urls}", f"--listen=127.0.0.1:{port}", "--snapshot-after=2000",
                "--purge-delay=3"))))
            self.addresses.append(
                "127.0.0.1:%d" % self.network.relay("clients", f"vane{index}", port))
        # So that snapshots hold more than the graph that the clients use.
        self.replicas[0].vane("graph", "create", "other", "--ids=text")
        self.replicas[0].vane("--graph=other", "insert", "ann", "bob")

    def record(self, rng, faults, seconds):
        """Runs clients through the faults, which together last `seconds`. Returns the history."""
        revision, edges = self._settle()[0]
        with contextlib.closing(Clients(self.addresses, revision, edges,
                                        next(self.first_vertices))) as clients, \
                contextlib.closing(RuleClients(clients, revision)) as rule_clients:
            self._await_writes(clients)
            self.leader = self.nats.leader(LOG)
            try:
                for fault in faults:
                    fault(self, rng)
                    time.sleep(seconds / len(faults))
            finally:
                self._heal(rng)
            self._await_writes(clients)
            clients.stop_writing()
            history = clients.history
            history.after = self._settle()
            eventually(lambda: clients.raise_errors()
                       or history.feeds[-1].end >= history.after[0][0], RECOVERY_SECONDS)
            rule_clients.finish(history.after[0][0])
        # Most edges go again, so that a long run stays small and keeps taking snapshots.
        self._write(update(sorted(history.after[0][1] - history.before)[10:], True))
        return history

    def _await_writes(self, clients):
        before = list(clients.answers)
        eventually(lambda: clients.raise_errors() or self._check_running() or all(
            now > then + 1 for now, then in zip(clients.answers, before)), RECOVERY_SECONDS)

    def _check_running(self):
        assert all(replica.process.poll() is None for replica in self.replicas), "a replica exited"

    def _write(self, request, replica=0):
        def attempt():
            self._check_running()
            with may_fail():
                return self.replicas[replica].stub.Update(request, timeout=10).revision
        return eventually(attempt, RECOVERY_SECONDS)

    def _settle(self):
        """Each replica's export. A write through each first shuts out those that it gave up."""
        def exports():
            revision = max(self._write(pb.UpdateRequest(), index) for index in range(2))
            with contextlib.suppress(grpc.RpcError):
                states = [replica.export(min_revision=revision) for replica in self.replicas]
                return all(state[0] == revision for state in states) and states
        return eventually(exports, RECOVERY_SECONDS)

    def _heal(self, rng):
        self.network.heal(reset=rng.random() < 0.5)
        while self.paused:
            self.paused.pop().send_signal(signal.SIGCONT)
        for node in NODES:
            if self.nats.processes[node].returncode is not None:
                self.nats.start(node)
        while self.killed:
            self._restart(self.killed.pop())

    @staticmethod
    def _restart(replica):
        """As a supervisor would, since a server exits if NATS stays away for 30 s."""
        for tries_left in reversed(range(4)):
            try:
                return replica.start()
            except AssertionError:
                replica.kill()
                if tries_left == 0 or "NATS: " not in replica.log().splitlines()[-1]:
                    raise

    def some_nodes(self, rng):
        """The leader, another, a majority, or all."""
        others = [node for node in NODES if node != self.leader]
        rng.shuffle(others)
        return rng.choice([[self.leader], [self.leader], others[:1], others,
                           [self.leader, others[0]], list(NODES)])

    def pause(self, process):
        process.send_signal(signal.SIGSTOP)
        self.paused.append(process)

    def partition(self, rng, side, other_side):
        out = [(a, b) for a in side for b in other_side]
        back = [(b, a) for a, b in out]
        self.network.cut(rng.choice([out, back, out + back]))


def kill_nats(cluster, rng):
    for node in cluster.some_nodes(rng):
        cluster.nats.kill(node)


def pause_nats(cluster, rng):
    for node in cluster.some_nodes(rng):
        cluster.pause(cluster.nats.processes[node])


def kill_replicas(cluster, rng):
    for replica in rng.sample(cluster.replicas, rng.choice([1, 1, 2])):
        if replica not in cluster.killed:
            replica.kill()
            cluster.killed.append(replica)


def pause_a_replica(cluster, rng):
    cluster.pause(rng.choice(cluster.replicas).process)


def part_nats_from_nats(cluster, rng):
    node = rng.choice([cluster.leader, rng.choice(NODES)])
    others = [f"nats{other}" for other in NODES if other != node]
    cluster.partition(rng, [f"nats{node}"], rng.sample(others, rng.choice([1, 2, 2])))


def part_a_replica_from_nats(cluster, rng):
    cluster.partition(rng, [f"vane{rng.randrange(2)}"],
                      [f"nats{node}" for node in rng.sample(NODES, rng.choice([2, 3]))])


def part_clients_from_a_replica(cluster, rng):
    cluster.partition(rng, ["clients"], [f"vane{rng.randrange(2)}"])


FAULTS = [kill_nats, pause_nats, kill_replicas, pause_a_replica, part_nats_from_nats,
          part_a_replica_from_nats, part_clients_from_a_replica]
