"""Finds the built programs and the optional public data, and runs programs."""

import os
import pathlib
import shutil
import subprocess

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
BIN = pathlib.Path(os.environ.get("VANE_BIN", ROOT / "build" / "bin"))


def environment(extra=None):
    """This process's environment, less the settings that would steer a program."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("VANE_")}
    return {**kept, **(extra or {})}


def run(program, *args, status=0, stdin=None, env=None, timeout=120):
    """Runs a built program to its end and checks its exit status."""
    done = subprocess.run([BIN / program, *map(str, args)], input=stdin, text=True,
                          capture_output=True, env=environment(env), timeout=timeout)
    assert done.returncode == status, done.stdout[-2000:] + done.stderr[-4000:]
    return done


def real_graphs():
    """The rows of $VANE_DATA/expected.tsv as test parameters, `file` made a path."""
    if "VANE_DATA" not in os.environ:
        return [pytest.param(None, marks=pytest.mark.skip(reason="VANE_DATA is not set"))]
    folder = pathlib.Path(os.environ["VANE_DATA"])
    header, *rows = (line.split("\t") for line in
                     (folder / "expected.tsv").read_text().splitlines())
    return [pytest.param({"file": folder / row[0], **dict(zip(header[1:], map(int, row[1:])))},
                         id=row[0]) for row in rows]


def tool(name):
    """The program that $VANE_<NAME> names, or one on the PATH. Skips the test without it."""
    found = os.environ.get(f"VANE_{name.upper()}") or shutil.which(name)
    return found or pytest.skip(f"there is no {name}")
