"""Starts `vane gateway`, and calls it. Every answer is checked against its /openapi.json."""

import contextlib
import dataclasses
import http.client
import json
import re
import socket
import ssl
import subprocess
import tempfile
import urllib.parse
from collections.abc import Callable, Iterator
from typing import Any

import jsonschema
import pytest

from programs import BIN, environment

FORMATS = jsonschema.FormatChecker([])
FORMATS.checks("date-time")(lambda text: not isinstance(text, str) or bool(
    re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?Z", text)))


@dataclasses.dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.body)

    @property
    def refusal(self) -> tuple[int, str]:
        return self.status, self.json["reason"].removeprefix("ERROR_REASON_")


class Gateway:
    def __init__(self, servers: str, *flags: object, env: dict[str, str] | None = None,
                 tls: ssl.SSLContext | None = None) -> None:
        self.errors, self.tls = tempfile.TemporaryFile("a+"), tls
        self.process = subprocess.Popen(
            [str(BIN / "vane"), f"--server={servers}", "gateway", "--listen=127.0.0.1:0",
             *map(str, flags)], stdout=subprocess.PIPE, stderr=self.errors, text=True,
            env=environment(env))
        assert self.process.stdout
        with self.process.stdout as printed:
            line = printed.readline()
        assert line.startswith("listening on "), self.log()
        self.address = line.split()[-1]
        self.port = int(self.address.rsplit(":", 1)[1])
        self.token: str | None = None
        self.answered: set[str] = set()  # The operations that have succeeded.
        with contextlib.closing(self.connect()) as connection:
            connection.request("GET", "/openapi.json")
            self.openapi = json.load(connection.getresponse())

    def log(self) -> str:
        self.errors.seek(0)
        return self.errors.read()

    def close(self) -> None:
        if self.process.returncode is None:
            self.process.terminate()
            assert self.process.wait(60) == 0, self.log()
        assert not re.search("Sanitizer|runtime error|check failed|request failed", self.log())

    def connect(self) -> http.client.HTTPConnection:
        if self.tls:
            return http.client.HTTPSConnection("127.0.0.1", self.port, timeout=90, context=self.tls)
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=90)

    def raw(self, start: bytes = b"") -> socket.socket:
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=90)
        connection.sendall(start)
        return connection

    def _operation(self, method: str, path: str) -> Any:
        pattern = re.sub("^/v1/graphs/[^/]*", "/v1/graphs/{graph}", path.split("?")[0])
        return self.openapi["paths"].get(pattern, {}).get(method.lower())

    def _check(self, value: object, schema: dict[str, Any]) -> None:
        whole = {**schema, "components": self.openapi["components"]}
        jsonschema.Draft202012Validator(whole, format_checker=FORMATS).validate(value)

    def _send(self, connection: http.client.HTTPConnection, method: str, path: str, body: Any,
              headers: dict[str, str] | None, query: dict[str, object]) -> http.client.HTTPResponse:
        if query:
            path += "?" + urllib.parse.urlencode(
                {k: json.dumps(v) if isinstance(v, bool) else v for k, v in query.items()})
        token = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body,
                           {**token, **(headers or {})})
        return connection.getresponse()

    def call(self, method: str, path: str, body: Any = None, /, *,
             headers: dict[str, str] | None = None, **query: object) -> Reply:
        """A path that does not start with a slash lies below /v1/graphs."""
        path = path if path.startswith("/") else "/v1/graphs/" + path
        with contextlib.closing(self.connect()) as connection:
            response = self._send(connection, method, path, body, headers, query)
            reply = Reply(response.status, response.headers, response.read())
        if reply.status >= 400:
            self._check(reply.json, {"$ref": "#/components/schemas/Error"})
        elif operation := self._operation(method, path):
            kind = reply.headers.get_content_type()
            schema = operation["responses"][str(reply.status)]["content"][kind]["schema"]
            self._check(reply.json if kind == "application/json" else reply.body.decode(), schema)
            assert set(query) <= {field["name"] for field in operation.get("parameters", [])}
            if isinstance(body, dict):
                self._check(body, operation["requestBody"]["content"]["application/json"]["schema"])
            self.answered.add(operation["operationId"])
        return reply

    def ok(self, method: str, path: str, body: Any = None, /, **options: Any) -> Any:
        reply = self.call(method, path, body, **options)
        assert reply.status in (200, 201), reply.body
        return reply.json

    def get(self, path: str, /, **query: Any) -> Any:
        return self.ok("GET", path, **query)

    def post(self, path: str, /, **body: object) -> Any:
        return self.ok("POST", path, body)

    @contextlib.contextmanager
    def feed(self, path: str, last_id: str | None = None,
             **query: object) -> Iterator[Iterator[dict[str, Any]]]:
        """Gives the events, each with its `id` and `data`, or with `event` for an error."""
        path = "/v1/graphs/" + path
        operation = self._operation("GET", path)
        schema = operation["responses"]["200"]["content"]["text/event-stream"]["x-event-data"]

        def events(response: http.client.HTTPResponse) -> Iterator[dict[str, Any]]:
            event: dict[str, Any] = {}
            for line in response:
                name, _, value = line.decode().rstrip("\n").partition(": ")
                if line != b"\n":
                    event[name] = json.loads(value) if name == "data" else value
                    continue
                if "data" in event:
                    self._check(event["data"], {"$ref": "#/components/schemas/Error"}
                                if "event" in event else schema)
                    self.answered.add(operation["operationId"])
                    yield event
                event = {}

        with contextlib.closing(self.connect()) as connection:
            headers = {"Last-Event-ID": last_id} if last_id else None
            with self._send(connection, "GET", path, None, headers, query) as response:
                assert response.status == 200, response.read()
                yield events(response)


StartGateway = Callable[..., Gateway]


@pytest.fixture
def start_gateway(start: object) -> Iterator[StartGateway]:
    """Starts gateways, and checks that each stops cleanly, before the servers do."""
    with contextlib.ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(
            contextlib.closing(Gateway(*args, **options)))


@pytest.fixture
def gateway(start: Callable[..., Any], start_gateway: StartGateway) -> Gateway:
    return start_gateway(start("--neighbor-index").address)
