"""The runtime for asyncio, over grpc.aio."""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable, Sequence
from contextlib import AbstractAsyncContextManager, aclosing, suppress
from typing import Any, TypeVar

import grpc
import grpc.aio

from ._limits import READ_AHEAD
from ._messages import Message, Method
from ._runtime import Connection, Runtime, Stream

T = TypeVar("T")


async def _answer(connection: Connection, step: Awaitable[Message],
                  timeout: float | None = None) -> Message:
    """Awaits a call or a read of gRPC's, and fails only with a VaneError.

    The step is a task of its own. When its channel is closed, gRPC raises CancelledError in it,
    which must not pass for a cancellation of the caller.
    """
    task = asyncio.ensure_future(step)
    task.add_done_callback(lambda done: done.cancelled() or done.exception())
    await asyncio.wait([task], timeout=timeout)
    if not task.done():
        raise connection.timed_out()
    if task.cancelled():
        raise connection.ended_early()
    try:
        return task.result()
    except grpc.RpcError as error:
        raise connection.explain(error) from None
    except grpc.aio.UsageError:  # The channel was closed before the step began.
        raise connection.ended_early() from None


class _Stream(Stream):
    def __init__(self, connection: Connection, method: Method, request: Message) -> None:
        self._connection = connection
        self._requests: asyncio.Queue[bytes] = asyncio.Queue()
        self._sender = None
        channel, metadata = connection.channel, connection.metadata
        if request is None:
            self._call = channel.stream_stream(method.path, None, method.response.FromString)(
                metadata=metadata)
            self._sender = asyncio.create_task(self._send_all())
        else:
            self._call = channel.unary_stream(method.path, None, method.response.FromString)(
                request.SerializeToString(), metadata=metadata)

    async def _send_all(self) -> None:
        # read() reports why the call ended.
        with suppress(Exception):
            while True:
                await self._call.write(await self._requests.get())

    def send(self, request: Message) -> None:
        self._requests.put_nowait(request.SerializeToString())

    async def read(self, timeout: float) -> Message:
        response = await _answer(self._connection, self._call.read(), max(timeout, 0))
        return None if response is grpc.aio.EOF else response

    def cancel(self) -> None:
        self._call.cancel()
        if self._sender:
            self._sender.cancel()


class AsyncioRuntime(Runtime):
    _grpc = grpc.aio

    async def _close_channel(self, channel: Any) -> None:
        await channel.close()

    def is_connected(self, connection: Connection) -> bool:
        return bool(connection.channel.get_state() == grpc.ChannelConnectivity.READY)

    async def call(self, connection: Connection, method: Method, request: Message,
                   timeout: float) -> Message:
        self.check_usable()
        call = connection.unary(method)(request, timeout=timeout, metadata=connection.metadata)
        try:
            return await _answer(connection, call)
        finally:
            call.cancel()

    def open(self, connection: Connection, method: Method, request: Message = None) -> Stream:
        self.check_usable()
        return _Stream(connection, method, request)

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    def lock(self) -> AbstractAsyncContextManager[Any]:
        return asyncio.Lock()

    async def compute(self, function: Callable[[], T]) -> T:
        return await asyncio.to_thread(function)

    async def merge(self, sources: Sequence[AsyncGenerator[T, None]]) -> AsyncGenerator[T, None]:
        items: asyncio.Queue[T | Exception] = asyncio.Queue(READ_AHEAD)

        async def forward(source: AsyncGenerator[T, None]) -> None:
            try:
                async with aclosing(source):
                    async for item in source:
                        await items.put(item)
            except Exception as error:
                await items.put(error)

        tasks = [asyncio.create_task(forward(source)) for source in sources]
        try:
            while not isinstance(item := await items.get(), Exception):
                yield item
            raise item
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)
