"""Real NATS servers on loopback, and just enough of their protocol to look inside."""

import base64
import json
import signal
import socket
import subprocess

from servers import eventually

LOG = "VANE_default_0_LOG"
SNAPSHOTS = "VANE_default_0_SNAPSHOTS"


def free_ports(count):
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [s.getsockname()[1] for s in sockets]
    for s in sockets:
        s.close()
    return ports


def request(port, subject, body=""):
    """The JSON reply to one request, or an empty dictionary."""
    body = body.encode() if isinstance(body, str) else body
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=1) as link:
            link.sendall(f'CONNECT {{"verbose":false}}\r\nSUB reply.{id(link)} 1\r\n'
                         f"PUB {subject} reply.{id(link)} {len(body)}\r\n".encode()
                         + body + b"\r\n")
            with link.makefile("rb") as lines:
                if any(line.startswith(b"MSG") for line in lines):
                    return json.loads(lines.readline())
    except OSError:
        pass
    return {}


class JetStream:
    def __init__(self, folder, nodes=3, settings=""):
        self.folder = folder
        ports = free_ports(2 * nodes)
        self.ports, routes = ports[:nodes], ports[nodes:]
        self.urls = ",".join(f"nats://127.0.0.1:{port}" for port in self.ports)
        for i in range(nodes):
            peers = ", ".join(f"nats://127.0.0.1:{port}" for port in routes)
            cluster = f"cluster {{ name: test, listen: 127.0.0.1:{routes[i]}, routes: [{peers}] }}"
            (folder / f"{i}.conf").write_text(
                f"server_name: n{i}\nlisten: 127.0.0.1:{self.ports[i]}\n{settings}\n"
                f'jetstream {{ store_dir: "{folder}/{i}" }}\n{cluster if nodes > 1 else ""}\n')
        self.processes = {}
        for i in range(nodes):
            self.start(i)

    def start(self, node):
        self.processes[node] = subprocess.Popen(
            ["nats-server", "-c", f"{node}.conf", "-l", f"{node}.log"], cwd=self.folder)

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
