"""The Python package's bulk calls, beside the C++ client's pipeline and redis-py's.

Each contender gets the same updates and queries, and its answers are checked. Python's run in a
fresh process: python_client.py CONTENDER WORKLOAD ADDRESS.
"""

import asyncio
import functools
import json
import subprocess
import sys
import time

import numpy as np

from harness import measure, redis, vane
from python_package import vane as package

# Commands in one redis-py pipeline.
REDIS_BATCH = 4096


def read_workload(prefix):
    """The arrays that SaveWorkload() wrote, with the "random" ids of LoadWorkload()."""
    with open(f"{prefix}.bin", "rb") as file:
        def read(dtype):
            return np.fromfile(file, dtype, int(np.fromfile(file, np.uint64, 1)[0]))

        def ids():
            return package._hashes.mix(read(np.uint64) + 1)

        updates, uniform, hubs = ((ids(), ids(), read(bool)) for _ in range(3))
        queries = {"uniform": (*uniform[:2], read(bool)), "hubs": (*hubs[:2], read(bool))}
    us, vs, remove = updates
    return (us, vs, remove if len(remove) else None), queries


def timed(prefix, update, ask):
    (us, vs, remove), queries = read_workload(prefix)
    figures = {"updates": len(us), "queries": len(queries["hubs"][0])}

    def clock(name, call, *args):
        began, cpu = time.monotonic(), time.process_time()
        answers = call(*args)
        figures.update({name: time.monotonic() - began, f"{name}_cpu": time.process_time() - cpu})
        return answers

    assert np.all(clock("seconds", update, us, vs, remove))
    for name, (us, vs, wanted) in queries.items():
        assert np.array_equal(clock(name, ask, us, vs), wanted)
    return figures


def blocking(prefix, address):
    with package.connect(address) as graph:
        graph.stats()
        return timed(prefix, lambda us, vs, remove: graph.update_many(us, vs, remove=remove),
                     graph.adjacent_many)


def with_asyncio(prefix, address):
    graph = package.connect_async(address)
    with asyncio.Runner() as runner:
        runner.run(graph.stats())
        figures = timed(
            prefix, lambda us, vs, remove: runner.run(graph.update_many(us, vs, remove=remove)),
            lambda us, vs: runner.run(graph.adjacent_many(us, vs)))
        runner.run(graph.close())
    return figures


def redis_py(prefix, port):
    """A set at the lower end of each edge, as in redis.cc. It parses replies with hiredis."""
    from redis import Redis

    client = Redis("127.0.0.1", int(port))
    client.ping()

    def pipelined(us, vs, remove, command):
        answers = []
        for first in range(0, len(us), REDIS_BATCH):
            rows, pipe = slice(first, first + REDIS_BATCH), client.pipeline(transaction=False)
            lows, highs = np.minimum(us[rows], vs[rows]), np.maximum(us[rows], vs[rows])
            removes = [False] * len(lows) if remove is None else remove[rows].tolist()
            for low, high, removed in zip(lows.tolist(), highs.tolist(), removes):
                pipe.execute_command("SREM" if removed else command, low, high)
            answers += pipe.execute()
        return answers

    return timed(prefix, functools.partial(pipelined, command="SADD"),
                 functools.partial(pipelined, remove=None, command="SISMEMBER"))


CONTENDERS = {"blocking": blocking, "asyncio": with_asyncio, "redis-py": redis_py}


def python(bench):
    def in_process(contender, workload, address):
        return json.loads(subprocess.check_output(
            [sys.executable, "-B", __file__, contender, workload, str(address)]))

    def ours(contender, workload):
        with vane() as server:
            if contender == "c++":
                return measure("vane", workload=workload, ids="random", server=server.address,
                               query=True)
            return in_process(contender, workload, server.address)

    def theirs(program, workload):
        with redis(program) as (port, _):
            return in_process("redis-py", workload, port)

    for name in ["rmat", "delaunay"]:
        workload = bench.workload(name)
        yield name, {**{contender: functools.partial(ours, contender, workload)
                        for contender in ["c++", "blocking", "asyncio"]},
                     "redis-py": bench.strongest(theirs, workload)}


if __name__ == "__main__":
    print(json.dumps(CONTENDERS[sys.argv[1]](*sys.argv[2:])))
