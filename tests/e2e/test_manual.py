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


def without_timings(text):
    return re.sub(r" in [\d.]+ s \(\d+/s\)", "", text)


@pytest.mark.parametrize("page", ["README.md", "docs/questions.md"])
def test_commands_print_what_is_shown(start, tmp_path, page):
    server = start("--index-new-store", f"--data-dir={tmp_path}/data")
    steps = transcript(page)
    assert len(steps) > 5
    script = "".join(f"{command}\necho @@\n" for command, _ in steps)
    env = environment({"VANE_SERVER": server.address, "PATH": f"{BIN}:{os.environ['PATH']}"})
    printed = subprocess.check_output(["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path,
                                      env=env, text=True, stderr=subprocess.STDOUT, timeout=120)
    assert without_timings(printed).split("@@\n")[:-1] == [
        without_timings(output) for _, output in steps]
    pictures = list(tmp_path.glob("*.svg"))
    assert pictures and all((ROOT / "docs/img" / picture.name).exists() for picture in pictures)
