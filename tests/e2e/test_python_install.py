"""The Python package as users install it, offline, and the manual's code run with it."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from google.protobuf import descriptor_pb2

from api import pb
from programs import ROOT, environment
from python_package import PACKAGE, vane

OFFLINE = ["--no-index", "--no-build-isolation", "--no-cache-dir", "--disable-pip-version-check"]


def run(*command, cwd, **settings):
    env = environment({"MPLBACKEND": "Agg", **settings})
    env.pop("PYTHONPATH", None)
    done = subprocess.run(command, cwd=cwd, env=env, text=True, capture_output=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(python, *args, cwd):
    run(python, "-m", "pip", *args, *OFFLINE, cwd=cwd)


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A repository with only the package, so that building leaves nothing in the real one."""
    folder = tmp_path_factory.mktemp("checkout")
    shutil.copytree(PACKAGE, folder / "client/python",
                    ignore=shutil.ignore_patterns("build", "*.egg-info", "__pycache__"))
    for command in [["init"], ["add", "."], ["commit", "-m", "Add the package"]]:
        run("git", "-c", "user.name=test", "-c", "user.email=test@example.org", *command,
            cwd=folder, GIT_CONFIG_GLOBAL=os.devnull)
    return folder


@pytest.fixture(scope="module")
def python(checkout, tmp_path_factory):
    """The interpreter of a virtual environment into which a wheel was installed."""
    folder = tmp_path_factory.mktemp("venv")
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", ".", cwd=folder)
    pip(sys.executable, "wheel", "--no-deps", checkout / "client/python", cwd=folder)
    (wheel,) = folder.glob("vane_client-*-py3-none-any.whl")
    pip(folder / "bin/python", "install", wheel, cwd=folder)
    return folder / "bin/python"


@pytest.mark.parametrize("source", ["{}/client/python", "git+file://{}#subdirectory=client/python"])
def test_other_sources_install_the_same_files(checkout, tmp_path, source):
    def files(folder):
        return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}

    pip(sys.executable, "install", "--no-deps", "--no-compile", "--target=.",
        source.format(checkout), cwd=tmp_path)
    assert files(tmp_path / "vane") == files(PACKAGE / "vane")


def test_the_manual(python, tmp_path, start):
    server = start("--neighbor-index")
    text = (ROOT / "docs/python.md").read_text()
    (tmp_path / "manual.txt").write_text("\n".join(re.findall("```pycon\n(.*?)```", text, re.S)))
    report = run(python, "-m", "doctest", "-v", "manual.txt", cwd=tmp_path,
                 VANE_SERVER=server.address)
    assert f"{text.count('>>> ')} passed" in report
    for name in vars(vane.AsyncGraph):
        if not name.startswith("_"):
            assert hasattr(vane.Graph, name) and (name == "name" or re.search(f"[`.]{name}", text))


def test_the_package_matches_the_protos(tmp_path):
    run(PACKAGE / "update-api", tmp_path / "api.binpb", cwd=tmp_path)
    fresh, kept = (descriptor_pb2.FileDescriptorSet.FromString((folder / "api.binpb").read_bytes())
                   for folder in [tmp_path, PACKAGE / "vane"])
    assert fresh == kept, "run client/python/update-api"
    reasons = {getattr(kind, "reason", "") for kind in vars(vane.errors).values()} - {""}
    assert {f"ERROR_REASON_{name}" for name in reasons} == set(pb.ErrorReason.keys()[1:])
    assert {f"OUTCOME_{one.name}": one for one in vane.Outcome if one} == dict(
        pb.Outcome.items()[1:])
