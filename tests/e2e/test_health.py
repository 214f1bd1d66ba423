"""The health service and the health file."""

import contextlib
import os
import signal
import time

import grpc
import pytest

from api import Code, fails, health_pb, health_rpc
from jetstream import JetStream
from servers import eventually

Status = health_pb.HealthCheckResponse


def watch(server, service=""):
    request = health_pb.HealthCheckRequest(service=service)
    answers = health_rpc.HealthStub(server.channel).Watch(request, timeout=60)
    return (answer.status for answer in answers)


@pytest.fixture
def nats(tmp_path):
    with contextlib.closing(JetStream(tmp_path, nodes=1)) as nats:
        yield nats


def restart_without_loading(server, nats):
    """Leaves `server` running but unable to load its data, until NATS resumes."""
    def answers():
        server.connect()
        with contextlib.suppress(grpc.RpcError):
            return server.serving("liveness")

    nats.pause([0])
    server.start(wait=False)
    eventually(answers)


def test_health(nats, start):
    server = start(f"--journal={nats.urls}", "--replicas=1")
    fails(lambda: server.serving("other"), Code.NOT_FOUND, "UNKNOWN_SERVICE")
    assert next(watch(server, "other")) == Status.SERVICE_UNKNOWN
    server.stop()
    restart_without_loading(server, nats)
    assert not server.serving() and not server.serving("vane.v1.GraphStore")
    statuses = watch(server)
    assert next(statuses) == Status.NOT_SERVING
    nats.pause([0], False)
    assert next(statuses) == Status.SERVING
    assert server.serving() and server.serving("vane.v1.GraphStore")


def test_the_health_file(nats, start, tmp_path):
    file = tmp_path / "healthy"
    server = start(f"--journal={nats.urls}", "--replicas=1", f"--health-file={file}")
    eventually(file.exists)
    os.utime(file, (0, 0))
    eventually(lambda: file.stat().st_mtime > 0, seconds=10)
    server.stop()
    file.unlink()
    restart_without_loading(server, nats)
    time.sleep(0.3)
    assert not file.exists()
    nats.pause([0], False)
    eventually(file.exists)


def test_watchers_learn_of_a_shutdown(server):
    watches = [watch(server, service) for service in ["", "liveness"] * 5]
    assert all(next(statuses) == Status.SERVING for statuses in watches)
    server.process.send_signal(signal.SIGTERM)
    for statuses in watches:
        assert next(statuses) == Status.NOT_SERVING
        fails(lambda: next(statuses), Code.UNAVAILABLE, "STOPPING")
    assert server.process.wait(30) == 0
    server.kill()


def test_a_new_watcher_replaces_the_oldest(start):
    server = start("--max-streams=2")
    watches = []
    for _ in range(3):
        watches.append(watch(server))
        assert next(watches[-1]) == Status.SERVING
    fails(lambda: next(watches[0]), Code.RESOURCE_EXHAUSTED, "TOO_MANY_STREAMS")
    assert server.serving() and server.edges() == set()
