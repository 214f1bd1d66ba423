"""`vane load` on several files, on doubtful ones, and on the samples beside $VANE_DATA."""

import csv
import os
import pathlib
import subprocess

import pytest

from programs import BIN, environment

WARNING = "vane: warning:"


def samples(name):
    """The rows of expected.tsv in the folder `name` beside $VANE_DATA, `file` made a path."""
    folder = pathlib.Path(os.environ.get("VANE_DATA", "")).resolve().parent / name
    if "VANE_DATA" not in os.environ or not (folder / "expected.tsv").exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"no {name} beside VANE_DATA"))]
    with open(folder / "expected.tsv", newline="") as table:
        return [pytest.param({**row, "file": folder / row["file"]}, id=row["file"])
                for row in csv.DictReader(table, delimiter="\t")]


def load(server, *args):
    """Runs `vane load`, whatever its exit status."""
    return subprocess.run([BIN / "vane", f"--server={server.address}", "load", *map(str, args)],
                          capture_output=True, text=True, env=environment(), timeout=120)


def exported(server):
    rows = server.vane("export", "--format=csv").stdout.splitlines()[1:]
    return {frozenset(row) for row in csv.reader(rows)}


def pairs(text):
    return {frozenset(edge.split("-")) for edge in text.split()}


def test_a_folder_of_parts_and_a_file(server, tmp_path):
    (tmp_path / "parts").mkdir()
    files = {"parts/_SUCCESS": "", "parts/.part-0.csv.crc": "crc\0", "more": "2:1\n",
             "parts/part-0.csv": "src:dst\n1:1\n", "parts/part-1.csv": "src:dst\n1:2\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    done = server.vane("load", tmp_path / "parts", tmp_path / "more", "--separator=:",
                       "--bipartite", "--strict")
    assert WARNING not in done.stderr
    assert exported(server) == pairs("1-1000000000001 1-1000000000002 2-1000000000001")


def test_strict_writes_nothing_from_a_pipe_whose_last_line_warns(server):
    text = "".join(f"{i} {i + 1}\n" for i in range(1, 50000))
    done = server.vane("load", "-", "--strict", stdin=text + "007 9\n", status=1)
    assert "line 50000" in done.stderr and not exported(server)
    assert server.json("load", "-", "--strict", stdin=text)["inserted"] == 49999
    assert WARNING in server.vane("load", "-", stdin=text + "007 9\n").stderr


@pytest.mark.parametrize("row", samples("inputs"))
def test_sample_inputs(server, row):
    done, expected = load(server, row["file"]), row["expected"]
    if expected.startswith("error: "):
        assert done.returncode == 1 and expected.removeprefix("error: ") in done.stderr
        return
    assert done.returncode == 0 and WARNING not in done.stderr
    edges = exported(server)
    if expected.startswith("vertices="):
        assert expected == f"vertices={len(set().union(*edges))} edges={len(edges)}"
    else:
        assert edges == pairs(expected)


@pytest.mark.parametrize("row", samples("misreads"))
def test_sample_misreads(server, row):
    flags, edges = row["flags"].split(), pairs(row["edges"])
    done = load(server, row["file"], *flags)
    lines = done.stderr.replace(str(row["file"]), "").splitlines()
    said = lines[-1:] if done.returncode else [line for line in lines if line.startswith(WARNING)]
    if said:
        assert row["or_says"] and row["or_says"] in " ".join(said), done.stderr
    elif "--names" in flags:
        assert len(exported(server)) == len(edges)
        asked = "".join('"{}" "{}"\n'.format(*edge) for edge in edges)
        answers = server.vane("--names", "query", "-", "--no-header", stdin=asked).stdout
        assert answers.count("true") == len(edges)
    else:
        assert exported(server) == edges
