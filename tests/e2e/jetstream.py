"""Real NATS servers on loopback, and just enough of their protocol to look inside.

VANE_NATS_SERVER may name the program. By default it is the `nats-server` on the PATH.
VANE_LONG_TESTS adds the tests that mostly wait for elections and time-outs.
"""

import base64
import contextlib
import functools
import json
import os
import random
import re
import signal
import socket
import subprocess

import pytest

from servers import eventually

LOG = "VANE_default_0_LOG"
SNAPSHOTS = "VANE_default_0_SNAPSHOTS"
PROGRAM = os.environ.get("VANE_NATS_SERVER") or "nats-server"
long = pytest.mark.skipif("VANE_LONG_TESTS" not in os.environ, reason="VANE_LONG_TESTS is not set")


@functools.cache
def version():
    said = subprocess.check_output([PROGRAM, "--version"], text=True)
    return tuple(map(int, re.search(r"v(\d+)\.(\d+)", said).groups()))


def free_ports(count):
    """Below those that the system hands out, so that they stay free while a server is down."""
    # Tests that run at the same time draw from separate ports.
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    ports = set()
    while len(ports) < count:
        with contextlib.suppress(OSError), socket.create_server(
                ("127.0.0.1", random.SystemRandom().randrange(15000 + worker, 32000, 8))) as probe:
            ports.add(probe.getsockname()[1])
    return list(ports)


def request(port, subject, body="", timeout=1):
    """The JSON reply to one request, or an empty dictionary."""
    body = body.encode() if isinstance(body, str) else body
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=timeout) as link:
            link.sendall(f'CONNECT {{"verbose":false}}\r\nSUB reply.{id(link)} 1\r\n'
                         f"PUB {subject} reply.{id(link)} {len(body)}\r\n".encode()
                         + body + b"\r\n")
            with link.makefile("rb") as lines:
                if any(line.startswith(b"MSG") for line in lines):
                    return json.loads(lines.readline())
    except OSError:
        pass
    return {}


def journal(nats):
    """The flags of a server on a single NATS server."""
    return f"--journal={nats.urls}", "--replicas=1", "--purge-delay=0"


def manifests(nats, position):
    subjects = {"subjects_filter": f"vane.default.0.snapshot.{position}.*.manifest"}
    return nats.api(f"STREAM.INFO.{SNAPSHOTS}", json.dumps(subjects))["state"].get("subjects")


class JetStream:
    """It syncs every message if its version can. With a `network`, routes go through relays."""

    def __init__(self, folder, nodes=3, settings="", store="", sync=True, network=None):
        self.folder, self.clusters, self.sync = folder, [""], sync
        closed, *ports = free_ports(1 + 2 * nodes)
        self.ports, routes = ports[:nodes], ports[nodes:]
        self.urls = ",".join(f"nats://127.0.0.1:{port}" for port in self.ports)

        def cluster(i):
            peers = ", ".join("nats://127.0.0.1:%d" % (
                network.relay(f"nats{i}", f"nats{j}", port) if network and i != j else port)
                for j, port in enumerate(routes))
            # What a node tells others of its addresses would lead them round the relays.
            hidden = f'no_advertise: true, advertise: "127.0.0.1:{closed}"' if network else ""
            return (f"cluster {{ name: test, listen: 127.0.0.1:{routes[i]}, routes: [{peers}]\n"
                    f"{hidden} }}")

        if nodes > 1:
            self.clusters = [cluster(i) for i in range(nodes)]
        self.configure(settings, store)
        self.processes = {}
        for i in range(nodes):
            self.start(i)
        if nodes > 1:
            self._await_peers()

    def _await_peers(self):
        """A new cluster may need a round of status messages, 30 s apart, to place a stream."""
        try:
            self.api("STREAM.CREATE.probe", json.dumps(
                {"name": "probe", "num_replicas": len(self.ports), "storage": "memory"}))
        except AssertionError:
            self.close()
            raise
        request(self.ports[0], "$JS.API.STREAM.DELETE.probe")

    def configure(self, settings="", store=""):
        sync = "sync_interval: always" if self.sync and version() >= (2, 10) else ""
        for i, cluster in enumerate(self.clusters):
            (self.folder / f"{i}.conf").write_text(
                f"server_name: n{i}\nlisten: 127.0.0.1:{self.ports[i]}\n{settings}\n"
                f'jetstream {{ store_dir: "{self.folder}/{i}"\n{sync}\n{store} }}\n{cluster}\n')

    def reload(self, settings):
        def reloads():
            return (self.folder / "0.log").read_text().count("Reloaded server configuration")

        before = reloads()
        self.configure(settings)
        for process in self.processes.values():
            process.send_signal(signal.SIGHUP)
        eventually(lambda: reloads() > before)

    def start(self, node):
        self.processes[node] = subprocess.Popen(
            [PROGRAM, "-c", f"{node}.conf", "-l", f"{node}.log"], cwd=self.folder)

    def kill(self, node):
        self.processes[node].kill()
        self.processes[node].wait()

    def pause(self, nodes, paused=True):
        for node in nodes:
            self.processes[node].send_signal(signal.SIGSTOP if paused else signal.SIGCONT)

    def close(self):
        for node in self.processes:
            self.kill(node)

    def api(self, subject, body=""):
        def answer():
            replies = (request(port, f"$JS.API.{subject}", body) for port in self.ports)
            return next((reply for reply in replies if reply and "error" not in reply), None)
        return eventually(answer)

    def info(self, stream):
        return self.api(f"STREAM.INFO.{stream}")

    def change(self, stream, **settings):
        self.api(f"STREAM.UPDATE.{stream}", json.dumps(self.info(stream)["config"] | settings))

    def message(self, stream, position):
        stored = self.api(f"STREAM.MSG.GET.{stream}", json.dumps({"seq": position}))["message"]
        return stored | {"data": base64.b64decode(stored["data"])}

    def drop_consumers(self, stream):
        def names():
            return self.api(f"CONSUMER.NAMES.{stream}")["consumers"] or []

        def gone(name):
            # The reply may be lost, or say that NATS has dropped it already.
            request(self.ports[0], f"$JS.API.CONSUMER.DELETE.{stream}.{name}")
            return name not in names()

        for name in names():
            eventually(lambda: gone(name))

    def delete(self, stream, *positions):
        for position in positions:
            self.api(f"STREAM.MSG.DELETE.{stream}", json.dumps({"seq": position, "no_erase": True}))

    def leader(self, stream):
        return int(eventually(lambda: self.info(stream)["cluster"].get("leader"))[1:])

    def await_current(self, stream):
        eventually(lambda: all(r["current"] for r in self.info(stream)["cluster"]["replicas"]))
