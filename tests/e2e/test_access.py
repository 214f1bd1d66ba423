"""Tokens and TLS."""

import grpc
import pytest

import certificates
from api import Code, fails, pb
from servers import refusal

METHODS = pb.DESCRIPTOR.services_by_name["GraphStore"].methods
# Listed here, not read from the proto: a new method counts as a write until it is added.
READS = {"Adjacent", "BatchAdjacent", "StreamAdjacent", "Degree", "Neighbors", "CommonNeighbors",
         "Export", "DenseSubgraph", "Stats"}


def call(server, path, token):
    """On the wire, every shape of call is a stream of messages."""
    metadata = [] if token is None else [("authorization", token)]
    return list(server.channel.stream_stream(path)(iter([b""]), metadata=metadata, timeout=30))


def admitted(server, path, token):
    try:
        call(server, path, token)
    except grpc.RpcError as error:
        return error.code() == Code.INVALID_ARGUMENT
    return True


@pytest.fixture
def guarded(start, tmp_path):
    tokens = tmp_path / "tokens"
    tokens.write_bytes(b"\xef\xbb\xbfwriter-secret\r\n\r\n# note\r\nreader-secret\tread-only\r\n")
    return start(f"--token-file={tokens}", "--neighbor-index", "--log-level=debug",
                 env={"VANE_TOKEN": "third-secret"})


def test_every_method_is_guarded(guarded):
    paths = {f"/vane.v1.GraphStore/{method.name}": method.name in READS for method in METHODS}
    for version in ("v1", "v1alpha"):
        paths[f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo"] = True
    for path, reads in paths.items():
        for token in [None, "Bearer wrong", "Bearer ", "writer-secret", "Bearer writer-secre",
                      "Bearer reader-secret read-only"]:
            fails(lambda: call(guarded, path, token), Code.UNAUTHENTICATED, "BAD_TOKEN")
        if reads:
            assert admitted(guarded, path, "Bearer reader-secret")
        else:
            fails(lambda: call(guarded, path, "Bearer reader-secret"),
                  Code.PERMISSION_DENIED, "READ_ONLY_TOKEN")
        assert admitted(guarded, path, "Bearer writer-secret")
        assert admitted(guarded, path, "bearer third-secret")
    assert guarded.serving()
    assert "secret" not in guarded.log()


def test_tokens_in_the_cli(guarded, tmp_path):
    assert "VANE_TOKEN" in guarded.vane("stats", status=4).stderr
    guarded.vane("load", "-", stdin="1 2\n", env={"VANE_TOKEN": "reader-secret"}, status=4)
    guarded.vane("load", "-", f"--token-file={tmp_path / 'tokens'}", stdin="1 2\n")
    assert guarded.vane("adjacent", 1, 2, env={"VANE_TOKEN": "reader-secret"}).stdout == "true\n"


@pytest.mark.parametrize("text", ["", "# none\n", "secret readonly\n", "read-only secret\n",
                                  "secret\nsecret read-only\n", "secret graphs=\n",
                                  "secret graphs=a,,b\n", "secret graphs=a graphs=b\n",
                                  "graphs=secret\n", "secret graphs=a\nsecret graphs=b\n"])
def test_a_bad_token_file_is_refused_unquoted(tmp_path, text):
    (tmp_path / "tokens").write_text(text)
    said = refusal(f"--token-file={tmp_path / 'tokens'}")
    assert "tokens" in said and "secret" not in said.replace(str(tmp_path), "")


@pytest.mark.parametrize("address", ["0.0.0.0:0", "[::]:0"])
def test_an_open_server_beyond_loopback_is_refused(address):
    assert "--insecure" in refusal(f"--listen={address}")


def test_tls_and_mutual_tls(start, tmp_path):
    authority, stranger = certificates.make(tmp_path, "ca"), certificates.make(tmp_path, "other")
    certificate, key = certificates.make(tmp_path, "server", authority)
    serve = [f"--tls-cert={certificate}", f"--tls-key={key}"]
    trust = f"--tls-ca={authority[0]}"

    server = start(*serve)
    assert server.vane("insert", 1, 2, trust).stdout == "inserted\n"
    assert "TLS" in server.vane("stats", status=3).stderr
    assert "TLS" in server.vane("stats", f"--tls-ca={stranger[0]}", status=3).stderr
    server.vane("stats", trust, "--tls-name=elsewhere", status=3)

    server = start(*serve, f"--tls-client-ca={authority[0]}")
    server.vane("health", trust, status=3)
    for issuer, status in [(stranger, 3), (authority, 0)]:
        mine = certificates.make(tmp_path, "client", issuer)
        server.vane("load", "-", trust, f"--tls-cert={mine[0]}", f"--tls-key={mine[1]}",
                    stdin="1 2\n", status=status)
    assert "key of" in refusal(serve[0], f"--tls-key={stranger[1]}")
