"""docker/nginx.conf in front of a real server: calls, streams and its limit."""

import contextlib
import queue
import socket
import subprocess

import grpc
import pytest

import certificates
from api import Code, fails, feed_pb, feed_rpc, pb, query, rpc, update
from programs import BIN, ROOT, environment, run, tool
from servers import CHANNEL_OPTIONS, eventually

TOKEN = "through-nginx"
METADATA = [("authorization", f"Bearer {TOKEN}")]


class Nginx:
    """Runs the shipped file with only its addresses and certificate changed."""

    def __init__(self, folder, server):
        program = tool("nginx")
        self.server = server
        self.authority = certificates.make(folder, "authority")
        certificate, key = certificates.make(folder, "nginx", self.authority)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.address = f"127.0.0.1:{self.port}"
        site = (ROOT / "docker/nginx.conf").read_text()
        for old, new in {"127.0.0.1:50051": server.address, "50443": self.address,
                         "/etc/nginx/vane.pem": certificate, "/etc/nginx/vane.key": key}.items():
            assert site.count(old) == 1
            site = site.replace(old, str(new))
        temporary = "".join(f"{kind}_temp_path {kind};" for kind in
                            ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"])
        # Short defaults, which the file must override for a quiet stream to live.
        timeouts = "client_body_timeout 1s; grpc_read_timeout 1s; grpc_send_timeout 1s;"
        (folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events { worker_connections 768; }\n"
            f"http {{ access_log off; {temporary} {timeouts}\n{site}}}")
        self.process = subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
        self.flags = [f"--server={self.address}", f"--tls-ca={self.authority[0]}"]

    def listening(self):
        assert self.process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def channel(self):
        trust = grpc.ssl_channel_credentials(self.authority[0].read_bytes())
        return grpc.secure_channel(self.address, trust, CHANNEL_OPTIONS)

    def vane(self, *args, token=TOKEN, **options):
        return run("vane", *self.flags, *args, env={"VANE_TOKEN": token}, **options)

    def close(self):
        self.process.terminate()
        self.process.wait(30)


@pytest.fixture
def nginx(start, tmp_path):
    server = start("--neighbor-index", env={"VANE_TOKEN": TOKEN})
    with contextlib.closing(Nginx(tmp_path, server)) as proxy:
        eventually(proxy.listening)
        yield proxy


def test_streams_of_megabytes_pass_both_ways(nginx):
    rows = [f"{2**60 + i} {2**61 + i % 1000}" for i in range(200000)]
    text = "\n".join(rows) + "\n"
    assert "200000 inserted" in nginx.vane("load", "-", stdin=text).stdout
    assert nginx.vane("query", "-", stdin=text).stdout.count("true") == len(rows)
    exported = [line for line in nginx.vane("export").stdout.splitlines() if line[0] != "#"]
    assert sorted(" ".join(sorted(line.split())) for line in exported) == rows
    assert "SERVING" in nginx.vane("health").stdout


def test_quiet_streams_stay_open_and_answer_each_message(nginx):
    requests = queue.Queue()
    with nginx.channel() as channel, subprocess.Popen(
            [BIN / "vane", *nginx.flags, "watch"], stdout=subprocess.PIPE, text=True,
            env=environment({"VANE_TOKEN": TOKEN})) as watch:
        try:
            assert watch.stdout.readline().startswith("# revision")
            answers = rpc.GraphStoreStub(channel).StreamUpdates(
                iter(requests.get, None), metadata=METADATA, timeout=60)
            changes = (line for line in watch.stdout if line[0] != "#")
            for v in [2, 3]:
                requests.put(update([(1, v)]))
                assert next(answers).changed == [True]
                assert sorted(next(changes).split()[1:]) == ["1", str(v)]
                if v == 2:
                    with pytest.raises(grpc.FutureTimeoutError):
                        answers.exception(timeout=1.5)
        finally:
            requests.put(None)
            watch.kill()
        assert not list(answers)


def test_errors_keep_their_reasons(nginx):
    nginx.vane("stats", token="wrong", status=4)
    with nginx.channel() as channel:
        fails(lambda: rpc.GraphStoreStub(channel).Stats(
            pb.StatsRequest(graph="absent"), metadata=METADATA, timeout=30),
            Code.NOT_FOUND, "GRAPH_NOT_FOUND")
    nginx.server.stop()
    nginx.vane("--timeout=0.3", "stats", status=3)
    nginx.server.start()
    nginx.vane("stats")


def test_calls_go_on_when_nginx_renews_the_connection(nginx):
    with nginx.channel() as channel:
        stub = rpc.GraphStoreStub(channel)
        for v in range(1, 1100):
            assert stub.Update(update([(0, v)]), metadata=METADATA, timeout=30).changed == [True]


def test_one_address_has_a_limit_of_open_calls(nginx):
    with contextlib.ExitStack() as stack:
        channels = [stack.enter_context(nginx.channel()) for _ in range(3)]
        watches = [feed_rpc.ChangeFeedStub(channels[i % 2]).Watch(
            feed_pb.WatchRequest(), metadata=METADATA, timeout=60) for i in range(256)]
        for watch in watches:
            next(watch)
        with pytest.raises(grpc.RpcError) as refused:
            rpc.GraphStoreStub(channels[2]).BatchAdjacent(
                query([(1, 2)]), metadata=METADATA, timeout=30)
        assert refused.value.code() == Code.UNAVAILABLE
        watches[0].cancel()
        assert nginx.vane("adjacent", 1, 2).stdout == "false\n"
