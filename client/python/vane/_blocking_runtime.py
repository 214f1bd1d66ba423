"""The runtime that blocks, and the functions that run its coroutines."""

import queue
import threading
import time
from collections.abc import AsyncGenerator, Awaitable, Callable, Generator, Sequence
from contextlib import AbstractAsyncContextManager, closing
from typing import Any, TypeVar

import grpc

from ._limits import READ_AHEAD
from ._messages import Message, Method
from ._runtime import Connection, Runtime, Stream

T = TypeVar("T")


def run(step: Awaitable[T]) -> T:
    try:
        next(step.__await__())
    except StopIteration as done:
        result: T = done.value
        return result
    raise AssertionError("a coroutine waited outside its runtime")


def iterate(source: AsyncGenerator[T, None]) -> Generator[T, None, None]:
    try:
        while True:
            yield run(source.__anext__())
    except StopAsyncIteration:
        return
    finally:
        run(source.aclose())


class _Stream(Stream):
    """A thread reads, because gRPC's blocking read has no timeout of its own."""

    def __init__(self, connection: Connection, method: Method, request: Message) -> None:
        self._connection = connection
        self._requests: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._responses: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._room = threading.Semaphore(READ_AHEAD)
        self._cancelled = False
        channel = connection.channel
        begin = channel.stream_stream if request is None else channel.unary_stream
        self._call = begin(method.path, None, method.response.FromString)(
            iter(self._requests.get, None) if request is None else request.SerializeToString(),
            metadata=connection.metadata)
        threading.Thread(target=self._receive, name="vane-stream", daemon=True).start()

    def _receive(self) -> None:
        try:
            for response in self._call:
                self._responses.put(response)
                self._room.acquire()
                if self._cancelled:
                    break
            self._responses.put(None)
        except grpc.RpcError as error:
            self._responses.put(self._connection.explain(error))
        except ValueError:  # The channel has been closed.
            self._responses.put(self._connection.ended_early())

    def send(self, request: Message) -> None:
        self._requests.put(request.SerializeToString())

    async def read(self, timeout: float) -> Message:
        try:
            response = self._responses.get(timeout=max(timeout, 0))
        except queue.Empty:
            raise self._connection.timed_out() from None
        self._room.release()
        if isinstance(response, Exception):
            raise response
        return response

    def cancel(self) -> None:
        self._cancelled = True
        self._call.cancel()
        self._requests.put(None)
        self._room.release()


class _Lock(AbstractAsyncContextManager[None]):
    def __init__(self) -> None:
        self._lock = threading.Lock()

    async def __aenter__(self) -> None:
        self._lock.acquire()

    async def __aexit__(self, *_: object) -> None:
        self._lock.release()


class BlockingRuntime(Runtime):
    async def _close_channel(self, channel: Any) -> None:
        channel.close()

    def is_connected(self, connection: Connection) -> bool:
        # The public way is a thread that polls, and tells late. Should this one go, the client
        # asks the server before each call, which is slow but safe.
        try:
            state = connection.channel._channel.check_connectivity_state(False)
        except (AttributeError, ValueError):
            return False
        return bool(state == grpc.ChannelConnectivity.READY.value[0])

    async def call(self, connection: Connection, method: Method, request: Message,
                   timeout: float) -> Message:
        try:
            return connection.unary(method)(request, timeout=timeout, metadata=connection.metadata)
        except grpc.RpcError as error:
            raise connection.explain(error) from None
        except ValueError:
            self.check_usable()  # Another thread may have closed the channel.
            raise

    def open(self, connection: Connection, method: Method, request: Message = None) -> Stream:
        try:
            return _Stream(connection, method, request)
        except ValueError:
            self.check_usable()
            raise

    async def sleep(self, seconds: float) -> None:
        time.sleep(seconds)

    def lock(self) -> AbstractAsyncContextManager[Any]:
        return _Lock()

    async def compute(self, function: Callable[[], T]) -> T:
        return function()

    async def merge(self, sources: Sequence[AsyncGenerator[T, None]]) -> AsyncGenerator[T, None]:
        items: queue.SimpleQueue[T | Exception] = queue.SimpleQueue()
        room, stopped = threading.Semaphore(READ_AHEAD), threading.Event()

        def forward(source: AsyncGenerator[T, None]) -> None:
            try:
                with closing(iterate(source)) as each:
                    for item in each:
                        room.acquire()
                        if stopped.is_set():
                            return
                        items.put(item)
            except Exception as error:
                items.put(error)

        for source in sources:
            threading.Thread(target=forward, args=[source], name="vane-watch", daemon=True).start()
        try:
            while not isinstance(item := items.get(), Exception):
                room.release()
                yield item
            raise item
        finally:
            # Each thread ends at its next item.
            stopped.set()
            room.release(len(sources))
