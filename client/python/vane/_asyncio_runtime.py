"""The runtime for asyncio, over grpc.aio."""

import asyncio
from collections.abc import AsyncGenerator, Callable, Sequence
from contextlib import AbstractAsyncContextManager, aclosing, suppress
from typing import Any, TypeVar

import grpc
import grpc.aio

from ._limits import READ_AHEAD
from ._messages import Message, Method
from ._runtime import Connection, Runtime, Stream

T = TypeVar("T")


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
        # The read is a task of its own, because gRPC raises CancelledError in the reader of a
        # cancelled call, which must not pass for a cancellation of the caller.
        reading = asyncio.ensure_future(self._call.read())
        reading.add_done_callback(lambda done: done.cancelled() or done.exception())
        await asyncio.wait([reading], timeout=max(timeout, 0))
        if not reading.done():
            raise self._connection.timed_out()
        if reading.cancelled():
            raise self._connection.ended_early()
        try:
            response = reading.result()
        except grpc.RpcError as error:
            raise self._connection.explain(error) from None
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
        try:
            return await connection.unary(method)(request, timeout=timeout,
                                                  metadata=connection.metadata)
        except grpc.RpcError as error:
            raise connection.explain(error) from None

    def open(self, connection: Connection, method: Method, request: Message = None) -> Stream:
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
