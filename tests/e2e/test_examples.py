"""The examples, run as the docs say."""

import os
import subprocess
import sys

import model
from programs import BIN, ROOT, environment, tool

EXAMPLES = ROOT / "client" / "examples"
FIRST = 2**63 + 1


def check_example(server, command, **env):
    settings = {"VANE_SERVER": server.address, "VANE_TOKEN": "secret", **env}
    printed = subprocess.check_output(command, env=environment(settings), text=True, timeout=60)
    assert printed == f"changed 10001\n{FIRST} {FIRST + 1} false\n{FIRST + 1} {FIRST + 2} true\n"
    exported = server.vane("export", env=settings).stdout
    assert model.parse(exported) == set(model.path(FIRST + 1, FIRST + 10000))


def test_python(start):
    check_example(start(env={"VANE_TOKEN": "secret"}),
                  [sys.executable, "-B", EXAMPLES / "python/example.py"],
                  PYTHONPATH=str(ROOT / "client/python"))


def test_node(start, start_gateway):
    server = start(env={"VANE_TOKEN": "secret"})
    check_example(server, [tool("node"), EXAMPLES / "node/example.mjs"],
                  VANE_URL=f"http://{start_gateway(server.address).address}")


def test_the_planted_ring_is_found(server):
    env = environment({"VANE_SERVER": server.address, "PATH": f"{BIN}:{os.environ['PATH']}"})
    printed = subprocess.check_output([EXAMPLES / "find-ring"], env=env, text=True, timeout=120)
    found = set(map(int, printed.split()))
    assert len(found) >= 25 and found <= set(range(1000, 30001, 1000))
