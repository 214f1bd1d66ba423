"""The gateway as an HTTP server: origins, TLS, and the limits on its clients."""

import concurrent.futures
import contextlib
import http.client
import json
import pathlib
import select
import socket
import ssl

import certificates
from gateways import Gateway, StartGateway
from programs import run
from servers import Server, eventually

PAIR = {"u": "1", "v": "2"}
POST = b"POST /v1/graphs/default/%s HTTP/1.1\r\nHost: localhost\r\n"


def status_of(connection: socket.socket) -> int:
    with connection, http.client.HTTPResponse(connection) as response:
        response.begin()
        assert response.status < 400 or json.load(response)["reason"]
        return response.status


def test_no_other_page_reaches_the_store(gateway: Gateway) -> None:
    for origin in ["http://pages.example", "null", "http://127.0.0.1:1", "http://127.0.0.1",
                   f"http://{gateway.address}.example"]:
        for method in ["POST", "OPTIONS"]:
            reply = gateway.call(method, "default/edge", PAIR, headers={"Origin": origin})
            assert reply.refusal == (403, "FOREIGN_ORIGIN")
            assert "Access-Control-Allow-Origin" not in reply.headers
    for host in [f"pages.example:{gateway.port}", "localhost.example", "127.0.0.1.example",
                 "192.0.2.1", ""]:
        for path in ["/", "/v1/graphs"]:
            assert gateway.call("GET", path, headers={
                "Host": host, "Origin": f"http://{host}"}).refusal == (403, "FOREIGN_HOST")
    embedded = {"Sec-Fetch-Site": "cross-site"}
    assert gateway.call("GET", "default/cores", headers=embedded).status == 403
    assert gateway.get("default")["edges"] == 0
    for host in [gateway.address, "LOCALHOST:1234", "[::1]:80"]:
        gateway.ok("POST", "default/edge", PAIR, headers={"Host": host, "Origin": f"http://{host}"})
    page = gateway.call("GET", "/", headers=embedded)
    policy = page.headers["Content-Security-Policy"]
    assert page.status == 200 and "default-src 'none'" in policy and "unsafe" not in policy


def test_origins_and_hosts_can_be_allowed(server: Server, start_gateway: StartGateway) -> None:
    gateway = start_gateway(server.address, "--allow-origin=https://App.example:443/",
                            "--allow-host=vane.example")
    app = {"Origin": "https://app.example", "Host": "vane.example:8080"}
    asked = gateway.call("OPTIONS", "default/edge", headers=app)
    assert asked.status == 204 and "Authorization" in asked.headers["Access-Control-Allow-Headers"]
    for reply in [asked, gateway.call("GET", "default", headers=app),
                  gateway.call("GET", "missing", headers=app)]:
        assert reply.headers["Access-Control-Allow-Origin"] == app["Origin"]
    assert gateway.call("GET", "default", headers={"Origin": "http://app.example"}).status == 403
    for flag in ["--allow-origin=app.example", "--listen=8080", "--https-key=x"]:
        run("vane", f"--server={server.address}", "gateway", "--listen=127.0.0.1:0", flag, status=2)
    assert "in use" in server.vane("gateway", f"--listen={gateway.address}", status=1).stderr


def test_tls(server: Server, start_gateway: StartGateway, tmp_path: pathlib.Path) -> None:
    authority = certificates.make(tmp_path, "authority")
    certificate, key = certificates.make(tmp_path, "gateway", authority)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    tls.load_verify_locations(authority[0])
    gateway = start_gateway(server.address, f"--https-cert={certificate}", f"--https-key={key}",
                            tls=tls)
    with gateway.raw(b"GET /health HTTP/1.1\r\n\r\n") as plain, contextlib.suppress(OSError):
        assert b"HTTP" not in plain.recv(100)
    with gateway.feed("default/watch") as events:
        text = "".join(f"{i} {i + 1}\n" for i in range(30000)).encode()
        assert gateway.ok("POST", "default/load", text)["inserted"] == 30000
        assert next(events)["data"]["u"] == "0"
    assert gateway.call("GET", "default/export", format="edgelist").body.count(b"\n") >= 30000
    assert str(authority[1]) in server.vane(
        "gateway", "--listen=127.0.0.1:0", f"--https-cert={certificate}",
        f"--https-key={authority[1]}", status=2).stderr


def test_large_and_broken_requests(gateway: Gateway) -> None:
    edge = POST % b"edge"
    for request, status in [
            (b"GET /?" + b"a" * 20000 + b" HTTP/1.1\r\n\r\n", 431),
            (edge + b"A: b\r\n" * 9000 + b"\r\n", 431),
            (edge + b"Content-Length: 9000000\r\nExpect: 100-continue\r\n\r\n", 413),
            (edge + b"Content-Length: 9000000\r\n\r\n" + b" " * 9000000, 413),
            (edge + b"Transfer-Encoding: chunked\r\n\r\n900000\r\n" + b" " * 0x900000, 413),
            (edge + b"Transfer-Encoding: chunked\r\n\r\nzz\r\n", 400),
            (edge + b"Transfer-Encoding: gzip\r\n\r\n", 400),
            (edge + b"Content-Length: 1\r\nContent-Length: 2\r\n\r\n", 400),
            (edge + b"Host: pages.example\r\n\r\n", 400), (b"\0\1\2\r\n\r\n", 400)]:
        assert status_of(gateway.raw(request)) == status, request[:200]

    # The line that is cut off would read as the edge 3 4.
    cut = gateway.raw(POST % b"load" + b"Content-Length: 9\r\n\r\n1 2\n3 4")
    cut.shutdown(socket.SHUT_WR)
    assert status_of(cut) == 400
    assert not gateway.get("default/adjacent", u="3", v="4")["adjacent"]


def test_the_ways_of_http(gateway: Gateway) -> None:
    body = json.dumps(PAIR).encode()
    with gateway.raw(POST % b"edge" + b"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n"
                     % len(body)) as connection, connection.makefile("rb") as answers:
        assert answers.readline() == b"HTTP/1.1 100 Continue\r\n"
        connection.sendall(body + b"HEAD /openapi.json HTTP/1.1\r\n\r\n"
                           b"GET /v1/graphs/default/export?format=edgelist HTTP/1.0\r\n\r\n")
        rest = answers.read()
    assert rest.count(b" 200 OK\r\n") == 3 and b"openapi" not in rest
    assert rest.endswith((b"\r\n\r\n1 2\n", b"\r\n\r\n2 1\n"))


def test_slow_clients_are_dropped(server: Server, start_gateway: StartGateway) -> None:
    gateway = start_gateway(server.address, "--client-timeout=1")
    stalled = gateway.raw(POST % b"edge" + b"Content-Length: 9\r\n\r\n{")
    trickling = gateway.raw(b"GET /health HTTP/1.1\r\nA: ")
    while not select.select([trickling], [], [], 0.1)[0]:
        trickling.sendall(b"a")
    assert status_of(stalled) == status_of(trickling) == 408


def test_idle_connections_give_way(server: Server, start_gateway: StartGateway) -> None:
    gateway = start_gateway(server.address, "--max-connections=4")
    with contextlib.ExitStack() as stack:
        events = [stack.enter_context(gateway.feed("default/watch")) for _ in range(2)]
        assert gateway.call("GET", "default/watch").refusal == (503, "GATEWAY_BUSY")
        for start in [b"", b"GET /health HT"] * 20:
            stack.enter_context(gateway.raw(start))
        gateway.post("default/edge", **PAIR)
        assert [next(feed)["data"]["v"] for feed in events] == ["2", "2"]

        def occupy() -> bool:
            busy = stack.enter_context(gateway.raw(
                POST % b"edge" + b"Expect: 100-continue\r\nContent-Length: 9\r\n\r\n"))
            return busy.recv(100).startswith(b"HTTP/1.1 100")
        for _ in range(2):
            eventually(occupy)
        assert gateway.call("GET", "/health").refusal == (503, "GATEWAY_BUSY")
    # Feeds whose clients have gone free their places.
    eventually(lambda: gateway.call("GET", "missing/watch").status == 404)


def test_many_large_bodies_take_turns(gateway: Gateway) -> None:
    body = json.dumps(PAIR).encode().ljust(8 << 20)
    last = b"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n" % len(body)
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(gateway.raw(POST % b"edge" + last)) for _ in range(12)]
        eventually(lambda: len(select.select(clients, [], [], 0)[0]) >= 8)
        assert gateway.ok("POST", "default/edge", iter([body[:100]]))["inserted"]
        admitted = select.select(clients, [], [], 0.2)[0]
        assert len(admitted) == 8
        admitted[0].close()
        waiting = [client for client in clients if client not in admitted]
        assert len(select.select(waiting, [], [], 60)[0]) == 1


def test_many_connections(gateway: Gateway) -> None:
    gateway.post("default/edges", edges=[{"u": "0", "v": str(v)} for v in range(1, 200, 2)])

    def ask(first: int) -> None:
        with contextlib.closing(gateway.connect()) as connection:
            for v in range(first, first + 10):
                connection.request("GET", f"/v1/graphs/default/adjacent?u=0&v={v}")
                assert json.load(connection.getresponse()) == {"adjacent": v % 2 == 1}
    with concurrent.futures.ThreadPoolExecutor(80) as pool:
        list(pool.map(ask, range(1, 81)))


def test_stopping_ends_feeds_in_good_order(gateway: Gateway) -> None:
    with gateway.raw(), gateway.feed("default/watch") as events:
        gateway.close()
        assert [event["data"]["message"] for event in events] == ["the gateway is stopping"]
