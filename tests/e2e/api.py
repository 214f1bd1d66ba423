"""The API as a Python user gets it: stubs generated from the proto, and small helpers."""

import importlib
import itertools
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile

import grpc
import pytest

from programs import ROOT

STANDARD = ROOT / "server/grpc/standard"


def _generate():
    """Returns the modules by name. They lie in no package, so as not to hide the client's."""
    with tempfile.TemporaryDirectory() as out:
        for file in [*(ROOT / "proto/vane").rglob("*.proto"), *STANDARD.iterdir()]:
            text = file.read_text().replace('import "vane/v1/', 'import "')
            pathlib.Path(out, file.name.removesuffix(".in")).write_text(
                text.replace("@version@", "v1alpha"))
        subprocess.run(["protoc", "--python_out=.", "--grpc_out=.",
                        f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
                        *os.listdir(out)], cwd=out, check=True)
        sys.path.insert(0, out)
        modules = {file.stem: importlib.import_module(file.stem)
                   for file in sorted(pathlib.Path(out).glob("*.py"))}
        sys.path.remove(out)
        return modules


MODULES = _generate()
pb, graphs_pb, reads_pb, feed_pb, health_pb, reflection_pb, wire_pb = (
    MODULES[f"{name}_pb2"] for name in
    ["graph_store", "graphs", "batch_reads", "change_feed", "health", "reflection", "wire"])
rpc, graphs_rpc, reads_rpc, feed_rpc, health_rpc = (
    MODULES[f"{name}_pb2_grpc"] for name in
    ["graph_store", "graphs", "batch_reads", "change_feed", "health"])
writes_pb, writes_rpc = MODULES["writes_pb2"], MODULES["writes_pb2_grpc"]
SERVICES = {"GraphStore": rpc, "Graphs": graphs_rpc, "BatchReads": reads_rpc,
            "ChangeFeed": feed_rpc, "Writes": writes_rpc}
Code = grpc.StatusCode


def update(pairs, remove=()):
    """`remove` is a list, or one flag for all."""
    pairs = list(pairs)
    flags = [remove] * len(pairs) if isinstance(remove, bool) else remove
    return pb.UpdateRequest(u=[p[0] for p in pairs], v=[p[1] for p in pairs], remove=flags)


def query(pairs, **fields):
    return pb.BatchAdjacentRequest(u=[p[0] for p in pairs], v=[p[1] for p in pairs], **fields)


def names(texts):
    encoded = [text.encode() for text in texts]
    return pb.Names(text=b"".join(encoded), lengths=map(len, encoded))


def unpack(message):
    """The reverse of names()."""
    text, ends = message.text, itertools.accumulate(message.lengths, initial=0)
    return [text[first:end].decode() for first, end in itertools.pairwise(ends)]


def edge(u, v):
    return (u, v) if u < v else (v, u)


def collect(responses):
    """The revision and edge set of an export, which must list no edge twice."""
    responses = list(responses)
    edges = [edge(u, v) for r in responses for u, v in zip(r.u, r.v)]
    (revision,) = {r.revision for r in responses}
    assert len(edges) == len(set(edges))
    return revision, set(edges)


def reason(error):
    """The ErrorInfo reason of a failed call, less its common prefix."""
    status = wire_pb.Status.FromString(dict(error.trailing_metadata())["grpc-status-details-bin"])
    (detail,) = status.details
    assert detail.type_url == "type.googleapis.com/google.rpc.ErrorInfo"
    assert status.code == error.code().value[0]
    info = wire_pb.ErrorInfo.FromString(detail.value)
    assert info.domain == "vane.v1"
    return info.reason.removeprefix("ERROR_REASON_")


def fails(call, code, why, says=""):
    """Checks that `call` fails with this code and reason, and a message that holds `says`."""
    with pytest.raises(grpc.RpcError) as caught:
        call()
    error = caught.value
    assert error.code() == code, error.details()
    assert reason(error) == why
    assert says in error.details()
