"""What the gateway keeps apart and what it repeats: tokens, keys and revisions."""

import concurrent.futures
import contextlib
import pathlib
import signal
from collections.abc import Callable
from typing import Any

from gateways import Gateway, Reply, StartGateway
from jetstream import JetStream
from relays import Network
from servers import Server, eventually

Start = Callable[..., Server]
PAIR = {"u": "1", "v": "2"}


def bearer(token: str) -> dict[str, str]:
    return {"Authorization": f"Bearer {token}"}


def pay(gateway: Gateway, key: str, weight: int = 1, **headers: str) -> Reply:
    return gateway.call("POST", "sums/edge", {**PAIR, "weight": weight},
                        headers={"Idempotency-Key": key, **headers})


def total(gateway: Gateway) -> Any:
    return gateway.get("sums/edge", **PAIR).get("weight")


def test_each_caller_has_only_its_own_rights(start: Start, start_gateway: StartGateway,
                                             tmp_path: pathlib.Path) -> None:
    tokens = tmp_path / "tokens"
    tokens.write_text("admin\nother\nreader read-only\ntenant graphs=mine\n")
    server = start(f"--token-file={tokens}")
    gateway = start_gateway(server.address, f"--token-file={tokens}", env={"VANE_TOKEN": "admin"})
    for graph in ["mine", "sums"]:
        gateway.ok("PUT", graph, {"repeats": "add"}, headers=bearer("admin"))
    for pattern, methods in gateway.openapi["paths"].items():
        for method in methods if pattern.startswith("/v1/") else []:
            for headers in [{}, bearer("wrong"), {"Authorization": "Basic YWRtaW4="}]:
                reply = gateway.call(method.upper(), pattern.replace("{graph}", "sums"),
                                     headers=headers)
                assert reply.refusal == (401, "BAD_TOKEN")
                assert reply.headers["WWW-Authenticate"] == "Bearer"
    assert gateway.call("GET", "/").status == gateway.call("GET", "/health").status == 200
    assert pay(gateway, "k", **bearer("reader")).refusal == (403, "READ_ONLY_TOKEN")
    assert gateway.call("POST", "sums/load", b"1 2\n", headers=bearer("reader")).status == 403
    assert [graph["name"] for graph in gateway.get("/v1/graphs", headers=bearer("tenant"))[
        "graphs"]] == ["mine"]

    # Reads that come together are joined, but only those of one token.
    def read(token: str) -> set[int]:
        with contextlib.closing(gateway.connect()) as connection:
            def status(token: str) -> int:
                connection.request("GET", "/v1/graphs/sums/adjacent?u=1&v=2", None, bearer(token))
                with connection.getresponse() as response:
                    return response.read() and response.status or 0
            assert status("admin") == 200
            return {status(token) for _ in range(30)}
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert list(pool.map(read, ["admin", "tenant", "wrong", "reader"] * 2)) == [
            {200}, {403}, {401}, {200}] * 2

    for token in ["admin", "other", "admin", "other"]:
        assert pay(gateway, "k", **bearer(token)).status == 200
    gateway.token = "admin"
    assert total(gateway) == 2
    tokens.write_text("admin\n")
    server.process.send_signal(signal.SIGHUP)
    eventually(lambda: pay(gateway, "k", **bearer("other")).status == 401)
    assert gateway.call("POST", "/v1/preview", b"1 2\n", headers=bearer("reader")).status == 401


def test_a_keyed_write_counts_once_at_any_gateway(start: Start, start_gateway: StartGateway,
                                                  tmp_path: pathlib.Path) -> None:
    server = start(f"--data-dir={tmp_path}")
    first, second = start_gateway(server.address), start_gateway(server.address)
    first.ok("PUT", "sums", {"repeats": "add"})
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        replies = list(pool.map(lambda gateway: pay(gateway, "a"), [first, second] * 4))
    assert {reply.json["outcome"] for reply in replies} == {"inserted"} and total(first) == 1
    assert sum(reply.headers["Idempotent-Replayed"] == "true" for reply in replies) == 6
    assert pay(first, "a", 5).refusal == (422, "KEY_REUSED")
    assert pay(first, "k" * 256).status == 400

    follow = {"require": [{**PAIR, "present": False}], "writes": [PAIR]}
    key = {"Idempotency-Key": "b"}
    assert first.ok("POST", "/v1/transact", follow, headers=key)["applied"]
    server.kill()
    server.start()
    assert second.ok("POST", "/v1/transact", dict(reversed(follow.items())), headers=key)["applied"]
    assert not second.ok("POST", "/v1/transact", follow)["applied"]
    assert pay(start_gateway(server.address), "a").json["inserted"] and total(first) == 1

    # A refused write leaves its key free.
    key = {"Idempotency-Key": "c"}
    assert first.call("POST", "sums/edge", {"u": "1", "v": "1"}, headers=key).status == 400
    assert pay(first, "c", 10).status == 200 and total(first) == 11


def test_a_write_that_was_applied_in_part_keeps_its_key(gateway: Gateway) -> None:
    gateway.ok("PUT", "sums", {"repeats": "add"})
    file = f"source,target,weight\n{PAIR['u']},{PAIR['v']},5\n3,,1\n".encode()
    key = {"Idempotency-Key": "a"}
    assert gateway.call("POST", "sums/load", file, headers=key).status == 400
    mended = gateway.call("POST", "sums/load", file, headers=key, skip_bad=True)
    assert mended.refusal == (422, "KEY_REUSED") and total(gateway) == 5


def test_a_write_whose_answer_was_lost(server: Server, start_gateway: StartGateway) -> None:
    with contextlib.closing(Network()) as network:
        port = network.relay("gateway", "server", int(server.address.split(":")[1]))
        direct = start_gateway(server.address)
        relayed = start_gateway(f"127.0.0.1:{port}", "--timeout=2")
        direct.ok("PUT", "sums", {"repeats": "add"})
        eventually(lambda: pay(relayed, "a").status == 200)
        network.cut([("server", "gateway")])
        assert pay(relayed, "b").status in (503, 504)
        eventually(lambda: total(direct) == 2)
        network.heal(reset=True)
        eventually(lambda: pay(relayed, "b").status == 200)
        assert total(direct) == 2


def test_a_cluster(start: Start, start_gateway: StartGateway, tmp_path: pathlib.Path) -> None:
    with contextlib.closing(JetStream(tmp_path, nodes=1, sync=False)) as nats:
        shards = [[start(f"--journal={nats.urls}", f"--shard={index}/2", "--replicas=1",
                         env={"VANE_TOKEN": "secret"}) for _ in range(2)] for index in range(2)]
        near, far = (start_gateway(",".join(s.address for shard in shards for s in shard[::step]))
                     for step in (1, -1))
        assert near.call("GET", "/v1/graphs").status == 401
        near.token = far.token = "secret"
        near.ok("PUT", "sums", {"repeats": "add"})
        for v in map(str, range(2, 12)):
            revision = near.post("sums/edge", u="0", v=v)["revision"]
            assert far.get("sums/adjacent", u="0", v=v, min_revision=revision)["adjacent"]
        impatient = start_gateway(",".join(shard[0].address for shard in shards), "--timeout=1")
        impatient.token = "secret"
        assert impatient.call("GET", "sums/degree", id="0", min_revision="0,999").status == 504

        # More than one batch, of which each shard has a part.
        text = "".join(f"1 {2 + i % 50} 1\n" for i in range(20000)).encode()
        key = {"Idempotency-Key": "file"}
        loaded = near.ok("POST", "sums/load", text, headers=key, weight_column=3)
        assert loaded["revision"] == near.get("sums")["revision"]
        shards[0][1].kill()
        again = far.ok("POST", "sums/load", text, headers=key, weight_column=3)
        assert (again["inserted"], again["updated"]) == (50, loaded["updated"])
        assert far.get("sums/neighbors", id="1", min_revision=again["revision"])[
            "weights"] == [400] * 50
        for server in [shards[0][0], *shards[1]]:
            server.stop()


def test_the_server_may_be_away(server: Server, start_gateway: StartGateway) -> None:
    server.stop()
    gateway = start_gateway(server.address)
    assert gateway.call("GET", "/health").refusal == (503, "SERVER_AWAY")
    assert gateway.call("GET", "/v1/graphs").refusal == (503, "SERVER_AWAY")
    assert gateway.get("/health", gateway_only=True) and gateway.call("GET", "/").status == 200
    server.start()
    eventually(lambda: gateway.call("GET", "/health").status == 200)
    assert gateway.post("default/edge", **PAIR)["revision"] == "1"
