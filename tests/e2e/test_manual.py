"""Runs the commands that the README and the manual show, and compares their output."""

import os
import re
import subprocess

import pytest

from programs import BIN, ROOT, environment


def transcript(page):
    """Each command of the page's console blocks, with the output shown after it."""
    blocks = "".join(re.findall(r"```console\n(.*?)```", (ROOT / page).read_text(), re.S))
    return [(command.replace("\n> ", "\n"), output) for command, output in
            re.findall(r"^\$ (.*(?:\n> .*)*)\n((?:(?!\$ ).*\n)*)", blocks, re.M)]


def without_measurements(text):
    return re.sub(r" in [\d.]+ s \(\d+/s\)| +[\d.]+ [KM]iB", "", text)


def as_typed(command, output):
    """A command whose output ends with ^C is stopped once it has printed that much."""
    if not output.endswith("^C\n"):
        return command
    lines = len(output.splitlines()) - 1
    return f"exec 3< <(exec timeout 60 {command}); head -n {lines} <&3; kill $!; echo ^C"


def outputs(steps, server, gateway, folder):
    script = "".join(f"{as_typed(*step)}\necho @@\n" for step in steps)
    script = script.replace("127.0.0.1:8080", gateway.address)
    env = environment({"VANE_SERVER": server.address, "PATH": f"{BIN}:{os.environ['PATH']}",
                       "LC_ALL": "C", "no_proxy": "*"})
    return subprocess.check_output(["bash", "-eo", "pipefail", "-c", script], cwd=folder, env=env,
                                   text=True, stderr=subprocess.STDOUT,
                                   timeout=120).split("@@\n")[:-1]


@pytest.mark.parametrize("page, pictures", [("README.md", False), ("docs/select.md", False),
                                            ("docs/questions.md", True), ("docs/http.md", False),
                                            ("docs/graphs.md", False), ("docs/writes.md", False),
                                            ("docs/ranks.md", False), ("docs/tutorial.md", True)])
def test_commands_print_what_is_shown(start, start_gateway, tmp_path, page, pictures):
    server = start("--index-new-store", f"--data-dir={tmp_path}/data")
    steps = transcript(page)
    assert len(steps) > 4
    printed = outputs(steps, server, start_gateway(server.address), tmp_path)
    assert list(map(without_measurements, printed)) == [
        without_measurements(output) for _, output in steps]
    drawn = list(tmp_path.glob("*.svg"))
    assert bool(drawn) == pictures
    assert all((ROOT / "docs/img" / picture.name).exists() for picture in drawn)
