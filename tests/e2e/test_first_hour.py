"""What the manual tells a new user to run, on a stand-in for a bare Debian."""

import os
import re
import shutil
import subprocess

import pytest

import jetstream
from programs import BIN, ROOT, environment, run


class BareSystem:
    """A copy of the scripts. It has no package and no mirror, and its tools only note each call."""

    def __init__(self, folder):
        self.root, self.log, tools = folder / "vane", folder / "calls", folder / "tools"
        shutil.copytree(ROOT / "scripts", self.root / "scripts")
        (self.root / "build").mkdir()
        (self.root / "build/bin").symlink_to(BIN)
        tools.mkdir()
        noted = f'echo "${{0##*/}} $*" >>"{self.log}"'
        for name, body in {"sudo": 'exec "$@"', "dpkg-query": "exit 1", "apt": noted,
                           "apt-get": noted, "cmake": noted, "cpack": noted}.items():
            (tools / name).write_text(f"#!/bin/sh\n{body}\n")
            (tools / name).chmod(0o755)
        (tools / "nats-server").symlink_to(shutil.which(jetstream.PROGRAM))
        self.env = environment({"PATH": f"{tools}:{os.environ['PATH']}"})

    def installed(self, before=None):
        calls = self.log.read_text()
        calls = calls[:calls.index(before)] if before else calls
        return set(" ".join(re.findall("^apt-get install (.*)", calls, re.M)).split())


@pytest.fixture
def bare(tmp_path):
    return BareSystem(tmp_path)


def test_the_recipe_for_the_deb_installs_what_cpack_needs(bare):
    row = re.search(r"\| Debian package \|(.*?)\|", (ROOT / "docs/operations.md").read_text())
    for command in re.findall("`(.*?)`", row[1]):
        subprocess.run(command, shell=True, check=True, cwd=bare.root, env=bare.env)
    assert {"g++", "dpkg-dev", "file"} <= bare.installed(before="cpack")


def test_everything_gives_the_version_that_the_manual_lists_first(server):
    manual = (ROOT / "docs/operations.md").read_text()
    rows = re.findall(r"^\| (\d+\.\d+\.\d+) \| (\d+) \| (\d+) \|", manual, re.M)
    version, level, storage = rows[0]
    assert version not in [row[0] for row in rows[1:]]
    for program in ["vane", "vane-server", "vane-lab"]:
        assert run(program, "--version").stdout == f"{program} {version}\n"
    stats = server.json("stats")
    assert (stats["version"], stats["api_level"]) == (version, int(level))
    for file, text in {"client/python/pyproject.toml": f'version = "{version}"',
                       "docker/Dockerfile": f'image.version="{version}"',
                       "docs/storage.md": f"This is format {storage}."}.items():
        assert text in (ROOT / file).read_text(), file
    # No program prints the number of a release.
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("proto/vane/v1/*")]:
        assert not re.findall(r"(?i)releases?[\s/]+\d", page.read_text()), page


def test_no_script_installs_nats_as_a_service():
    script = ROOT / "scripts/install-packages"
    groups = re.findall(r"^  \[(\w+)\]=", script.read_text(), re.M)
    packages = subprocess.check_output([script, "--list", *groups], text=True).split()
    assert "g++" in packages and "nats-server" not in packages


def test_the_cluster_script(bare, tmp_path):
    # Below the range that the system hands out, and different from run to run.
    port = 15000 + jetstream.free_ports(1)[0] % 1000 * 10
    with subprocess.Popen([bare.root / "scripts/cluster"], text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE,
                          env=bare.env | {"CLUSTER_PORT": str(port)}) as cluster:
        try:
            servers = cluster.stdout.readline().strip().removeprefix("export VANE_SERVER=")
            vane = [BIN / "vane", f"--server={servers}"]
            assert subprocess.check_output([*vane, "health"], text=True).count(" SERVING") == 4
            assert subprocess.check_output([*vane, "insert", "1", "2"], text=True) == "inserted\n"
        finally:
            cluster.terminate()
        said = cluster.stderr.read()
    assert cluster.returncode == 0
    assert "nats-server" not in bare.installed()
    assert "Using NATS %d.%d." % jetstream.version() in said
    assert ("Warning" in said) == (jetstream.version() < (2, 14))
    # The three servers share a disk.
    config = (bare.root / "data/cluster/nats.conf").read_text()
    limit = int(re.search(r"max_file_store: (\d+)KB", config)[1]) << 10
    assert 0 < 3 * limit < shutil.disk_usage(tmp_path).total


def test_the_nats_examples_limit_their_storage(tmp_path):
    kubernetes = (ROOT / "docker/kubernetes.cluster.yaml").read_text()
    embedded = re.search(r"nats.conf: \|\n(.*?)---", kubernetes, re.S)[1]
    limits = [int(re.search(r"max_file_store: (\d+)GB", config)[1])
              for config in [embedded, (ROOT / "docker/nats.conf").read_text()]]
    assert limits[0] <= 0.8 * int(re.search(r"storage: (\d+)Gi", kubernetes)[1])
    if jetstream.version() >= (2, 10):
        (tmp_path / "nats.conf").write_text(embedded)
        for config in [tmp_path / "nats.conf", ROOT / "docker/nats.conf"]:
            subprocess.run([jetstream.PROGRAM, "-t", "-c", config], check=True,
                           env=environment({"POD_NAME": "nats-0"}))
