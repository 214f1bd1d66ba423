"""Starts real servers on loopback, and stops them."""

import itertools
import json
import os
import re
import select
import signal
import socket
import subprocess
import tempfile
import time
import urllib.request

import grpc
import pytest

from api import (collect, feed_rpc, graphs_rpc, health_pb, health_rpc, pb, reads_rpc, rpc, unpack,
                 writes_rpc)
from programs import BIN, environment, run

CHANNEL_OPTIONS = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]


def eventually(condition, seconds=60):
    """Polls until `condition` gives something true, and returns that."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.02)
    return result


def skip_unless_bindable(host):
    """Containers often have no IPv6."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host.strip("[]"), 0), family=family).close()
    except OSError:
        pytest.skip(f"this machine has no {host}")


class Server:
    def __init__(self, *flags, env=None, wait=True, program=BIN / "vane-server", limit=None,
                 **popen):
        """`limit` is a flag of prlimit. A preexec_fn would fork, which can hang beside gRPC."""
        self.program, self.wrapper = program, ["prlimit", limit] if limit else []
        self.flags, self.env, self.popen = list(map(str, flags)), env, popen
        self.address = "127.0.0.1:0"
        self.channel = None
        self.errors = tempfile.TemporaryFile("a+")
        self.start(wait)

    def start(self, wait=True):
        """Starts it, again on the same port if it has run before."""
        self.process = subprocess.Popen(
            [*self.wrapper, self.program, f"--listen={self.address}", *self.flags], text=True,
            stdout=subprocess.PIPE, stderr=self.errors, env=environment(self.env), **self.popen)
        if wait:
            self.await_serving()

    def await_serving(self):
        if not select.select([self.process.stdout], [], [], 90)[0]:
            self.kill()
            raise AssertionError("it did not start:\n" + self.log())
        line = self.process.stdout.readline()
        assert line.startswith("listening on "), self.log()
        self.address = line.split()[-1]
        self.connect()

    def connect(self):
        if self.channel:
            self.channel.close()
        self.channel = grpc.insecure_channel(self.address, CHANNEL_OPTIONS)
        self.stub = rpc.GraphStoreStub(self.channel)
        self.graphs = graphs_rpc.GraphsStub(self.channel)
        self.reads = reads_rpc.BatchReadsStub(self.channel)
        self.feed = feed_rpc.ChangeFeedStub(self.channel)
        self.writes = writes_rpc.WritesStub(self.channel)

    def kill(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def stop(self, how=signal.SIGTERM):
        """Stops it as an operator would. Under ASan a leak fails this."""
        self.process.send_signal(signal.SIGCONT)
        self.process.send_signal(how)
        try:
            assert self.process.wait(30) == 0, self.log()
        finally:
            self.kill()

    def close(self):
        if self.channel:
            self.channel.close()
        if self.process.returncode is None:
            self.stop()
        assert not re.search("Sanitizer|runtime error|check failed", self.log()), self.log()
        self.errors.close()

    def log(self):
        return os.pread(self.errors.fileno(), 1 << 24, 0).decode()

    def vane(self, *args, **options):
        return run("vane", f"--server={self.address}", *args, **options)

    def json(self, *args, **options):
        return json.loads(self.vane(*args, "--json", **options).stdout)

    def stats(self, **fields):
        return self.stub.Stats(pb.StatsRequest(**fields), timeout=60)

    def export(self, **fields):
        return collect(self.stub.Export(pb.ExportRequest(**fields), timeout=120))

    def edges(self):
        return self.export()[1]

    def edge_values(self, graph):
        """Maps each edge of a graph to its time and weight, which are None if not kept."""
        directed, edges = self.stats(graph=graph).options.directed, {}
        for part in self.stub.Export(pb.ExportRequest(graph=graph), timeout=120):
            pairs = zip(part.u or unpack(part.u_names), part.v or unpack(part.v_names))
            for pair, *values in itertools.zip_longest(pairs, part.times, part.weights):
                edges[pair if directed else tuple(sorted(pair))] = tuple(values)
        return edges

    def serving(self, service=""):
        request = health_pb.HealthCheckRequest(service=service)
        answer = health_rpc.HealthStub(self.channel).Check(request, timeout=30)
        return answer.status == health_pb.HealthCheckResponse.SERVING

    def metrics(self):
        """Needs --metrics-listen. Maps each name, with its labels, to its value."""
        address = re.findall(r"metrics on ([\d.:]+)", self.log())[-1]
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://{address}/metrics", timeout=30) as response:
            rows = [line.rsplit(" ", 1) for line in response.read().decode().splitlines()]
        return {name: float(value) for name, value in rows if name[0] != "#"}


def narrow_stub(server):
    """A connection that buffers little, so that a reader that stops is felt at once."""
    options = [*CHANNEL_OPTIONS, ("grpc.http2.bdp_probe", 0)]
    return rpc.GraphStoreStub(grpc.insecure_channel(server.address, options))


def refusal(*flags, status=1, env=None):
    """What a server that will not start says."""
    done = run("vane-server", "--listen=127.0.0.1:0", *flags, status=status, env=env)
    assert "listening" not in done.stdout
    return done.stderr
