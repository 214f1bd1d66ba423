"""SIGHUP rereads tokens and certificates."""

import queue
import signal

import certificates
from api import Code, fails, pb, query
from servers import eventually


def reload(server, says="reloaded"):
    before = server.log().count(says)
    server.process.send_signal(signal.SIGHUP)
    eventually(lambda: server.log().count(says) > before)


def bearer(token):
    return [("authorization", f"Bearer {token}")]


class Reader:
    """An open stream of queries."""

    def __init__(self, server, token):
        self.requests = queue.SimpleQueue()
        self.answers = server.stub.StreamAdjacent(iter(self.requests.get, None),
                                                  metadata=bearer(token), timeout=60)
        self.ask()

    def ask(self):
        self.requests.put(query([(1, 2)]))
        assert list(next(self.answers).adjacent) == [False]


def test_tokens(start, tmp_path):
    file = tmp_path / "tokens"
    file.write_text("kept\nwithdrawn\nnarrowed\nwidened read-only graphs=default\n")
    server = start(f"--token-file={file}", env={"VANE_TOKEN": "variable"})
    streams = {token: Reader(server, token)
               for token in ["kept", "withdrawn", "narrowed", "widened", "variable"]}

    for bad in ["", "added\nkept read-onyl\n"]:
        file.write_text(bad)
        reload(server, "keeping the old tokens")
    streams["withdrawn"].ask()
    fails(lambda: Reader(server, "added"), Code.UNAUTHENTICATED, "BAD_TOKEN")

    file.write_text("kept\nadded\nnarrowed graphs=other\nwidened graphs=default,other read-write\n")
    reload(server)
    fails(lambda: next(streams["withdrawn"].answers), Code.UNAUTHENTICATED, "BAD_TOKEN")
    fails(lambda: next(streams["narrowed"].answers), Code.PERMISSION_DENIED, "CONFINED_TOKEN")
    fails(lambda: Reader(server, "withdrawn"), Code.UNAUTHENTICATED, "BAD_TOKEN")
    for token in ["kept", "widened", "variable"]:
        streams[token].ask()
    for token in ["added", "widened"]:
        server.stub.InsertEdge(pb.InsertEdgeRequest(u=3, v=4), metadata=bearer(token))


def test_certificates(start, tmp_path):
    old, new = certificates.make(tmp_path, "old"), certificates.make(tmp_path, "new")
    clients = {ca: certificates.make(tmp_path, f"client-{ca[0].stem}", ca) for ca in (old, new)}
    certificate, key = certificates.make(tmp_path, "server", old)
    client_ca = tmp_path / "clients.pem"
    client_ca.write_text(old[0].read_text())
    server = start(f"--tls-cert={certificate}", f"--tls-key={key}", f"--tls-client-ca={client_ca}")

    def connect(trusting, issued_by, status=0):
        server.vane("health", f"--tls-ca={trusting[0]}", f"--tls-cert={clients[issued_by][0]}",
                    f"--tls-key={clients[issued_by][1]}", status=status)

    certificates.make(tmp_path, "server", new)
    client_ca.write_text(new[0].read_text())
    for file, bad in [(key, old[1].read_text()), (client_ca, ""),
                      (certificate, certificate.read_text() + new[0].read_text()[:200])]:
        good = file.read_text()
        file.write_text(bad)
        reload(server, f"keeping the old certificates: {file}")
        connect(old, old)
        file.write_text(good)

    reload(server)
    connect(new, new)
    connect(old, new, status=3)
    connect(new, old, status=3)
