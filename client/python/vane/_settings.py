"""The arguments of connect(), checked, with the CLI's environment variables as defaults."""

import math
import os
import pathlib
import re
import socket
from collections.abc import Iterable
from typing import Any

import grpc

from . import _inputs, _limits
from .errors import BadValueError

File = str | os.PathLike[str]


def _read_pem(path: File | None, variable: str) -> bytes | None:
    path = os.environ.get(variable) if path is None else path
    if not path:
        return None
    text = pathlib.Path(path).read_bytes()
    if b"-----BEGIN " not in text:
        raise BadValueError(f"{path} is not a PEM file")
    return text


def _seconds(value: float, what: str) -> float:
    if not isinstance(value, (int, float)) or math.isnan(value) or value <= 0:
        raise BadValueError(f"{what} is {value!r}; it must be a number of seconds above 0")
    return min(value, 1e8)  # gRPC and locks overflow on an endless wait.


def addresses_behind(server: str) -> list[str]:
    """The addresses of a host name that has several, and otherwise none."""
    host, _, port = server.rpartition(":")
    if not port.isdigit() or not re.fullmatch(r"[\w.-]+", host):
        return []
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        return []
    family = found[0][0]
    hosts = sorted({str(entry[4][0]) for entry in found if entry[0] == family})
    form = "[{}]:{}" if family == socket.AF_INET6 else "{}:{}"
    return [form.format(one, port) for one in hosts] if len(hosts) > 1 else []


class Settings:
    def __init__(self, servers: str | Iterable[str] | None = None, *,
                 token: str | None = None, tls: bool | None = None, tls_ca: File | None = None,
                 tls_cert: File | None = None, tls_key: File | None = None,
                 tls_name: str | None = None, timeout: float = 30, connect_timeout: float = 1,
                 batch_size: int = _limits.DEFAULT_BATCH,
                 min_revisions: Iterable[int] = ()) -> None:
        if servers is None:
            servers = os.environ.get("VANE_SERVER") or "127.0.0.1:50051"
        listed = servers.split(",") if isinstance(servers, str) else servers
        self.servers = list(dict.fromkeys(server.strip() for server in listed))
        if not self.servers or not all(self.servers) or any(
                server.startswith(("http://", "https://")) for server in self.servers):
            raise BadValueError(f"servers is {servers!r}; give HOST:PORT, or several with commas")
        self.timeout = _seconds(timeout, "timeout")
        self.connect_timeout = _seconds(connect_timeout, "connect_timeout")
        self.batch_size = _inputs.count(batch_size, "batch_size", _limits.MAX_BATCH)
        self.min_revisions = [_inputs.count(revision, "a revision", _limits.MAX_ID, least=0)
                              for revision in min_revisions]

        token = (os.environ.get("VANE_TOKEN", "") if token is None else token).strip()
        if not re.fullmatch("[!-~]*", token):
            raise BadValueError("a token is printable ASCII, with no spaces")
        self.metadata = (("authorization", "Bearer " + token),) if token else ()

        authority = _read_pem(tls_ca, "VANE_TLS_CA")
        certificate = _read_pem(tls_cert, "VANE_CLIENT_CERT")
        key = _read_pem(tls_key, "VANE_CLIENT_KEY")
        if (certificate is None) != (key is None):
            raise BadValueError("a client certificate and its key go together")
        self.tls_name = os.environ.get("VANE_TLS_NAME", "") if tls_name is None else tls_name
        if tls is None:
            tls = (os.environ.get("VANE_TLS", "").lower() not in ("", "0", "false", "no", "off")
                   or bool(authority or key or self.tls_name))
        elif not tls and (tls_ca or tls_key or tls_name):
            raise BadValueError("tls is False, but other TLS arguments are given")
        self.credentials = (grpc.ssl_channel_credentials(authority, key, certificate)
                            if tls else None)

    def channel_options(self, address: str, found_behind: str) -> list[tuple[str, Any]]:
        options: list[tuple[str, Any]] = [
            ("grpc.max_receive_message_length", _limits.MAX_MESSAGE_BYTES),
            ("grpc.use_local_subchannel_pool", 1), ("grpc.enable_channelz", 0),
            # Retries are ours. gRPC's would keep a copy of every request.
            ("grpc.enable_retries", 0)]
        if found_behind or address.startswith(("127.", "localhost:", "[::1]")):
            options.append(("grpc.enable_http_proxy", 0))
        if self.credentials and (name := self.tls_name or found_behind.rpartition(":")[0]):
            options.append(("grpc.ssl_target_name_override", name))
        return options
