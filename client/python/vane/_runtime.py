"""What the client's logic needs in order to wait, so that it is written once.

The logic is made of coroutines, which wait only through a Runtime. Under asyncio they are
ordinary ones. The blocking runtime blocks inside them and never suspends, so they run to their end
in the caller's thread, with no event loop.
"""

import abc
import os
import weakref
from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import AbstractAsyncContextManager
from typing import Any, TypeVar

import grpc
from google.protobuf.message import DecodeError

from . import errors
from ._messages import ErrorInfo, Message, Method, Status
from ._settings import Settings

T = TypeVar("T")

_BY_CODE = {one.code: one for one in errors.VaneError.__subclasses__()}
_BY_REASON = {one.reason: one for base in _BY_CODE.values() for one in base.__subclasses__()
              if one.reason}
_CAUSES = {
    "connection refused": "connection refused; is vane-server running there?",
    "dns resolution failed": "the host name is unknown",
    "handshake failed": "the TLS handshake failed; check that the server uses TLS, and the "
                        "authority",
    "socket closed": "it closed the connection; has it stopped, or does it need TLS or a client "
                     "certificate?"}


def _reason(error: Any) -> str:
    try:
        for key, value in error.trailing_metadata() or ():
            if key == "grpc-status-details-bin":
                for detail in Status.FromString(value).details:
                    if detail.type_url == "type.googleapis.com/google.rpc.ErrorInfo":
                        reason: str = ErrorInfo.FromString(detail.value).reason
                        return reason.removeprefix("ERROR_REASON_").removeprefix("UNSPECIFIED")
    except DecodeError:
        pass
    return ""


def may_hide_a_refusal(error: errors.VaneError) -> bool:
    """Whether a stream's error may be what grpc.aio puts in the place of the server's.

    It does so when a write meets the end of the stream: https://github.com/grpc/grpc/issues/36066
    """
    return error.code == "INTERNAL" and not error.reason


def is_transient(error: errors.VaneError) -> bool:
    # The last three are what gRPC makes of a connection that breaks in mid-call.
    return (error.code in ("UNAVAILABLE", "DEADLINE_EXCEEDED")
            or not error.reason and error.code in ("CANCELLED", "UNKNOWN", "INTERNAL"))


class Connection:
    """A channel to one address. It is closed some time after the last reference goes."""

    def __init__(self, address: str, channel: Any, metadata: Any) -> None:
        self.address, self.channel, self.metadata = address, channel, metadata
        self._unary: dict[str, Any] = {}

    def unary(self, method: Method) -> Any:
        if method.path not in self._unary:
            self._unary[method.path] = self.channel.unary_unary(
                method.path, method.request.SerializeToString, method.response.FromString)
        return self._unary[method.path]

    def timed_out(self) -> errors.VaneError:
        return errors.DeadlineExceededError(f"{self.address} did not answer in time")

    def ended_early(self) -> errors.VaneError:
        return errors.UnavailableError(f"{self.address} ended the stream early")

    def explain(self, error: Any) -> errors.VaneError:
        """Translates a grpc.RpcError."""
        code, message, reason = error.code().name, error.details() or "", _reason(error)
        if not reason and code == "DEADLINE_EXCEEDED":
            return self.timed_out()
        if not reason and code == "UNAVAILABLE":
            cause = next((plain for sign, plain in _CAUSES.items() if sign in message.lower()),
                         message)
            message = f"cannot reach {self.address}: {cause}"
        elif not reason:
            message = f"{self.address}: {code} {message}"
        result = _BY_REASON.get(reason, _BY_CODE.get(code, errors.VaneError))(message)
        result.code, result.reason = code, reason
        return result


class Stream(abc.ABC):
    """An open call. Whoever opens one must cancel it."""

    @abc.abstractmethod
    def send(self, request: Message) -> None:
        """Queues a request as it is now. The caller bounds how many are unanswered."""

    @abc.abstractmethod
    async def read(self, timeout: float) -> Message:
        """The next response, or None after the last."""

    @abc.abstractmethod
    def cancel(self) -> None: ...


class Runtime(abc.ABC):
    """Calls fail with a VaneError."""
    _grpc: Any = grpc
    # The first process in which any client made a call. Its forks inherit gRPC's state without its
    # threads, so that their calls hang or crash, even on new channels after all others are closed.
    _process: int | None = None

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.closed = False
        self._channels: set[Any] = set()
        self._unused: list[Any] = []

    async def dial(self, address: str, found_behind: str = "") -> Connection:
        """Always a new channel, since one that has failed waits before it tries again."""
        await self._close_unused()
        self.check_usable()
        options = self.settings.channel_options(address, found_behind)
        credentials = self.settings.credentials
        channel = (self._grpc.secure_channel(address, credentials, options) if credentials
                   else self._grpc.insecure_channel(address, options))
        self._channels.add(channel)
        connection = Connection(address, channel, self.settings.metadata)
        weakref.finalize(connection, self._unused.append, channel)
        return connection

    def check_usable(self) -> None:
        """Call before touching gRPC or a lock."""
        if self.closed:
            raise errors.FailedPreconditionError("the connection has been closed")
        if Runtime._process is None:
            Runtime._process = os.getpid()
        elif Runtime._process != os.getpid():
            raise errors.FailedPreconditionError(
                "this process was forked from one that had made a call, and gRPC does not work "
                "after that; make no call before the fork, or start processes with 'spawn'")

    async def close(self) -> None:
        self.closed = True
        if Runtime._process == os.getpid():
            self._unused.extend(self._channels)
            await self._close_unused()

    async def _close_unused(self) -> None:
        while True:
            try:
                channel = self._unused.pop()
            except IndexError:
                return
            self._channels.discard(channel)
            await self._close_channel(channel)

    @abc.abstractmethod
    async def _close_channel(self, channel: Any) -> None: ...

    @abc.abstractmethod
    def is_connected(self, connection: Connection) -> bool: ...

    @abc.abstractmethod
    async def call(self, connection: Connection, method: Method, request: Message,
                   timeout: float) -> Message: ...

    @abc.abstractmethod
    def open(self, connection: Connection, method: Method, request: Message = None) -> Stream:
        """Without a request, the call takes a stream of them."""

    @abc.abstractmethod
    async def sleep(self, seconds: float) -> None: ...

    @abc.abstractmethod
    def lock(self) -> AbstractAsyncContextManager[Any]: ...

    @abc.abstractmethod
    async def compute(self, function: Callable[[], T]) -> T:
        """Runs something slow where it holds up no other caller."""

    @abc.abstractmethod
    def merge(self, sources: Sequence[AsyncGenerator[T, None]]) -> AsyncGenerator[T, None]:
        """The items of endless sources as they come, until one of them fails."""
