"""A server on loopback whose answers a test writes, for what a real one does only by chance."""

import concurrent.futures
import contextlib
import types

import grpc

from api import SERVICES


@contextlib.contextmanager
def fake_server(**methods):
    """Serves each function as the RPC of its name. `calls` lists all RPCs that were tried."""
    calls = []

    class Recorder(grpc.GenericRpcHandler):
        def service(self, details):
            calls.append(details.method.rsplit("/", 1)[1])

    server = grpc.server(concurrent.futures.ThreadPoolExecutor(4), handlers=[Recorder()])
    for service, module in SERVICES.items():
        servicer = getattr(module, f"{service}Servicer")()
        vars(servicer).update(methods)
        getattr(module, f"add_{service}Servicer_to_server")(servicer, server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        yield types.SimpleNamespace(address=f"127.0.0.1:{port}", calls=calls)
    finally:
        server.stop(0).wait()
