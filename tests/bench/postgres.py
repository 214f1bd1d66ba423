"""A throwaway PostgreSQL server on loopback, with buffers that hold all its data."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
import tempfile

from harness import eventually, free_ports

SETTINGS = ["listen_addresses=127.0.0.1", "unix_socket_directories=", "shared_buffers=1GB",
            "work_mem=256MB", "maintenance_work_mem=512MB", "random_page_cost=1", "jit=off",
            "fsync=off", "autovacuum=off", "max_wal_size=4GB"]


class Postgres:
    def __init__(self, programs, port):
        self.programs = programs
        self.flags = ["--host=127.0.0.1", f"--port={port}", "--username=bench"]

    def ready(self):
        return subprocess.run([self.programs / "pg_isready", "--quiet", *self.flags]
                              ).returncode == 0

    def sql(self, command, stdin=None):
        """The first column of each row."""
        printed = subprocess.check_output(
            [self.programs / "psql", *self.flags, "-XAtq", "-c", command, "postgres"], input=stdin,
            text=True)
        return [line.split("|")[0] for line in printed.splitlines()]

    def seconds(self, script):
        """The mean time of a pgbench script, as a prepared statement, from one client."""
        printed = subprocess.check_output(
            [self.programs / "pgbench", *self.flags, "--no-vacuum", "--protocol=prepared",
             "--time=2", "--file=-", "postgres"], input=script, text=True)
        return float(re.search(r"latency average = ([\d.]+) ms", printed)[1]) / 1e3


@contextlib.contextmanager
def postgres(programs):
    (port,) = free_ports(1)
    with tempfile.TemporaryDirectory() as folder:
        # It will not run as root.
        owner = {"cwd": folder, "user": "nobody" if os.geteuid() == 0 else None}
        if owner["user"]:
            shutil.chown(folder, owner["user"])
        subprocess.run([programs / "initdb", "--no-sync", "--auth=trust", "--username=bench",
                        "data"], check=True, stdout=subprocess.DEVNULL, **owner)
        with subprocess.Popen([programs / "postgres", "-D", "data", "-p", str(port),
                               *(f"--{setting}" for setting in SETTINGS)],
                              stderr=subprocess.DEVNULL, **owner) as process:
            try:
                server = Postgres(programs, port)
                eventually(server.ready)
                yield server
            finally:
                process.send_signal(signal.SIGQUIT)
