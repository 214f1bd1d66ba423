"""scripts/run keeps a gateway beside the server, for just as long as the server runs."""

import contextlib
import signal
import socket
import subprocess

import pytest

from programs import BIN, ROOT, environment
from servers import eventually


@contextlib.contextmanager
def running(folder, listen):
    env = environment({"VANE_BIN": str(BIN), "VANE_DATA_DIR": str(folder), "VANE_TOKEN": "secret",
                       "VANE_GATEWAY_LISTEN": listen})
    with subprocess.Popen([ROOT / "scripts/run", "--listen=127.0.0.1:0"], env=env, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            first = process.stdout.readline()
            assert first.startswith("listening on ")
            yield process, [BIN / "vane", f"--server={first.split()[-1]}"], env
        finally:
            process.kill()


def refuses(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) != 0


@pytest.mark.parametrize("how, status", [(signal.SIGTERM, 0), (signal.SIGKILL, -signal.SIGKILL)])
def test_the_gateway_serves_until_the_server_ends(tmp_path, how, status):
    with running(tmp_path, "127.0.0.1:0") as (process, vane, env):
        url = process.stdout.readline().split()[-1]
        subprocess.run([ROOT / "scripts/main-job", *vane], env=env, check=True)
        subprocess.run([ROOT / "scripts/gateway-job", url], env=env, check=True)
        process.send_signal(how)
        assert process.wait(30) == status
        eventually(lambda: refuses(int(url.rsplit(":", 1)[1])))


def test_the_server_goes_on_if_the_gateway_cannot_listen(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken, running(
            tmp_path, f"127.0.0.1:{taken.getsockname()[1]}") as (process, vane, env):
        assert any("without a gateway" in line for line in process.stderr)
        subprocess.run([*vane, "health"], env=env, check=True)
